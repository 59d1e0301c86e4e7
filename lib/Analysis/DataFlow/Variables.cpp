#include "fixopt/Analysis/DataFlow/Variables.h"

#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

Variables::Variables(const ControlFlow &Flow) {
  auto Add = [&](const Value *V) {
    if (Numbers.try_emplace(V, Values.size()).second)
      Values.push_back(V);
  };
  for_each(findVariableSlots(Flow.function()), Add);
  SlotCount = size();

  // An argument that is only copied to its slot goes by that slot.
  for (const Argument &Parameter : Flow.function().args())
    if (any_of(Parameter.users(), [&](const User *U) {
          return overwrittenBy(*cast<Instruction>(U)) == NoNode;
        }))
      Add(&Parameter);
  for (const BasicBlock *Block : Flow.blocks())
    for (const Instruction &I : *Block)
      if (isa<PHINode>(I) ||
          (!isa<AllocaInst>(I) && any_of(I.users(), [&](const User *U) {
            return isa<PHINode>(U) ||
                   cast<Instruction>(U)->getParent() != Block;
          })))
        Add(&I);
}

unsigned Variables::slotAt(const Value *Pointer) const {
  unsigned Variable = Numbers.lookup_or(Pointer, NoNode);
  return isSlot(Variable) ? Variable : NoNode;
}

unsigned Variables::loadedBy(const Instruction &I) const {
  return isa<LoadInst>(I) ? slotAt(I.getOperand(0)) : NoNode;
}

unsigned Variables::overwrittenBy(const Instruction &I) const {
  if (const auto *Store = dyn_cast<StoreInst>(&I))
    return slotAt(Store->getPointerOperand());
  return isa<LifetimeIntrinsic>(I) ? slotAt(I.getOperand(0)) : NoNode;
}

} // namespace fixopt
