// The transformations of core programs. Each says whether it changed any.
#ifndef FIXOPT_FUNCTIONAL_OPTIMIZER_H
#define FIXOPT_FUNCTIONAL_OPTIMIZER_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

class Effects;
class Uses;
class ValueAnalysis;

/// Drops unused definitions that have no effect, and splits recursive groups
/// into their strong components. Without \p Known, every call has an effect.
bool removeDeadCode(Program &P, const Effects *Known = nullptr);
/// Drops only the definitions of the prelude that nothing needs.
void removeUnusedPrelude(Program &P);

/// One round of inlining, specialisation, constant folding and floating of
/// lets outwards. Copies are paid for from \p Growth, counted in nodes.
bool simplify(Program &P, unsigned &Growth);

/// Moves a match into the match that computes its subject.
bool mergeNestedMatches(Program &P);

/// Uses integer comparisons, known closed functions and evaluated values where
/// the value analysis has found them. Nothing may be pinned.
bool applyValues(Program &P, const ValueAnalysis &Values, unsigned &Growth);

/// Keeps the combinators and the rules from being inlined or dropped, or stops
/// doing so.
void pinCombinators(Program &P, bool Pinned);

struct FusionStep {
  StringRef Consumer, Producer;
  const Variable *List;
  /// Why it was not taken; empty if it was.
  StringRef Obstacle;
};
/// One round of deforestation. The combinators must be pinned.
bool deforest(Program &P, const Uses &Usages, const Effects &Known,
              function_ref<void(const FusionStep &)> Log = nullptr);

/// Evaluates at once the thunks that are sure to be needed.
bool evaluateStrictThunks(Program &P, const Uses &Usages, const Effects &Known);

/// Moves each allocation or operation into the one case that uses it.
bool floatLetsInwards(Program &P);

/// Runs all of them.
void optimize(Program &P, function_ref<void(const FusionStep &)> Log = nullptr);

} // namespace fixopt::ml

#endif
