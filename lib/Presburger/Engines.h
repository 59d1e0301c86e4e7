// The procedures behind deciding a formula. They may add to the pool.
#ifndef FIXOPT_LIB_PRESBURGER_ENGINES_H
#define FIXOPT_LIB_PRESBURGER_ENGINES_H

#include "fixopt/Presburger/Formula.h"

namespace fixopt::presburger {

/// A formula without quantifiers whose solutions, less some new variables, are
/// those of \p F. None if \p Steps runs out.
std::optional<Formula> removeQuantifiers(FormulaPool &Pool, Formula F,
                                         Budget &Steps);

/// \p F has no quantifier.
Satisfiability decideBySearch(FormulaPool &Pool, Formula F, Budget &Steps,
                              std::vector<Integer> &Model);

Satisfiability decideByAutomata(FormulaPool &Pool, Formula F, Budget &Steps,
                                std::vector<Integer> &Model);

} // namespace fixopt::presburger

#endif
