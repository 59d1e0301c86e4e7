// How often the loops of a nest are likely to run. These are hints for the cost
// model, and nothing that makes a program right may rest on them.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_TRIPCOUNTS_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_TRIPCOUNTS_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

struct TripCount {
  enum Kind {
    /// The source fixes it, so that LLVM knows it too.
    Constant,
    /// An array's type or size, or the constants that all callers pass, allow
    /// no more.
    AtMost,
    /// The average in a profile.
    Measured,
    Unknown
  } What = Unknown;
  /// The iterations of the loop's longest run, unless that is Unknown.
  double Count = 0;
  /// The average run as a share of the longest: 1/2 in a triangle.
  double Share = 1;
  /// The longest run, in the parameters, if it has such a form.
  std::optional<Polynomial> Extent;
  /// Of AtMost: whether all callers fix it, so that inlining makes it a
  /// constant.
  bool IsPassed = false;
};

/// By statement, and then by the depth of the loop.
std::vector<SmallVector<TripCount, 4>> estimateTrips(const Nest &N);

} // namespace fixopt

#endif
