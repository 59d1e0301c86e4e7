// Which virtual, or real, registers are live between blocks.
#ifndef FIXOPT_VLIW_LIVENESS_H
#define FIXOPT_VLIW_LIVENESS_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

/// Sets as ascending lists, ordered by inclusion. They cost what they hold.
struct SortedSetLattice {
  using Value = std::vector<unsigned>;
  Value bottom() const { return {}; }
  bool leq(const Value &A, const Value &B) const {
    return std::includes(B.begin(), B.end(), A.begin(), A.end());
  }
  bool join(Value &Into, const Value &Other) const;
};

class Liveness {
public:
  /// \p Kind is Virtual or Register.
  Liveness(const Procedure &P, Operand::Kinds Kind);

  /// Without what the block's phis define. Ascending.
  ArrayRef<unsigned> in(unsigned Block) const { return In[Block]; }
  /// With what its successors' phis take from it. Ascending.
  ArrayRef<unsigned> out(unsigned Block) const { return Out[Block]; }

private:
  std::vector<std::vector<unsigned>> In, Out;
};

RegisterSet toRegisterSet(ArrayRef<unsigned> Registers);
RegisterSet registersAmong(ArrayRef<Operand> Operands);

} // namespace fixopt::vliw

#endif
