// fixopt-dce: removes what is not truly live, and stores that nothing reads.
#include "../Counters.h"
#include "../Rewriting.h"

#include "fixopt/Analysis/DataFlow/DeadStores.h"
#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Analysis/Solving.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

/// True liveness, sparsely: need spreads from effects to operands, and from a
/// load of a slot to the stores that reach it.
static std::vector<Instruction *>
findUnneeded(const ControlFlow &Flow, const TargetLibraryInfo &Library) {
  // Users come first, as that is the way in which need flows.
  std::vector<Instruction *> Code;
  for (BasicBlock *Block : reverse(Flow.blocks()))
    append_range(Code, make_pointer_range(reverse(*Block)));
  DenseMap<const Value *, unsigned> Numbers(Code.size());
  for (auto [Index, I] : enumerate(Code))
    if (!I->use_empty())
      Numbers[I] = Index;

  SlotValues Slots(Flow);
  const unsigned FirstDefinition = Code.size();
  BitVector Effects(FirstDefinition + Slots.definitions().size());
  std::vector<Digraph::Edge> Needs;
  for (auto [Index, I] : enumerate(Code)) {
    if (isa<LifetimeIntrinsic>(I)) {
      if (auto Slot = Numbers.find(I->getOperand(0)); Slot != Numbers.end())
        Needs.emplace_back(Slot->second, Index);
      continue;
    }
    if (unsigned Definition = Slots.definitionOf(*I); Definition == NoNode)
      Effects[Index] = !wouldInstructionBeTriviallyDead(I, &Library);
    else if (isa<LoadInst>(I))
      Needs.emplace_back(Index, FirstDefinition + Definition);
    else
      Needs.emplace_back(FirstDefinition + Definition, Index);
    for (Value *Operand : I->operands())
      if (isa<Instruction>(Operand))
        if (auto It = Numbers.find(Operand); It != Numbers.end())
          Needs.emplace_back(Index, It->second);
  }
  for (auto [Index, D] : enumerate(Slots.definitions()))
    for (unsigned Input : D.Inputs)
      Needs.emplace_back(FirstDefinition + Index, FirstDefinition + Input);

  Digraph Graph(Effects.size(), Needs);
  auto Solve = [&] {
    return solveSpread(Graph, Effects, Flow.function(), "true liveness");
  };
  BitVector Live = Solve();
  // What a debug counter spares needs its operands too.
  bool HasSpared = false;
  for (unsigned Index = Code.size(); Index--;)
    if (!Live[Index] && !isa<LifetimeIntrinsic>(Code[Index]) &&
        !shouldRewrite(DCEPass::Name, *Code[Index])) {
      Effects.set(Index);
      HasSpared = true;
    }
  if (HasSpared)
    Live = Solve();
  std::vector<Instruction *> Unneeded;
  for (unsigned Index = Code.size(); Index--;)
    if (!Live[Index])
      Unneeded.push_back(Code[Index]);
  return Unneeded;
}

/// An object goes together with all its uses, which follow it, or not at all.
static std::vector<Instruction *> chooseUnreadObjects(Function &F) {
  std::vector<Instruction *> Chosen;
  bool IsChosen = false;
  for (Instruction *I : findUnreadObjects(F)) {
    if (isa<AllocaInst, CallInst>(I) && I->getType()->isPointerTy())
      IsChosen = shouldRewrite(DCEPass::Name, *I);
    if (IsChosen)
      Chosen.push_back(I);
  }
  return Chosen;
}

static std::vector<Instruction *>
chooseDeadStores(Function &F, FunctionAnalysisManager &AM) {
  std::vector<Instruction *> Chosen;
  for (Instruction *Store : findDeadStores(F, AM))
    if (shouldRewrite(DCEPass::Name, *Store))
      Chosen.push_back(Store);
  return Chosen;
}

static bool erase(ArrayRef<Instruction *> Dead) {
  for (Instruction *I : Dead)
    if (!isa<LifetimeIntrinsic>(I))
      remarkApplied(DCEPass::Name, "Dead", *I,
                    isa<StoreInst, MemIntrinsic>(I) ? "removed a dead store"
                                                    : "removed dead code");
  eraseInstructions(Dead);
  return !Dead.empty();
}

Change DCEPass::transform(Function &F, FunctionAnalysisManager &AM) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  const TargetLibraryInfo &Library = AM.getResult<TargetLibraryAnalysis>(F);
  // Dead loads keep stores alive, and dead stores their operands.
  bool Changed = erase(findUnneeded(Flow, Library));
  bool ErasedWrites = erase(chooseUnreadObjects(F));
  ErasedWrites |= erase(chooseDeadStores(F, AM));
  if (ErasedWrites)
    erase(findUnneeded(Flow, Library));
  return changeIf(Changed || ErasedWrites);
}

} // namespace fixopt
