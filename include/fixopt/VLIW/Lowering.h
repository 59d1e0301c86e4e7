// The small rewrites around allocation and scheduling, in the order they run.
#ifndef FIXOPT_VLIW_LOWERING_H
#define FIXOPT_VLIW_LOWERING_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

/// On SSA form: drops what nothing uses, takes invariants out of loops,
/// and steps counters after their last use so that they need no copy.
void tidySelected(Procedure &P);

/// Makes loads and stores of moves with slots, and xors of swaps that the
/// machine lacks.
void lowerMoves(Procedure &P, const Machine &Target);

/// Bypasses empty blocks, joins chains, drops idle operations, and forms
/// post-increments.
void runPeepholes(Procedure &P, const Machine &Target);

/// Keeps each software pipeline in one piece and, \p ByHeat, orders blocks so
/// that the hottest edges fall through.
void layOutBlocks(Procedure &P, bool ByHeat);

/// Adds the prologue and epilogues, and resolves offsets into the frame.
void layOutFrame(Procedure &P, const Machine &Target);

/// Drops jumps to the next block, and gives each branch a block to fall into.
void useFallThrough(Procedure &P);

} // namespace fixopt::vliw

#endif
