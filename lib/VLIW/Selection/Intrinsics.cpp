// Intrinsics, as operations, expansions or calls of the C library.
#include "Selector.h"

using namespace llvm;

namespace fixopt::vliw {

Parts Selector::selectIntrinsic(const IntrinsicInst &Call) {
  auto Input = [&](unsigned Position) {
    return operandOf(Call.getArgOperand(Position));
  };
  auto Refuse = [&] {
    refuse("the intrinsic '" + Call.getCalledFunction()->getName() + "'");
    return Parts();
  };
  if (Call.getType()->isVoidTy() && Call.isAssumeLikeIntrinsic())
    return {};
  shapeOf(Call.getType());
  for (const Value *Given : Call.args())
    if (Given->getType()->isVectorTy() || Given->getType()->isMetadataTy())
      return Refuse();
  if (!Refusal.empty())
    return {};

  if (const auto *Copy = dyn_cast<MemTransferInst>(&Call)) {
    Operand To = Input(0), From = Input(1);
    copy(To, From,
         resize({Input(2)}, bitsOf(Copy->getLength()->getType()), 64, false)[0],
         isa<MemMoveInst>(Copy), Copy->isVolatile());
    return {};
  }
  if (const auto *Fill = dyn_cast<MemSetInst>(&Call))
    return fill(*Fill), Parts();
  switch (Call.getIntrinsicID()) {
  case Intrinsic::donothing:
  case Intrinsic::prefetch:
  case Intrinsic::vaend:
  case Intrinsic::fake_use:
    return {};
  case Intrinsic::expect:
  case Intrinsic::expect_with_probability:
  case Intrinsic::annotation:
  case Intrinsic::ptr_annotation:
  case Intrinsic::arithmetic_fence:
  case Intrinsic::launder_invariant_group:
  case Intrinsic::strip_invariant_group:
  case Intrinsic::threadlocal_address:
    return partsOf(Call.getArgOperand(0));
  case Intrinsic::is_constant:
    return {imm(isa<ConstantData>(Call.getArgOperand(0)))};
  case Intrinsic::invariant_start:
    return {imm(0)};
  case Intrinsic::objectsize:
    return {imm(Input(1).Value ? 0 : -1)};
  case Intrinsic::get_rounding:
    return {imm(1)};
  case Intrinsic::ptrmask:
    return {emit(Opcode::And, {Input(0), Input(1)})};
  case Intrinsic::trap:
  case Intrinsic::debugtrap:
  case Intrinsic::ubsantrap:
    return call(Symbols.inLibrary("abort"), {}, Call.getType());
  case Intrinsic::vastart:
    return copyList(Input(0), IncomingList, "va_start"), Parts();
  case Intrinsic::vacopy: {
    Operand To = Input(0);
    return copyList(To, Input(1), "va_copy"), Parts();
  }
  case Intrinsic::stacksave: {
    Operand Saved = P.newValue(Integer);
    append(Op::move(Saved, Operand::reg(StackPointer)));
    return {Saved};
  }
  case Intrinsic::stackrestore:
    append(Op::move(Operand::reg(StackPointer), Input(0)));
    Available.clear();
    return {};
  default:
    break;
  }
  if (!Call.arg_size())
    return Refuse();
  Type *Ty = Call.getArgOperand(0)->getType();
  std::optional<Parts> Result = Ty->isIntegerTy() ? integerIntrinsic(Call)
                                : Ty->isFloatingPointTy() ? floatIntrinsic(Call)
                                                          : std::nullopt;
  return Result ? *Result : Refuse();
}

/// Computes exactly in a wider type, and sees whether the result fits.
Parts Selector::checkedOp(const BinaryOpIntrinsic &Call) {
  Type *Ty = Call.getLHS()->getType();
  unsigned Bits = bitsOf(Ty);
  bool IsSigned = Call.isSigned();
  unsigned Wide =
      alignTo(Call.getBinaryOp() == Instruction::Mul ? 2 * Bits : Bits + 2, 64);
  Parts A = resize(partsOf(Call.getLHS()), Bits, Wide, IsSigned);
  Parts B = resize(partsOf(Call.getRHS()), Bits, Wide, IsSigned);
  Parts Exact = integerOp(Call.getBinaryOp(), A, B, Wide);
  Parts Result = resize(Exact, Wide, Bits, IsSigned);
  Operand Overflows = compare(CmpInst::ICMP_NE, Exact,
                              resize(Result, Bits, Wide, IsSigned), Wide);
  if (isa<WithOverflowInst>(Call)) {
    Result.push_back(Overflows);
    return Result;
  }
  Parts Limit = choose(
      compare(CmpInst::ICMP_SLT, {Exact.back()}, {imm(0)}, 64),
      limbsOf(IsSigned ? APInt::getSignedMinValue(Bits) : APInt(Bits, 0)),
      limbsOf(IsSigned ? APInt::getSignedMaxValue(Bits)
                       : APInt::getMaxValue(Bits)),
      Ty);
  return choose(Overflows, Limit, Result, Ty);
}

Parts Selector::funnelShift(const IntrinsicInst &Call) {
  unsigned Bits = bitsOf(Call.getType());
  bool IsLeft = Call.getIntrinsicID() == Intrinsic::fshl;
  Parts Kept = partsOf(Call.getArgOperand(!IsLeft));
  Parts Entering = partsOf(Call.getArgOperand(IsLeft));
  if (Bits == 1)
    return Kept;
  auto Number = [&](unsigned Value) { return limbsOf(APInt(Bits, Value)); };
  BinaryOps Along = IsLeft ? Instruction::Shl : Instruction::LShr;
  BinaryOps Against = IsLeft ? Instruction::LShr : Instruction::Shl;
  Parts Amount = integerOp(Instruction::URem, partsOf(Call.getArgOperand(2)),
                           Number(Bits), Bits);
  // In two steps, as an amount of 0 would shift by the whole width.
  Entering = integerOp(Against, Entering, Number(1), Bits);
  Entering = integerOp(
      Against, Entering,
      integerOp(Instruction::Sub, Number(Bits - 1), Amount, Bits), Bits);
  return integerOp(Instruction::Or, integerOp(Along, Kept, Amount, Bits),
                   Entering, Bits);
}

std::optional<Parts> Selector::integerIntrinsic(const IntrinsicInst &Call) {
  if (const auto *Checked = dyn_cast<BinaryOpIntrinsic>(&Call))
    return checkedOp(*Checked);
  Type *Ty = Call.getArgOperand(0)->getType();
  unsigned Bits = bitsOf(Ty);
  bool IsNative = Bits > 1 && Bits <= 64;
  Parts A = partsOf(Call.getArgOperand(0));
  auto Unary = [&](Opcode Code) {
    return IsNative ? Parts{emit(Code, A, Bits)}
                    : softOp(Opcodes[unsigned(Code)].Mnemonic, A, Ty, Ty);
  };
  auto Extreme = [&](Opcode Code, Predicate Test, const Parts &B) {
    return IsNative ? Parts{emit(Code, {A[0], B[0]})}
                    : choose(compare(Test, A, B, Bits), A, B, Ty);
  };
  auto Second = [&] { return partsOf(Call.getArgOperand(1)); };
  switch (Call.getIntrinsicID()) {
  case Intrinsic::ctlz:
    return Unary(Opcode::LeadingZeros);
  case Intrinsic::cttz:
    return Unary(Opcode::TrailingZeros);
  case Intrinsic::ctpop:
    return Unary(Opcode::CountOnes);
  case Intrinsic::bswap:
    return Unary(Opcode::ReverseBytes);
  case Intrinsic::bitreverse:
    return Unary(Opcode::ReverseBits);
  case Intrinsic::smin:
    return Extreme(Opcode::Min, CmpInst::ICMP_SLT, Second());
  case Intrinsic::smax:
    return Extreme(Opcode::Max, CmpInst::ICMP_SGT, Second());
  case Intrinsic::umin:
    return Extreme(Opcode::MinU, CmpInst::ICMP_ULT, Second());
  case Intrinsic::umax:
    return Extreme(Opcode::MaxU, CmpInst::ICMP_UGT, Second());
  case Intrinsic::abs:
    return Extreme(Opcode::Max, CmpInst::ICMP_SGT,
                   integerOp(Instruction::Sub, Parts(A.size()), A, Bits));
  case Intrinsic::fshl:
  case Intrinsic::fshr:
    return funnelShift(Call);
  case Intrinsic::scmp:
  case Intrinsic::ucmp: {
    const auto &Test = cast<CmpIntrinsic>(Call);
    Parts B = Second();
    Operand Order =
        emit(Opcode::Sub, {compare(Test.getGTPredicate(), A, B, Bits),
                           compare(Test.getLTPredicate(), A, B, Bits)});
    return resize({Order}, 2, bitsOf(Call.getType()), true);
  }
  default:
    return std::nullopt;
  }
}

/// Without its sign, each class of number is one range of bit patterns.
Operand Selector::testClass(const Parts &Value, Type *Ty, unsigned Classes) {
  if (!Ty->isFloatTy() && !Ty->isDoubleTy())
    return compare(CmpInst::ICMP_NE,
                   {emit(Opcode::And,
                         {softOp("class", Value, Ty, Int64)[0], imm(Classes)})},
                   {imm(0)}, 64);
  unsigned Bits = bitsOf(Ty);
  uint64_t Sign = uint64_t(1) << (Bits - 1);
  uint64_t Normal = uint64_t(1) << (Ty->getFPMantissaWidth() - 1);
  uint64_t Infinity = Sign - Normal;
  const uint64_t Starts[] = {
      0, 1, Normal, Infinity, Infinity + 1, Infinity + Normal / 2, Sign};
  const unsigned Kinds[] = {fcZero, fcSubnormal, fcNormal,
                            fcInf,  fcSNan,      fcQNan};
  Operand Result;
  for (auto [At, Kind] : enumerate(Kinds)) {
    unsigned Wanted = Classes & Kind;
    if (!Wanted)
      continue;
    Operand Pattern = emit(
        Opcode::And, {Value[0], imm(Wanted == Kind ? Sign - 1 : 2 * Sign - 1)});
    uint64_t Start =
        Starts[At] + (Wanted != Kind && Wanted & fcNegative ? Sign : 0);
    Operand Inside =
        compare(CmpInst::ICMP_ULT,
                {narrowOp(Instruction::Sub, Pattern, imm(Start), 64)},
                {imm(Starts[At + 1] - Starts[At])}, 64);
    Result = narrowOp(Instruction::Or, Result, Inside, 64);
  }
  return Result;
}

Parts Selector::callMath(StringRef Name, ArrayRef<Argument> Arguments,
                         Type *Result) {
  Type *Ty = Arguments[0].Type;
  if (!Ty->isFloatTy() && !Ty->isDoubleTy() && !Ty->isX86_FP80Ty())
    return refuse("'" + Name + "' in this format"), newParts(Result);
  StringRef Suffix = Ty->isFloatTy() ? "f" : Ty->isDoubleTy() ? "" : "l";
  // As on the host, a program may replace a function of math.h. These are not
  // such calls there, so the program's function of that name is unrelated.
  static constexpr StringRef NeverReplaced[] = {
      "powi", "minnum", "maxnum", "fminimum_num", "fmaximum_num", "sqrt"};
  std::string Full = (Name + Suffix).str();
  return call(is_contained(NeverReplaced, Name) ? Symbols.inLibrary(Full)
                                                : Symbols.named(Full),
              Arguments, Result);
}

/// frexp and modf, whose second result the library leaves in memory.
Parts Selector::splitFloat(StringRef Name, const IntrinsicInst &Call) {
  Type *Ty = Call.getArgOperand(0)->getType();
  Operand Cell = add(P.frameBase(), reserve(16, Align(16)));
  Parts Result = callMath(
      Name, {{partsOf(Call.getArgOperand(0)), Ty}, {{Cell}, Int64}}, Ty);
  Type *Second = Call.getType()->getStructElementType(1);
  append_range(Result,
               Second->isIntegerTy()
                   ? resize(load(Cell, Type::getInt32Ty(F.getContext())), 32,
                            bitsOf(Second), true)
                   : load(Cell, Second));
  return Result;
}

std::optional<Parts> Selector::floatIntrinsic(const IntrinsicInst &Call) {
  static constexpr StringRef InLibrary[] = {
      "floor", "ceil",   "trunc",  "rint",   "nearbyint", "round", "roundeven",
      "sin",   "cos",    "tan",    "asin",   "acos",      "atan",  "atan2",
      "sinh",  "cosh",   "tanh",   "exp",    "exp2",      "exp10", "log",
      "log2",  "log10",  "pow",    "powi",   "fma",       "ldexp", "sqrt",
      "lrint", "llrint", "lround", "llround"};
  SmallVector<Argument> Given;
  for (const Value *Input : Call.args())
    Given.push_back({partsOf(Input), Input->getType()});
  Type *Ty = Given[0].Type;
  const Parts &A = Given[0].Value;
  switch (Call.getIntrinsicID()) {
  case Intrinsic::fabs:
    return changeSign(Opcode::And, A, Ty);
  case Intrinsic::copysign: {
    Operand Sign =
        emit(Opcode::Extend, Given[1].Value.back(), (bitsOf(Ty) - 1) % 64 + 1);
    return choose(compare(CmpInst::ICMP_SLT, {Sign}, {imm(0)}, 64),
                  changeSign(Opcode::Or, A, Ty), changeSign(Opcode::And, A, Ty),
                  Ty);
  }
  case Intrinsic::fmuladd:
    // Rounded twice, as on a host without fused multiply-add.
    return floatOp(Instruction::FAdd,
                   floatOp(Instruction::FMul, A, Given[1].Value, Ty),
                   Given[2].Value, Ty);
  case Intrinsic::canonicalize:
    return floatOp(Instruction::FMul, A, partsOf(ConstantFP::get(Ty, 1)), Ty);
  case Intrinsic::is_fpclass:
    return Parts{testClass(A, Ty, Given[1].Value[0].Value)};
  case Intrinsic::minnum:
    return callMath("minnum", Given, Ty);
  case Intrinsic::maxnum:
    return callMath("maxnum", Given, Ty);
  case Intrinsic::minimumnum:
    return callMath("fminimum_num", Given, Ty);
  case Intrinsic::maximumnum:
    return callMath("fmaximum_num", Given, Ty);
  case Intrinsic::ldexp:
  case Intrinsic::powi:
    // The library takes the exponent as an int.
    if (unsigned Bits = bitsOf(Given[1].Type); Bits == 1 || Bits > 32)
      return std::nullopt;
    break;
  case Intrinsic::frexp:
    return splitFloat("frexp", Call);
  case Intrinsic::modf:
    return splitFloat("modf", Call);
  case Intrinsic::sqrt:
    if (Ty->isFloatTy() || Ty->isDoubleTy())
      return Parts{emit(Opcode::FSqrt, A, bitsOf(Ty), Float)};
    break;
  default:
    break;
  }
  StringRef Name =
      Intrinsic::getBaseName(Call.getIntrinsicID()).split('.').second;
  if (!is_contained(InLibrary, Name))
    return std::nullopt;
  // The library's integer results are longs.
  if (!Call.getType()->isIntegerTy())
    return callMath(Name, Given, Ty);
  return resize(callMath(Name, Given, Int64), 64, bitsOf(Call.getType()), true);
}

} // namespace fixopt::vliw
