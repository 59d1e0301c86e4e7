// The budgets of the steps that can take exponential time.
#ifndef FIXOPT_HORN_LIMITS_H
#define FIXOPT_HORN_LIMITS_H

#include "fixopt/Support/Budget.h"
#include "fixopt/Support/LLVM.h"

namespace fixopt::horn {

struct Limits {
  /// BDD nodes.
  unsigned MaxNodes = 1U << 22;
  /// Call patterns of one predicate, before new ones are generalised.
  unsigned MaxPatterns = 32;
  /// Steps of one analysis, or of one attempt at normalisation.
  uint64_t MaxSteps = 20'000'000;
  /// States of the automaton for one predicate's types.
  unsigned MaxStates = 2000;
  /// Facts that a function-free program derives.
  uint64_t MaxFacts = 100'000'000;
};

inline Error overBudget(const Twine &Activity, uint64_t Limit, StringRef Unit,
                        StringRef Option) {
  return llvm::createStringError("error: " + Activity + " needs more than " +
                                 Twine(Limit) + " " + Unit + "; raise --" +
                                 Option);
}

} // namespace fixopt::horn

#endif
