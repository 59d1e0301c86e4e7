#include "COperations.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

std::optional<bool> signOfResult(const Instruction &I) {
  switch (I.getOpcode()) {
  case Instruction::Add:
  case Instruction::Sub:
  case Instruction::Mul:
    // In the source, narrower ones were promoted first.
    if (I.getType()->getScalarSizeInBits() < 32)
      return std::nullopt;
    return I.hasNoSignedWrap();
  case Instruction::SDiv:
  case Instruction::SRem:
  case Instruction::AShr:
  case Instruction::FPToSI:
    return true;
  case Instruction::UDiv:
  case Instruction::URem:
  case Instruction::LShr:
  case Instruction::FPToUI:
    return false;
  default:
    if (const auto *Choice = dyn_cast<MinMaxIntrinsic>(&I))
      return Choice->isSigned();
    return std::nullopt;
  }
}

std::optional<bool> signOfOperands(const Instruction &I) {
  if (isa<SExtInst, SIToFPInst>(I))
    return true;
  if (isa<ZExtInst, UIToFPInst>(I))
    return I.hasNonNeg() ? std::nullopt : std::optional(false);
  if (const auto *Test = dyn_cast<ICmpInst>(&I))
    return Test->isEquality() ? std::nullopt : std::optional(Test->isSigned());
  return signOfResult(I);
}

std::optional<CTerm> COperations::constant(const Value &V) {
  if (!isa<ConstantData, ConstantAggregate>(V))
    return std::nullopt;
  CType Type = C.typeOf(V.getType());
  if (Type.What == CType::Pointer)
    return CTerm{"(void *)0", Type, Precedence::Unary};
  // Zero will do for an undefined value.
  if (Type.What == CType::Real)
    return C.literal(isa<ConstantFP>(V)
                         ? cast<ConstantFP>(V).getValue()
                         : APFloat::getZero(V.getType()->getFltSemantics()),
                     Type);
  return isa<ConstantInt>(V) && V.getType()->isIntegerTy(Type.Bits)
             ? C.literal(cast<ConstantInt>(V).getValue(), Type)
             : C.literal(0, Type);
}

CTerm COperations::truncate(const CTerm &Term, Type *To) {
  CType Type = C.typeOf(To, Term.Type.IsSigned);
  if (Type.What != CType::Bool)
    return C.cast(Term, Type);
  if (Term.Known)
    return C.literal(Term.Known->trunc(1), Type);
  CTerm Wide = C.promote(Term, Term.Type.IsSigned);
  return infix(infix(Wide, "&", C.literal(1, Wide.Type), Wide.Type),
               "!=", C.literal(0, Wide.Type), Type);
}

std::string COperations::elementName(Type *Type, bool IsSigned, bool IsLoose) {
  CType Element = C.typeOf(Type, IsSigned);
  // C would access the padding too.
  if (Type->isIntegerTy() &&
      !is_contained({8U, 16U, 32U, 64U, 128U}, Type->getIntegerBitWidth()))
    C.fail("it keeps an i" + Twine(Type->getIntegerBitWidth()) + " in memory");
  return IsLoose && !Type->isIntegerTy(8) ? C.helper("any", Element)
                                          : C.spell(Element);
}

bool COperations::isMisaligned(const Instruction &Access) const {
  return !isa<LoadInst, StoreInst>(Access) ||
         getLoadStoreAlignment(&Access) <
             C.module().getDataLayout().getABITypeAlign(
                 getLoadStoreType(&Access));
}

/// In units of so many bytes, by which all of it divides.
CTerm COperations::offsetOf(const CAddress &At, int64_t Unit, bool Wraps) {
  Polynomial Units;
  for (const Polynomial::Term &T : At.Offset.terms())
    Units = Units + Polynomial::of({T.first, T.second / Unit});
  CTerm Last = Wraps ? Numbers.modular(Units) : Numbers.subscript(Units);
  if (At.Indices.size() == 1 && At.Indices[0].second == Unit && Units.isZero())
    return At.Indices[0].first.unwidened();
  CType Wide = CType::integer(64, !Wraps);
  std::optional<CTerm> Sum;
  for (const auto &[Index, Scale] : At.Indices) {
    CTerm Part = C.cast(Index, Wide);
    if (Scale != Unit)
      Part = infix(Part, "*", C.literal(Scale / Unit, Wide), Wide);
    Sum = Sum ? binaryTerm(*Sum, "+", Part, Wide) : Part;
  }
  return !Sum             ? Last
         : Units.isZero() ? *Sum
                          : binaryTerm(*Sum, "+", Last, Wide);
}

CValue COperations::pointer(const CAddress &At, bool MayLeaveObject) {
  if (At.Offset.isZero() && At.Indices.empty())
    return At.Base;
  CValue Result;
  if (CType Number = C.addressType(); MayLeaveObject) {
    CTerm Offset = C.cast(offsetOf(At, 1, /*Wraps=*/true), Number);
    Result = C.cast(infix(C.cast(At.Base, Number), "+", Offset, Number),
                    CType::pointerTo("void"));
  } else {
    CType Bytes = CType::pointerTo("char");
    Result = binaryTerm(C.cast(At.Base, Bytes), "+",
                        offsetOf(At, 1, /*Wraps=*/false), Bytes);
    // It is no operation on its left operand alone.
    Result.LeftLength = 0;
  }
  Result.Sum = At;
  return Result;
}

CTerm COperations::element(const CAddress &At, Type *Type, bool IsSigned,
                           bool IsLoose) {
  CType Elements = CType::pointerTo(elementName(Type, IsSigned, IsLoose));
  CType Result = C.typeOf(Type, IsSigned);
  int64_t Size = C.module().getDataLayout().getTypeAllocSize(Type);
  auto Divides = [&](const auto &Part) { return Part.second % Size == 0; };
  if (all_of(At.Offset.terms(), Divides) && all_of(At.Indices, Divides))
    return {C.cast(At.Base, Elements).within(Precedence::Primary) + "[" +
                offsetOf(At, Size, /*Wraps=*/false).Text + "]",
            Result};
  return {"*" + C.cast(pointer(At, /*MayLeaveObject=*/false), Elements).Text,
          Result, Precedence::Unary};
}

CValue COperations::addressOf(const GEPOperator &Step,
                              ArrayRef<CValue> Operands, Manner How) {
  const DataLayout &Layout = C.module().getDataLayout();
  CAddress At = Operands[0].address();
  bool IsNull = At.Base.Text == "(void *)0";
  gep_type_iterator Level = gep_type_begin(Step);
  for (const CValue &Operand : Operands.drop_front()) {
    if (Level.getIndexedType()->isScalableTy())
      return C.fail("it indexes scalable vectors");
    CTerm Index = C.cast(C.promote(Operand, /*IsSigned=*/true),
                         CPolynomials::counterType());
    if (StructType *Fields = Level.getStructTypeOrNull())
      At.Offset =
          At.Offset + int64_t(Layout.getStructLayout(Fields)->getElementOffset(
                          Index.Known->getZExtValue()));
    else if (int64_t Scale = Level.getSequentialElementStride(Layout);
             Index.Known)
      At.Offset = At.Offset + Polynomial(Scale) * Index.Known->getSExtValue();
    else if (Scale)
      At.Indices.emplace_back(Index, Scale);
    ++Level;
  }
  // An earlier step may have left the object as well.
  return pointer(At,
                 How.IsSpeculated || IsNull || !Step.isInBounds() ||
                     (Operands[0].Sum && Operands[0].Type.Pointee == "void"));
}

/// C computes constants too, but warns of those that overflow.
std::optional<CTerm> COperations::fold(const Instruction &I,
                                       ArrayRef<CValue> Operands) {
  if (!isa<BinaryOperator, CastInst, ICmpInst>(I) ||
      !I.getType()->isIntegerTy())
    return std::nullopt;
  if (const std::optional<APInt> &Right = Operands.back().Known;
      Right && ((I.isIntDivRem() && Right->isZero()) ||
                (I.isShift() && Right->uge(Right->getBitWidth()))))
    return constant(*PoisonValue::get(I.getType()));
  SmallVector<Constant *, 2> Known;
  for (const CValue &Operand : Operands) {
    if (!Operand.Known)
      return std::nullopt;
    Known.push_back(ConstantInt::get(I.getContext(), *Operand.Known));
  }
  Constant *Result =
      ConstantFoldInstOperands(&I, Known, C.module().getDataLayout());
  return Result ? constant(*Result) : std::nullopt;
}

/// For operands of one type.
CTerm COperations::infix(const CTerm &Left, StringRef Operator,
                         const CTerm &Right, const CType &Result) {
  return binaryTerm(Right.Known ? Left : bareTerm(Left), Operator,
                    bareTerm(Right), Result);
}

/// One unsigned operand is enough to make C compute modulo the width.
CTerm COperations::wrapping(CTerm Left, StringRef Operator, CTerm Right) {
  CType Unsigned = Left.Type.withSign(false);
  auto IsUnsigned = [](const CTerm &T) { return !T.Type.IsSigned && !T.Known; };
  bool HasUnsigned = IsUnsigned(Left) || IsUnsigned(Right);
  if (Left.Known)
    Left = C.cast(Left, Unsigned);
  if (Right.Known || (!HasUnsigned && !Left.Known))
    Right = C.cast(Right, Unsigned);
  return HasUnsigned ? infix(Left, Operator, Right, Unsigned)
                     : binaryTerm(Left, Operator, Right, Unsigned);
}

CTerm COperations::shift(const BinaryOperator &I, const CTerm &Left,
                         const CTerm &Right, Manner How) {
  CTerm Shifted = C.promote(Left, I.getOpcode() == Instruction::AShr);
  if (I.getOpcode() == Instruction::Shl)
    Shifted = C.withSign(Shifted, false);
  CTerm Amount = C.promote(Right, Right.Type.IsSigned && !How.IsSpeculated);
  if (How.IsSpeculated && !Amount.Known)
    Amount = infix(Amount, "%", C.literal(Shifted.Type.Bits, Amount.Type),
                   Amount.Type);
  return binaryTerm(Shifted, I.getOpcode() == Instruction::Shl ? "<<" : ">>",
                    bareTerm(Amount.unwidened()), Shifted.Type);
}

static StringRef operatorOf(unsigned Opcode) {
  switch (Opcode) {
  case Instruction::Add:
    return "+";
  case Instruction::Sub:
    return "-";
  case Instruction::Mul:
  case Instruction::FMul:
    return "*";
  case Instruction::SDiv:
  case Instruction::UDiv:
  case Instruction::FDiv:
    return "/";
  case Instruction::SRem:
  case Instruction::URem:
    return "%";
  case Instruction::And:
    return "&";
  case Instruction::Or:
    return "|";
  default:
    assert(Opcode == Instruction::Xor && "the others are spelled elsewhere");
    return "^";
  }
}

/// The result may be promoted.
CTerm COperations::integerOperation(const BinaryOperator &I, CTerm Left,
                                    CTerm Right, Manner How) {
  if (I.isShift())
    return shift(I, Left, Right, How);
  StringRef Operator = operatorOf(I.getOpcode());
  if (I.isIntDivRem()) {
    bool IsSigned = *signOfOperands(I);
    Left = C.promote(Left, IsSigned);
    return infix(Left, Operator, C.promote(Right, IsSigned), Left.Type);
  }
  unsigned Bits = Left.Type.Bits;
  Left = C.promote(Left, Left.Type.IsSigned);
  Right = C.promote(Right, Right.Type.IsSigned);
  if (I.getOpcode() == Instruction::Add && Right.Known &&
      Right.Known->isNegative() && !Right.Known->isMinSignedValue()) {
    Operator = "-";
    Right = C.literal(-*Right.Known, Right.Type);
  }
  if (Operator == "^" && Right.Known && Right.Known->isAllOnes())
    return unaryTerm('~', Left);
  bool CannotOverflow = I.isBitwiseLogicOp() ||
                        (Bits < 32 ? Bits < (Operator == "*" ? 16U : 31U)
                                   : I.hasNoSignedWrap() && !How.IsSpeculated);
  bool IsSigned = CannotOverflow && (Left.Type.IsSigned || Left.Known) &&
                  (Right.Type.IsSigned || Right.Known);
  if (Operator == "-" && Left.Known && Left.Known->isZero())
    return unaryTerm('-', C.withSign(Right, IsSigned));
  return IsSigned ? infix(C.withSign(Left, true), Operator,
                          C.withSign(Right, true), Left.Type.withSign(true))
                  : wrapping(Left, Operator, Right);
}

static StringRef operatorOf(CmpInst::Predicate Test) {
  switch (Test) {
  case CmpInst::ICMP_EQ:
  case CmpInst::FCMP_OEQ:
    return "==";
  case CmpInst::ICMP_NE:
  case CmpInst::FCMP_UNE:
    return "!=";
  case CmpInst::ICMP_SLT:
  case CmpInst::ICMP_ULT:
  case CmpInst::FCMP_OLT:
    return "<";
  case CmpInst::ICMP_SLE:
  case CmpInst::ICMP_ULE:
  case CmpInst::FCMP_OLE:
    return "<=";
  case CmpInst::ICMP_SGT:
  case CmpInst::ICMP_UGT:
  case CmpInst::FCMP_OGT:
    return ">";
  case CmpInst::ICMP_SGE:
  case CmpInst::ICMP_UGE:
  case CmpInst::FCMP_OGE:
    return ">=";
  default:
    return "";
  }
}

CTerm COperations::compareIntegers(CmpInst::Predicate Test, CTerm Left,
                                   CTerm Right) {
  // C orders only pointers into one object.
  if (Left.Type.What == CType::Pointer) {
    Left = C.cast(Left, C.addressType());
    Right = C.cast(Right, C.addressType());
  }
  bool IsSigned = ICmpInst::isEquality(Test)
                      ? (Left.Known ? Right : Left).Type.IsSigned
                      : CmpInst::isSigned(Test);
  return infix(C.promote(Left, IsSigned), operatorOf(Test),
               C.promote(Right, IsSigned), CType::boolean());
}

CTerm COperations::compareReals(CmpInst::Predicate Test, const CTerm &Left,
                                const CTerm &Right) {
  if (StringRef Operator = operatorOf(Test); !Operator.empty())
    return binaryTerm(Left, Operator, Right, CType::boolean());
  if (Test == CmpInst::FCMP_TRUE || Test == CmpInst::FCMP_FALSE)
    return C.literal(Test == CmpInst::FCMP_TRUE, CType::boolean());
  if (Test == CmpInst::FCMP_UNO || Test == CmpInst::FCMP_ONE)
    return callTerm(Test == CmpInst::FCMP_UNO ? "__builtin_isunordered"
                                              : "__builtin_islessgreater",
                    {Left, Right}, CType::boolean());
  return unaryTerm(
      '!', compareReals(CmpInst::getInversePredicate(Test), Left, Right));
}

CTerm COperations::convert(const CastInst &I, const CTerm &Operand,
                           Manner How) {
  CType To = C.typeOf(I.getType());
  switch (I.getOpcode()) {
  case Instruction::Trunc:
    return truncate(Operand, I.getType());
  case Instruction::SExt:
  case Instruction::ZExt:
  case Instruction::SIToFP:
  case Instruction::UIToFP:
    return C.cast(
        C.promote(Operand, signOfOperands(I).value_or(Operand.Type.IsSigned)),
        To);
  case Instruction::FPToSI:
  case Instruction::FPToUI:
    if (How.IsSpeculated || To.What == CType::Bool)
      return saturate(Operand, I.getType(), isa<FPToSIInst>(I));
    return C.cast(Operand, To.withSign(isa<FPToSIInst>(I)));
  case Instruction::FPExt:
  case Instruction::FPTrunc:
    return C.cast(Operand, To);
  case Instruction::PtrToInt:
  case Instruction::PtrToAddr:
    return truncate(C.cast(Operand, C.addressType()), I.getType());
  case Instruction::IntToPtr:
    return C.cast(C.cast(C.promote(Operand, false), C.addressType()), To);
  case Instruction::BitCast:
    if (Operand.Type.What == To.What)
      return Operand;
    if (To.Bits == 32 || To.Bits == 64)
      // The cast undoes a promotion that C would have left for later.
      return callTerm("__builtin_bit_cast",
                      {{C.spell(To)},
                       {"(" + C.spell(Operand.Type) + ")" +
                        Operand.within(Precedence::Unary)}},
                      To);
    [[fallthrough]];
  default:
    return C.fail(Twine("it has a ") + I.getOpcodeName() + " instruction");
  }
}

CTerm COperations::select(const CTerm &Condition, CTerm Then, CTerm Else) {
  if (Condition.Known)
    return Condition.Known->isOne() ? Then : Else;
  CType Type = Then.Known ? Else.Type : Then.Type;
  if (Type.What == CType::Bool && Else.Known && Else.Known->isZero())
    return binaryTerm(Condition, "&&", Then, Type);
  if (Type.What == CType::Bool && Then.Known && Then.Known->isOne())
    return binaryTerm(Condition, "||", Else, Type);
  if (Type.What == CType::Pointer && !(Then.Type == Else.Type))
    Type = CType::pointerTo("void");
  Then = C.cast(Then, Type);
  Else = C.cast(Else, Type);
  return {Condition.within(Precedence::Or) + " ? " +
              Then.within(Precedence::Or) + " : " + Else.within(Precedence::Or),
          Type, Precedence::Conditional};
}

CTerm addReals(const CTerm &Left, const CTerm &Right, bool Subtracts) {
  if (Right.Binds == Precedence::Unary && Right.Text.front() == '-')
    return binaryTerm(Left, Subtracts ? "+" : "-",
                      {Right.Text.substr(1), Right.Type, Precedence::Unary},
                      Left.Type);
  return binaryTerm(Left, Subtracts ? "-" : "+", Right, Left.Type);
}

CValue COperations::apply(const Instruction &I, ArrayRef<CValue> Operands,
                          Manner How) {
  if (const auto *Part = dyn_cast<ExtractValueInst>(&I);
      Part && !Operands[0].Fields.empty())
    return Operands[0].Fields[Part->getIndices()[0]];
  // These fail for vectors and structs.
  for (const Value *Operand : I.operand_values())
    C.typeOf(Operand->getType());
  CType Type = isa<WithOverflowInst>(I) ? CType() : C.typeOf(I.getType());
  if (!C.failure().empty())
    return C.fail("");
  if (std::optional<CTerm> Known = fold(I, Operands))
    return *Known;

  if (const auto *Binary = dyn_cast<BinaryOperator>(&I)) {
    bool Swaps = I.isCommutative() && Operands[1].Text == How.Target;
    const CTerm &Left = Operands[Swaps], &Right = Operands[!Swaps];
    unsigned Opcode = I.getOpcode();
    if (Opcode == Instruction::FAdd || Opcode == Instruction::FSub)
      return addReals(Left, Right, Opcode == Instruction::FSub);
    if (Opcode == Instruction::FRem)
      return callHelper("fmod", Operands, false);
    if (Type.What == CType::Real)
      return binaryTerm(Left, operatorOf(Opcode), Right, Type);
    if (Type.What != CType::Bool || !I.isBitwiseLogicOp())
      return truncate(integerOperation(*Binary, Left, Right, How), I.getType());
    if (Opcode == Instruction::Xor && Right.Known && Right.Known->isOne())
      return unaryTerm('!', Left);
    return binaryTerm(Left,
                      Opcode == Instruction::And  ? "&&"
                      : Opcode == Instruction::Or ? "||"
                                                  : "!=",
                      Right, Type);
  }
  if (const auto *Cast = dyn_cast<CastInst>(&I))
    return convert(*Cast, Operands[0], How);
  if (const auto *Call = dyn_cast<IntrinsicInst>(&I))
    return intrinsic(*Call, Operands, How);
  switch (I.getOpcode()) {
  case Instruction::FNeg:
    return unaryTerm('-', Operands[0]);
  case Instruction::ICmp:
    return compareIntegers(cast<CmpInst>(I).getPredicate(), Operands[0],
                           Operands[1]);
  case Instruction::FCmp:
    return compareReals(cast<CmpInst>(I).getPredicate(), Operands[0],
                        Operands[1]);
  case Instruction::Select:
    return select(Operands[0], Operands[1], Operands[2]);
  case Instruction::GetElementPtr:
    return addressOf(cast<GEPOperator>(I), Operands, How);
  case Instruction::Load:
    if (Operands[0].address().Base.Text == "(void *)0")
      return C.fail("it loads from an absolute address");
    return element(Operands[0].address(), I.getType(), How.LoadsSigned,
                   isMisaligned(I));
  case Instruction::Call:
    return call(cast<CallBase>(I), Operands);
  case Instruction::Freeze:
    return Operands[0];
  default:
    return C.fail(Twine("it has a ") + I.getOpcodeName() + " instruction");
  }
}

} // namespace fixopt
