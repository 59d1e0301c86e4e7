// The work of fixopt-check-elim, for whoever has better intervals to offer.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_CHECKELIM_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_CHECKELIM_H

#include "fixopt/Analysis/Value/Intervals.h"
#include "fixopt/Transform/Passes.h"

namespace fixopt {

Change eliminateChecks(llvm::Function &F,
                       const SparseValues<IntervalDomain> &Ranges,
                       const char *Pass);

} // namespace fixopt

#endif
