// Conjunctions of difference constraints that are too wide for dense rows.
#ifndef FIXOPT_LIB_PRESBURGER_SPARSEDIFFERENCES_H
#define FIXOPT_LIB_PRESBURGER_SPARSEDIFFERENCES_H

#include "fixopt/Presburger/Formula.h"

namespace fixopt::presburger {

/// Whether \p Atom bounds one variable, or the difference of two.
bool isDifference(const FormulaNode &Atom);

/// Decides the conjunction of such atoms and their negations. For Sat, the
/// variables that they mention get a solution in \p Model.
Satisfiability decideDifferences(const FormulaPool &Pool,
                                 ArrayRef<Formula> Literals, Budget &Steps,
                                 std::vector<Integer> *Model);

} // namespace fixopt::presburger

#endif
