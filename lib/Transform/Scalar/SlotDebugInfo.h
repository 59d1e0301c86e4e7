// Keeps source variables described while their stack slots are taken apart.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_SLOTDEBUGINFO_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_SLOTDEBUGINFO_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// The records that say which variables live in \p Slot. Tracked assignments,
/// on the slot and on \p Accesses, are first turned into such records.
SmallVector<llvm::DbgVariableRecord *, 1>
declarationsOf(llvm::AllocaInst &Slot, ArrayRef<llvm::Instruction *> Accesses);

/// Says that \p Part holds the bytes from \p Offset of a declared variable.
void declarePart(llvm::DbgVariableRecord &Whole, llvm::AllocaInst &Part,
                 uint64_t Offset, uint64_t Size);

} // namespace fixopt

#endif
