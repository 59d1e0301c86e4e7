// An innermost loop of a schedule, with all the loops around it.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_PIECE_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_PIECE_H

#include "Transform/Nest/StatementSet.h"

namespace fixopt {

/// What happens to one loop of a permutable band.
struct LoopShape {
  /// Iterations in a cache tile, or 0.
  unsigned Tile = 0;
  /// Iterations that are unrolled and jammed into the innermost loop.
  unsigned Jam = 1;
};

struct Piece {
  /// Statements that have exactly the loops of Path.
  StatementSet Set = 0;
  SmallVector<unsigned, 6> Path;
  /// For the last loops of Path, which are then a permutable band.
  SmallVector<LoopShape, 4> Shapes;
  /// By how many iterations each jammed copy stays behind the one before, so
  /// that no copy has to wait for another.
  unsigned Lag = 0;
  /// Whether the tiles that are full get code of their own.
  bool SeparatesFullTiles = false;
  /// If not empty, each of these groups has an innermost loop of its own.
  SmallVector<StatementSet, 2> Parts;
  /// Whether no loop stands beside the statements.
  bool IsAlone = true;

  LoopShape shapeAt(size_t Position) const {
    size_t Plain = Path.size() - Shapes.size();
    return Position < Plain ? LoopShape() : Shapes[Position - Plain];
  }
};

} // namespace fixopt

#endif
