// Decides comparisons that need relations between values.
//
// For each question it gathers the difference constraints around the two
// operands: their definitions, the branches that dominate the place, their
// intervals, and loop invariants that it proves by induction.
#ifndef FIXOPT_ANALYSIS_VALUE_RELATIONS_H
#define FIXOPT_ANALYSIS_VALUE_RELATIONS_H

#include "fixopt/Analysis/Value/Intervals.h"

#include <map>

namespace fixopt {

class Relations {
public:
  explicit Relations(const SparseValues<IntervalDomain> &Ranges);
  ~Relations();

  /// The outcome that the comparison always has, if one can be proven.
  std::optional<bool> decide(const llvm::ICmpInst &Compare);

private:
  class Question;
  /// A loop's merge node compares so with another node, on every trip.
  struct Invariant {
    llvm::CmpInst::Predicate Predicate;
    unsigned Other;
  };

  ArrayRef<Invariant> invariantsOf(unsigned Merge);
  SmallVector<Invariant, 8> guessInvariants(unsigned Merge) const;
  bool holdsByInduction(unsigned Merge, Invariant Guess);

  const SparseValues<IntervalDomain> &Ranges;
  const ValueGraph &Graph;
  std::map<unsigned, SmallVector<Invariant, 2>> Invariants;
  unsigned Nesting = 0;
  Budget Steps;
};

} // namespace fixopt

#endif
