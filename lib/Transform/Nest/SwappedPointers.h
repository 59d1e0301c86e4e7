// Brings pointers that a time loop swaps in memory into SSA values.
//
//   void run(std::vector<double> &now, int steps) {
//     std::vector<double> next = now;
//     for (int t = 0; t < steps; t++) { sweep(now, next); std::swap(now, next);
//     }
//
// Lifting follows buffers that change roles only through phis, and `now` is in
// the caller's memory. LLVM would promote it too, but only after our turn. The
// loads go; the stores stay where they are, so memory is never out of date.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SWAPPEDPOINTERS_H
#define FIXOPT_LIB_TRANSFORM_NEST_SWAPPEDPOINTERS_H

#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Returns whether it changed \p F, whose blocks stay as they are. \p Pass
/// names the debug counter.
bool promoteSwappedPointers(llvm::Function &F,
                            llvm::FunctionAnalysisManager &AM,
                            const char *Pass);

} // namespace fixopt

#endif
