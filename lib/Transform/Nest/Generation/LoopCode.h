// A schedule with its bounds worked out: all that is left is to emit it.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_GENERATION_LOOPCODE_H
#define FIXOPT_LIB_TRANSFORM_NEST_GENERATION_LOOPCODE_H

#include "Transform/Nest/Schedule.h"

namespace fixopt {

/// A cell that an innermost loop keeps in a register.
struct HeldCell {
  Nest::Access Where;
  /// For the whole loop, and not just for one trip.
  bool IsInvariant = false;
  bool NeedsLoad = false, NeedsStore = false;
};

struct LoopCode {
  enum Kind {
    /// Body if all Tests hold, and otherwise Else.
    Branch,
    /// Body for each value of Counter that Tests allow.
    Loop,
    /// Counter becomes the least, or the greatest, value that Tests allow.
    Least,
    Greatest,
    /// Run, whose domain holds here.
    Statement
  } What;
  Constraints Tests;
  unsigned Counter = NoNode;
  std::vector<LoopCode> Body, Else;
  Nest::Statement Run;

  // Of an innermost loop.
  SmallVector<HeldCell, 0> Held;
  bool IsInnermost = false, IsParallel = false;
  /// It serves the edges of a jammed loop, or is one.
  bool IsEdge = false, IsJammed = false;
};

/// Adds the counters of tiles to \p N. There is no code if some loop's
/// statements have no bounds in common.
std::optional<std::vector<LoopCode>>
generateLoops(Nest &N, const Schedule &Order, bool HoldsCells);

/// Whether no test, bound or counter of \p Code can overflow in 64 bits, for
/// any parameters that pass the nest's tests.
bool fitsInWords(const Nest &N, ArrayRef<LoopCode> Code);

/// Fills in Held for an innermost loop, inside which \p Known holds.
void findHeldCells(const Nest &N, LoopCode &Loop, const Constraints &Known);

} // namespace fixopt

#endif
