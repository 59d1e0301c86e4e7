// Questions about constraints, put to the Presburger library. A product of
// symbols counts as one more variable, which can only add solutions.
#ifndef FIXOPT_ANALYSIS_NEST_POLYHEDRA_H
#define FIXOPT_ANALYSIS_NEST_POLYHEDRA_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// True also if that cannot be told within the budget.
bool maySatisfy(ArrayRef<Polynomial> Inequalities,
                ArrayRef<Polynomial> Equalities = {});
bool implies(ArrayRef<Polynomial> Known, const Polynomial &Wanted);
/// The one value that \p P has in all solutions, if it has only one.
std::optional<int64_t> onlyValue(const Polynomial &P,
                                 ArrayRef<Polynomial> Inequalities,
                                 ArrayRef<Polynomial> Equalities);
/// What follows for the other symbols.
std::optional<Constraints> eliminate(ArrayRef<Polynomial> Inequalities,
                                     ArrayRef<unsigned> Symbols);
/// The same, but every solution of the result extends to an integer solution of
/// \p Inequalities. Nothing if that cannot be guaranteed.
std::optional<Constraints> eliminateExactly(ArrayRef<Polynomial> Inequalities,
                                            ArrayRef<unsigned> Symbols);
/// Drops each of \p Wanted that follows from \p Known and the others.
Constraints withoutImplied(Constraints Wanted, ArrayRef<Polynomial> Known);

} // namespace fixopt

#endif
