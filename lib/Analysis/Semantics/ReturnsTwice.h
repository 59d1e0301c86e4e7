// Calls such as setjmp, after which a function may resume again, from any later
// call. That edge is missing from the control-flow graph, so loops, liveness
// and dominance say less there than they seem to.
#ifndef FIXOPT_LIB_ANALYSIS_SEMANTICS_RETURNSTWICE_H
#define FIXOPT_LIB_ANALYSIS_SEMANTICS_RETURNSTWICE_H

#include "llvm/IR/Function.h"

namespace fixopt {

/// Whether a call of \p Callee may return more than once.
[[nodiscard]] bool mayReturnTwice(const llvm::Function &Callee);
/// Whether \p I is a call that may.
[[nodiscard]] bool mayReturnTwice(const llvm::Instruction &I);
/// Whether \p F holds such a call.
[[nodiscard]] bool mayResumeTwice(const llvm::Function &F);

} // namespace fixopt

#endif
