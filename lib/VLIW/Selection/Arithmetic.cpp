// Integers of any width, floating-point numbers, and conversions.
#include "Selector.h"

using namespace llvm;

namespace fixopt::vliw {

static unsigned topBits(unsigned Bits) { return (Bits - 1) % 64 + 1; }
static bool isNative(Type *Ty) { return Ty->isFloatTy() || Ty->isDoubleTy(); }

Operand Selector::zeroExtend(Operand Value, unsigned Bits) {
  return narrowOp(Instruction::And, Value,
                  imm(maskTrailingOnes<uint64_t>(Bits)), 64);
}

Parts Selector::resize(Parts Value, unsigned From, unsigned To, bool IsSigned) {
  if (To == 1 && From > 1)
    return {zeroExtend(Value[0], 1)};
  unsigned Limbs = divideCeil(To, 64);
  if (To < From) {
    Value.truncate(Limbs);
    Operand &Top = Value.back();
    if (Top.isImmediate())
      Top.Value = SignExtend64(Top.Value, topBits(To));
    else if (To % 64)
      Top = emit(Opcode::Extend, Top, topBits(To));
  } else if (To > From) {
    Operand Top = Value.back();
    if (IsSigned && From == 1)
      Top = narrowOp(Instruction::Sub, imm(0), Top, 64);
    else if (!IsSigned && From != 1)
      Top = zeroExtend(Top, topBits(From));
    Value.back() = Top;
    if (Value.size() < Limbs)
      Value.resize(Limbs, IsSigned
                              ? narrowOp(Instruction::AShr, Top, imm(63), 64)
                              : imm(0));
  }
  return Value;
}

static Opcode opcodeOf(Instruction::BinaryOps Code) {
  switch (Code) {
#define SAME(THEIRS, OURS)                                                     \
  case Instruction::THEIRS:                                                    \
    return Opcode::OURS;
    SAME(Add, Add)
    SAME(Sub, Sub)
    SAME(Mul, Mul)
    SAME(SDiv, Div)
    SAME(UDiv, DivU)
    SAME(SRem, Rem)
    SAME(URem, RemU)
    SAME(And, And)
    SAME(Or, Or)
    SAME(Xor, Xor)
    SAME(Shl, Shl)
    SAME(LShr, Shr)
    SAME(AShr, Sar)
    SAME(FAdd, FAdd)
    SAME(FSub, FSub)
    SAME(FMul, FMul)
#undef SAME
  default:
    return Opcode::FDiv;
  }
}

/// Only what selection's own expansions produce from constants.
static std::optional<uint64_t> fold(Opcode Code, uint64_t A, uint64_t B) {
  switch (Code) {
  case Opcode::Sub:
    return A - B;
  case Opcode::Mul:
    return A * B;
  case Opcode::And:
    return A & B;
  case Opcode::Or:
    return A | B;
  case Opcode::Shl:
    return A << (B & 63);
  case Opcode::Sar:
    return int64_t(A) >> (B & 63);
  case Opcode::RemU:
    return int64_t(A) >= 0 && int64_t(B) > 0 ? std::optional(A % B)
                                             : std::nullopt;
  default:
    return std::nullopt;
  }
}

Operand Selector::narrowOp(BinaryOps Code, Operand A, Operand B,
                           unsigned Bits) {
  if (Code == Instruction::Add && Bits == 64)
    return add(A, B);
  if (A.isImmediate() && Instruction::isCommutative(Code))
    std::swap(A, B);
  Opcode Ours = opcodeOf(Code);
  bool IsLogic = Instruction::isBitwiseLogicOp(Code);
  if (B.isImmediate()) {
    if (A.isImmediate())
      if (std::optional<uint64_t> Known = fold(Ours, A.Value, B.Value))
        return imm(SignExtend64(*Known, Bits));
    if (B.Value == 0 && !Instruction::isIntDivRem(Code))
      return Ours == Opcode::And || Ours == Opcode::Mul ? B : A;
    if (B.Value == -1 && Ours == Opcode::And)
      return A;
    if (B.Value > 0 && isPowerOf2_64(B.Value)) {
      if (Ours == Opcode::RemU)
        return narrowOp(Instruction::And, A, imm(B.Value - 1), Bits);
      if (Ours == Opcode::Mul || Ours == Opcode::DivU)
        return narrowOp(Ours == Opcode::Mul ? Instruction::Shl
                                            : Instruction::LShr,
                        A, imm(Log2_64(B.Value)), Bits);
    }
  }
  return emit(Ours, {A, B}, IsLogic ? 64 : Bits);
}

Parts Selector::wideSum(bool Subtracts, const Parts &A, const Parts &B) {
  auto Step = [&](Operand X, Operand Y, Operand &Carry) {
    Operand Result =
        narrowOp(Subtracts ? Instruction::Sub : Instruction::Add, X, Y, 64);
    if (Y != imm(0))
      Carry = narrowOp(
          Instruction::Or, Carry,
          emit(Opcode::Compare, {Subtracts ? X : Result, Y}, 64, Integer, LtU),
          64);
    return Result;
  };
  Parts Result;
  Operand Carry;
  for (auto [X, Y] : zip(A, B)) {
    Operand Incoming = std::exchange(Carry, imm(0));
    Result.push_back(Step(Step(X, Y, Carry), Incoming, Carry));
  }
  return Result;
}

Parts Selector::wideShift(BinaryOps Code, Parts A, unsigned Amount,
                          unsigned Bits) {
  if (Code == Instruction::LShr)
    A.back() = zeroExtend(A.back(), topBits(Bits));
  Operand Above = Code == Instruction::AShr
                      ? narrowOp(Code, A.back(), imm(63), 64)
                      : imm(0);
  int Count = A.size();
  auto Limb = [&](int At) {
    return At < 0 ? imm(0) : At < Count ? A[At] : Above;
  };
  Parts Result;
  for (int At = 0; At < Count; ++At) {
    int Lowest = At * 64 + (Code == Instruction::Shl ? -Amount : Amount);
    int From = divideFloorSigned(Lowest, 64), Skipped = Lowest - From * 64;
    Operand Low = Limb(From) == imm(0) ? imm(0)
                                       : narrowOp(Instruction::LShr, Limb(From),
                                                  imm(Skipped), 64);
    Operand High = Skipped ? narrowOp(Instruction::Shl, Limb(From + 1),
                                      imm(64 - Skipped), 64)
                           : imm(0);
    Result.push_back(narrowOp(Instruction::Or, Low, High, 64));
  }
  return Result;
}

Parts Selector::integerOp(BinaryOps Code, const Parts &A, const Parts &B,
                          unsigned Bits) {
  Parts Result;
  if (Instruction::isBitwiseLogicOp(Code)) {
    for (auto [X, Y] : zip(A, B))
      Result.push_back(narrowOp(Code, X, Y, 64));
    return Result;
  }
  // Wherever it is defined, one bit behaves as the lowest bit of a word does.
  if (Bits == 1)
    return {zeroExtend(narrowOp(Code, A[0], B[0], 64), 1)};
  if (Bits <= 64)
    return {narrowOp(Code, A[0], B[0], Bits)};

  if (Code == Instruction::Add || Code == Instruction::Sub) {
    Result = wideSum(Code == Instruction::Sub, A, B);
  } else if (Instruction::isShift(Code) && B[0].isImmediate()) {
    Result = wideShift(Code, A, uint64_t(B[0].Value) % Bits, Bits);
  } else if (Code == Instruction::Mul && A.size() == 2) {
    Operand High = emit(Opcode::MulHigh, {A[0], B[0]});
    High = add(High, narrowOp(Code, A[0], B[1], 64));
    High = add(High, narrowOp(Code, A[1], B[0], 64));
    Result = {narrowOp(Code, A[0], B[0], 64), High};
  } else {
    Type *Ty = Type::getIntNTy(F.getContext(), Bits);
    return softOp(Instruction::getOpcodeName(Code), {A, B}, Ty, Ty);
  }
  return resize(Result, Result.size() * 64, Bits, true);
}

Condition Selector::conditionOf(Predicate Test) {
  static constexpr Condition Ours[] = {Eq,  Ne, GtU, GeU, LtU,
                                       LeU, Gt, Ge,  Lt,  Le};
  return Ours[Test - CmpInst::ICMP_EQ];
}

Operand Selector::compare(Predicate Test, Parts A, Parts B, unsigned Bits) {
  if (Bits == 1 && CmpInst::isSigned(Test)) {
    A = resize(A, 1, 64, true);
    B = resize(B, 1, 64, true);
  }
  // The highest limb that differs decides.
  Operand Result;
  for (unsigned At = 0; At < A.size(); ++At) {
    Predicate Here =
        At + 1 == A.size() ? Test : ICmpInst::getUnsignedPredicate(Test);
    Operand Outcome =
        emit(Opcode::Compare, {A[At], B[At]}, 64, Integer, conditionOf(Here));
    Result = At ? emit(Opcode::Select,
                       {emit(Opcode::Compare, {A[At], B[At]}), Result, Outcome})
                : Outcome;
  }
  return Result;
}

Parts Selector::choose(Operand Test, const Parts &A, const Parts &B, Type *Ty) {
  Parts Result;
  for (auto [Piece, X, Y] : zip(shapeOf(Ty), A, B))
    Result.push_back(emit(Opcode::Select, {Test, X, Y}, 64, Piece.Class));
  return Result;
}

Parts Selector::floatOp(BinaryOps Code, const Parts &A, const Parts &B,
                        Type *Ty) {
  if (!isNative(Ty))
    return softOp(Instruction::getOpcodeName(Code), {A, B}, Ty, Ty);
  if (Code == Instruction::FRem)
    return callMath("fmod", {{A, Ty}, {B, Ty}}, Ty);
  return {emit(opcodeOf(Code), {A[0], B[0]}, bitsOf(Ty), Float)};
}

Operand Selector::compareFloats(Predicate Test, const Parts &A, const Parts &B,
                                Type *Ty) {
  if (isNative(Ty))
    return emit(Opcode::FCompare, {A[0], B[0]}, bitsOf(Ty), Integer, Test);
  Operand Outcome = softOp("fcmp", {A, B}, Ty, Int64)[0];
  return compare(CmpInst::ICMP_NE, {emit(Opcode::And, {Outcome, imm(Test)})},
                 {imm(0)}, 64);
}

Parts Selector::changeSign(Opcode Code, Parts Value, Type *Ty) {
  int64_t Sign = ~uint64_t(0) << (topBits(bitsOf(Ty)) - 1);
  Value.back() =
      emit(Code, {Value.back(), imm(Code == Opcode::And ? ~Sign : Sign)}, 64,
           isNative(Ty) ? Float : Integer);
  return Value;
}

Parts Selector::selectCast(const CastInst &Cast) {
  Type *From = Cast.getSrcTy(), *To = Cast.getDestTy();
  Parts Value = partsOf(Cast.getOperand(0));
  if (Cast.getOpcode() == Instruction::BitCast) {
    if (isNative(From) == isNative(To))
      return Value;
    return {emit(Opcode::Extend, Value[0], bitsOf(To),
                 isNative(To) ? Float : Integer)};
  }
  if (From->isFloatingPointTy() || To->isFloatingPointTy())
    return convertFloat(Cast, Value);
  bool IsSigned = isa<SExtInst>(Cast);
  if (isa<ZExtInst>(Cast) && bitsOf(From) > 1) {
    // selectLoad() has left the load's unsigned twin.
    if (Parts Twin = Values.lookup(&Cast); !Twin.empty())
      return Twin;
    IsSigned = Cast.hasNonNeg();
  }
  return resize(Value, bitsOf(From), bitsOf(To), IsSigned);
}

Parts Selector::convertFloat(const CastInst &Cast, const Parts &Value) {
  Type *From = Cast.getSrcTy(), *To = Cast.getDestTy();
  unsigned FromBits = bitsOf(From), ToBits = bitsOf(To);
  auto IsHeld = [](Type *Ty) {
    return isNative(Ty) ||
           (Ty->isIntegerTy() && Ty->getIntegerBitWidth() <= 64);
  };
  if (!IsHeld(From) || !IsHeld(To))
    return softOp(Cast.getOpcodeName(), Value, From, To);
  if (From->isIntegerTy()) {
    bool IsSigned = isa<SIToFPInst>(Cast);
    return {emit(IsSigned ? Opcode::SignedToFloat : Opcode::UnsignedToFloat,
                 resize(Value, FromBits, 64, IsSigned), ToBits, Float)};
  }
  if (!To->isIntegerTy())
    return {emit(Opcode::FConvert, Value, ToBits, Float)};
  Opcode Code =
      isa<FPToSIInst>(Cast) ? Opcode::FloatToSigned : Opcode::FloatToUnsigned;
  return resize({emit(Code, Value, FromBits)}, 64, ToBits, true);
}

/// The operands' limbs lie one after the other in the outgoing arguments, and
/// the result takes their place.
Parts Selector::softOp(StringRef Name, ArrayRef<Parts> Operands, Type *From,
                       Type *To) {
  auto Spell = [&](Type *Ty) {
    return (Ty->isIntegerTy()  ? ".i"
            : Ty->isBFloatTy() ? ".b"
                               : ".f") +
           utostr(bitsOf(Ty));
  };
  SmallVector<Argument> Arguments;
  for (const Parts &Value : Operands)
    for (Operand Limb : Value)
      Arguments.push_back({{Limb}, Int64, /*IsVariadic=*/true});
  call(Symbols.named(("fixopt.soft." + Name + Spell(From) + Spell(To)).str()),
       Arguments, Type::getVoidTy(F.getContext()));
  Shape Pieces = shapeOf(To);
  Operand Area = outgoing(Pieces.size() * 8);
  Parts Result;
  for (const Part &Piece : Pieces)
    Result.push_back(loadPart(Area, {64, Piece.Class, Piece.Offset}, {}));
  return bitsOf(To) == 1 ? resize(Result, 64, 1, false) : Result;
}

} // namespace fixopt::vliw
