// Transformations of the model itself. Each checks its own legality.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_RESTRUCTURING_H
#define FIXOPT_LIB_TRANSFORM_NEST_RESTRUCTURING_H

#include "Schedule.h"

namespace fixopt {

/// Merges neighbouring loops with the same bounds, outer ones first. Returns
/// how many have gone.
unsigned fuseLoops(Nest &N);

/// Turns into scalars the local arrays whose every element is used only in the
/// trip that writes it. Returns their allocations.
SmallVector<llvm::Instruction *> contractArrays(Nest &N);

/// Moves a statement that follows an inner loop into it, as one more trip, so
/// that the two loops around it can be interchanged, as in a triangular solve.
bool embedStatements(Nest &N);

} // namespace fixopt

#endif
