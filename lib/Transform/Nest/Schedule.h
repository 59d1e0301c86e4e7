// The order in which a nest's statements are to run, as a tree.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULE_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULE_H

#include "fixopt/Analysis/Nest/Dependences.h"

namespace fixopt {

/// What happens to one loop of a perfect, fully permutable band.
struct LoopShape {
  /// Trips in a cache tile, or 0.
  unsigned Tile = 0;
  /// Trips that are unrolled and jammed into the innermost loop.
  unsigned Jam = 1;
  /// Whether the band reaches at least as far out as this loop.
  bool IsInBand = false;
};

struct ScheduleNode {
  /// NoNode for a statement.
  unsigned Counter = NoNode;
  unsigned Statement = NoNode;
  std::vector<ScheduleNode> Children;
  LoopShape Shape;
  /// Whether its trips are independent, whatever the jammed loops do.
  bool IsParallel = false;
  /// If not empty, this node is no loop yet. Its children are copies of the
  /// loop of Counter, between which these scalars pass a value for each
  /// iteration; see expandScalars().
  SmallVector<unsigned, 1> Expanded;
};

struct Schedule {
  std::vector<ScheduleNode> Roots;
  /// Estimated cycles.
  double Cost = 0;
};

/// What a pass may do.
struct Freedom {
  bool Interchange = false, Distribute = false, Tile = false, Jam = false;
  bool Fuse = false, Contract = false, Unswitch = false, Unroll = false,
       Cache = false;
  /// Whether distribution may put scalars into arrays on the stack.
  bool Expand = false;
  /// Whether a cost model chooses. If not, all that is allowed and legal is
  /// done.
  bool IsSelective = false;
};

/// Adds the statements at and below \p Node to \p Members.
inline void collectStatements(const ScheduleNode &Node,
                              SmallVectorImpl<unsigned> &Members) {
  if (Node.Counter == NoNode)
    Members.push_back(Node.Statement);
  for (const ScheduleNode &Child : Node.Children)
    collectStatements(Child, Members);
}

/// Bit i stands for statement i.
using StatementSet = uint64_t;

} // namespace fixopt

#endif
