// Debug counters, with which one faulty rewrite can be found by bisection.
#ifndef FIXOPT_LIB_TRANSFORM_COUNTERS_H
#define FIXOPT_LIB_TRANSFORM_COUNTERS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Instruction.h"

namespace fixopt {

/// Counts one rewrite of the pass called \p Pass, at \p At, and says whether
/// LLVM's -debug-counter=PASS=FIRST-LAST lets it happen. Ask once the rewrite
/// is decided and before the IR changes. The IR must stay right whichever
/// rewrites are skipped.
[[nodiscard]] bool shouldRewrite(StringRef Pass, const llvm::Instruction &At);

} // namespace fixopt

#endif
