// Register allocation: spill, colour, then make phis and calls into moves.
#ifndef FIXOPT_VLIW_ALLOCATION_H
#define FIXOPT_VLIW_ALLOCATION_H

#include "fixopt/VLIW/Liveness.h"

namespace fixopt::vliw {

enum class Allocator : uint8_t { SSA, Greedy, Interval };

struct AllocationOptions {
  Allocator Kind = Allocator::SSA;
  /// As few registers as possible, though their reuse orders operations.
  bool Tight = false;
};

/// Gives a block of its own to each edge where moves would have no other place.
void splitEdges(Procedure &P);

/// Keeps values in the frame instead, until at most \p MaxLive are live into
/// any block.
void relieveCrowdedBlocks(Procedure &P, unsigned MaxLive);

/// For code whose edges are split. Blocks keep their numbers. Returns the most
/// values of each class that were live at once before spilling.
std::array<unsigned, 2> allocateRegisters(Procedure &P, const Machine &Target,
                                          AllocationOptions Options);

/// Each virtual register's neighbours, ascending: those of its class that are
/// live at the same time. Values in \p Ignored have none.
std::vector<std::vector<unsigned>> buildInterference(const Procedure &P,
                                                     const BitVector &Ignored);

/// Assignments that happen at once, to registers and slots.
struct ParallelMove {
  SmallVector<std::pair<Operand, Operand>, 8> Moves;
  /// Registers whose contents nobody needs, unless the moves name them.
  RegisterSet Spare;
  /// The first of two slots for when no register is spare.
  unsigned ScratchSlot = 0;

  void add(Operand To, Operand From) { Moves.emplace_back(To, From); }
  /// Appends the same as a sequence. Integer registers with none to spare are
  /// swapped on any machine; lowerMoves() makes three xors of that. Says
  /// whether it has used the scratch slots.
  bool emit(const Machine &Target, std::vector<Op> &Out) const;
};

/// The pairs (place, value) that hold on every path. Unreached is bottom.
struct ContentsLattice {
  using Value = std::optional<std::vector<std::pair<unsigned, unsigned>>>;
  Value bottom() const { return std::nullopt; }
  bool leq(const Value &A, const Value &B) const {
    return !A ||
           (B && std::includes(A->begin(), A->end(), B->begin(), B->end()));
  }
  bool join(Value &Into, const Value &Other) const;
};

/// Proves that each operation of \p Allocated finds the values that it has in
/// \p Selected, by following what every register and slot holds.
Error checkAllocation(const Procedure &Selected, const Procedure &Allocated,
                      const Machine &Target, const Program &Code);

} // namespace fixopt::vliw

#endif
