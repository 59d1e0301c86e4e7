// Ways to decide some conjunctions of inequalities without casting shadows.
// For Sat, each leaves a solution in its last argument.
#ifndef FIXOPT_LIB_PRESBURGER_SHORTCUTS_H
#define FIXOPT_LIB_PRESBURGER_SHORTCUTS_H

#include "Rows.h"

namespace fixopt::presburger {

/// By shortest paths. No answer unless each row bounds one variable, or the
/// difference of two.
template <typename Number>
std::optional<Satisfiability>
solveDifferences(Work &W, const Conjunction<Number> &System,
                 Vector<Number> &Values);

/// For dense inequalities, whose shadows would explode. Finds a rational
/// solution by the simplex method, and splits on a variable that is not whole.
/// On an unbounded system that may never end, so past some depth it gives up
/// with steps to spare.
template <typename Number>
Satisfiability branchAndBound(Work &W, const Conjunction<Number> &System,
                              Vector<Number> &Values);

} // namespace fixopt::presburger

#endif
