// The frame. From its base up: outgoing arguments, variables, slots and saved
// registers; then the caller's outgoing arguments.
#include "fixopt/VLIW/Lowering.h"

using namespace llvm;

namespace fixopt::vliw {

static Op accessSlot(const Procedure &P, Operand Base, unsigned Slot,
                     Operand Value, bool IsStore) {
  Operand Offset =
      Operand::local(alignTo(P.LocalBytes, 8) + uint64_t(Slot) * 8);
  Op O = IsStore ? Op(Opcode::Store, {}, {Base, Offset, Value})
                 : Op(Opcode::Load, Value, {Base, Offset});
  O.Facts.IsPrivate = true;
  O.Facts.Offset = Offset.Value;
  return O;
}

void lowerMoves(Procedure &P, const Machine &Target) {
  for (Block &B : P.Blocks) {
    std::vector<Op> Out;
    Out.reserve(B.Ops.size());
    for (Op &O : B.Ops) {
      if (O.Code == Opcode::Move && O.Defs[0].isSlot()) {
        Out.push_back(
            accessSlot(P, P.frameBase(), O.Defs[0].Index, O.Uses[0], true));
      } else if (O.Code == Opcode::Move && O.Uses[0].isSlot()) {
        Out.push_back(
            accessSlot(P, P.frameBase(), O.Uses[0].Index, O.Defs[0], false));
      } else if (O.Code == Opcode::Swap && !Target.HasSwap) {
        for (unsigned Changed : {0, 1, 0})
          Out.emplace_back(Opcode::Xor, O.Defs[Changed], O.Uses);
      } else if (O.Code != Opcode::Enter) {
        Out.push_back(std::move(O));
      }
    }
    B.Ops = std::move(Out);
  }
}

void layOutFrame(Procedure &P, const Machine &Target) {
  Operand Stack = Operand::reg(StackPointer),
          Frame = Operand::reg(FramePointer);
  RegisterSet Saved = P.usedRegisters() & ~Target.callerSaved();
  Saved[FramePointer] = P.IsDynamic;
  std::vector<Op> Prologue, Epilogue;
  if (P.IsDynamic)
    Epilogue.push_back(Op::move(Stack, Frame));
  for (unsigned Register = 0; Register < RegisterNumbers; ++Register) {
    if (!Saved[Register])
      continue;
    Operand Value = Operand::reg(Register);
    Prologue.push_back(accessSlot(P, Stack, P.Slots, Value, true));
    Epilogue.push_back(accessSlot(P, Stack, P.Slots++, Value, false));
  }
  if (P.IsDynamic)
    Prologue.push_back(Op::move(Frame, Stack));

  uint64_t Locals = alignTo(P.OutgoingBytes, 16);
  uint64_t Size =
      alignTo(Locals + alignTo(P.LocalBytes, 8) + uint64_t(P.Slots) * 8, 16);
  if (Size) {
    Operand Bytes = Operand::immediate(Size);
    Prologue.insert(Prologue.begin(), {Opcode::Sub, Stack, {Stack, Bytes}});
    Epilogue.push_back({Opcode::Add, Stack, {Stack, Bytes}});
  }
  std::vector<Op> &First = P.Blocks[0].Ops;
  First.insert(First.begin(), Prologue.begin(), Prologue.end());
  for (Block &B : P.Blocks) {
    if (B.endsWith(Opcode::Return))
      B.insertBeforeEnd(Epilogue);
    for (Op &O : B.Ops)
      for (Operand &Use : O.Uses)
        if (Use.Kind >= Operand::Local)
          Use = Operand::immediate(
              Use.Value + (Use.Kind == Operand::Local ? Locals : Size));
  }
}

} // namespace fixopt::vliw
