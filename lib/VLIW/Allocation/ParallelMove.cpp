// Assignments that happen at once, as a sequence.
#include "fixopt/VLIW/Allocation.h"

#include <map>

using namespace llvm;

namespace fixopt::vliw {
namespace {

class MoveSequencer {
public:
  MoveSequencer(const ParallelMove &Given, const Machine &Target,
                std::vector<Op> &Out)
      : Target(Target), Out(Out), Spare(Given.Spare),
        ScratchSlot(Given.ScratchSlot) {
    for (auto [To, From] : Given.Moves) {
      Spare &= ~registersAmong({To, From});
      if (To != From)
        Waiting.emplace_back(To, From);
    }
  }

  bool run() {
    while (!Waiting.empty())
      if (!emitReady())
        breakCycle();
    return UsesScratch;
  }

private:
  std::optional<Operand> spare(RegisterClass Class) const {
    for (unsigned Position = 0; Position < Target.Registers[Class]; ++Position)
      if (Spare[registerOf(Class, Position)])
        return Operand::reg(registerOf(Class, Position));
    return std::nullopt;
  }

  Operand scratch(unsigned Which) {
    UsesScratch = true;
    return Operand::slot(ScratchSlot + Which);
  }

  void move(Operand To, Operand From) {
    if (!To.isSlot() || !From.isSlot())
      return Out.push_back(Op::move(To, From));
    std::optional<Operand> Free = spare(Integer);
    Free = Free ? Free : spare(Float);
    Operand Carrier = Free.value_or(Operand::reg(0));
    if (!Free)
      Out.push_back(Op::move(scratch(1), Carrier));
    Out.push_back(Op::move(Carrier, From));
    Out.push_back(Op::move(To, Carrier));
    if (!Free)
      Out.push_back(Op::move(Carrier, scratch(1)));
  }

  /// Emits the moves to places that no other waits to read.
  bool emitReady() {
    std::map<Operand, unsigned> Readers;
    for (auto [To, From] : Waiting)
      ++Readers[From];
    size_t Before = Waiting.size(), Kept = 0;
    for (auto [To, From] : Waiting) {
      if (Readers[To]) {
        Waiting[Kept++] = {To, From};
        continue;
      }
      move(To, From);
      --Readers[From];
    }
    Waiting.truncate(Kept);
    return Kept < Before;
  }

  /// Only cycles are left, so each place has one reader.
  void breakCycle() {
    auto [To, From] = Waiting.back();
    auto &Reader = *find_if(
        Waiting, [To = To](const auto &Move) { return Move.second == To; });
    RegisterClass Class = To.isSlot() ? Integer : classOfRegister(To.Index);
    std::optional<Operand> Free = spare(Class);
    if (To.isRegister() && From.isRegister() &&
        (Target.HasSwap || (!Free && Class == Integer))) {
      Out.push_back({Opcode::Swap, {To, From}, {To, From}});
      Reader.second = From;
      Waiting.pop_back();
      erase_if(Waiting,
               [](const auto &Move) { return Move.first == Move.second; });
      return;
    }
    // A move between slots may need the spare register on the way.
    bool HasSlots =
        any_of(Waiting, [](const auto &Move) { return Move.first.isSlot(); });
    Reader.second = Free && !HasSlots ? *Free : scratch(0);
    move(Reader.second, To);
  }

  const Machine &Target;
  std::vector<Op> &Out;
  RegisterSet Spare;
  unsigned ScratchSlot;
  SmallVector<std::pair<Operand, Operand>, 8> Waiting;
  bool UsesScratch = false;
};

} // namespace

bool ParallelMove::emit(const Machine &Target, std::vector<Op> &Out) const {
  return !Moves.empty() && MoveSequencer(*this, Target, Out).run();
}

} // namespace fixopt::vliw
