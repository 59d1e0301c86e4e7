// Conditional stores that may become unconditional, so that their loop can run
// in vectors:
//
//   best[j] = INT_MAX;
//   ...
//   if (x < best[j]) best[j] = x;    =>    best[j] = x < best[j] ? x : best[j];
//
// A store that the program does not make could race with another thread, or hit
// read-only memory. Neither can happen if the nest, which never synchronises,
// has written the same element before.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_IFCONVERSION_H
#define FIXOPT_LIB_TRANSFORM_NEST_IFCONVERSION_H

#include "StatementSet.h"

namespace fixopt {

/// Each has one condition, which reads the statement's target.
[[nodiscard]] StatementSet findBranchlessStatements(const Nest &N);

} // namespace fixopt

#endif
