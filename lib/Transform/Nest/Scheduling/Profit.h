// Whether a new schedule pays, and for which sizes.
//
// A schedule is planned for large sizes. Its estimate is then repeated for
// smaller and thinner ones, and where it no longer gains, a test before the
// nest sends the program to the original.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_PROFIT_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_PROFIT_H

#include "CostModel.h"

namespace fixopt {

/// Below this, no nest is worth its tests and the edges of its new loops.
inline constexpr double MinCycles = 3000;

using Estimate = function_ref<double(const Scenario &)>;

/// Polynomials in the parameters that must be at least zero for the new
/// schedule to gain, or nothing if it gains too little even in \p Planned.
std::optional<Constraints> conditionsForGain(const Nest &N,
                                             const Sizes &Lengths,
                                             const Scenario &Planned,
                                             Estimate Old, Estimate New);

/// Whether \p N may take MinCycles at all. This needs no dependences.
bool mayBeLongEnough(const Nest &N, const Sizes &Lengths);

} // namespace fixopt

#endif
