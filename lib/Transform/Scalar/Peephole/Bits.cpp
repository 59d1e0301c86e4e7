// Rules for masks, shifts and casts.
#include "Rules.h"

#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

/// The bits of an integer that may be set.
static APInt possibleBits(Value *V, unsigned Depth = 5) {
  unsigned Width = V->getType()->getScalarSizeInBits();
  const APInt *C;
  Value *X, *Y;
  if (match(V, m_APInt(C)))
    return *C;
  if (Depth-- == 0)
    return APInt::getAllOnes(Width);
  if (match(V, m_ZExt(m_Value(X))) || match(V, m_Trunc(m_Value(X))))
    return possibleBits(X, Depth).zextOrTrunc(Width);
  if (match(V, m_And(m_Value(X), m_Value(Y))))
    return possibleBits(X, Depth) & possibleBits(Y, Depth);
  if (match(V, m_BitwiseLogic(m_Value(X), m_Value(Y))) ||
      match(V, m_Select(m_Value(), m_Value(X), m_Value(Y))))
    return possibleBits(X, Depth) | possibleBits(Y, Depth);
  if (match(V, m_Shl(m_Value(X), m_APInt(C))))
    return possibleBits(X, Depth).shl(*C);
  if (match(V, m_LShr(m_Value(X), m_APInt(C))))
    return possibleBits(X, Depth).lshr(*C);
  return APInt::getAllOnes(Width);
}

/// A simpler value that agrees with \p V on the \p Wanted bits, or V.
static Value *keepingBits(Value *V, const APInt &Wanted) {
  Value *X, *Y;
  const APInt *Mask;
  if (match(V, m_Or(m_Value(X), m_Value(Y))) ||
      match(V, m_Xor(m_Value(X), m_Value(Y)))) {
    if (!possibleBits(Y).intersects(Wanted))
      return X;
    if (!possibleBits(X).intersects(Wanted))
      return Y;
  }
  return match(V, m_And(m_Value(X), m_APInt(Mask))) && Wanted.isSubsetOf(*Mask)
             ? X
             : V;
}

static Value *ignoreUnusedBits(Instruction &I, IRBuilderBase &) {
  Value *Input = I.getOperand(0);
  unsigned Width = Input->getType()->getScalarSizeInBits();
  APInt Wanted =
      APInt::getLowBitsSet(Width, I.getType()->getScalarSizeInBits());
  if (!isa<TruncInst>(I)) {
    const APInt *C;
    if (!match(I.getOperand(1), m_APInt(C)))
      return nullptr;
    Wanted = I.getOpcode() == Instruction::And ? *C : Wanted.shl(*C);
  }
  if (!possibleBits(Input).intersects(Wanted))
    return Constant::getNullValue(I.getType());
  Value *Simpler = keepingBits(Input, Wanted);
  if (Simpler == Input || !mayApplyRule(I))
    return nullptr;
  I.setOperand(0, Simpler);
  I.dropPoisonGeneratingFlags();
  return &I;
}

static Value *needlessMask(Instruction &I, IRBuilderBase &) {
  const APInt *Mask;
  return match(I.getOperand(1), m_APInt(Mask)) &&
                 possibleBits(I.getOperand(0)).isSubsetOf(*Mask)
             ? I.getOperand(0)
             : nullptr;
}

static Value *combineShifts(Instruction &I, IRBuilderBase &Builder) {
  auto *Inner = dyn_cast<BinaryOperator>(I.getOperand(0));
  const APInt *First, *Second;
  unsigned Width = I.getType()->getScalarSizeInBits();
  if (!Inner || !Inner->isShift() ||
      !match(Inner->getOperand(1), m_APInt(First)) ||
      !match(I.getOperand(1), m_APInt(Second)) || First->uge(Width) ||
      Second->uge(Width))
    return nullptr;
  Value *X = Inner->getOperand(0);
  uint64_t Total = First->getZExtValue() + Second->getZExtValue();
  if (Inner->getOpcode() == I.getOpcode() && Total < Width)
    return Builder.CreateBinOp(Inner->getOpcode(), X,
                               ConstantInt::get(I.getType(), Total));
  if (*First != *Second)
    return nullptr;
  if (I.getOpcode() == Instruction::LShr &&
      Inner->getOpcode() == Instruction::Shl)
    return Builder.CreateAnd(X, APInt::getAllOnes(Width).lshr(*First));
  if (I.getOpcode() == Instruction::Shl &&
      Inner->getOpcode() != Instruction::Shl)
    return Builder.CreateAnd(X, APInt::getAllOnes(Width).shl(*First));
  return nullptr;
}

static Value *rejoinHalves(Instruction &I, IRBuilderBase &Builder) {
  Value *X;
  const APInt *First, *Second;
  return match(&I, m_Or(m_And(m_Value(X), m_APInt(First)),
                        m_And(m_Deferred(X), m_APInt(Second))))
             ? Builder.CreateAnd(X, *First | *Second)
             : nullptr;
}

static Value *knownNonNegative(Instruction &I, IRBuilderBase &Builder) {
  if (possibleBits(I.getOperand(0)).isNegative())
    return nullptr;
  return isa<SExtInst>(I) ? Builder.CreateZExt(I.getOperand(0), I.getType(), "",
                                               /*IsNonNeg=*/true)
                          : Builder.CreateLShr(I.getOperand(0), I.getOperand(1),
                                               "", I.isExact());
}

static Value *combineIntegerCasts(Instruction &I, IRBuilderBase &Builder) {
  auto *Inner = dyn_cast<CastInst>(I.getOperand(0));
  if (!Inner || !isa<ZExtInst, SExtInst, TruncInst>(Inner))
    return nullptr;
  Value *X = Inner->getOperand(0);
  if (isa<TruncInst>(Inner) && isa<ZExtInst>(I) && X->getType() == I.getType())
    return Builder.CreateAnd(
        X, APInt::getLowBitsSet(I.getType()->getScalarSizeInBits(),
                                Inner->getType()->getScalarSizeInBits()));
  if (isa<TruncInst>(I) || isa<ZExtInst>(Inner) ||
      Inner->getOpcode() == I.getOpcode())
    return Builder.CreateIntCast(X, I.getType(), isa<SExtInst>(Inner));
  return nullptr;
}

static Value *roundTrip(Instruction &I, IRBuilderBase &) {
  auto *Inner = dyn_cast<CastInst>(I.getOperand(0));
  if (I.getOperand(0)->getType() == I.getType())
    return I.getOperand(0);
  const DataLayout &Layout = I.getDataLayout();
  auto KeepsBits = [&](const CastInst &Cast) {
    return isa<BitCastInst, PtrToIntInst, IntToPtrInst>(Cast) &&
           Cast.isNoopCast(Layout) &&
           !Layout.isNonIntegralPointerType(Cast.getType()->getScalarType());
  };
  bool IsLossless = Inner && Inner->getSrcTy() == I.getType() &&
                    KeepsBits(*Inner) && KeepsBits(cast<CastInst>(I));
  return IsLossless ? Inner->getOperand(0) : nullptr;
}

static Value *roundTripPastFreeze(Instruction &I, IRBuilderBase &Builder) {
  Value *X;
  // The freeze must stay the only one, or its users could see different values.
  return match(I.getOperand(0), m_OneUse(m_Freeze(m_BitCast(m_Value(X))))) &&
                 X->getType() == I.getType()
             ? Builder.CreateFreeze(X)
             : nullptr;
}

ArrayRef<PeepholeRule> bitRules() {
  using I = Instruction;
  static const PeepholeRule Rules[] = {
      {"bits that are thrown away",
       {I::And, I::LShr, I::Trunc},
       ignoreUnusedBits},
      {"a mask that clears nothing", {I::And}, needlessMask},
      {"two shifts as one operation",
       {I::Shl, I::LShr, I::AShr},
       combineShifts},
      {"x & c | x & d = x & (c | d)", {I::Or}, rejoinHalves},
      {"two casts as one", {I::ZExt, I::SExt, I::Trunc}, combineIntegerCasts},
      {"a sign that is never set", {I::SExt, I::AShr}, knownNonNegative},
      {"a cast there and back",
       {I::BitCast, I::PtrToInt, I::IntToPtr},
       roundTrip},
      {"a cast there and back, past a freeze",
       {I::BitCast},
       roundTripPastFreeze}};
  return Rules;
}

} // namespace fixopt
