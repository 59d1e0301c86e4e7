// Rules for comparisons, and for the selects and branches that use them.
#include "Rules.h"

#include "Analysis/Value/Implications.h"
#include "llvm/Analysis/FloatingPointPredicateUtils.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/ConstantRange.h"
#include "llvm/IR/MDBuilder.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Support/KnownBits.h"
#include "llvm/Support/KnownFPClass.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

static CmpInst::Predicate predicateOf(Instruction &I) {
  return cast<CmpInst>(I).getPredicate();
}

/// A NaN is not equal to itself, so `x == x` and `x != x` stay for floats.
static Value *compareWithItself(Instruction &I, IRBuilderBase &) {
  bool Holds = CmpInst::isTrueWhenEqual(predicateOf(I));
  return I.getOperand(0) == I.getOperand(1) &&
                 (Holds || CmpInst::isFalseWhenEqual(predicateOf(I)))
             ? ConstantInt::getBool(I.getType(), Holds)
             : nullptr;
}

/// The outcome of \p Test, if \p Tested cannot be in the classes that give the
/// other. These are NaN, infinite, normal, subnormal and zero, with their
/// signs.
static Value *decideByClass(Instruction &Test, Value &Tested,
                            FPClassTest IfTrue, FPClassTest IfFalse) {
  KnownFPClass Known = computeKnownFPClass(&Tested, Test.getDataLayout());
  if (Known.isKnownNever(IfTrue))
    return ConstantInt::getFalse(Test.getType());
  return Known.isKnownNever(IfFalse) ? ConstantInt::getTrue(Test.getType())
                                     : nullptr;
}

/// As in `fabs(x) < 0`.
static Value *compareClasses(Instruction &I, IRBuilderBase &) {
  if (!isa<Constant>(I.getOperand(1)))
    return nullptr;
  auto [Tested, IfTrue, IfFalse] = fcmpImpliesClass(
      predicateOf(I), *I.getFunction(), I.getOperand(0), I.getOperand(1));
  return Tested ? decideByClass(I, *Tested, IfTrue, IfFalse) : nullptr;
}

/// As in `isnan((double)n)`.
static Value *testClasses(Instruction &I, IRBuilderBase &) {
  Value *Tested;
  uint64_t Mask;
  return match(&I, m_Intrinsic<Intrinsic::is_fpclass>(m_Value(Tested),
                                                      m_ConstantInt(Mask)))
             ? decideByClass(I, *Tested, FPClassTest(Mask), ~FPClassTest(Mask))
             : nullptr;
}

/// As in `(x | 1) == 4`, which no interval decides.
static Value *compareBits(Instruction &I, IRBuilderBase &) {
  const APInt *C;
  if (!cast<ICmpInst>(I).isEquality() ||
      !isa<BinaryOperator>(I.getOperand(0)) ||
      !match(I.getOperand(1), m_APInt(C)))
    return nullptr;
  std::optional<bool> Outcome =
      ICmpInst::compare(computeKnownBits(I.getOperand(0), I.getDataLayout()),
                        KnownBits::makeConstant(*C), predicateOf(I));
  return Outcome ? ConstantInt::getBool(I.getType(), *Outcome) : nullptr;
}

/// As in `x < y && y < x`, once its branches have become a select.
static Value *impliedSecondTest(Instruction &I, IRBuilderBase &) {
  Value *First, *Second;
  bool IsAnd = match(&I, m_LogicalAnd(m_Value(First), m_Value(Second)));
  if (!IsAnd && !match(&I, m_LogicalOr(m_Value(First), m_Value(Second))))
    return nullptr;
  // The second test matters only where the first has not settled the result.
  std::optional<bool> Outcome =
      isImpliedCondition(First, Second, I.getDataLayout(), IsAnd);
  if (!Outcome)
    return nullptr;
  return *Outcome == IsAnd ? First
                           : ConstantInt::getBool(I.getType(), *Outcome);
}

/// As in `x < y || x == y`. The result has no fast-math flags, so it is poison
/// only where the first test was.
static Value *joinComparisons(Instruction &I, IRBuilderBase &Builder) {
  Value *First, *Second;
  bool IsAnd = match(&I, m_LogicalAnd(m_Value(First), m_Value(Second)));
  if (!IsAnd && !match(&I, m_LogicalOr(m_Value(First), m_Value(Second))))
    return nullptr;
  auto *Model = dyn_cast<FCmpInst>(First);
  std::optional<unsigned> Other =
      Model ? relationsAccepted(*Second, *Model) : std::nullopt;
  if (!Other)
    return nullptr;
  auto Joined = CmpInst::Predicate(IsAnd ? Model->getPredicate() & *Other
                                         : Model->getPredicate() | *Other);
  if (Joined == CmpInst::FCMP_TRUE || Joined == CmpInst::FCMP_FALSE)
    return ConstantInt::getBool(I.getType(), Joined == CmpInst::FCMP_TRUE);
  return Builder.Insert(
      new FCmpInst(Joined, Model->getOperand(0), Model->getOperand(1)));
}

static Value *compareWithExtreme(Instruction &I, IRBuilderBase &) {
  const APInt *C;
  if (!match(I.getOperand(1), m_APInt(C)))
    return nullptr;
  ConstantRange Possible = ConstantRange::getFull(C->getBitWidth());
  if (auto *Cast = dyn_cast<CastInst>(I.getOperand(0));
      isa_and_nonnull<ZExtInst, SExtInst>(Cast))
    Possible = ConstantRange::getFull(Cast->getSrcTy()->getScalarSizeInBits())
                   .castOp(Cast->getOpcode(), C->getBitWidth());
  for (bool Outcome : {true, false})
    if (Possible.icmp(Outcome ? predicateOf(I)
                              : CmpInst::getInversePredicate(predicateOf(I)),
                      *C))
      return ConstantInt::getBool(I.getType(), Outcome);
  return nullptr;
}

static Value *compareBeforeExtending(Instruction &I, IRBuilderBase &Builder) {
  auto *Left = dyn_cast<CastInst>(I.getOperand(0));
  if (!isa_and_nonnull<ZExtInst, SExtInst>(Left))
    return nullptr;
  bool IsSigned = isa<SExtInst>(Left);
  unsigned Width = Left->getSrcTy()->getScalarSizeInBits();
  const APInt *C;
  Value *Narrow;
  auto *Right = dyn_cast<CastInst>(I.getOperand(1));
  if (Right && Right->getOpcode() == Left->getOpcode() &&
      Right->getSrcTy() == Left->getSrcTy())
    Narrow = Right->getOperand(0);
  else if (match(I.getOperand(1), m_APInt(C)) &&
           (IsSigned ? C->isSignedIntN(Width) : C->isIntN(Width)))
    Narrow = ConstantInt::get(Left->getSrcTy(), C->trunc(Width));
  else
    return nullptr;
  return Builder.CreateICmp(
      IsSigned ? predicateOf(I)
               : ICmpInst::getUnsignedPredicate(predicateOf(I)),
      Left->getOperand(0), Narrow);
}

static Value *compareTwoValued(Instruction &I, IRBuilderBase &Builder) {
  Value *Choice = I.getOperand(0);
  const APInt *C, *First, *Second;
  const APInt True(1, 1), False(1, 0);
  if (!match(I.getOperand(1), m_APInt(C)))
    return nullptr;
  if (C->getBitWidth() == 1) {
    First = &True;
    Second = &False;
  } else if (!match(I.getOperand(0), m_Select(m_Value(Choice), m_APInt(First),
                                              m_APInt(Second))) ||
             Choice->getType() != I.getType()) {
    return nullptr;
  }
  bool IfChosen = ICmpInst::compare(*First, *C, predicateOf(I));
  if (IfChosen == ICmpInst::compare(*Second, *C, predicateOf(I)))
    return ConstantInt::getBool(I.getType(), IfChosen);
  return IfChosen ? Choice : Builder.CreateNot(Choice);
}

static Value *solveEquality(Instruction &I, IRBuilderBase &Builder) {
  if (!cast<ICmpInst>(I).isEquality())
    return nullptr;
  Value *Left = I.getOperand(0), *Right = I.getOperand(1), *X, *Y;
  const APInt *C, *D;
  if (match(Right, m_Zero())) {
    if (match(Left, m_OneUse(m_Sub(m_Value(X), m_Value(Y)))) ||
        match(Left, m_OneUse(m_Xor(m_Value(X), m_Value(Y)))))
      return Builder.CreateICmp(predicateOf(I), X, Y);
    if (match(Left, m_Exact(m_Shr(m_Value(X), m_Value()))) ||
        match(Left, m_Exact(m_IDiv(m_Value(X), m_Value()))))
      return Builder.CreateICmp(predicateOf(I), X, Right);
  }
  if (match(Left, m_OneUse(m_Add(m_Value(X), m_APInt(C)))) &&
      match(Right, m_APInt(D)))
    return Builder.CreateICmp(predicateOf(I), X,
                              ConstantInt::get(X->getType(), *D - *C));
  const DataLayout &Layout = I.getDataLayout();
  if (match(Left, m_PtrToIntSameSize(Layout, m_Value(X))) &&
      match(Right, m_PtrToIntSameSize(Layout, m_Value(Y))) &&
      X->getType() == Y->getType() &&
      !Layout.isNonIntegralPointerType(X->getType()->getScalarType()))
    return Builder.CreateICmp(predicateOf(I), X, Y);
  return nullptr;
}

static Value *compareObjectWithNull(Instruction &I, IRBuilderBase &) {
  auto *Null = dyn_cast<ConstantPointerNull>(I.getOperand(1));
  if (!Null || !cast<ICmpInst>(I).isEquality() ||
      NullPointerIsDefined(I.getFunction(), Null->getType()->getAddressSpace()))
    return nullptr;
  const Value *Object = I.getOperand(0)->stripInBoundsOffsets();
  const auto *Parameter = dyn_cast<Argument>(Object);
  const auto *Call = dyn_cast<CallBase>(Object);
  bool IsNonNull =
      Object->getType() == Null->getType() &&
      (isa<AllocaInst>(Object) || (Parameter && Parameter->hasNonNullAttr()) ||
       (Call && Call->isReturnNonNull()));
  return IsNonNull ? ConstantInt::getBool(I.getType(),
                                          predicateOf(I) == CmpInst::ICMP_NE)
                   : nullptr;
}

static Value *invertComparison(Instruction &I, IRBuilderBase &Builder) {
  auto *Compare = dyn_cast<CmpInst>(I.getOperand(0));
  if (!Compare || !Compare->hasOneUse() || !match(I.getOperand(1), m_AllOnes()))
    return nullptr;
  auto *Opposite = cast<CmpInst>(Compare->clone());
  Opposite->setPredicate(Compare->getInversePredicate());
  return Builder.Insert(Opposite);
}

static Value *swapOnNegation(Instruction &I, IRBuilderBase &) {
  Value *Condition;
  if (!match(I.getOperand(0), m_Not(m_Value(Condition))) || !mayApplyRule(I))
    return nullptr;
  I.setOperand(0, Condition);
  if (auto *Branch = dyn_cast<BranchInst>(&I)) {
    Branch->swapSuccessors();
  } else {
    cast<SelectInst>(I).swapValues();
    I.swapProfMetadata();
  }
  return &I;
}

static Value *knownChoice(Instruction &I, IRBuilderBase &Builder) {
  Value *Condition = I.getOperand(0), *Then = I.getOperand(1),
        *Else = I.getOperand(2);
  if (Then == Else || match(Condition, m_One()) || isa<PoisonValue>(Else))
    return Then;
  if (match(Condition, m_Zero()) || isa<PoisonValue>(Then))
    return Else;
  if (!I.getType()->isIntegerTy())
    return nullptr;
  if (match(Then, m_One()) && match(Else, m_Zero()))
    return Builder.CreateZExt(Condition, I.getType());
  if (match(Then, m_Zero()) && match(Else, m_One()))
    return Builder.CreateZExt(Builder.CreateNot(Condition), I.getType());
  return nullptr;
}

static Value *minimumOrMaximum(Instruction &I, IRBuilderBase &Builder) {
  auto *Compare = dyn_cast<ICmpInst>(I.getOperand(0));
  if (!Compare || !I.getType()->isIntOrIntVectorTy())
    return nullptr;
  Value *Then = I.getOperand(1), *Else = I.getOperand(2);
  CmpInst::Predicate Predicate = Compare->getPredicate();
  if (Then == Compare->getOperand(1) && Else == Compare->getOperand(0))
    Predicate = Compare->getSwappedPredicate();
  else if (Then != Compare->getOperand(0) || Else != Compare->getOperand(1))
    return nullptr;
  if (Compare->isEquality())
    return Predicate == CmpInst::ICMP_EQ ? Else : Then;
  bool IsMinimum = ICmpInst::isLT(Predicate) || ICmpInst::isLE(Predicate);
  return Builder.CreateBinaryIntrinsic(
      Compare->isSigned() ? (IsMinimum ? Intrinsic::smin : Intrinsic::smax)
                          : (IsMinimum ? Intrinsic::umin : Intrinsic::umax),
      Then, Else);
}

/// Before the call goes, the branch that it is about gets weights.
static Value *lowerExpectation(Instruction &I, IRBuilderBase &) {
  Value *Actual;
  ConstantInt *Likely;
  if (!match(&I, m_Intrinsic<Intrinsic::expect>(m_Value(Actual),
                                                m_ConstantInt(Likely))) ||
      !mayApplyRule(I))
    return nullptr;
  for (User *Test : I.users()) {
    const APInt *C;
    CmpPredicate Predicate;
    if (!match(Test, m_ICmp(Predicate, m_Specific(&I), m_APInt(C))))
      continue;
    MDBuilder Weights(I.getContext());
    for (User *U : Test->users())
      if (auto *Branch = dyn_cast<BranchInst>(U);
          Branch && !Branch->hasMetadata(LLVMContext::MD_prof))
        Branch->setMetadata(LLVMContext::MD_prof,
                            ICmpInst::compare(Likely->getValue(), *C, Predicate)
                                ? Weights.createLikelyBranchWeights()
                                : Weights.createUnlikelyBranchWeights());
  }
  I.replaceAllUsesWith(Actual);
  return &I;
}

ArrayRef<PeepholeRule> comparisonRules() {
  using I = Instruction;
  static const PeepholeRule Rules[] = {
      {"x compared with x", {I::ICmp, I::FCmp}, compareWithItself},
      {"a comparison that a number's class decides", {I::FCmp}, compareClasses},
      {"a class that a number cannot have", {I::Call}, testClasses},
      {"an equation that one bit decides", {I::ICmp}, compareBits},
      {"a test that the one before it decides",
       {I::And, I::Or, I::Select},
       impliedSecondTest},
      {"two tests of the same numbers as one",
       {I::And, I::Or, I::Select},
       joinComparisons},
      {"a comparison that its type decides", {I::ICmp}, compareWithExtreme},
      {"a comparison of extended values", {I::ICmp}, compareBeforeExtending},
      {"a comparison of one of two constants", {I::ICmp}, compareTwoValued},
      {"an equation solved for x", {I::ICmp}, solveEquality},
      {"an object compared with null", {I::ICmp}, compareObjectWithNull},
      {"!(x < y) = x >= y", {I::Xor}, invertComparison},
      {"a choice with one outcome", {I::Select}, knownChoice},
      {"a negated condition", {I::Select, I::Br}, swapOnNegation},
      {"x < y ? x : y = min(x, y)", {I::Select}, minimumOrMaximum},
      {"an expectation as branch weights", {I::Call}, lowerExpectation}};
  return Rules;
}

} // namespace fixopt
