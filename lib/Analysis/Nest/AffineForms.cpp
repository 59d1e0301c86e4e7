#include "AffineForms.h"

#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Operator.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxDepth = 24, MaxTerms = 24, MaxDegree = 4;

/// Small enough that products of two, and all the tests at run time, are exact.
static bool isModest(const Polynomial &P) {
  return P.terms().size() <= MaxTerms &&
         all_of(P.terms(), [](const Polynomial::Term &T) {
           return T.first.size() <= MaxDegree &&
                  isIntN(T.first.size() < 3 ? 28 : 16, T.second);
         });
}

std::optional<AffineForm> AffineForms::of(Value *V) {
  if (auto It = Defined.find(V); It != Defined.end())
    return It->second;
  if (auto It = Known.find(V); It != Known.end())
    return It->second;
  ++Depth;
  std::optional<AffineForm> Form = compute(V);
  --Depth;
  return Known[V] = Form;
}

std::optional<AffineForm> AffineForms::compute(Value *V) {
  if (!arithmeticWidth(V->getType(), Layout) || isa<UndefValue>(V))
    return std::nullopt;
  if (auto *Number = dyn_cast<ConstantInt>(V))
    return isModest(Number->getSExtValue())
               ? std::optional(
                     AffineForm{Number->getSExtValue(), nullptr, true})
               : std::nullopt;

  std::optional<AffineForm> Form;
  if (auto *Step = dyn_cast<GEPOperator>(V); Step && Depth < MaxDepth) {
    std::optional<AffineForm> Base = of(Step->getPointerOperand());
    if ((Form = Base ? offsetOf(*Step) : std::nullopt))
      Form = {Base->Number + Form->Number, Base->Base, true};
  } else if (isa<Instruction>(V) && Depth < MaxDepth) {
    Form = ofOperation(*cast<Instruction>(V));
  }
  if (Form && !isModest(Form->Number))
    Form.reset();
  // A fixed value that may have wrapped is better taken as it comes, but for
  // "n + 1", which has to stay related to n.
  bool IsOffset = isa<AddOperator>(V) &&
                  isa<ConstantInt>(cast<AddOperator>(V)->getOperand(1));
  if (Form && (Form->IsExact || IsOffset || N.hasCounter(Form->Number)))
    return Form;
  if (!makeInvariant(V))
    return Form;
  V = firstAlike(V);
  if (V->getType()->isPointerTy())
    return AffineForm{0, V, true};
  auto [It, IsNew] = Parameters.try_emplace(V, N.Symbols.size());
  if (IsNew)
    N.Symbols.push_back({V});
  return AffineForm{Polynomial::symbol(It->second), nullptr, true};
}

std::optional<AffineForm> AffineForms::offsetOf(GEPOperator &Step) {
  unsigned Width = arithmeticWidth(Step.getType(), Layout);
  SmallMapVector<Value *, APInt, 4> Indices;
  APInt Offset(Width, 0);
  if (!Step.collectOffset(Layout, Width, Indices, Offset) ||
      !isModest(Offset.getSExtValue()))
    return std::nullopt;
  AffineForm Sum{Offset.getSExtValue(), nullptr, true};
  for (auto &[Index, Scale] : Indices) {
    std::optional<Polynomial> Part = exactly(Index, /*IsSigned=*/true);
    if (!Part || !isModest(Scale.getSExtValue()))
      return std::nullopt;
    Sum.Number = Sum.Number + *Part * Scale.getSExtValue();
  }
  return Sum;
}

std::optional<AffineForm> AffineForms::ofOperation(Instruction &I) {
  if (isa<SExtInst, ZExtInst>(I)) {
    std::optional<Polynomial> Number =
        exactly(I.getOperand(0), isa<SExtInst>(I) || I.hasNonNeg());
    return Number ? std::optional(AffineForm{*Number, nullptr, true})
                  : std::nullopt;
  }
  if (auto *Phi = dyn_cast<PHINode>(&I))
    return Phi->getNumIncomingValues() == 1 ? of(Phi->getIncomingValue(0))
                                            : std::nullopt;
  auto *Union = dyn_cast<PossiblyDisjointInst>(&I);
  auto *Second =
      isa<BinaryOperator>(I) ? dyn_cast<ConstantInt>(I.getOperand(1)) : nullptr;
  bool IsComplement =
      I.getOpcode() == Instruction::Xor && Second && Second->isMinusOne();
  if (!IsComplement && !(Union && Union->isDisjoint()) &&
      !isa<OverflowingBinaryOperator, TruncInst>(I))
    return std::nullopt;
  std::optional<AffineForm> Left = of(I.getOperand(0)),
                            Right =
                                isa<TruncInst>(I) ? Left : of(I.getOperand(1));
  if (!Left || !Right ||
      (I.getOpcode() == Instruction::Shl &&
       (!Second || Second->getValue().uge(28))))
    return std::nullopt;

  AffineForm Result{Left->Number + Right->Number};
  if (isa<TruncInst>(I))
    Result.Number = Left->Number;
  else if (IsComplement)
    Result.Number = Polynomial(-1) - Left->Number;
  else if (I.getOpcode() == Instruction::Sub)
    Result.Number = Left->Number - Right->Number;
  else if (I.getOpcode() == Instruction::Mul)
    Result.Number = Left->Number * Right->Number;
  else if (I.getOpcode() == Instruction::Shl)
    Result.Number = Left->Number * (int64_t(1) << Second->getZExtValue());
  // Whatever the nest uses of 64-bit arithmetic is held to far smaller values.
  Result.IsExact = Left->IsExact && Right->IsExact &&
                   (I.getType()->isIntegerTy(64) || IsComplement || Union ||
                    I.hasNoSignedWrap());
  return Result;
}

std::optional<Polynomial> AffineForms::exactly(const AffineForm &Form,
                                               Type *Type, bool IsSigned,
                                               const Nest::Context &Where) {
  unsigned Width = std::min(arithmeticWidth(Type, Layout), 48U);
  if (Form.Base)
    return Form.Number;
  bool Fits =
      (Form.IsExact ||
       N.require(Polynomial(IsSigned ? maxIntN(Width) : maxUIntN(Width)) -
                     Form.Number,
                 Where)) &&
      (IsSigned ? Form.IsExact || N.require(Form.Number - minIntN(Width), Where)
                : N.require(Form.Number, Where));
  return Fits ? std::optional(Form.Number) : std::nullopt;
}

std::optional<Polynomial> AffineForms::exactly(Value *V, bool IsSigned) {
  std::optional<AffineForm> Form = of(V);
  return Form ? exactly(*Form, V->getType(), IsSigned, Here) : std::nullopt;
}

std::optional<AffineForm> AffineForms::stepOf(PHINode &Phi,
                                              const NaturalLoop &Loop) {
  AffineForm Step{0, nullptr, true};
  Value *V = Phi.getIncomingValueForBlock(Loop.latch());
  for (unsigned Count = 0; V != &Phi; ++Count) {
    auto *I = dyn_cast<Instruction>(V);
    if (!I || Count == MaxDepth || Loop.isInvariant(I) ||
        I->getNumOperands() < 2)
      return std::nullopt;
    unsigned Side =
        I->getOpcode() == Instruction::Add &&
        (I->getOperand(1) == &Phi || Loop.isInvariant(I->getOperand(0)));
    // Casts of an invariant may still be inside the loop.
    auto IsFixed = [&](Value *Amount) {
      return Loop.isInvariant(isa<CastInst>(Amount)
                                  ? cast<CastInst>(Amount)->getOperand(0)
                                  : Amount);
    };
    std::optional<AffineForm> Part;
    if (isa<GetElementPtrInst>(I) && all_of(drop_begin(I->operands()), IsFixed))
      Part = offsetOf(*cast<GEPOperator>(I));
    else if ((I->getOpcode() == Instruction::Add ||
              I->getOpcode() == Instruction::Sub) &&
             IsFixed(I->getOperand(1 - Side)))
      Part = of(I->getOperand(1 - Side));
    if (!Part || N.hasCounter(Part->Number))
      return std::nullopt;
    Step.Number = I->getOpcode() == Instruction::Sub
                      ? Step.Number - Part->Number
                      : Step.Number + Part->Number;
    Step.IsExact &= Part->IsExact &&
                    (isa<GetElementPtrInst>(I) ||
                     I->getType()->isIntegerTy(64) || I->hasNoSignedWrap());
    V = I->getOperand(Side);
  }
  return Step;
}

bool AffineForms::canBeInvariant(Value *V, unsigned Levels) const {
  if (isInvariant(V))
    return true;
  auto &I = *cast<Instruction>(V);
  auto *Load = dyn_cast<LoadInst>(&I);
  if (Levels == 0 || !(Load ? Load->isSimple()
                            : isPureExpression(I) && !I.mayHaveSideEffects()))
    return false;
  // What may trap can go early only if the nest is sure to come to it.
  if (!isSafeToSpeculativelyExecute(&I)) {
    auto Place = Places.find(&I);
    if (Place == Places.end() || !Place->second.Conditions.empty() ||
        any_of(Place->second.Domain, [&](const Polynomial &C) {
          return any_of(C.terms(), [&](const Polynomial::Term &T) {
            return N.hasCounter(Polynomial::of(T)) && std::abs(T.second) != 1;
          });
        }))
      return false;
  }
  return all_of(I.operands(), [&](Value *Operand) {
    return canBeInvariant(Operand, Levels - 1);
  });
}

bool AffineForms::makeInvariant(Value *V) {
  constexpr unsigned MaxLevels = 8;
  if (!canBeInvariant(V, MaxLevels))
    return false;
  if (isInvariant(V))
    return true;
  auto &I = *cast<Instruction>(V);
  std::optional<Constraints> Needs = Constraints();
  if (!isSafeToSpeculativelyExecute(&I))
    Needs = eliminate(Places.at(&I).Domain, Places.at(&I).Counters);
  if (!Needs || !all_of(I.operands(),
                        [&](Value *Operand) { return makeInvariant(Operand); }))
    return false;
  for (const Nest::Invariant &Earlier : N.Invariants)
    if (I.isSameOperationAs(Earlier.I) &&
        I.hasSameSubclassOptionalData(Earlier.I) &&
        all_of(zip(I.operands(), Earlier.I->operands()), [&](auto Pair) {
          return firstAlike(std::get<0>(Pair)) == firstAlike(std::get<1>(Pair));
        }))
      Alike.try_emplace(V, Earlier.I);
  Hoisted.insert(V);
  N.Invariants.push_back({&I, *Needs});
  return true;
}

} // namespace fixopt
