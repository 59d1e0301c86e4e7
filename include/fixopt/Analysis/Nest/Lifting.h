// From IR to the model of a nest.
#ifndef FIXOPT_ANALYSIS_NEST_LIFTING_H
#define FIXOPT_ANALYSIS_NEST_LIFTING_H

#include "fixopt/Analysis/Nest/Nest.h"

#include <variant>

namespace llvm {
class AAResults;
} // namespace llvm

namespace fixopt {

/// A loop with more is refused at once.
inline constexpr unsigned MaxNestBlocks = 200;

struct LiftOptions {
  /// Leaves conditions on parameters alone as conditions, to be unswitched.
  bool KeepsInvariantConditions = false;
};

/// \p Loops follow each other directly; see nextInRow(). \p After is the
/// function's post-dominance.
std::variant<Nest, Refusal> liftNest(ArrayRef<NaturalLoop> Loops,
                                     const Dominance &After,
                                     llvm::AAResults &Aliases,
                                     LiftOptions Options = {});

/// The loop that always runs next, with only straight code in between.
std::optional<NaturalLoop> nextInRow(const NaturalLoop &Loop);

/// Loop properties that mark our own output: a nest that is done, and the copy
/// of the original that runs when an assumption fails.
inline constexpr StringRef OptimizedMark = "fixopt.optimized",
                           FallbackMark = "fixopt.fallback";
bool hasMark(const NaturalLoop &Loop, StringRef Mark);

} // namespace fixopt

#endif
