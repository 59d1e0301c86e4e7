// The scheduling stage as a whole: from relations to a tree of bands.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_CHOICE_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_CHOICE_H

#include "Sizes.h"
#include "Transform/Nest/Target/TargetDescription.h"

namespace fixopt {

struct SchedulingProblem {
  const Nest &N;
  const DependenceRelations &Relations;
  const TripCounts &Trips;
  const TargetDescription &Target;
  const SourceNames &Source;
  Freedom Allowed;
  /// See IfConversion.h.
  StatementSet Branchless;
  Budget &Steps;
};

struct ScheduleChoice {
  /// The order of the source, unless another is better.
  ScheduleTree Order;
  /// One remark for each difference from the source.
  std::vector<std::string> Steps;
  /// Whether the cost model expects a gain, provided that all of Conditions are
  /// at least zero.
  bool Pays = false;
  Constraints Conditions;
  /// Why no other order was found, if a dependence is to blame.
  std::string Obstacle;
};

ScheduleChoice chooseSchedule(const SchedulingProblem &Given);

/// The estimated cycles of the nest as it is written, for typical sizes.
double cyclesAsWritten(const SchedulingProblem &Given);

} // namespace fixopt

#endif
