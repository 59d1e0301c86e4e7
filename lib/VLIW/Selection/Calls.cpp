// The calling convention.
//
// Each part takes the next argument register of its class, or else the next
// eight bytes of the stack. Variadic arguments all go on the stack. A byval
// argument is passed as its address, and the callee copies it. A result that
// needs too many registers comes back where the stack arguments were.
#include "Selector.h"

#include "llvm/IR/InlineAsm.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

struct Placement {
  const Machine &Target;
  unsigned Taken[2] = {};
  uint64_t StackBytes = 0;

  bool takeRegister(RegisterClass Class) {
    return Taken[Class]++ < Target.Arguments[Class];
  }
  uint64_t takeStack(uint64_t Size = 8, Align Alignment = Align(8)) {
    uint64_t Offset = alignTo(StackBytes, Alignment);
    StackBytes = alignTo(Offset + Size, 8);
    return Offset;
  }
};

} // namespace

static constexpr uint64_t MaxVariadicCopy = 1 << 16;
static constexpr Operand IncomingArea{Operand::Incoming};

bool Selector::returnsInMemory(const Shape &Result) const {
  return any_of(BothClasses, [&](RegisterClass Class) {
    return count_if(Result, [&](const Part &Piece) {
             return Piece.Class == Class;
           }) > Machine::ResultRegisters;
  });
}

/// A constant has no class of its own, and counts as an integer.
Operand Selector::passable(Operand Value, RegisterClass Class) {
  return Class == Float && Value.isConstant()
             ? emit(Opcode::Move, Value, 64, Float)
             : Value;
}

Operand Selector::outgoing(uint64_t Bytes) {
  P.OutgoingBytes = std::max(P.OutgoingBytes, Bytes);
  return Operand::reg(StackPointer);
}

void Selector::selectEntry() {
  append({Opcode::Enter, {}, {}});
  Placement Places{Target};
  for (const llvm::Argument &Parameter : F.args()) {
    Parts &Value = Values[&Parameter];
    for (const Part &Piece : shapeOf(Parameter.getType())) {
      if (Places.takeRegister(Piece.Class)) {
        Value.push_back(P.newValue(Piece.Class));
        P.Blocks[0].Ops[0].Defs.push_back(Value.back());
      } else {
        Value.push_back(loadPart(add(P.frameBase(), IncomingArea),
                                 {64, Piece.Class, Places.takeStack()}, {}));
      }
    }
  }
  NamedStackBytes = Places.StackBytes;
  for (const llvm::Argument &Parameter : F.args()) {
    if (!Parameter.hasByValAttr() || !Refusal.empty())
      continue;
    uint64_t Size = Layout.getTypeAllocSize(Parameter.getParamByValType());
    int64_t Alignment = Parameter.getParamAlign().valueOrOne().value();
    int64_t Slack = Alignment > 16 ? Alignment - 1 : 0;
    Operand Own =
        add(add(P.frameBase(), reserve(Size + Slack, Align(16))), imm(Slack));
    if (Slack)
      Own = emit(Opcode::And, {Own, imm(-Alignment)});
    copy(Own, std::exchange(Values[&Parameter][0], Own), imm(Size));
  }
}

void Selector::selectReturn(const ReturnInst &Return) {
  Op O(Opcode::Return, {}, {});
  if (const Value *Result = Return.getReturnValue()) {
    Shape Pieces = shapeOf(Result->getType());
    Parts Value = partsOf(Result);
    bool IsInMemory = returnsInMemory(Pieces);
    uint64_t Offset = 0;
    for (auto [Piece, Limb] : zip(Pieces, Value)) {
      if (IsInMemory)
        storePart(add(P.frameBase(), IncomingArea), {64, Piece.Class, Offset},
                  Limb, {});
      else
        O.Uses.push_back(passable(Limb, Piece.Class));
      Offset += 8;
    }
  }
  append(std::move(O));
}

Parts Selector::call(Operand Callee, ArrayRef<Argument> Arguments,
                     Type *Result) {
  Op O(Opcode::Call, {}, Callee);
  Operand Area = outgoing(0);
  Placement Places{Target};
  AccessFacts Facts = freshBase();
  for (const Argument &Given : Arguments) {
    if (Given.IsVariadic) {
      // As va_arg expects it.
      uint64_t Size = Layout.getTypeAllocSize(Given.Type);
      Align Alignment =
          Given.CopyAlignment.value_or(Layout.getABITypeAlign(Given.Type));
      if (Size > MaxVariadicCopy || Alignment > 16)
        return refuse("a variadic argument of more than " +
                      Twine(MaxVariadicCopy) +
                      " bytes, or aligned to more than 16"),
               newParts(Result);
      uint64_t Offset = Places.takeStack(Size, Alignment);
      if (Given.CopyAlignment) {
        copyInline(add(Area, imm(Offset)), Given.Value[0], Size, false);
        continue;
      }
      for (auto [Piece, Limb] : zip(shapeOf(Given.Type), Given.Value))
        storePart(Area,
                  {Given.Type->isAggregateType() ? Piece.Bits : 64, Piece.Class,
                   Offset + Piece.Offset},
                  Limb, Facts);
      continue;
    }
    for (auto [Piece, Limb] : zip(shapeOf(Given.Type), Given.Value)) {
      if (Places.takeRegister(Piece.Class))
        O.Uses.push_back(passable(Limb, Piece.Class));
      else
        storePart(Area, {64, Piece.Class, Places.takeStack()}, Limb, Facts);
    }
  }
  outgoing(Places.StackBytes);

  Shape Pieces = shapeOf(Result);
  bool IsInMemory = returnsInMemory(Pieces);
  Parts Value = IsInMemory ? Parts() : newParts(Result);
  O.Defs.assign(Value.begin(), Value.end());
  append(std::move(O));
  Available.clear();
  if (IsInMemory)
    for (auto [At, Piece] : enumerate(Pieces))
      Value.push_back(
          loadPart(outgoing(Pieces.size() * 8), {64, Piece.Class, At * 8}, {}));
  return Value;
}

/// Empty assembly is a barrier to optimisers, and hands on its tied operands.
Parts Selector::selectAssembly(const CallInst &Call) {
  const auto *Assembly = cast<InlineAsm>(Call.getCalledOperand());
  InlineAsm::ConstraintInfoVector Constraints = Assembly->ParseConstraints();
  SmallVector<const Value *> Inputs;
  const Use *Next = Call.arg_begin();
  for (const InlineAsm::ConstraintInfo &Constraint : Constraints)
    Inputs.push_back(Constraint.hasArg() ? Next++->get() : nullptr);
  Parts Result;
  for (const InlineAsm::ConstraintInfo &Constraint : Constraints)
    if (Constraint.hasMatchingInput() && !Constraint.isIndirect)
      append_range(Result, partsOf(Inputs[Constraint.MatchingInput]));
  if (!Assembly->getAsmString().trim().empty() ||
      Result.size() != shapeOf(Call.getType()).size())
    refuse("inline assembly");
  return Result;
}

Parts Selector::selectCall(const CallInst &Call) {
  if (Call.isInlineAsm())
    return selectAssembly(Call);
  if (const auto *Builtin = dyn_cast<IntrinsicInst>(&Call))
    return selectIntrinsic(*Builtin);
  if (Call.isMustTailCall() && F.isVarArg())
    refuse("a 'musttail' call that forwards variadic arguments");
  SmallVector<Argument> Arguments;
  for (auto [Position, Given] : enumerate(Call.args())) {
    Argument &Added = Arguments.emplace_back(
        Argument{partsOf(Given), Given->getType(),
                 Position >= Call.getFunctionType()->getNumParams()});
    if (Added.IsVariadic && Call.isByValArgument(Position)) {
      Added.Type = Call.getParamByValType(Position);
      Added.CopyAlignment = Call.getParamAlign(Position).valueOrOne();
    }
  }
  Operand Callee = operandOf(Call.getCalledOperand());
  return Refusal.empty() ? call(Callee, Arguments, Call.getType()) : Parts();
}

/// clang has expanded va_arg for x86-64's list. This one says that the
/// registers are used up, so that every argument comes from the stack.
void Selector::startVariadic(Operand List) {
  const Triple &Host = F.getParent()->getTargetTriple();
  if (!Host.empty() && (Host.getArch() != Triple::x86_64 || Host.isOSWindows()))
    return refuse("'va_start' for the target " + Host.str());
  constexpr int64_t IntegersEnd = 48, FloatsEnd = 176;
  AccessFacts Facts = freshBase();
  storePart(List, {64, Integer, 0}, imm(FloatsEnd << 32 | IntegersEnd), Facts);
  storePart(List, {64, Integer, 8},
            add(add(P.frameBase(), IncomingArea), imm(NamedStackBytes)), Facts);
  storePart(List, {64, Integer, 16}, imm(0), Facts);
}

} // namespace fixopt::vliw
