// Confirms that a schedule respects the dependences of its nest.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_CHECKING_SCHEDULECHECKER_H
#define FIXOPT_LIB_TRANSFORM_NEST_CHECKING_SCHEDULECHECKER_H

#include "Analysis/Nest/Dependence/Relations.h"
#include "Transform/Nest/ScheduleTree.h"

namespace fixopt {

struct ScheduleFault {
  enum Kind {
    /// The tree breaks a rule of ScheduleTree.h on its form.
    Malformed,
    /// Two instances of a statement have the same place.
    NotInjective,
    /// The sink of a dependence runs before its source.
    Reversed,
    NotPermutable,
    NotParallel,
    /// Two iterations would use a scalar's location at the same time.
    SharedScalar,
    /// The budget ran out, so that the schedule is not known to be right.
    Undecided
  } What;
  /// The relation, statement or scalar at fault, by its kind, or NoNode.
  unsigned Index = NoNode;
  /// Of Malformed: what is wrong with the tree.
  StringRef Why;
};

/// Nothing if \p Order is right.
[[nodiscard]] std::optional<ScheduleFault>
checkSchedule(const Nest &N, const DependenceRelations &Relations,
              const ScheduleTree &Order, Budget &Steps);

/// The fault as a clause for a remark, in the source's names.
std::string describe(const ScheduleFault &Fault, const Nest &N,
                     const DependenceRelations &Relations,
                     const NestNames &Names);

} // namespace fixopt

#endif
