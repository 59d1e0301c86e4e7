// Promotion of some of a function's slots.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_SLOTPROMOTION_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_SLOTPROMOTION_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// As promoteSlots(), but only for the slots that \p Accept takes.
unsigned promoteSlotsIf(const ControlFlow &Flow,
                        function_ref<bool(llvm::AllocaInst &)> Accept);

} // namespace fixopt

#endif
