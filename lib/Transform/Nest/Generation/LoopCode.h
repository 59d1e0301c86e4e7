// A schedule with its bounds worked out: all that is left is to emit it.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_GENERATION_LOOPCODE_H
#define FIXOPT_LIB_TRANSFORM_NEST_GENERATION_LOOPCODE_H

#include "Transform/Nest/ScheduleTree.h"
#include "Transform/Nest/StatementSet.h"
#include "fixopt/Support/Budget.h"

namespace fixopt {

/// A cell that an innermost loop keeps in a register.
struct HeldCell {
  Nest::Access Where;
  /// For the whole loop, and not just for one trip.
  bool IsInvariant = false;
  bool NeedsLoad = false, NeedsStore = false;
  /// The held cell that had this address in the iteration before, or NoNode.
  /// Its last value then takes the place of the load, as a[i] does for a[i -
  /// 1].
  unsigned CarriedFrom = NoNode;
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
  /// Whether Run writes the old value back where its condition fails.
  bool IsBranchless = false;

  // Of an innermost loop.
  SmallVector<HeldCell, 0> Held;
  bool IsInnermost = false, IsParallel = false;
  /// It serves the edges of a jammed loop, or is one.
  bool IsEdge = false, IsJammed = false;

  /// What a plain guard protects, or else this part itself.
  const LoopCode &unguarded() const {
    return What == Branch && Body.size() == 1 && Else.empty() ? Body[0] : *this;
  }
};

struct GenerationOptions {
  bool HoldsCells = false;
  /// The statements that may do without a branch; see IfConversion.h.
  StatementSet Branchless = 0;
};

/// Adds the new counters to \p N, and makes arrays of its expanded scalars.
/// There is no code if \p Steps runs out, or some loop has no bound.
std::optional<std::vector<LoopCode>> generateLoops(Nest &N,
                                                   const ScheduleTree &Order,
                                                   GenerationOptions Options,
                                                   Budget &Steps);

/// Whether no test, bound or counter of \p Code can overflow in 64 bits, for
/// any parameters that pass the nest's tests.
bool fitsInWords(const Nest &N, ArrayRef<LoopCode> Code);

/// Fills in Held for an innermost loop, inside which \p Known holds.
void findHeldCells(const Nest &N, LoopCode &Loop, const Constraints &Known);

/// Whether no iteration of an innermost loop, inside which \p Known holds,
/// writes memory that another one accesses.
bool hasIndependentIterations(const Nest &N, const LoopCode &Loop,
                              const Constraints &Known);

} // namespace fixopt

#endif
