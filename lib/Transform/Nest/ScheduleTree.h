// The order in which a nest's statements are to run, as a tree of affine bands.
//
// An *instance* is a statement together with values for its counters. A *row*
// gives each instance below it a number, and stands for one new loop, which
// visits those numbers in rising order. A *band* is a list of rows, outermost
// first. Instances that agree in all rows of a band go on to its children,
// which run one after the other. For two sweeps in a time loop,
//
//   for (t...) { for (i...) b[i] = a[i - 1] + a[i + 1];      // S0
//                for (i...) a[i] = b[i - 1] + b[i + 1]; }    // S1
//
// this tree runs 8 steps on a stretch of 512 elements before it moves on:
//
//   band [t; t] / 8, [2*t + i; 2*t + i + 1] / 512
//     band [t; t]
//       band [i] { S0 }
//       band [i] { S1 }
//
// The form follows Grosser, Verdoolaege and Cohen's schedule trees.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULETREE_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULETREE_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

struct ScheduleRow {
  /// By statement of the nest: a polynomial that is linear in that statement's
  /// counters and in the parameters. It means nothing for other statements
  /// than those below the band.
  SmallVector<Polynomial, 2> Of;
  /// The loop counts tiles: an instance's number is floor(Of / Tile).
  int64_t Tile = 1;
  /// So many iterations are unrolled and jammed into the band's last loop. Only
  /// a band whose children are all statements has such rows, and never as its
  /// last. Each copy runs all its statements before the next copy starts.
  unsigned Jam = 1;
  /// The original counter that the loop is named after, or NoNode.
  unsigned Counter = NoNode;
};

struct ScheduleTree {
  /// A leaf has a statement and nothing else. Each statement is in one leaf,
  /// and the rows above it tell all its instances apart.
  unsigned Statement = NoNode;
  /// Empty for a plain sequence, as at the root. Two or more rows claim to be
  /// permutable: no dependence that is still open at the band runs backwards in
  /// any of them. Loop generation may then cut the band into boxes of any size.
  SmallVector<ScheduleRow, 1> Band;
  std::vector<ScheduleTree> Children;
  /// Claims that no dependence, not even a reduction's, joins two iterations of
  /// the band's last loop. Jammed copies count as part of one iteration. Only a
  /// band whose children are all statements has this mark.
  bool IsParallel = false;
  /// Of a band of tiles: whether those that are full get code of their own.
  bool SeparatesFullTiles = false;
  /// Scalars that become arrays. The band has one row, and each scalar has an
  /// element for each value of Of within one tile. Every other scalar has one
  /// location, which the iterations of its Scope must use in turns.
  SmallVector<unsigned, 0> Expanded;

  bool isLeaf() const { return Statement != NoNode; }
  /// Adds the statements of all leaves to \p Members, in their order.
  void collectStatements(SmallVectorImpl<unsigned> &Members) const {
    if (isLeaf())
      Members.push_back(Statement);
    for (const ScheduleTree &Child : Children)
      Child.collectStatements(Members);
  }
};

} // namespace fixopt

#endif
