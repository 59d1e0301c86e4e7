// Which orders the dependences of a nest allow.
//
// A question is about the statements inside some loops that have been placed
// already, the path. A dependence is *open* there for the pairs of instances
// that agree in all of those loops. The others are in order whatever follows.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_LEGALITY_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_LEGALITY_H

#include "Analysis/Nest/Dependence/Relations.h"
#include "Transform/Nest/StatementSet.h"

namespace fixopt {

class Legality {
public:
  using Path = ArrayRef<unsigned>;

  /// Once \p Steps has run out, whatever takes the solver counts as forbidden.
  Legality(const Nest &N, const DependenceRelations &Relations, Budget &Steps);

  /// The dependence that forbids \p Counter as the next loop, or null.
  const DependenceRelation *obstacleTo(unsigned Counter, StatementSet Set,
                                       Path Outer) const;
  /// Whether the loops of \p Band may be tiled, and so jammed.
  bool isPermutable(Path Band, StatementSet Set, Path Outer) const;
  /// Whether no dependence, not even a reduction's, joins two iterations.
  bool isParallel(unsigned Counter, StatementSet Set, Path Outer) const;
  SmallVector<const DependenceRelation *>
  carriedBy(unsigned Counter, StatementSet Set, Path Outer) const;
  /// Whether the last of \p Rows may follow the others. All are affine in
  /// counters that the statements share.
  bool allowsRows(ArrayRef<Polynomial> Rows, StatementSet Set) const;

  /// The smallest groups that can have loops of their own, in a valid order.
  /// Statements that share a scalar stay together, unless it is in \p Untied.
  SmallVector<StatementSet>
  distribute(StatementSet Set, Path Outer,
             ArrayRef<std::pair<unsigned, unsigned>> Untied) const;
  /// Candidates for scalar expansion: the scalars of \p Set that are private to
  /// exactly one loop not yet placed, each with that loop.
  SmallVector<std::pair<unsigned, unsigned>, 1> expandable(StatementSet Set,
                                                           Path Outer) const;
  /// The statements that use an array, if it is a scalar with a scope.
  StatementSet sharersOf(unsigned Array) const { return Sharers[Array]; }

private:
  /// Whether \p R has a pair that is open inside \p Outer, and whose distance
  /// in
  /// \p Counter has the sign of \p Side. Any open pair will do for NoNode.
  bool hasPair(const DependenceRelation &R, Path Outer, unsigned Counter,
               int Side) const;
  /// Whether some pair has the distance zero in the rows \p Equal, and a
  /// positive one in \p Rising if that is given.
  bool askSolver(const DependenceRelation &R, ArrayRef<Polynomial> Equal,
                 const std::optional<Polynomial> &Rising) const;
  SmallVector<unsigned, 4> openScope(unsigned Scalar, Path Outer) const;

  const Nest &N;
  const DependenceRelations &Relations;
  Budget &Steps;
  std::vector<StatementSet> Sharers;
  /// The solver's answers, by relation and question.
  mutable DenseMap<std::pair<const DependenceRelation *, uint64_t>, bool>
      Answers;
};

} // namespace fixopt

#endif
