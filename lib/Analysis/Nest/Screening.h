// Refuses, in one pass and before any proof, a nest with an instruction that
// has no model wherever it stands. Most loops of a real program end here. The
// lifter relies on it, and does not look for such instructions again.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_SCREENING_H
#define FIXOPT_LIB_ANALYSIS_NEST_SCREENING_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

inline constexpr unsigned MaxStatements = 48, MaxExpressions = 1500;

/// Whether \p I only states a fact, which the new nest does without.
[[nodiscard]] bool isOnlyHint(const llvm::Instruction &I);

[[nodiscard]] std::optional<Refusal>
screenBlocks(ArrayRef<llvm::BasicBlock *> Blocks);

} // namespace fixopt

#endif
