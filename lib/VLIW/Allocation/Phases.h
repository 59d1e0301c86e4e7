// The phases of register allocation.
#ifndef FIXOPT_LIB_VLIW_ALLOCATION_PHASES_H
#define FIXOPT_LIB_VLIW_ALLOCATION_PHASES_H

#include "fixopt/VLIW/Allocation.h"

namespace fixopt::vliw {

/// A set of virtual registers that is cheap to change and to list.
class LiveSet {
public:
  explicit LiveSet(unsigned Values) : Positions(Values) {}

  ArrayRef<unsigned> members() const { return Members; }
  bool contains(unsigned Value) const {
    unsigned At = Positions[Value];
    return At < Members.size() && Members[At] == Value;
  }
  void insert(unsigned Value) {
    if (contains(Value))
      return;
    Positions[Value] = Members.size();
    Members.push_back(Value);
  }
  void erase(unsigned Value) {
    if (!contains(Value))
      return;
    Positions[Members.back()] = Positions[Value];
    Members[Positions[Value]] = Members.back();
    Members.pop_back();
  }
  void clear() { Members.clear(); }

private:
  std::vector<unsigned> Members, Positions;
};

struct Spilling {
  /// Virtual registers that stand for slots. Only moves, phis, and operations
  /// that follow the convention name them.
  BitVector InMemory;
  /// How often calls happen while the value is live.
  std::vector<double> CallHeat;
  std::array<unsigned, 2> MostLive{};
};

/// Afterwards no more values need registers at once than there are.
Spilling spill(Procedure &P, const Machine &Target);

/// Gives each value that enters a block in a register a new name there.
void splitAtBlocks(Procedure &P, Spilling &Spilled);

/// Each value's register or slot.
std::vector<Operand> colour(const Procedure &P, const Liveness &Live,
                            const Spilling &Spilled, const Machine &Target,
                            AllocationOptions Options);

/// The registers in which the convention has these operands or results.
SmallVector<Operand> conventionalPlaces(const Op &O, bool OfResults,
                                        const Procedure &P,
                                        const Machine &Target);

} // namespace fixopt::vliw

#endif
