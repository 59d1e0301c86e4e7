// Liveness, and all that stands on it, costs blocks times live values. This
// bounds the second factor.
#include "../IR/Loops.h"
#include "fixopt/VLIW/Allocation.h"

using namespace llvm;

namespace fixopt::vliw {

/// The values that would enter a full block. The hottest get in first.
static BitVector findSurplus(const Procedure &P, unsigned MaxLive) {
  std::vector<unsigned> Home = definingBlocks(P), Order;
  std::vector<SmallVector<unsigned, 2>> Wanted(Home.size());
  std::vector<double> Heat(Home.size());
  forEachUse(P, [&](const Operand &Value, unsigned Block) {
    if (Block == Home[Value.Index])
      return;
    if (Wanted[Value.Index].empty())
      Order.push_back(Value.Index);
    Wanted[Value.Index].push_back(Block);
    Heat[Value.Index] += P.Blocks[Block].Heat;
  });
  BitVector Surplus(Home.size());
  if (Order.size() <= MaxLive)
    return Surplus;
  stable_sort(Order, [&](unsigned A, unsigned B) { return Heat[A] > Heat[B]; });

  // A value that is turned away still counts where it got in, so that no block
  // is visited more than MaxLive times.
  Digraph Backward = P.flow().reversed();
  std::vector<unsigned> Entered(Backward.size()), Last(Backward.size(), NoNode);
  for (unsigned Value : Order)
    for (auto &Work = Wanted[Value]; !Work.empty() && !Surplus[Value];) {
      unsigned Block = Work.pop_back_val();
      if (Block == Home[Value] || std::exchange(Last[Block], Value) == Value)
        continue;
      if (Entered[Block]++ >= MaxLive)
        Surplus.set(Value);
      else
        append_range(Work, Backward.successors(Block));
    }
  return Surplus;
}

static void moveToFrame(Procedure &P, const BitVector &Moved) {
  DenseMap<unsigned, Operand> Cells;
  P.LocalBytes = alignTo(P.LocalBytes, 8);
  for (unsigned Value : Moved.set_bits())
    Cells[Value] =
        Operand::local(std::exchange(P.LocalBytes, P.LocalBytes + 8));
  auto IsMoved = [&](const Operand &Value) {
    return Value.isVirtual() && Cells.contains(Value.Index);
  };
  auto Private = [](Op Access) {
    Access.Facts.IsPrivate = true;
    Access.Facts.Offset = Access.Uses[1].Value;
    return Access;
  };
  auto Load = [&](Operand &Use) {
    Operand Cell = Cells[Use.Index];
    Use = P.newValue(P.Classes[Use.Index]);
    return Private({Opcode::Load, Use, {P.frameBase(), Cell}});
  };
  auto Store = [&](const Operand &Def) {
    return Private({Opcode::Store, {}, {P.frameBase(), Cells[Def.Index], Def}});
  };
  for (Block &B : P.Blocks) {
    std::vector<Op> Ops;
    for (const Phi &Join : B.Phis)
      if (IsMoved(Join.Def))
        Ops.push_back(Store(Join.Def));
    for (Op &O : B.Ops) {
      for (Operand &Use : make_filter_range(O.Uses, IsMoved))
        Ops.push_back(Load(Use));
      Ops.push_back(O);
      for (const Operand &Def : make_filter_range(O.Defs, IsMoved))
        Ops.push_back(Store(Def));
    }
    B.Ops = std::move(Ops);
  }
  for (Block &B : P.Blocks)
    for (Phi &Join : B.Phis)
      for (auto &[From, Input] : Join.Inputs)
        if (IsMoved(Input))
          P.Blocks[From].insertBeforeEnd(Load(Input));
}

void relieveCrowdedBlocks(Procedure &P, unsigned MaxLive) {
  if (BitVector Surplus = findSurplus(P, MaxLive); Surplus.any())
    moveToFrame(P, Surplus);
}

} // namespace fixopt::vliw
