// Moves a new nest into a function of its own, so that small calls do not pay.
//
// A call that is too small for the new loops runs the original ones. With both
// in one function it would still pay for the new: for their frame and saved
// registers, for tests that LLVM merges with the first, and for a function that
// has grown too large to be inlined. So only the tests of size stay behind:
//
//   f(n, a) {                        f.nest(n, a) {
//     if (n >= 16)                     if (all tests pass)
//       f.nest(n, a);                    the new loops
//     else                             else
//       the original nest                a copy of the original nest
//   }                                }
//
// Thanks to the copy, nothing has to survive the call that did not have to
// survive the nest. Both arms of f are right for any size, so its tests matter
// only for speed, and for the safety of the loads that they need. In particular
// its tests of size may overflow.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_OUTLINING_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_OUTLINING_H

#include "Emission.h"

#include "llvm/IR/PassManager.h"

namespace fixopt {

/// As replaceNest(), and returns the new function. Changes nothing and returns
/// null if the nest has no test of size, or must stay in its function.
[[nodiscard]] llvm::Function *
tryToOutlineNest(const Nest &N, ArrayRef<LoopCode> Code,
                 const EmissionOptions &Options,
                 llvm::FunctionAnalysisManager &AM);

[[nodiscard]] bool isOutlinedNest(const llvm::Function &F);

/// Inlining gives each copy of a host its caller's constants, such as a
/// divisor. This gives them to the outlined nest too, in a copy for each set of
/// them. Returns the copies and their callers. \p Pass names the debug counter.
SmallVector<llvm::Function *> copyNestsForConstants(llvm::Module &M,
                                                    const char *Pass);

} // namespace fixopt

#endif
