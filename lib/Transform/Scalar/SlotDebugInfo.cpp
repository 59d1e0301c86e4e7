#include "SlotDebugInfo.h"

#include "llvm/IR/DebugInfo.h"

using namespace llvm;

namespace fixopt {

SmallVector<DbgVariableRecord *, 1>
declarationsOf(AllocaInst &Slot, ArrayRef<Instruction *> Accesses) {
  if (!Slot.isUsedByMetadata())
    return {};
  for (DbgVariableRecord *Marker : at::getDVRAssignmentMarkers(&Slot)) {
    DbgVariableRecord::createDVRDeclare(&Slot, Marker->getVariable(),
                                        Marker->getExpression(),
                                        Marker->getDebugLoc().get(), *Marker);
    Marker->eraseFromParent();
  }
  for (Instruction *Access : Accesses)
    for (DbgVariableRecord *Marker : at::getDVRAssignmentMarkers(Access))
      if (!Marker->isKillAddress() &&
          Marker->getAddress()->stripInBoundsOffsets() == &Slot)
        Marker->eraseFromParent();
  return to_vector<1>(findDVRDeclares(&Slot));
}

void declarePart(DbgVariableRecord &Whole, AllocaInst &Part, uint64_t Offset,
                 uint64_t Size) {
  DIExpression *Expression = Whole.getExpression();
  std::optional<uint64_t> Bits = Whole.getFragmentSizeInBits();
  if (!Bits || Expression->isComplex() || 8 * (Offset + Size) > *Bits)
    return;
  std::optional<DIExpression *> Fragment =
      8 * Size == *Bits ? Expression
                        : DIExpression::createFragmentExpression(
                              Expression, 8 * Offset, 8 * Size);
  if (Fragment)
    DbgVariableRecord::createDVRDeclare(&Part, Whole.getVariable(), *Fragment,
                                        Whole.getDebugLoc().get(), Whole);
}

} // namespace fixopt
