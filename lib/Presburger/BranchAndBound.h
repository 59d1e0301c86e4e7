// A shortcut for dense inequalities, whose shadows would explode.
#ifndef FIXOPT_LIB_PRESBURGER_BRANCHANDBOUND_H
#define FIXOPT_LIB_PRESBURGER_BRANCHANDBOUND_H

#include "Rows.h"

namespace fixopt::presburger {

/// Finds a rational solution of the inequalities by the simplex method, and
/// splits on a variable that is not whole. On an unbounded system that may
/// never end, so past some depth it gives up with steps to spare.
Satisfiability branchAndBound(const LinearSystem &System, uint64_t &Steps,
                              Point &Values);

} // namespace fixopt::presburger

#endif
