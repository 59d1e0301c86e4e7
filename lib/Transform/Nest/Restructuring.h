// Transformations of the model itself. Each checks its own legality.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_RESTRUCTURING_H
#define FIXOPT_LIB_TRANSFORM_NEST_RESTRUCTURING_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// Merges neighbouring loops with the same bounds, outer ones first. Returns
/// how many have gone.
unsigned fuseLoops(Nest &N);

/// Whether some written array is an allocation of the function's own.
bool hasLocalArray(const Nest &N);

/// Turns into scalars the local arrays whose every element is used only in the
/// trip that writes it. Returns their allocations.
SmallVector<llvm::Instruction *> contractArrays(Nest &N);

} // namespace fixopt

#endif
