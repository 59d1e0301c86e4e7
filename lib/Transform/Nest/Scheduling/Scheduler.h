// Searches the orders of a view's own loops for the cheapest that is legal.
//
// From the outside in: the statements of a loop stay together or are
// distributed, each group takes as its next loop any counter that no dependence
// forbids, and the innermost loops are tiled and jammed where their band is
// permutable.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SCHEDULER_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SCHEDULER_H

#include "Shapes.h"

#include <map>

namespace fixopt {

/// For some statements, from some loop inwards.
struct Schedule {
  std::vector<ScheduleTree> Roots;
  /// What the cost model needs to estimate it again, for other sizes.
  std::vector<Piece> Pieces;
  double Cycles = 0;
  /// So many of the loops around it are in Roots already, as part of a band.
  size_t Covered = 0;

  void append(Schedule Other);
};

class Scheduler {
public:
  Scheduler(const CostModel &Costs, const Scenario &Case, Freedom Allowed);

  Schedule run();
  /// A dependence that ruled out moving a loop outwards, and that loop.
  std::pair<const DependenceRelation *, unsigned> obstacle() const {
    return Obstacle;
  }

private:
  using Path = SmallVector<unsigned, 6>;

  /// \p Band of the last loops of \p Outer contain nothing but \p Set.
  Schedule planSequence(StatementSet Set, const Path &Outer, unsigned Band);
  Schedule planGroup(StatementSet Set, const Path &Outer, unsigned Band);
  Schedule planParts(SmallVector<StatementSet> Parts, const Path &Outer);
  Schedule planLoop(StatementSet Set, const Path &Outer, unsigned Band);
  Schedule planBody(StatementSet Set, const Path &Outer, unsigned Band);
  bool hasOnlyTinyLoopsLeft(StatementSet Set, const Path &Outer) const;
  bool leavesDiagonalInnermost(StatementSet Set, const Path &Outer,
                               unsigned Counter) const;
  unsigned nextCounter(unsigned Statement, const Path &Outer) const;
  bool isBetter(double New, double Old, double Margin);

  const Nest &N;
  const Legality &Rules;
  const CostModel &Costs;
  const Scenario &Case;
  Freedom Allowed;
  Budget Steps;
  std::minstd_rand Random;
  std::map<std::tuple<StatementSet, Path, unsigned>, Schedule> Loops;
  std::pair<const DependenceRelation *, unsigned> Obstacle{};
};

} // namespace fixopt

#endif
