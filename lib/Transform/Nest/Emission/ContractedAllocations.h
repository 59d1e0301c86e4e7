// Removes the allocations of contracted arrays.
//
// An allocation that nothing needs any more may be taken to succeed, but not if
// it asks for more than the address space. A program may count on that failure
// to turn away a negative or an absurd length, as in
//
//   double *t = malloc(n * sizeof *t);
//   if (!t) return -1;
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_CONTRACTEDALLOCATIONS_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_CONTRACTEDALLOCATIONS_H

#include "llvm/IR/Function.h"

namespace fixopt {

/// Those that a fallback still uses stay.
void removeAllocations(llvm::Function &F,
                       llvm::ArrayRef<llvm::Instruction *> Allocations);

} // namespace fixopt

#endif
