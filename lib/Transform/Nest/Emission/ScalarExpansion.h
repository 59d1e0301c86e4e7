// Scalar expansion, in bounded stack space.
//
// To distribute a loop between the definition and the use of a scalar, the
// scalar must become an array with an element for each iteration. The loop is
// cut into strips first, so that the array needs only as many elements as one
// strip has iterations, however long the loop is:
//
//   for (j = 0; j < n; j++) {        for (J = 0; J < n; J += 1024) {
//     s = ...;                  =>     for (j in strip J) s[j - J] = ...;
//     use(s);                          for (j in strip J) use(s[j - J]);
//   }                                }
//
// Strip-mining keeps the order of iterations, so it is always legal, and within
// a strip the distribution is legal if it was for the whole loop.
//
// The arrays of a nest are transient in the sense of StackBudget.h.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_SCALAREXPANSION_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_SCALAREXPANSION_H

#include "Transform/Nest/ScheduleTree.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

/// Whether \p F may get allocations outside its entry block.
[[nodiscard]] bool mayAllocateWhileRunning(const llvm::Function &F);
/// Whether the arrays of an earlier expansion may be on the stack in \p Loop.
[[nodiscard]] bool mayRunWithExpansions(const NaturalLoop &Loop);
/// Whether \p N calls none of the program's functions, which could run further
/// nests on top of its arrays.
[[nodiscard]] bool callsNothing(const Nest &N);

/// Gives each band of \p Order that expands scalars its strips, as tiles.
/// Returns those scalars, or nothing if the stack has no room for strips of
/// \p MinStrip iterations.
[[nodiscard]] std::optional<SmallVector<unsigned>>
chooseStrips(const Nest &N, ScheduleTree &Order, int64_t MinStrip);

/// The bytes of one element of an expanded scalar.
[[nodiscard]] int64_t elementBytesOf(const Nest &N, unsigned Scalar);

/// The memory of an expanded scalar. \p Stack is the result of llvm.stacksave.
llvm::Value *allocateExpansion(const Nest::Array &Array, llvm::Value *Stack,
                               llvm::IRBuilderBase &Builder);

} // namespace fixopt

#endif
