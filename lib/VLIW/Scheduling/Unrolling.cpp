// Unrolling of the inner loops that are not pipelined.
#include "../IR/Loops.h"
#include "fixopt/VLIW/Scheduling.h"

using namespace llvm;

namespace fixopt::vliw {

/// Every copy keeps its exits. All but the first have one predecessor, so their
/// operations can move up into the copy before.
unsigned unrollLoops(Procedure &P, unsigned Factor) {
  constexpr size_t MaxOps = 48;
  if (Factor < 2)
    return 0;
  LoopStructure Structure(P);
  unsigned Unrolled = 0;
  for (unsigned Header : Structure.Loops.headers()) {
    ArrayRef<unsigned> Members = Structure.Loops.members(Header);
    if (!Structure.Loops.isInnermost(Header) || Members.size() > MaxOps ||
        P.Blocks[Header].IsPipelined ||
        P.Blocks[Header].Heat < P.Blocks[0].Heat)
      continue;
    size_t Size = 0;
    for (unsigned Member : Members)
      for (const Op &O : P.Blocks[Member].Ops)
        Size += O.isCall() ? MaxOps : 1;
    if (Size > MaxOps || Size == Members.size())
      continue;
    ++Unrolled;
    unsigned First = P.Blocks.size();
    auto CopyOf = [&](unsigned Position, unsigned Copy) -> unsigned {
      return Copy % Factor ? First + (Copy - 1) * Members.size() + Position
                           : Members[Position];
    };
    P.Blocks.resize(First + (Factor - 1) * Members.size());
    for (unsigned Copy = Factor; Copy--;)
      for (auto [Position, Member] : enumerate(Members)) {
        Block B = P.Blocks[Member];
        for (unsigned &Next : B.Successors)
          if (const unsigned *It = find(Members, Next); It != Members.end())
            Next = CopyOf(It - Members.begin(), Copy + (Next == Header));
        P.Blocks[CopyOf(Position, Copy)] = std::move(B);
      }
  }
  return Unrolled;
}

} // namespace fixopt::vliw
