// fixopt-assert-points-to: makes the program check, as it runs, that each
// access stays within its points-to set, and that "no alias" answers hold. The
// program must be linked with utils/runtime/points-to-check.c.
#include "Assertions.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"

using namespace llvm;

namespace fixopt {

static cl::opt<bool> ForgetTargets(
    "fixopt-assert-broken-targets", cl::Hidden,
    cl::desc("Test the check: leave the last target out of each claimed set"));

namespace {

class PointsToChecker {
public:
  explicit PointsToChecker(Module &M)
      : M(M), Layout(M.getDataLayout()), Builder(M.getContext()) {
    for (PointsToKind Kind : {PointsToKind::Steensgaard, PointsToKind::Andersen,
                              PointsToKind::Flow})
      Analyses.push_back(PointsTo::compute(M, Kind));
  }

  void run() {
    // Instrumenting adds globals, functions and calls that have no facts.
    SmallVector<Instruction *, 0> Code;
    // An ifunc's resolver runs before the C library is ready.
    for (Function &F : M)
      if (!F.isPresplitCoroutine() && !F.hasFnAttribute(Attribute::Naked) &&
          none_of(F.users(), IsaPred<GlobalIFunc>))
        append_range(Code, make_pointer_range(instructions(F)));
    SmallVector<Instruction *, MaxPairs> Recent;
    for (Instruction *I : Code) {
      if (isa<LoadInst, StoreInst>(I) &&
          !isa<AllocaInst, GlobalVariable>(getLoadStorePointerOperand(I))) {
        checkAccess(*I, Recent);
        Recent.push_back(I);
      }
      // After a call, a freed address may belong to another object.
      if (isa<CallBase>(I) || I->isTerminator() || Recent.size() == MaxPairs)
        Recent.clear();
    }
    for (Instruction *I : Code)
      trackEnds(*I);
    trackObjects();
  }

private:
  static constexpr unsigned MaxPairs = 4;

  Value *call(StringRef Name, Type *Result, ArrayRef<Value *> Arguments) {
    auto Types = to_vector(map_range(Arguments, std::mem_fn(&Value::getType)));
    return Builder.CreateCall(
        M.getOrInsertFunction(("fixoptCheck" + Name).str(),
                              FunctionType::get(Result, Types, false)),
        Arguments);
  }
  Value *word(Value *Number) {
    return Builder.CreateZExtOrTrunc(Number, Builder.getInt64Ty());
  }

  GlobalVariable *constant(Constant *Contents) {
    return new GlobalVariable(M, Contents->getType(), true,
                              GlobalValue::PrivateLinkage, Contents);
  }

  /// A count, and then four numbers for each location.
  Value *tableOf(unsigned Analysis, SetId Set) {
    Value *&Table = Tables[{Analysis, Set}];
    if (Table)
      return Table;
    SmallVector<uint64_t> Numbers{Analyses[Analysis]->members(Set).size()};
    Numbers[0] -= ForgetTargets && Numbers[0] > 1;
    for (Location Where : Analyses[Analysis]->locations(Set))
      Numbers.append({Where.Object, uint64_t(Where.Offset),
                      uint64_t(Where.Span), uint64_t(Where.Stride)});
    return Table = constant(ConstantDataArray::get(M.getContext(), Numbers));
  }

  void checkAccess(Instruction &Access, ArrayRef<Instruction *> Earlier) {
    static constexpr StringRef Names[] = {"steensgaard", "andersen", "flow"};
    Builder.SetInsertPoint(&Access);
    MemoryLocation Where = MemoryLocation::get(&Access);
    Value *Pointer = getLoadStorePointerOperand(&Access);
    if (Pointer->getType()->getPointerAddressSpace() || Where.Size.isScalable())
      return;
    for (auto [Index, Facts] : enumerate(Analyses))
      if (SetId Set = Facts->targetsOf(Pointer);
          Set != EmptySet && !Facts->isAnything(Set))
        insertAssertion(
            Builder,
            call("Target", Builder.getInt1Ty(),
                 {Pointer, tableOf(Index, Set), Builder.getInt64(Index)}),
            "an access is within its " + Names[Index] + " set");
    for (Instruction *Other : Earlier) {
      MemoryLocation There = MemoryLocation::get(Other);
      if (There.Ptr->getType() != Pointer->getType() ||
          There.Size.isScalable() || all_of(Analyses, [&](auto &Facts) {
            return Facts->mayAlias(Where, There);
          }))
        continue;
      Value *Distance = Builder.CreatePtrDiff(
          Builder.getInt8Ty(), Pointer, getLoadStorePointerOperand(Other));
      insertAssertion(
          Builder,
          Builder.CreateAnd(
              Builder.CreateICmpUGE(
                  Distance,
                  ConstantInt::get(Distance->getType(), There.Size.getValue())),
              Builder.CreateICmpUGE(Builder.CreateNeg(Distance),
                                    ConstantInt::get(Distance->getType(),
                                                     Where.Size.getValue()))),
          "two accesses do not alias");
    }
  }

  /// Tells the run time where objects end.
  void trackEnds(Instruction &I) {
    auto *Call = dyn_cast<CallBase>(&I);
    const LibraryFunction *Model = Call ? findLibraryFunction(*Call) : nullptr;
    if (Model && (Model->argument(*Call, Role::Frees) ||
                  Model->argument(*Call, Role::Resized))) {
      Builder.SetInsertPoint(Call);
      call("Free", Builder.getVoidTy(), Call->getArgOperand(0));
    } else if (isa<ReturnInst>(I)) {
      CallInst *Last = I.getParent()->getTerminatingMustTailCall();
      Builder.SetInsertPoint(Last ? Last : &I);
      call("Leave", Builder.getVoidTy(),
           Builder.CreateIntrinsic(Intrinsic::frameaddress, Builder.getPtrTy(),
                                   Builder.getInt32(0)));
    } else if (isa<LandingPadInst>(I) ||
               (Call && (mayReturnTwice(*Call) ||
                         Call->getIntrinsicID() == Intrinsic::stackrestore))) {
      if (Instruction *After =
              I.isTerminator() ? positionAfter(I) : I.getNextNode()) {
        Builder.SetInsertPoint(After);
        call("Leave", Builder.getVoidTy(), Builder.CreateStackSave());
      }
    }
  }

  /// For the heap, the run time asks the allocator.
  Value *sizeOf(const MemoryObject &Object) {
    auto *Slot = dyn_cast<AllocaInst>(Object.Site);
    if (!Slot || Object.Size != Unbounded)
      return Builder.getInt64(Object.What == MemoryObject::Heap ? 0
                                                                : Object.Size);
    return Builder.CreateMul(
        word(Slot->getArraySize()),
        Builder.getInt64(Layout.getTypeAllocSize(Slot->getAllocatedType())
                             .getKnownMinValue()));
  }

  void trackObjects() {
    Function *SetUp =
        Function::Create(FunctionType::get(Builder.getVoidTy(), false),
                         GlobalValue::InternalLinkage, "fixopt.globals", M);
    Instruction *End = ReturnInst::Create(
        M.getContext(), BasicBlock::Create(M.getContext(), "", SetUp));
    appendToGlobalCtors(M, SetUp, 0);
    for (auto [Index, Object] : enumerate(Analyses.front()->objects())) {
      if (Object.What == MemoryObject::Unknown ||
          Object.What == MemoryObject::Code || !Object.Site)
        continue;
      auto *G = dyn_cast<GlobalVariable>(Object.Site);
      auto *Slot = dyn_cast<AllocaInst>(Object.Site);
      Instruction *Position = G ? End : positionAfter(*Object.Site);
      // The linker may overlap constants, and each thread has its own
      // variables.
      if (!Position || (Slot && isVariableSlot(*Slot)) ||
          isa<Argument>(Object.Site) ||
          (G && (G->isThreadLocal() || G->isConstant() ||
                 G->getName().starts_with("llvm."))))
        continue;
      Builder.SetInsertPoint(Position);
      uint64_t Escaped = 0;
      for (auto [Analysis, Facts] : enumerate(Analyses))
        Escaped |= uint64_t(Facts->hasEscaped(Index)) << Analysis;
      call(Slot ? "Stack"
           : G  ? "Global"
                : "Heap",
           Builder.getVoidTy(),
           {Object.Site, sizeOf(Object), Builder.getInt64(Index),
            Builder.getInt64(Escaped)});
    }
  }

  Module &M;
  const DataLayout &Layout;
  IRBuilder<> Builder;
  SmallVector<std::unique_ptr<PointsTo>, 3> Analyses;
  DenseMap<std::pair<unsigned, SetId>, Value *> Tables;
};

} // namespace

bool AssertPointsToPass::transform(Module &M, ModuleAnalysisManager &) {
  PointsToChecker(M).run();
  return true;
}

} // namespace fixopt
