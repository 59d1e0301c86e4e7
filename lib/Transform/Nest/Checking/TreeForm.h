// The rules of ScheduleTree.h that concern a tree's form alone.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_CHECKING_TREEFORM_H
#define FIXOPT_LIB_TRANSFORM_NEST_CHECKING_TREEFORM_H

#include "ScheduleChecker.h"

#include <variant>

namespace fixopt {

/// A node above a statement, and which of its children leads there.
struct Ancestor {
  const ScheduleTree *Node;
  unsigned Child;
};

/// A statement's ancestors, from the root down.
using TreePath = SmallVector<Ancestor, 6>;

/// The path to each statement, or a fault of the kind Malformed.
std::variant<std::vector<TreePath>, ScheduleFault>
findPaths(const Nest &N, const DependenceRelations &Relations,
          const ScheduleTree &Root);

} // namespace fixopt

#endif
