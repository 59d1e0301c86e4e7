// The ways to tile and jam the innermost band of some statements.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SHAPES_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SHAPES_H

#include "CostModel.h"

#include <random>

namespace fixopt {

/// Variations of \p Plain, whose last \p Band loops are permutable, that are
/// worth an estimate. The simplest come first.
SmallVector<Piece, 0> shapesFor(const Piece &Plain, size_t Band,
                                const CostModel &Costs, const Scenario &Case,
                                Freedom Allowed);

/// For fixopt-tile: all loops of the band are tiled.
Piece tiledThroughout(Piece Plain, size_t Band);

/// For tests: any legal variation.
Piece randomShapeFor(Piece Plain, size_t Band, const CostModel &Costs,
                     Freedom Allowed, std::minstd_rand &Random);

/// A band with one row, alone in a list. In a view all statements below a band
/// share its counters, so here and below a row has one polynomial for all.
std::vector<ScheduleTree> loopOver(unsigned Counter,
                                   std::vector<ScheduleTree> Children);

/// The trees for the shaped loops of \p P, or else for its innermost loop.
std::vector<ScheduleTree> treesOf(const Piece &P, const Legality &Rules);

} // namespace fixopt

#endif
