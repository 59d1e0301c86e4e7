// Which orders the dependences of a nest allow.
//
// A question is about the statements inside some loops that have been placed
// already, the path. The dependences that those loops carry no longer count.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_LEGALITY_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_LEGALITY_H

#include "Transform/Nest/Schedule.h"

namespace fixopt {

class Legality {
public:
  using Path = ArrayRef<unsigned>;

  explicit Legality(const Nest &N);

  /// The dependence that forbids \p Counter as the next loop, or null.
  const Dependence *obstacleTo(unsigned Counter, StatementSet Set,
                               Path Outer) const;
  /// Whether the loops of \p Band may be tiled, and so jammed.
  bool isPermutable(Path Band, StatementSet Set, Path Outer) const;
  /// Whether no dependence, not even a reduction's, crosses trips of the loop.
  bool isParallel(unsigned Counter, StatementSet Set, Path Outer) const;
  SmallVector<const Dependence *> carriedBy(unsigned Counter, StatementSet Set,
                                            Path Outer) const;

  /// The smallest groups that can have loops of their own, in a valid order.
  /// Statements that share a scalar stay together, unless it is in \p Untied.
  SmallVector<StatementSet>
  distribute(StatementSet Set, Path Outer,
             ArrayRef<std::pair<unsigned, unsigned>> Untied) const;
  /// Candidates for scalar expansion: the scalars of \p Set that are private to
  /// exactly one loop not yet placed, each with that loop.
  SmallVector<std::pair<unsigned, unsigned>, 1> expandable(StatementSet Set,
                                                           Path Outer) const;

private:
  template <class Visitor>
  void forEachOpen(StatementSet Set, Path Outer, Visitor Visit) const;
  SmallVector<unsigned, 4> openScope(unsigned Scalar, Path Outer) const;

  const Nest &N;
  std::vector<Dependence> Dependences;
  /// By array: the statements that use it, if it is a scalar with a scope.
  std::vector<StatementSet> Sharers;
};

inline auto membersOf(StatementSet Set) {
  SmallVector<unsigned, 8> Members;
  for (; Set; Set &= Set - 1)
    Members.push_back(llvm::countr_zero(Set));
  return Members;
}

} // namespace fixopt

#endif
