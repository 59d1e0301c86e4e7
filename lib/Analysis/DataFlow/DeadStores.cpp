#include "fixopt/Analysis/DataFlow/DeadStores.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/MemoryModel.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> StoreBudget(
    "fixopt-dead-store-budget", cl::init(100),
    cl::desc(
        "Blocks and accesses that the search for a store's reader may pass"));

namespace {

class ReaderSearch {
public:
  ReaderSearch(Function &F, FunctionAnalysisManager &AM)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Memory(F, AM) {}

  std::vector<Instruction *> run() {
    std::vector<Instruction *> Dead;
    for (unsigned Block = 0; Block < Flow.size(); ++Block)
      for (ArrayRef<Instruction *> Rest = Memory.accesses(Block);
           !Rest.empty();) {
        Instruction *Write = Rest.consume_front();
        std::optional<Place> Target =
            isa<LoadInst>(Write) ? std::nullopt : Place::accessedBy(*Write);
        if (!Target)
          continue;
        Written = *Target;
        Object = getUnderlyingObject(Written.Base);
        Steps = Budget(StoreBudget);
        if (!mayBeRead(Block, Rest))
          Dead.push_back(Write);
        GaveUp |= Steps.isExhausted();
      }
    if (GaveUp)
      remarkBudget(Flow.function(), StoreBudget);
    return Dead;
  }

private:
  enum class Fate { Read, Ended, Open };

  bool endsObject(Instruction &I) const {
    auto *Call = dyn_cast<CallBase>(&I);
    if (Call && Call->getIntrinsicID() == Intrinsic::lifetime_end)
      return Call->getArgOperand(0) == Object;
    return Call && freedPointer(*Call) == Object;
  }

  Fate scan(ArrayRef<Instruction *> Accesses) {
    for (Instruction *I : Accesses) {
      if (!Steps.spend())
        return Fate::Read;
      if (endsObject(*I))
        return Fate::Ended;
      if ((I->mayThrow() || isa<InvokeInst>(I)) &&
          !Memory.diesWithFunction(Object))
        return Fate::Read;
      if (I->mayReadFromMemory() && isRefSet(Memory.effectOn(*I, Written)))
        return Fate::Read;
      if (std::optional<Place> Covered = Place::accessedBy(*I);
          Covered && !isa<LoadInst>(I) && Covered->contains(Written))
        return Fate::Ended;
    }
    return Fate::Open;
  }

  bool mayBeRead(unsigned Block, ArrayRef<Instruction *> Rest) {
    auto *Definition = dyn_cast<Instruction>(Written.Base);
    SmallSetVector<unsigned, 16> Reached;
    for (unsigned Next = 0;;
         Block = Reached[Next++], Rest = Memory.accesses(Block)) {
      Fate Outcome =
          Steps.spend(Flow.successors(Block).size()) ? scan(Rest) : Fate::Read;
      if (Outcome == Fate::Read)
        return true;
      Written = Memory.acrossBlocks(Written);
      if (Outcome == Fate::Open) {
        // A loop may be the last thing that the function ever does.
        ArrayRef<unsigned> Targets = Flow.successors(Block);
        if ((Targets.empty() || Targets.front() <= Block) &&
            !Memory.diesWithFunction(Object))
          return true;
        // Alias answers compare addresses within one iteration, so a computed
        // one is not followed into the next.
        if (!Targets.empty() && Targets.front() <= Block && Definition &&
            !isIdentifiedObject(Definition))
          return true;
        // Past its definition the base names another place.
        if (Definition && is_contained(Targets, Flow.index(*Definition)))
          return true;
        Reached.insert_range(Targets);
      }
      if (Next == Reached.size())
        return false;
    }
  }

  const ControlFlow &Flow;
  MemoryModel Memory;
  Place Written;
  const Value *Object = nullptr;
  Budget Steps{0};
  bool GaveUp = false;
};

} // namespace

std::vector<Instruction *> findDeadStores(Function &F,
                                          FunctionAnalysisManager &AM) {
  // Any call could lead back to the setjmp, and to the reads after it.
  if (mayResumeTwice(F))
    return {};
  return ReaderSearch(F, AM).run();
}

static bool onlyWritesOrFrees(const Use &U, const Instruction &Object) {
  const auto *I = cast<Instruction>(U.getUser());
  if (const auto *Store = dyn_cast<StoreInst>(I))
    return Store->isSimple() &&
           U.getOperandNo() == StoreInst::getPointerOperandIndex();
  if (const auto *Block = dyn_cast<MemIntrinsic>(I))
    return !Block->isVolatile() && U.getOperandNo() == 0;
  const auto *Call = dyn_cast<CallInst>(I);
  return isa<LifetimeIntrinsic>(I) || (Call && freedPointer(*Call) == &Object);
}

std::vector<Instruction *> findUnreadObjects(Function &F) {
  SetVector<Instruction *, std::vector<Instruction *>> Unread;
  for (Instruction &Object : instructions(F)) {
    auto *Call = dyn_cast<CallInst>(&Object);
    if (!isa<AllocaInst>(Object) && !(Call && isRemovableAllocation(*Call)))
      continue;
    SmallVector<Instruction *, 16> Group{&Object};
    bool IsUnread = true;
    for (unsigned Next = 0; IsUnread && Next < Group.size(); ++Next)
      for (Use &U : Group[Next]->uses()) {
        if (!isa<GetElementPtrInst>(U.getUser()) &&
            !onlyWritesOrFrees(U, Object)) {
          IsUnread = false;
          break;
        }
        Group.push_back(cast<Instruction>(U.getUser()));
      }
    if (IsUnread)
      Unread.insert_range(Group);
  }
  return Unread.takeVector();
}

} // namespace fixopt
