// fixopt-ssa: splits aggregates on the stack, and turns slots into SSA values.
#include "SlotPromotion.h"
#include "SlotSplitting.h"

#include "../Counters.h"
#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"

using namespace llvm;

namespace fixopt {

static bool splitSlots(Function &F) {
  // Slots that are only copied wait: a partner's split may show their members.
  SmallVector<WeakVH, 32> Work, OnlyCopied;
  for (Instruction &I : reverse(F.getEntryBlock()))
    if (isa<AllocaInst>(I))
      Work.emplace_back(&I);
  bool Changed = false;
  while (!Work.empty() || !OnlyCopied.empty()) {
    bool HasWaited = Work.empty();
    auto *Slot = cast_or_null<AllocaInst>(
        (HasWaited ? OnlyCopied : Work).pop_back_val());
    if (!Slot || isVariableSlot(*Slot))
      continue;
    std::optional<SplitPlan> Plan = planSplit(*Slot);
    if (!Plan)
      continue;
    if (!Plan->HasScalarAccess && !HasWaited) {
      OnlyCopied.emplace_back(Slot);
      continue;
    }
    if (!shouldRewrite(SSAPass::Name, *Slot))
      continue;
    remarkApplied(SSAPass::Name, "Split", *Plan->Accesses.back().User,
                  "split a local into " + Twine(Plan->Parts.size()) + " parts");
    splitSlot(*Slot, *Plan,
              [&](AllocaInst &Partner) { Work.emplace_back(&Partner); });
    Changed = true;
  }
  return Changed;
}

Change SSAPass::transform(Function &F, FunctionAnalysisManager &AM) {
  // Promoting a slot that held another's address frees that one in turn.
  constexpr unsigned MaxRounds = 12;
  bool Changed = false;
  for (unsigned Round = 0;
       Round < MaxRounds && any_of(F.getEntryBlock(), IsaPred<AllocaInst>);
       ++Round) {
    Changed |= splitSlots(F);
    unsigned Promoted = promoteSlotsIf(
        AM.getResult<ControlFlowAnalysis>(F),
        [](AllocaInst &Slot) { return shouldRewrite(Name, Slot); });
    if (!Promoted)
      break;
    remarkApplied(Name, "Promoted", F.getEntryBlock().back(),
                  "turned " + Twine(Promoted) + " stack slots into SSA values");
    Changed = true;
  }
  return changeIf(Changed);
}

} // namespace fixopt
