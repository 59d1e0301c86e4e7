// Rules for integer and floating-point arithmetic.
#include "Rules.h"

#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

static Value *constantToTheRight(Instruction &I, IRBuilderBase &) {
  if (!isa<Constant>(I.getOperand(0)) || isa<Constant>(I.getOperand(1)) ||
      !mayApplyRule(I))
    return nullptr;
  if (auto *Compare = dyn_cast<CmpInst>(&I))
    Compare->swapOperands();
  else
    cast<BinaryOperator>(I).swapOperands();
  return &I;
}

static Value *neutralOperand(Instruction &I, IRBuilderBase &) {
  if (!isa<Constant>(I.getOperand(1)))
    return nullptr;
  // Adding +0.0 turns -0.0 into +0.0, so only -0.0 is neutral in general.
  bool IgnoresZeroSign = isa<FPMathOperator>(I) && I.hasNoSignedZeros();
  for (bool Relaxed : {false, IgnoresZeroSign})
    if (I.getOperand(1) == ConstantExpr::getBinOpIdentity(
                               I.getOpcode(), I.getType(), true, Relaxed))
      return I.getOperand(0);
  return nullptr;
}

static Value *absorbingOperand(Instruction &I, IRBuilderBase &) {
  if (I.isShift() || I.isIntDivRem()) {
    bool IsRemainder = I.getOpcode() == Instruction::URem ||
                       I.getOpcode() == Instruction::SRem;
    bool IsZero = match(I.getOperand(0), m_Zero()) ||
                  (IsRemainder && match(I.getOperand(1), m_One()));
    return IsZero ? Constant::getNullValue(I.getType()) : nullptr;
  }
  Constant *Absorber =
      ConstantExpr::getBinOpAbsorber(I.getOpcode(), I.getType());
  return I.getOperand(1) == Absorber ? Absorber : nullptr;
}

static Value *equalOperands(Instruction &I, IRBuilderBase &) {
  if (I.getOperand(0) != I.getOperand(1))
    return nullptr;
  bool IsIdempotent =
      I.getOpcode() == Instruction::And || I.getOpcode() == Instruction::Or;
  return IsIdempotent ? I.getOperand(0) : Constant::getNullValue(I.getType());
}

static Value *subtractConstant(Instruction &I, IRBuilderBase &Builder) {
  const APInt *C;
  if (!match(I.getOperand(1), m_APInt(C)))
    return nullptr;
  return Builder.CreateAdd(I.getOperand(0), ConstantInt::get(I.getType(), -*C),
                           "", false,
                           I.hasNoSignedWrap() && !C->isMinSignedValue());
}

static Value *combineConstants(Instruction &I, IRBuilderBase &Builder) {
  auto *Inner = dyn_cast<BinaryOperator>(I.getOperand(0));
  const APInt *First, *Second;
  if (!Inner || Inner->getOpcode() != I.getOpcode() ||
      !match(Inner->getOperand(1), m_APInt(First)) ||
      !match(I.getOperand(1), m_APInt(Second)))
    return nullptr;
  Value *Both = Builder.CreateBinOp(Inner->getOpcode(), Inner->getOperand(1),
                                    I.getOperand(1));
  if (I.getOpcode() != Instruction::Add)
    return Builder.CreateBinOp(Inner->getOpcode(), Inner->getOperand(0), Both);
  bool Overflows;
  (void)First->sadd_ov(*Second, Overflows);
  return Builder.CreateAdd(Inner->getOperand(0), Both, "",
                           I.hasNoUnsignedWrap() && Inner->hasNoUnsignedWrap(),
                           I.hasNoSignedWrap() && Inner->hasNoSignedWrap() &&
                               !Overflows);
}

static Value *cancelTerms(Instruction &I, IRBuilderBase &Builder) {
  Value *X, *Y;
  if (match(&I, m_Sub(m_Add(m_Value(X), m_Value(Y)), m_Deferred(Y))) ||
      match(&I, m_Sub(m_Add(m_Value(Y), m_Value(X)), m_Deferred(Y))) ||
      match(&I, m_Sub(m_Value(Y), m_Sub(m_Deferred(Y), m_Value(X)))) ||
      match(&I, m_c_Add(m_Sub(m_Value(X), m_Value(Y)), m_Deferred(Y))) ||
      match(&I, m_c_Xor(m_Xor(m_Value(X), m_Value(Y)), m_Deferred(Y))) ||
      match(&I, m_c_Xor(m_Xor(m_Value(Y), m_Value(X)), m_Deferred(Y))))
    return X;
  if (match(&I, m_c_Add(m_Value(X), m_Neg(m_Value(Y)))))
    return Builder.CreateSub(X, Y);
  return match(&I, m_Sub(m_Value(X), m_Neg(m_Value(Y))))
             ? Builder.CreateAdd(X, Y)
             : nullptr;
}

static Value *powerOfTwo(Instruction &I, IRBuilderBase &Builder) {
  const APInt *C;
  if (!match(I.getOperand(1), m_APInt(C)) || !C->isPowerOf2())
    return nullptr;
  Value *X = I.getOperand(0);
  switch (I.getOpcode()) {
  case Instruction::Mul:
    return Builder.CreateShl(X, C->logBase2(), "", I.hasNoUnsignedWrap(),
                             I.hasNoSignedWrap() && !C->isNegative());
  case Instruction::UDiv:
    return Builder.CreateLShr(X, C->logBase2(), "", I.isExact());
  case Instruction::URem:
    return Builder.CreateAnd(X, *C - 1);
  default:
    // A shift rounds down, and signed division towards zero.
    return I.isExact() && !C->isNegative()
               ? Builder.CreateAShr(X, C->logBase2(), "", true)
               : nullptr;
  }
}

static Value *undoExactDivision(Instruction &I, IRBuilderBase &) {
  Value *X, *Y;
  return match(&I,
               m_Mul(m_Exact(m_IDiv(m_Value(X), m_Value(Y))), m_Deferred(Y))) ||
                 match(&I, m_Shl(m_Exact(m_Shr(m_Value(X), m_Value(Y))),
                                 m_Deferred(Y))) ||
                 match(&I, m_SDiv(m_NSWMul(m_Value(X), m_Value(Y)),
                                  m_Deferred(Y))) ||
                 match(&I,
                       m_AShr(m_NSWShl(m_Value(X), m_Value(Y)), m_Deferred(Y)))
             ? X
             : nullptr;
}

static Value *exactReciprocal(Instruction &I, IRBuilderBase &Builder) {
  const APFloat *C;
  if (!match(I.getOperand(1), m_APFloat(C)))
    return nullptr;
  APFloat Inverse(C->getSemantics());
  return C->getExactInverse(&Inverse)
             ? Builder.CreateFMulFMF(I.getOperand(0),
                                     ConstantFP::get(I.getType(), Inverse), &I)
             : nullptr;
}

static Value *doubleNegation(Instruction &I, IRBuilderBase &) {
  auto *Inner = dyn_cast<UnaryOperator>(I.getOperand(0));
  return Inner ? Inner->getOperand(0) : nullptr;
}

ArrayRef<PeepholeRule> arithmeticRules() {
  using I = Instruction;
  static const PeepholeRule Rules[] = {
      {"c op x = x op c",
       {I::Add, I::Mul, I::And, I::Or, I::Xor, I::ICmp, I::FCmp, I::FAdd,
        I::FMul},
       constantToTheRight},
      {"x op neutral = x",
       {I::Add, I::Sub, I::Mul, I::And, I::Or, I::Xor, I::Shl, I::LShr, I::AShr,
        I::UDiv, I::SDiv, I::FAdd, I::FSub, I::FMul, I::FDiv},
       neutralOperand},
      {"x op absorber = absorber",
       {I::Mul, I::And, I::Or, I::Shl, I::LShr, I::AShr, I::UDiv, I::SDiv,
        I::URem, I::SRem},
       absorbingOperand},
      {"x op x", {I::Sub, I::Xor, I::And, I::Or}, equalOperands},
      {"x - c = x + -c", {I::Sub}, subtractConstant},
      {"(x op c) op d = x op (c op d)",
       {I::Add, I::Mul, I::And, I::Or, I::Xor},
       combineConstants},
      {"(x + y) - y = x", {I::Add, I::Sub, I::Xor}, cancelTerms},
      {"x / y * y = x when exact",
       {I::Mul, I::Shl, I::SDiv, I::AShr},
       undoExactDivision},
      {"a power of two as a shift or mask",
       {I::Mul, I::UDiv, I::URem, I::SDiv},
       powerOfTwo},
      {"x / 2^k = x * 2^-k", {I::FDiv}, exactReciprocal},
      {"-(-x) = x", {I::FNeg}, doubleNegation}};
  return Rules;
}

} // namespace fixopt
