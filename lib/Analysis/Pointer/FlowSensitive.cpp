// Points-to at program points, on demand and on top of Andersen's result.
//
// The unknowns are a function's pointers, and what a cell holds at the start of
// a block. A store replaces a cell's contents only where its pointer means one
// concrete cell. At calls that may write it, Andersen's answer comes back.
#include "fixopt/Analysis/Pointer/Effects.h"
#include "fixopt/Analysis/Solving.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> FlowBudget(
    "fixopt-flow-budget", cl::init(200),
    cl::desc(
        "Steps for each instruction in flow-sensitive points-to analysis"));

namespace {

class FlowSystem {
public:
  using Lattice = SharedSetLattice;
  using Reader = function_ref<const SetId &(Unknown)>;

  FlowSystem(Function &F, const PointsTo &Facts, const Effects &Calls,
             const BitVector &Shared, bool IsRecursive)
      : F(F), Facts(Facts), Calls(Calls), Shared(Shared),
        IsRecursive(IsRecursive),
        PointerBytes(F.getDataLayout().getPointerSize()),
        Steps(uint64_t(FlowBudget) * F.getInstructionCount()) {}

  Lattice lattice() const { return Lattice(Facts.sets()); }
  bool gaveUp() const { return Steps.isExhausted(); }
  /// For a pointer, or for a location at the start of a block.
  Unknown unknownFor(const Value *V, unsigned Cell = NoNode) {
    auto [It, IsNew] = Numbers.try_emplace({V, Cell}, Keys.size());
    if (IsNew)
      Keys.push_back(It->first);
    return It->second;
  }

  void evaluate(Unknown X, Reader Read, SetId &Result) {
    auto [V, Cell] = Keys[X];
    Result = EmptySet;
    auto Add = [&](SetId More) { lattice().join(Result, More); };
    if (const auto *Block = dyn_cast<BasicBlock>(V)) {
      if (Block->isEntryBlock() &&
          Facts.objects()[Facts.location(Cell).Object].What !=
              MemoryObject::Stack)
        Add(anyTime(Cell));
      for (const BasicBlock *Before : predecessors(Block))
        Add(contentsAfter(&Before->back(), *Before, Cell, Read));
    } else if (isa<PHINode, SelectInst>(V)) {
      for (const Value *Input :
           drop_begin(cast<User>(V)->operands(), isa<SelectInst>(V)))
        Add(valueOf(Input, Read));
    } else if (const auto *Step = dyn_cast<GetElementPtrInst>(V)) {
      Add(addressOf(*Step, Read));
    } else {
      const auto &Load = *cast<LoadInst>(V);
      for (unsigned Source :
           Facts.members(valueOf(Load.getPointerOperand(), Read)))
        Add(isConcrete(Source) ? contentsAfter(Load.getPrevNode(),
                                               *Load.getParent(), Source, Read)
                               : anyTime(Source));
    }
  }

  static bool refines(const Value *V) {
    const auto *Load = dyn_cast<LoadInst>(V);
    return V->getType()->isPointerTy() &&
           V->getType()->getPointerAddressSpace() == 0 &&
           (Load ? Load->isSimple()
                 : isa<PHINode, SelectInst, GetElementPtrInst>(V));
  }

private:
  SetId anyTime(unsigned Cell) const {
    return Facts.loadedFrom(Facts.location(Cell), PointerBytes);
  }

  SetId valueOf(const Value *V, Reader Read) {
    return refines(V) ? Read(unknownFor(V)) : Facts.targetsOf(V);
  }

  bool mayBeCodeOrNull(const Value *Pointer) const {
    return isa<Constant>(Pointer) ||
           any_of(Facts.locations(Facts.targetsOf(Pointer)), [&](Location At) {
             return Facts.objects()[At.Object].What == MemoryObject::Code;
           });
  }

  SetId addressOf(const GetElementPtrInst &Step, Reader Read) {
    // The offset itself may be what makes the result unknown.
    if (SetId Coarse = Facts.targetsOf(&Step);
        Facts.holdsUnknown(Coarse) &&
        (!Step.hasAllConstantIndices() || mayBeCodeOrNull(Step.getOperand(0))))
      return Coarse;
    SetId Base = valueOf(Step.getPointerOperand(), Read);
    APInt Offset(8 * PointerBytes, 0);
    bool IsExact = Step.accumulateConstantOffset(F.getDataLayout(), Offset) &&
                   Offset.isSignedIntN(24);
    if (!IsExact || !Steps.spend())
      return Facts.wholeObjects(Base);
    SmallVector<unsigned> Moved;
    for (Location Where : Facts.locations(Base)) {
      Where.Offset += Offset.getSExtValue();
      // Round a loop, the offsets would otherwise never end.
      Moved.push_back(Facts.intern(isInt<10>(Where.Offset)
                                       ? Where
                                       : Location::anywhereIn(Where.Object)));
    }
    return Facts.sets().of(Moved);
  }

  /// One cell of one object, whichever run of the function looks at it.
  bool isConcrete(unsigned Cell) const {
    const Location &Where = Facts.location(Cell);
    const Value *Site = Facts.objects()[Where.Object].Site;
    if (!Where.isExact() || !Site)
      return false;
    if (const auto *G = dyn_cast<GlobalVariable>(Site))
      return !G->isThreadLocal() && !G->isConstant();
    const auto *Slot = dyn_cast<AllocaInst>(Site);
    return Slot && Slot->getFunction() == &F && Slot->isStaticAlloca() &&
           (isVariableSlot(*Slot) || (!IsRecursive && !Shared[Where.Object]));
  }

  SetId contentsAfter(const Instruction *Last, const BasicBlock &Block,
                      unsigned Cell, Reader Read) {
    SharedSets &Sets = Facts.sets();
    SetId Only = Sets.single(Cell), Found = EmptySet;
    for (; Last; Last = Last->getPrevNode()) {
      if (!Steps.spend())
        return anyTime(Cell);
      if (!Last->mayWriteToMemory() || isa<LifetimeIntrinsic>(Last))
        continue;
      const auto *Store = dyn_cast<StoreInst>(Last);
      if (!Store || !Store->isSimple() ||
          Store->getValueOperand()->getType() != F.getType()) {
        if (isModSet(Calls.effectOn(*Last, Only, PointerBytes)))
          return Sets.unite(Found, anyTime(Cell));
        continue;
      }
      // Until the pointer has a target, the store may turn out to be strong.
      SetId Written = valueOf(Store->getPointerOperand(), Read);
      if (Written == EmptySet)
        return Found;
      if (!Facts.mayOverlap(Written, PointerBytes, Only, PointerBytes))
        continue;
      Found = Sets.unite(Found, valueOf(Store->getValueOperand(), Read));
      if (Written == Only)
        return Found;
    }
    return Sets.unite(Found, Read(unknownFor(&Block, Cell)));
  }

  Function &F;
  const PointsTo &Facts;
  const Effects &Calls;
  const BitVector &Shared;
  bool IsRecursive;
  int64_t PointerBytes;
  Budget Steps;
  std::vector<std::pair<const Value *, unsigned>> Keys;
  DenseMap<std::pair<const Value *, unsigned>, Unknown> Numbers;
};

} // namespace

void refineByFlow(Module &M, PointsTo &Facts) {
  CallGraph Graph(M, &Facts);
  Effects Calls(Graph, Facts);
  BitVector Shared = findSharedObjects(Facts);
  std::vector<std::pair<const Value *, SetId>> Refined;
  for (Function &F : M) {
    if (F.isDeclaration() || mayResumeTwice(F) || F.isPresplitCoroutine())
      continue;
    FlowSystem System(F, Facts, Calls, Shared, Graph.isRecursive(F));
    SmallVector<Unknown> Roots;
    SmallVector<const Value *> Pointers;
    for (const Instruction &I : instructions(F))
      if (FlowSystem::refines(&I))
        Roots.push_back(System.unknownFor(Pointers.emplace_back(&I)));
    Solution<SetId> Solved =
        solveLocally(System, Roots, {Strategy::Recursive, solverBudget()});
    if (System.gaveUp() || !Solved.Complete) {
      remarkBudget(F, FlowBudget);
      continue;
    }
    for (auto [Pointer, X] : zip(Pointers, Roots))
      if (Facts.wholeObjects(Solved[X]) !=
              Facts.wholeObjects(Facts.targetsOf(Pointer)) ||
          Facts.members(Solved[X]).size() <
              Facts.members(Facts.targetsOf(Pointer)).size())
        Refined.emplace_back(Pointer, Facts.normalised(Solved[X]));
  }
  for (auto [Pointer, Set] : Refined)
    Facts.set(Pointer, Set);
}

} // namespace fixopt
