// Calls of functions and of intrinsics as terms of C.
#include "COperations.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// The attributes say how the caller extends a narrow integer.
static CType passedType(CSyntax &C, Type *Type, AttributeSet Attributes) {
  if (Attributes.hasAttribute(Attribute::InReg) ||
      Attributes.hasAttribute(Attribute::Nest) ||
      Attributes.hasAttribute(Attribute::StructRet) ||
      Attributes.hasAttribute(Attribute::SwiftSelf) ||
      (Type->isIntegerTy() &&
       !is_contained({1U, 8U, 16U, 32U, 64U}, Type->getIntegerBitWidth())))
    C.fail("it passes a value in a way of its own");
  return C.typeOf(Type, !Attributes.hasAttribute(Attribute::ZExt));
}

static CType resultOf(CSyntax &C, const CallBase &Call) {
  return passedType(C, Call.getType(), Call.getRetAttributes());
}

static CType parameterOf(CSyntax &C, const CallBase &Call, unsigned Index) {
  const Function *Callee = Call.getCalledFunction();
  AttributeSet Attributes = Call.getParamAttributes(Index);
  if (Callee && Index < Callee->arg_size())
    Attributes = Attributes.addAttributes(
        Call.getContext(), Callee->getAttributes().getParamAttrs(Index));
  return passedType(C, Call.getArgOperand(Index)->getType(), Attributes);
}

std::string COperations::declareCallee(const CallBase &Call, StringRef Name) {
  if (Call.getCallingConv() != CallingConv::C ||
      Call.getFunctionType()->isVarArg())
    C.fail("it calls a function that is variadic, or has another calling "
           "convention than C's");
  SmallVector<std::string> Parameters;
  for (unsigned Index = 0; Index < Call.arg_size(); ++Index)
    Parameters.push_back(C.spell(parameterOf(C, Call, Index)));
  return C.declare(resultOf(C, Call), "(*" + Name.str() + ")") + "(" +
         (Parameters.empty() ? "void" : join(Parameters, ", ")) + ")";
}

CTerm COperations::call(const CallBase &Call, ArrayRef<CValue> Operands) {
  SmallVector<CTerm> Arguments;
  for (auto [Index, Operand] : enumerate(Operands.drop_back()))
    Arguments.push_back(C.passAs(Operand, parameterOf(C, Call, Index)));
  // A parameter that is only called has the function's type as its Pointee.
  const CTerm &Callee = Operands.back();
  std::string Type = declareCallee(Call, "");
  return callTerm(Callee.Type.Pointee == Type
                      ? Callee.Text
                      : "((" + Type + ")" + Callee.within(Precedence::Unary) +
                            ")",
                  Arguments, resultOf(C, Call));
}

/// All operands and the result have one type.
CTerm COperations::callHelper(StringRef Stem, ArrayRef<CValue> Operands,
                              bool IsSigned) {
  CType Type = Operands[0].Type.withSign(IsSigned);
  if (Type.What == CType::Bool || Type.What == CType::Pointer)
    return C.fail("it uses '" + Stem + "' on truth values or addresses");
  SmallVector<CTerm> Arguments;
  for (const CValue &Operand : Operands)
    Arguments.push_back(C.passAs(Operand, Type));
  return callTerm(C.helper(Stem, Type), Arguments, Type);
}

CTerm COperations::saturate(const CTerm &Real, Type *To, bool IsSigned) {
  CType Type = C.typeOf(To, IsSigned);
  if (Type.What == CType::Bool)
    return binaryTerm(Real, IsSigned ? "<=" : ">=", {IsSigned ? "-1" : "1"},
                      Type);
  return callTerm(C.helper("saturate", Type), Real, Type);
}

CTerm COperations::multiplyAdd(const Instruction &I, ArrayRef<CValue> Operands,
                               Manner How) {
  // Only for x86 do we know what the code generator does; see Rounding.h.
  if (!C.module().getTargetTriple().isX86())
    return callHelper("multiply_add", Operands, false);
  if (!I.getType()->isX86_FP80Ty() && Host.getFnAttribute("target-features")
                                          .getValueAsString()
                                          .contains("+fma"))
    return callHelper("fma", Operands, false);
  // The front end makes `c - a * b` into `-a * b + c`.
  CTerm Factor = Operands[0];
  bool Subtracts =
      Factor.Binds == Precedence::Unary && Factor.Text.front() == '-';
  if (Subtracts)
    Factor.Text.erase(0, 1);
  CTerm Product = binaryTerm(Factor, "*", Operands[1], Factor.Type);
  return Subtracts || Operands[2].Text == How.Target ||
                 Operands[2].Binds == Precedence::Sum
             ? addReals(Operands[2], Product, Subtracts)
             : addReals(Product, Operands[2], false);
}

CValue COperations::intrinsic(const IntrinsicInst &Call,
                              ArrayRef<CValue> Operands, Manner How) {
  Operands = Operands.take_front(Call.arg_size());
  if (const auto *Checked = dyn_cast<WithOverflowInst>(&Call)) {
    StringRef Name = Instruction::getOpcodeName(Checked->getBinaryOp());
    if (Name == "mul" && Checked->isSigned() && Operands[0].Type.Bits > 128)
      return C.fail("it checks a signed product of more than 128 bits");
    CValue Pair;
    Pair.Fields = {
        truncate(wrapping(C.promote(Operands[0], Operands[0].Type.IsSigned),
                          Name == "add"   ? "+"
                          : Name == "sub" ? "-"
                                          : "*",
                          C.promote(Operands[1], Operands[1].Type.IsSigned)),
                 Checked->getLHS()->getType()),
        {callHelper(Name.str() + "_overflows", Operands, Checked->isSigned())
             .Text,
         CType::boolean()}};
    return Pair;
  }
  Intrinsic::ID Which = Call.getIntrinsicID();
  switch (Which) {
  case Intrinsic::fmuladd:
    return multiplyAdd(Call, Operands, How);
  case Intrinsic::smin:
  case Intrinsic::umin:
    return callHelper("min", Operands, Which == Intrinsic::smin);
  case Intrinsic::smax:
  case Intrinsic::umax:
    return callHelper("max", Operands, Which == Intrinsic::smax);
  case Intrinsic::abs:
    return callHelper("absolute", Operands[0], true);
  case Intrinsic::scmp:
  case Intrinsic::ucmp:
    return truncate(
        {callHelper("compare", Operands, Which == Intrinsic::scmp).Text,
         CType::integer(32, true)},
        Call.getType());
  case Intrinsic::ctpop:
    return callHelper("popcount", Operands, false);
  case Intrinsic::ctlz:
    return callHelper("leading_zeros", Operands[0], false);
  case Intrinsic::cttz:
    return callHelper("trailing_zeros", Operands[0], false);
  case Intrinsic::bswap:
    return callHelper("swap_bytes", Operands, false);
  case Intrinsic::bitreverse:
    return callHelper("reverse_bits", Operands, false);
  case Intrinsic::fshl:
    return callHelper("funnel_left", Operands, false);
  case Intrinsic::fshr:
    return callHelper("funnel_right", Operands, false);
  case Intrinsic::sadd_sat:
  case Intrinsic::uadd_sat:
    return callHelper("add_saturating", Operands, Which == Intrinsic::sadd_sat);
  case Intrinsic::ssub_sat:
  case Intrinsic::usub_sat:
    return callHelper("sub_saturating", Operands, Which == Intrinsic::ssub_sat);
  case Intrinsic::fptosi_sat:
  case Intrinsic::fptoui_sat:
    return saturate(Operands[0], Call.getType(),
                    Which == Intrinsic::fptosi_sat);
  case Intrinsic::is_fpclass:
    return callTerm("__builtin_isfpclass", {Operands[0], Operands[1]},
                    CType::boolean());
  case Intrinsic::expect:
  case Intrinsic::expect_with_probability:
  // The parameter for a thread-local variable is this thread's address of it.
  case Intrinsic::threadlocal_address:
    return Operands[0];
  default:
    break;
  }
  StringRef Name = Intrinsic::getBaseName(Which);
  if (StringRef Stem = Name.split('.').second;
      Call.getType()->isFloatingPointTy() && isHelperName(Stem))
    return callHelper(Stem, Operands, false);
  return C.fail("it calls '" + Name + "'");
}

} // namespace fixopt
