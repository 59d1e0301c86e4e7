// Cuts a loop into pieces, each of which runs a fixed set of statements.
//
// Statements that share a loop may have different bounds. One loop over their
// union would have to test, in each iteration, which of them run. After
// Quilleré, Rajopadhye and Wilde, the loop is cut at each bound that is not
// common to all:
//
//   S0: 1 <= i <= n            i = 1:        S0
//   S1: 2 <= i <= n + 1   =>   2 <= i <= n:  S0, S1
//                              i = n + 1:    S1
//
// Pieces follow each other in the order of the counter, so nothing is
// reordered.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_GENERATION_SEPARATION_H
#define FIXOPT_LIB_TRANSFORM_NEST_GENERATION_SEPARATION_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// More cuts of an innermost loop would make too much code.
inline constexpr unsigned MaxCopyingCuts = 4;

struct LoopPiece {
  /// Positions in the list of domains, rising.
  SmallVector<unsigned, 4> Members;
  /// What sets it apart from the other pieces.
  Constraints Cuts;
  /// What all its members need. A member may need more.
  Constraints Common;
};

/// The pieces of the loop over \p Counter, given that \p Known holds. At most
/// \p CopyingCuts of the cuts leave some statement on both of their sides.
/// Statements that never run are in no piece.
SmallVector<LoopPiece, 1> separate(ArrayRef<Constraints> Domains,
                                   unsigned Counter, const Constraints &Known,
                                   unsigned CopyingCuts);

} // namespace fixopt

#endif
