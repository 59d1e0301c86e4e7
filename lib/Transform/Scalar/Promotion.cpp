#include "fixopt/Transform/Promotion.h"

#include "../Rewriting.h"
#include "SlotDebugInfo.h"
#include "SlotPromotion.h"
#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {
namespace {

class Promoter {
public:
  Promoter(const ControlFlow &Flow, function_ref<bool(AllocaInst &)> Accept)
      : Flow(Flow), Slots(Flow), Phis(Slots.definitions().size()) {
    for (AllocaInst *Slot : Slots.slots())
      IsChosen.push_back(Accept(*Slot));
  }

  unsigned run() {
    if (IsChosen.none())
      return 0;
    createPhis();
    describeVariables();
    std::vector<Instruction *> Dead;
    for (unsigned Index : IsChosen.set_bits())
      Dead.push_back(Slots.slots()[Index]);
    for (unsigned Index : IsChosen.set_bits())
      for (User *U : Slots.slots()[Index]->users()) {
        auto *Access = cast<Instruction>(U);
        if (unsigned Read = Slots.definitionOf(*Access);
            Read != NoNode && isa<LoadInst>(Access))
          Access->replaceAllUsesWith(valueOf(Read));
        assert((Access->use_empty() || !Flow.reaches(Access->getParent())) &&
               "every reachable load has a definition");
        Dead.push_back(Access);
      }
    eraseInstructions(Dead);
    return IsChosen.count();
  }

private:
  Value *valueOf(unsigned Definition) const {
    return Phis[Definition] ? Phis[Definition]
                            : Slots.valueOf(Slots.definitions()[Definition]);
  }

  void createPhis() {
    for (auto [Phi, D] : zip(Phis, Slots.definitions()))
      if (D.isMerge() && IsChosen[D.Slot]) {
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
    std::vector<SmallVector<DbgVariableRecord *, 1>> Declarations(
        IsChosen.size());
    for (unsigned Index : IsChosen.set_bits()) {
      AllocaInst *Slot = Slots.slots()[Index];
      Declarations[Index] = declarationsOf(
          *Slot, to_vector(map_range(Slot->users(), CastTo<Instruction>)));
    }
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
  BitVector IsChosen;
  std::vector<PHINode *> Phis;
};

} // namespace

unsigned promoteSlotsIf(const ControlFlow &Flow,
                        function_ref<bool(AllocaInst &)> Accept) {
  return Promoter(Flow, Accept).run();
}

unsigned promoteSlots(const ControlFlow &Flow) {
  return promoteSlotsIf(Flow, [](AllocaInst &) { return true; });
}

void withSSAForm(Function &F, FunctionAnalysisManager &AM,
                 function_ref<void(Function &)> Use) {
  if (findVariableSlots(F).empty())
    return Use(F);
  ValueToValueMapTy Copies;
  Function &Copy = *CloneFunction(&F, Copies);
  promoteSlots(ControlFlow(Copy));
  Use(Copy);
  AM.clear(Copy, Copy.getName());
  Copy.eraseFromParent();
}

void reportInSSAForm(FunctionReporter &Fill, Function &F,
                     FunctionAnalysisManager &AM, Report &Out) {
  withSSAForm(F, AM, [&](Function &Promoted) { Fill(Promoted, AM, Out); });
}

} // namespace fixopt
