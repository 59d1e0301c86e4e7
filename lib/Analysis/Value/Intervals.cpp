#include "fixopt/Analysis/Value/Intervals.h"

#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

IntervalLattice IntervalDomain::latticeWith(ArrayRef<ConstantInt *> Limits) {
  SmallVector<int64_t> Thresholds;
  for (ConstantInt *Limit : Limits)
    for (const APInt &Near :
         {Limit->getValue() - 1, Limit->getValue(), Limit->getValue() + 1})
      Thresholds.push_back(Near.getSExtValue());
  return IntervalLattice(Thresholds);
}

static std::optional<ConstantRange> promisedRange(const llvm::Value &V) {
  if (const auto *Parameter = dyn_cast<Argument>(&V))
    return Parameter->getRange();
  if (const MDNode *Promise =
          cast<Instruction>(V).getMetadata(LLVMContext::MD_range))
    return getConstantRangeFromMetadata(*Promise);
  const auto *Call = dyn_cast<CallBase>(&V);
  return Call ? Call->getRange() : std::nullopt;
}

Interval IntervalDomain::opaque(llvm::Value &V,
                                ArrayRef<Interval> Operands) const {
  Interval Result = Outside && isa<Argument, CallBase, LoadInst>(V)
                        ? Outside(V, Operands)
                        : unknown(V.getType());
  if (std::optional<ConstantRange> Promise = promisedRange(V);
      Promise && !Promise->isEmptySet()) {
    Wide Low = Promise->getLower().getZExtValue();
    Wide Length =
        (Promise->getUpper() - Promise->getLower() - 1).getZExtValue();
    Result = Result.intersect(
        Interval::wrapped(Promise->getBitWidth(), Low, Low + Length));
  }
  return Result;
}

Interval IntervalDomain::ofSource(llvm::Value &Source) const {
  if (auto *Number = dyn_cast<ConstantInt>(&Source))
    return Interval::of(Number->getValue());
  return isa<Argument>(Source) ? opaque(Source, {}) : unknown(Source.getType());
}

Interval IntervalDomain::transfer(Instruction &I,
                                  ArrayRef<Interval> Operands) const {
  if (I.getNumOperands() == 0 || !tracks(I.getOperand(0)->getType()))
    return opaque(I, Operands);
  if (auto *Binary = dyn_cast<BinaryOperator>(&I)) {
    NoWrap Flags;
    constexpr unsigned StepBits = 13;
    auto *Amount = dyn_cast<ConstantInt>(I.getOperand(1));
    bool IsStep = (I.getOpcode() == Instruction::Add ||
                   I.getOpcode() == Instruction::Sub) &&
                  Amount && Amount->getValue().isSignedIntN(StepBits);
    if (isa<OverflowingBinaryOperator>(I) && (IsStep || !ToleratesOverflow))
      Flags = {I.hasNoSignedWrap(), I.hasNoUnsignedWrap()};
    return applyBinary(Binary->getOpcode(), Operands[0], Operands[1], Flags);
  }
  if (auto *Cast = dyn_cast<CastInst>(&I))
    return applyCast(Cast->getOpcode(), Operands[0],
                     I.getType()->getIntegerBitWidth());
  if (auto *Compare = dyn_cast<ICmpInst>(&I))
    return applyComparison(Compare->getPredicate(), Operands[0], Operands[1]);
  if (isa<SelectInst>(I)) {
    Interval Result;
    for (unsigned Arm : {1, 2})
      if (Operands[0].contains(Interval::of(APInt(1, Arm == 1))))
        Result = Result.unite(Operands[Arm]);
    return Result;
  }
  if (auto *Call = dyn_cast<IntrinsicInst>(&I)) {
    if (Call->getIntrinsicID() == Intrinsic::expect)
      return Operands[0];
    // With this flag, the magnitude of the least number is poison.
    if (Call->getIntrinsicID() == Intrinsic::abs &&
        cast<ConstantInt>(Call->getArgOperand(1))->isOne()) {
      unsigned Width = I.getType()->getIntegerBitWidth();
      return applyIntrinsic(Intrinsic::abs, Operands[0], Operands[1])
          ->intersect(Interval::clamped(Width, true, 0, maxIntN(Width)));
    }
    if (std::optional<Interval> Result =
            applyIntrinsic(Call->getIntrinsicID(), Operands[0], Operands[1]))
      return *Result;
  }
  // This includes freeze, which makes any number out of poison.
  return opaque(I, Operands);
}

Interval IntervalDomain::refineByCases(const Interval &V,
                                       ArrayRef<ConstantInt *> Cases,
                                       bool IsOneOf) {
  Interval Result = IsOneOf ? Interval() : V;
  auto Exclude = [&](ConstantInt *Case) {
    Result = refineInterval(Result, CmpInst::ICMP_NE,
                            Interval::of(Case->getValue()));
  };
  if (IsOneOf) {
    for (ConstantInt *Case : Cases)
      Result = Result.unite(V.intersect(Interval::of(Case->getValue())));
  } else {
    // Only the ends of a range can go, so each end takes a pass of its own.
    for_each(Cases, Exclude);
    for_each(reverse(Cases), Exclude);
  }
  return Result;
}

Interval IntervalDomain::refineOperand(Instruction &I, const Interval &Operand,
                                       const Interval &Result) {
  if (auto *Cast = dyn_cast<CastInst>(&I)) {
    Interval Reachable =
        Result.intersect(applyCast(Cast->getOpcode(), Operand, Result.width()));
    return Operand.intersect(
        applyCast(Instruction::Trunc, Reachable, Operand.width()));
  }
  assert((I.getOpcode() == Instruction::Add ||
          I.getOpcode() == Instruction::Sub) &&
         "no other operation is inverted");
  Interval Step = Interval::of(cast<ConstantInt>(I.getOperand(1))->getValue());
  return Operand.intersect(applyBinary(
      I.getOpcode() == Instruction::Add ? Instruction::Sub : Instruction::Add,
      Result, Step));
}

} // namespace fixopt
