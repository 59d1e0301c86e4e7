// Searches the legal schedules of a nest for the cheapest.
//
// From the outside in: the statements of a loop stay together or are
// distributed, each group takes as its next loop any counter that no dependence
// forbids, and the innermost loops are tiled and jammed where their band is
// permutable.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SCHEDULER_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SCHEDULER_H

#include "CostModel.h"

#include "fixopt/Analysis/Solving.h"

#include <map>
#include <random>

namespace fixopt {

/// -fixopt-loop-force: not zero if choices are to be random instead of good.
unsigned forcedSeed();

class Scheduler {
public:
  Scheduler(const Nest &N, const Legality &Rules, const CostModel &Costs,
            Freedom Allowed);

  Schedule run();
  /// A dependence that ruled out moving a loop outwards, and that loop.
  std::pair<const Dependence *, unsigned> obstacle() const { return Obstacle; }

private:
  using Path = SmallVector<unsigned, 6>;
  /// With the shapes that its innermost loop wants for the loops around it.
  struct Plan : Schedule {
    SmallVector<LoopShape, 4> Shapes;
    void append(Plan Other);
  };

  /// \p Band of the last loops of \p Outer contain nothing but \p Set.
  Plan planSequence(StatementSet Set, const Path &Outer, unsigned Band);
  Plan planGroup(StatementSet Set, const Path &Outer, unsigned Band);
  Plan planParts(SmallVector<StatementSet> Parts, const Path &Outer);
  Plan planLoop(StatementSet Set, const Path &Outer, unsigned Band);
  Plan planBody(StatementSet Set, const Path &Outer, unsigned Band);
  SmallVector<SmallVector<LoopShape, 4>> shapesFor(StatementSet Set,
                                                   Legality::Path Band);
  bool hasOnlyTinyLoopsLeft(StatementSet Set, const Path &Outer) const;
  unsigned nextCounter(unsigned Statement, const Path &Outer) const;
  bool isBetter(const Plan &New, const Plan &Old, double Margin);

  const Nest &N;
  const Legality &Rules;
  const CostModel &Costs;
  Freedom Allowed;
  Budget Steps;
  std::minstd_rand Random;
  std::map<std::tuple<StatementSet, Path, unsigned>, Plan> Loops;
  std::pair<const Dependence *, unsigned> Obstacle{};
};

} // namespace fixopt

#endif
