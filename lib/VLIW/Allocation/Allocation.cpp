// Runs the phases, and rewrites the code with the places that they chose.
#include "../IR/Loops.h"
#include "Phases.h"

using namespace llvm;

namespace fixopt::vliw {

void splitEdges(Procedure &P) {
  Digraph Backward = P.flow().reversed();
  for (unsigned From = 0; From < Backward.size(); ++From) {
    if (P.Blocks[From].endsWith(Opcode::Jump))
      continue;
    // What is known to go elsewhere does not come along the other edges.
    double Left = P.Blocks[From].Heat;
    unsigned Sharing = 0;
    for (unsigned To : P.Blocks[From].Successors)
      if (Backward.successors(To).size() == 1)
        Left -= P.Blocks[To].Heat;
      else
        ++Sharing;
    double Share =
        std::max(Left, P.Blocks[From].Heat / 64) / std::max(Sharing, 1U);
    for (unsigned At = 0; At < P.Blocks[From].Successors.size(); ++At) {
      unsigned To = P.Blocks[From].Successors[At], Between = P.Blocks.size();
      if (P.Blocks[To].Phis.empty() && Backward.successors(To).size() == 1)
        continue;
      P.Blocks[From].Successors[At] = Between;
      double Heat = To == From ? P.Blocks[From].Heat * 7 / 8 : Share;
      P.Blocks.push_back(
          Block::jumpTo(To, float(std::min(Heat, P.Blocks[To].Heat))));
      for (Phi &Join : P.Blocks[To].Phis)
        for (auto &Input : Join.Inputs)
          if (Input.first == From)
            Input.first = Between;
    }
  }
  P.removeUnreachable();
}

SmallVector<Operand> conventionalPlaces(const Op &O, bool OfResults,
                                        const Procedure &P,
                                        const Machine &Target) {
  SmallVector<Operand> Places;
  ArrayRef<Operand> Values = OfResults ? ArrayRef(O.Defs) : ArrayRef(O.Uses);
  if (O.isCall() && !OfResults) {
    Places.push_back(Values[0].isConstant()
                         ? Values[0]
                         : Operand::reg(Target.targetRegister()));
    Values = Values.drop_front();
  }
  unsigned Taken[2] = {};
  for (const Operand &Value : Values) {
    RegisterClass Class = Value.isVirtual() ? P.Classes[Value.Index] : Integer;
    Places.push_back(Operand::reg(registerOf(Class, Taken[Class]++)));
  }
  return Places;
}

namespace {

/// Works backwards through each block, to know which registers are live.
class Rewriter {
public:
  Rewriter(Procedure &P, const Liveness &Live, std::vector<Operand> Chosen,
           const Machine &Target, bool Tight)
      : P(P), Live(Live), Places(std::move(Chosen)), Target(Target),
        Lost(Target.callerSaved()), IsUsed(Places.size()) {
    for (const Operand &Place : Places)
      if (Place.isSlot())
        P.Slots = std::max(P.Slots, Place.Index + 1);
    Usable = registersAmong(Places) | (Tight ? RegisterSet() : Lost);
  }

  void run() {
    forEachUse(
        P, [&](const Operand &Value, unsigned) { IsUsed.set(Value.Index); });
    for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
      rewrite(Index);
    for (Block &B : P.Blocks)
      B.Phis.clear();
    P.Classes.clear();
    P.Names.clear();
  }

private:
  Operand placeOf(const Operand &Value) const {
    return Value.isVirtual() ? Places[Value.Index] : Value;
  }
  RegisterSet registersOf(ArrayRef<unsigned> Values) const {
    RegisterSet Set;
    for (unsigned Value : Values)
      if (Places[Value].isRegister())
        Set.set(Places[Value].Index);
    return Set;
  }

  void prepend(ArrayRef<Op> Ops) { append_range(Reversed, reverse(Ops)); }
  void prepend(ParallelMove &Moves, const RegisterSet &Needed) {
    Moves.Spare = Usable & ~Needed;
    Moves.ScratchSlot = Scratch.value_or(P.Slots);
    std::vector<Op> Sequence;
    if (Moves.emit(Target, Sequence) && !Scratch)
      Scratch = std::exchange(P.Slots, P.Slots + 2);
    prepend(Sequence);
  }

  /// \p Across is live both before and after the operation.
  void followConvention(Op O, const RegisterSet &Across) {
    RegisterSet Saved = O.isCall() ? Across & Lost : RegisterSet();
    std::vector<Op> Saves;
    for (unsigned Register = 0; Saved.any() && Register < StackPointer;
         ++Register) {
      if (!Saved[Register])
        continue;
      auto [It, IsNew] = SaveSlots.try_emplace(Register, P.Slots);
      P.Slots += IsNew;
      Operand Slot = Operand::slot(It->second);
      Saves.push_back(Op::move(Slot, Operand::reg(Register)));
      prepend(Op::move(Operand::reg(Register), Slot));
    }
    ParallelMove Before, After;
    for (auto [Use, Place] :
         zip(O.Uses, conventionalPlaces(O, false, P, Target)))
      if (!Place.isConstant())
        Before.add(Place, placeOf(std::exchange(Use, Place)));
    for (auto [Def, Place] :
         zip(O.Defs, conventionalPlaces(O, true, P, Target)))
      if (Operand Value = std::exchange(Def, Place); IsUsed[Value.Index])
        After.add(placeOf(Value), Place);
    prepend(After, Across & ~Saved);
    Reversed.push_back(std::move(O));
    prepend(Before, Across & ~Saved);
    prepend(Saves);
  }

  void crossEdge(unsigned From, unsigned To, const RegisterSet &Held) {
    ParallelMove Moves;
    for (const Phi &Join : P.Blocks[To].Phis)
      Moves.add(placeOf(Join.Def), placeOf(Join.from(From)));
    prepend(Moves, Held);
  }

  void rewrite(unsigned Index) {
    Block &B = P.Blocks[Index];
    RegisterSet Held = registersOf(Live.out(Index));
    for (Op &O : reverse(B.Ops)) {
      Op Placed = O;
      for (Operand &Value : concat<Operand>(Placed.Defs, Placed.Uses))
        Value = placeOf(Value);
      Held &= ~registersAmong(Placed.Defs);
      RegisterSet Read = registersAmong(Placed.Uses);
      if (O.followsConvention())
        followConvention(O, Held);
      else
        Reversed.push_back(std::move(Placed));
      if (O.Code == Opcode::Jump)
        crossEdge(Index, B.Successors[0], Held);
      Held |= Read;
    }
    // A block that a branch leads to has no other predecessor.
    if (!B.Phis.empty())
      if (unsigned From = B.Phis[0].Inputs[0].first;
          !P.Blocks[From].endsWith(Opcode::Jump))
        crossEdge(From, Index, Held);
    B.Ops.assign(Reversed.rbegin(), Reversed.rend());
    Reversed.clear();
  }

  Procedure &P;
  const Liveness &Live;
  std::vector<Operand> Places;
  const Machine &Target;
  RegisterSet Lost, Usable;
  BitVector IsUsed;
  std::vector<Op> Reversed;
  DenseMap<unsigned, unsigned> SaveSlots;
  std::optional<unsigned> Scratch;
};

} // namespace

std::array<unsigned, 2> allocateRegisters(Procedure &P, const Machine &Target,
                                          AllocationOptions Options) {
  for (Block &B : P.Blocks)
    for (auto [At, O] : enumerate(B.Ops))
      O.Origin = At;
  Spilling Spilled = spill(P, Target);
  if (Options.Kind == Allocator::Interval)
    splitAtBlocks(P, Spilled);
  Liveness Live(P, Operand::Virtual);
  Rewriter(P, Live, colour(P, Live, Spilled, Target, Options), Target,
           Options.Tight)
      .run();
  return Spilled.MostLive;
}

} // namespace fixopt::vliw
