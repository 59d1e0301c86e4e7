// fixopt-ssa: splits aggregates on the stack, and turns slots into SSA values.
#include "../Rewriting.h"
#include "SlotDebugInfo.h"
#include "SlotSplitting.h"

#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/Transforms/Utils/Local.h"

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
    remarkApplied(SSAPass::Name, "Split", *Plan->Accesses.back().User,
                  "split a local into " + Twine(Plan->Parts.size()) + " parts");
    splitSlot(*Slot, *Plan,
              [&](AllocaInst &Partner) { Work.emplace_back(&Partner); });
    Changed = true;
  }
  return Changed;
}

namespace {

class Promoter {
public:
  explicit Promoter(const ControlFlow &Flow)
      : Flow(Flow), Slots(Flow), Phis(Slots.definitions().size()) {}

  bool run() {
    if (Slots.slots().empty())
      return false;
    createPhis();
    describeVariables();
    std::vector<Instruction *> Dead(Slots.slots().begin(), Slots.slots().end());
    for (AllocaInst *Slot : Slots.slots())
      for (User *U : Slot->users()) {
        auto *Access = cast<Instruction>(U);
        if (unsigned Read = Slots.definitionOf(*Access);
            Read != NoNode && isa<LoadInst>(Access))
          Access->replaceAllUsesWith(valueOf(Read));
        Dead.push_back(Access);
      }
    remarkApplied(SSAPass::Name, "Promoted", *Dead.back(),
                  "turned " + Twine(Slots.slots().size()) +
                      " stack slots into SSA values");
    eraseInstructions(Dead);
    return true;
  }

private:
  Value *valueOf(unsigned Definition) const {
    return Phis[Definition] ? Phis[Definition]
                            : Slots.valueOf(Slots.definitions()[Definition]);
  }

  void createPhis() {
    for (auto [Phi, D] : zip(Phis, Slots.definitions()))
      if (D.isMerge()) {
        AllocaInst *Slot = Slots.slots()[D.Slot];
        Phi =
            PHINode::Create(Slot->getAllocatedType(), D.Inputs.size(),
                            Slot->getName(), Flow.block(D.MergeBlock)->begin());
      }
    for (auto [Phi, D] : zip(Phis, Slots.definitions())) {
      if (!Phi)
        continue;
      ArrayRef<unsigned> Before = Flow.predecessors(D.MergeBlock);
      for (BasicBlock *From : predecessors(Phi->getParent()))
        Phi->addIncoming(
            Flow.reaches(From)
                ? valueOf(D.Inputs[lower_bound(Before, Flow.index(From)) -
                                   Before.begin()])
                : PoisonValue::get(Phi->getType()),
            From);
    }
  }

  void describeVariables() {
    if (!Flow.function().getSubprogram())
      return;
    std::vector<SmallVector<DbgVariableRecord *, 1>> Declarations;
    for (AllocaInst *Slot : Slots.slots())
      Declarations.push_back(declarationsOf(
          *Slot, to_vector(map_range(Slot->users(), CastTo<Instruction>))));
    DIBuilder Debug(*Flow.function().getParent(), /*AllowUnresolved=*/false);
    for (auto [Phi, D] : zip(Phis, Slots.definitions()))
      for (DbgVariableRecord *Declaration : Declarations[D.Slot])
        if (Phi)
          ConvertDebugDeclareToDebugValue(Declaration, Phi, Debug);
        else if (D.Store)
          ConvertDebugDeclareToDebugValue(Declaration, D.Store, Debug);
    for (auto &Records : Declarations)
      for (DbgVariableRecord *Declaration : Records)
        Declaration->eraseFromParent();
  }

  const ControlFlow &Flow;
  const SlotValues Slots;
  std::vector<PHINode *> Phis;
};

} // namespace

Change SSAPass::transform(Function &F, FunctionAnalysisManager &AM) {
  // Promoting a slot that held another's address frees that one in turn.
  constexpr unsigned MaxRounds = 12;
  bool Changed = false;
  for (unsigned Round = 0;
       Round < MaxRounds && any_of(F.getEntryBlock(), IsaPred<AllocaInst>);
       ++Round) {
    Changed |= splitSlots(F);
    if (!Promoter(AM.getResult<ControlFlowAnalysis>(F)).run())
      break;
    Changed = true;
  }
  return changeIf(Changed);
}

} // namespace fixopt
