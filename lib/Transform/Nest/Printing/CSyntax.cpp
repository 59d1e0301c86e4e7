#include "CSyntax.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace fixopt {

std::string CTerm::within(Precedence Needed) const {
  return Binds < Needed ? "(" + Text + ")" : Text;
}

static bool holdsAllValues(const CType &Wide, const CType &Narrow) {
  return Wide.IsSigned == Narrow.IsSigned
             ? Wide.Bits >= Narrow.Bits
             : Wide.IsSigned && Wide.Bits > Narrow.Bits;
}

const CTerm &CTerm::unwidened() const {
  const CTerm *Inner = this;
  while (Inner->Converted &&
         holdsAllValues(Inner->Type, Inner->Converted->Type))
    Inner = Inner->Converted.get();
  return *Inner;
}

static Precedence precedenceOf(StringRef Operator) {
  return StringSwitch<Precedence>(Operator)
      .Case("||", Precedence::Or)
      .Case("&&", Precedence::And)
      .Case("|", Precedence::BitOr)
      .Case("^", Precedence::BitXor)
      .Case("&", Precedence::BitAnd)
      .Cases({"==", "!="}, Precedence::Equality)
      .Cases({"<", "<=", ">", ">="}, Precedence::Relational)
      .Cases({"<<", ">>"}, Precedence::Shift)
      .Cases({"+", "-"}, Precedence::Sum)
      .Cases({"*", "/", "%"}, Precedence::Product);
}

/// How strongly an operand must bind to stand without parentheses. That is more
/// than C asks wherever readers are unsure, and compilers warn.
static Precedence clearOperandOf(Precedence Operator) {
  switch (Operator) {
  case Precedence::Or:
  case Precedence::And:
    return Precedence::Equality;
  case Precedence::Equality:
  case Precedence::Relational:
    return Precedence::Sum;
  case Precedence::Sum:
    return Precedence::Product;
  default:
    return Precedence::Unary;
  }
}

CTerm binaryTerm(const CTerm &Left, StringRef Operator, const CTerm &Right,
                 CType Result) {
  Precedence Own = precedenceOf(Operator), Clear = clearOperandOf(Own);
  bool Compares = Own == Precedence::Equality || Own == Precedence::Relational;
  std::string Text = Left.within(Left.Binds == Own && !Compares ? Own : Clear);
  if (Compares && Text.front() == '!')
    Text = "(" + Text + ")";
  CTerm Term{Text + " " + Operator.str() + " " + Right.within(Clear),
             std::move(Result), Own};
  Term.LeftLength = Text.size();
  return Term;
}

CTerm unaryTerm(char Operator, const CTerm &Operand) {
  return {Operator + Operand.within(Operand.Text.front() == Operator
                                        ? Precedence::Primary
                                        : Precedence::Unary),
          Operand.Type, Precedence::Unary};
}

CTerm callTerm(StringRef Callee, ArrayRef<CTerm> Arguments, CType Result) {
  auto TextOf = [](const CTerm &Argument) { return StringRef(Argument.Text); };
  return {Callee.str() + "(" + join(map_range(Arguments, TextOf), ", ") + ")",
          std::move(Result)};
}

CTerm bareTerm(const CTerm &Term) {
  if (!Term.Known || Term.Type.What != CType::Integer)
    return Term;
  APInt Number = Term.Type.IsSigned ? Term.Known->sext(Term.Type.Bits + 32)
                                    : Term.Known->zext(Term.Type.Bits + 32);
  if (Number.abs().ugt(INT32_MAX))
    return Term;
  return {toString(Number, 10, /*Signed=*/true), Term.Type,
          Number.isNegative() ? Precedence::Unary : Precedence::Primary,
          Term.Known};
}

CTerm CSyntax::fail(const Twine &Why) {
  if (Failure.empty())
    Failure = Why.str();
  return {"0", CType::integer(32, true)};
}

bool CSyntax::hasLongOf64Bits() const {
  return M.getDataLayout().getPointerSizeInBits() == 64 &&
         !M.getTargetTriple().isOSWindows();
}

CType CSyntax::typeOf(Type *Type, bool IsSigned) {
  const Triple &Target = M.getTargetTriple();
  if (Type->isIntegerTy(1))
    return CType::boolean();
  // Most other targets have no _BitInt of more than 128 bits.
  if (Type->isIntegerTy() &&
      (Type->getIntegerBitWidth() <= 128 || Target.isX86() ||
       Target.isAArch64() || Target.getArch() == Triple::UnknownArch))
    return CType::integer(Type->getIntegerBitWidth(), IsSigned);
  if (Type->isFloatTy() || Type->isDoubleTy() ||
      (Type->isX86_FP80Ty() && !Target.isAndroid() &&
       !Target.isWindowsMSVCEnvironment()))
    return {CType::Real, Type->getScalarSizeInBits()};
  if (Type->isPointerTy() && !Type->getPointerAddressSpace())
    return CType::pointerTo("void");
  std::string Name;
  raw_string_ostream(Name) << *Type;
  return fail("it has a value of the type " + Name).Type;
}

CType CSyntax::addressType() const {
  return CType::integer(M.getDataLayout().getPointerSizeInBits(), false);
}

std::string CSyntax::spell(const CType &Type) const {
  if (Type.What == CType::Bool)
    return "_Bool";
  if (Type.What == CType::Pointer)
    return Type.Pointee + (Type.Pointee.back() == '*' ? "*" : " *");
  if (Type.What == CType::Real)
    return Type.Bits == 32   ? "float"
           : Type.Bits == 64 ? "double"
                             : "long double";
  std::string Sign = Type.IsSigned ? "" : "unsigned ";
  switch (Type.Bits) {
  case 8:
    return Type.IsSigned ? "signed char" : "unsigned char";
  case 16:
    return Sign + "short";
  case 32:
    return Type.IsSigned ? "int" : "unsigned";
  case 64:
    return Sign + (hasLongOf64Bits() ? "long" : "long long");
  default:
    return Sign + (Type.Bits == 128 && addressType().Bits == 64
                       ? "__int128"
                       : "_BitInt(" + utostr(Type.Bits) + ")");
  }
}

std::string CSyntax::declare(const CType &Type, StringRef Name) const {
  return spell(Type) + (Type.What == CType::Pointer ? "" : " ") + Name.str();
}

CTerm CSyntax::literal(const APInt &Number, const CType &Type) const {
  assert(Number.getBitWidth() == Type.Bits && "the number has the type");
  CTerm Term{"", Type, Precedence::Unary, Number};
  if (Type.What == CType::Bool) {
    Term.Text = Number.isOne() ? "1" : "0";
    Term.Binds = Precedence::Primary;
    return Term;
  }
  if (Type.Bits != 32 && Type.Bits != 64) {
    std::string Digits = bareTerm(Term).Text;
    // No literal has more than 64 bits.
    if (Digits.empty())
      for (unsigned Word = Number.getNumWords(); Word--;) {
        std::string Own = "0x" + utohexstr(Number.getRawData()[Word]) + "ULL";
        Digits = Digits.empty()
                     ? Own
                     : formatv("(({0}){1} << 64 | {2})",
                               spell(Type.withSign(false)), Digits, Own)
                           .str();
      }
    Term.Text = "(" + spell(Type) + ")" + Digits;
    return Term;
  }
  std::string Suffix = Type.IsSigned ? "" : "U";
  if (Type.Bits == 64)
    Suffix += hasLongOf64Bits() ? "L" : "LL";
  bool IsMask =
      Number.ugt(UINT16_MAX) && (Number.isShiftedMask() || Number.isNegative());
  if (!Type.IsSigned && IsMask)
    Term.Text = "0x" + toString(Number, 16, false) + Suffix;
  else if (Type.IsSigned && Number.isMinSignedValue())
    Term.Text = "(" + toString(Number + 1, 10, true) + Suffix + " - 1)";
  else
    Term.Text = toString(Number, 10, Type.IsSigned) + Suffix;
  if (Term.Text.front() != '-')
    Term.Binds = Precedence::Primary;
  return Term;
}

CTerm CSyntax::literal(int64_t Number, const CType &Type) const {
  return literal(APInt(64, Number, /*isSigned=*/true).sextOrTrunc(Type.Bits),
                 Type);
}

/// The fewest decimal digits that are read back as \p Number.
static std::string shortestDigits(const APFloat &Number) {
  for (unsigned Precision = 1;; ++Precision) {
    SmallString<32> Digits;
    Number.toString(Digits, Precision, /*FormatMaxPadding=*/6);
    if (APFloat(Number.getSemantics(), Digits).bitwiseIsEqual(Number) &&
        // 1.0E+2 has fewer digits than 100, but more characters.
        (!Digits.str().contains("E+") || Precision > 8))
      return Digits.str().lower() + (Digits.str().contains('.') ? "" : ".0");
  }
}

CTerm CSyntax::literal(const APFloat &Number, const CType &Type) {
  std::string Suffix = Type.Bits == 32 ? "f" : Type.Bits == 64 ? "" : "l";
  APFloat Size = abs(Number);
  APInt Bits = Size.bitcastToAPInt();
  CTerm Term{"", Type};
  // The x87 format has bit patterns that no constant gives.
  if (Type.Bits == 80 && !Size.isZero() && !Size.isDenormal() && !Bits[63])
    return fail("it has a long double that is not normalised");
  if (Size.isInfinity()) {
    Term.Text = "__builtin_inf" + Suffix + "()";
  } else if (Size.isNaN()) {
    APInt Payload =
        Bits.getLoBits(APFloat::semanticsPrecision(Size.getSemantics()) - 2);
    Term.Text = (Size.isSignaling() ? "__builtin_nans" : "__builtin_nan") +
                Suffix + "(\"0x" + toString(Payload, 16, false) + "\")";
  } else {
    Term.Text = shortestDigits(Size) + (Type.Bits == 80 ? "L" : Suffix);
  }
  return Number.isNegative() ? unaryTerm('-', Term) : Term;
}

CTerm CSyntax::cast(const CTerm &Term, const CType &To) const {
  if (Term.Type == To)
    return Term;
  if (Term.Known && To.What == CType::Integer)
    return literal(Term.Type.IsSigned ? Term.Known->sextOrTrunc(To.Bits)
                                      : Term.Known->zextOrTrunc(To.Bits),
                   To);
  // An earlier conversion is of no effect if it keeps the value, or all the
  // bits that remain.
  if (Term.Converted && To.What != CType::Pointer &&
      (holdsAllValues(Term.Type, Term.Converted->Type) ||
       (To.What == CType::Integer && To.Bits <= Term.Type.Bits)))
    return cast(*Term.Converted, To);
  CTerm Result{"(" + spell(To) + ")" + Term.within(Precedence::Unary), To,
               Precedence::Unary};
  if (Term.Type.What == CType::Integer && To.What == CType::Integer)
    Result.Converted = std::make_shared<CTerm>(Term);
  return Result;
}

CTerm CSyntax::promote(const CTerm &Term, bool IsSigned) const {
  CType Int = CType::integer(32, true);
  if (Term.Type.What == CType::Bool && IsSigned)
    return Term.Known ? literal(Term.Known->getSExtValue(), Int)
                      : unaryTerm('-', cast(Term, Int));
  CTerm Read = withSign(Term, IsSigned);
  if (Read.Type.Bits >= 32)
    return Read;
  if (Read.Known || (Read.Type.Bits != 8 && Read.Type.Bits != 16))
    return cast(Read, Int);
  // C promotes these by itself.
  return {Read.Text, Int, Read.Binds, {}, std::make_shared<CTerm>(Read)};
}

CTerm CSyntax::passAs(const CTerm &Term, const CType &To) const {
  if (To.What == CType::Pointer)
    return To.Pointee == "void" || Term.Type.Pointee == "void" ? Term
                                                               : cast(Term, To);
  return Term.Known ? bareTerm(cast(Term, To)) : Term;
}

} // namespace fixopt
