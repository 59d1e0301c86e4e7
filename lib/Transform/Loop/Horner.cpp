#include "Expansion.h"

#include "../Counters.h"
#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Remarks.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

static bool isFusedSum(const Instruction &I) {
  const auto *Call = dyn_cast<IntrinsicInst>(&I);
  return Call && Call->getIntrinsicID() == Intrinsic::fmuladd;
}

static bool isSum(const Instruction &I) {
  return isFusedSum(I) || is_contained({Instruction::Add, Instruction::Sub,
                                        Instruction::FAdd, Instruction::FSub},
                                       I.getOpcode());
}

static bool isProduct(const Instruction &I) {
  return isFusedSum(I) || I.getOpcode() == Instruction::Mul ||
         I.getOpcode() == Instruction::FMul;
}

/// Whether \p I obeys the laws of a ring.
static bool isRingOperation(const Instruction &I) {
  if (!isSum(I) && !isProduct(I))
    return I.getOpcode() == Instruction::Shl && I.getType()->isIntegerTy() &&
           I.getType()->getIntegerBitWidth() <= 64 &&
           isa<ConstantInt>(I.getOperand(1)) &&
           cast<ConstantInt>(I.getOperand(1))->getValue().ult(62);
  if (I.getType()->isFloatingPointTy())
    return I.hasAllowReassoc() && I.hasNoSignedZeros();
  return I.getType()->isIntegerTy() && I.getType()->getIntegerBitWidth() <= 64;
}

namespace {

/// The polynomial that a sum and the operations below it in its block compute.
class Formula {
public:
  explicit Formula(Instruction &Root) : Root(Root), Whole(read(&Root)) {}

  bool gainsFromHornerForm() const {
    bool HasPower = any_of(seq<unsigned>(Leaves.size()), [&](unsigned Leaf) {
      return Whole.degreeIn(Leaf) > 1;
    });
    return IsComplete && HasPower &&
           multiplicationsIn(Whole) < multiplicationsFreed();
  }

  Value *build() const {
    assert(IsComplete && "the polynomial is that of the whole sum");
    IRBuilder<> Builder(&Root);
    Builder.setFastMathFlags(Flags);
    return expand(
        Whole, Root.getType(), [&](unsigned Leaf) { return Leaves[Leaf]; },
        Builder);
  }

private:
  static constexpr unsigned MaxOperations = 100, MaxTerms = 40;

  Polynomial read(Value *V) {
    if (auto *Number = dyn_cast<ConstantInt>(V))
      return Number->getSExtValue();
    if (auto It = Read.find(V); It != Read.end())
      return It->second;
    auto *I = dyn_cast<Instruction>(V);
    if (!I || I->getParent() != Root.getParent() || !isRingOperation(*I) ||
        Visited++ >= MaxOperations) {
      Leaves.push_back(V);
      return Read[V] = Polynomial::symbol(Leaves.size() - 1);
    }
    if (isa<FPMathOperator>(I))
      Flags &= I->getFastMathFlags();
    Polynomial Left = read(I->getOperand(0)), Right = read(I->getOperand(1));
    Polynomial Result = isProduct(*I) ? Left * Right
                        : !isSum(*I)
                            ? Left * (int64_t(1) << Right.constantTerm())
                        : I->getOpcode() == Instruction::Add ||
                                I->getOpcode() == Instruction::FAdd
                            ? Left + Right
                            : Left - Right;
    if (isFusedSum(*I))
      Result = Result + read(I->getOperand(2));
    // Coefficients wrap, which a floating-point number does not.
    IsComplete &= Result.terms().size() <= MaxTerms &&
                  all_of(Result.terms(), [&](const Polynomial::Term &T) {
                    return T.first.size() <= MaxTerms &&
                           (V->getType()->isIntegerTy() || isInt<12>(T.second));
                  });
    Operations.push_back(I);
    return Read[V] = IsComplete ? Result : Polynomial();
  }

  unsigned multiplicationsFreed() const {
    SmallPtrSet<const User *, 16> Freed;
    unsigned Count = 0;
    for (Instruction *I : reverse(Operations))
      if (I == &Root || all_of(I->users(), [&](const User *U) {
            return Freed.contains(U);
          })) {
        Freed.insert(I);
        Count += isProduct(*I) || !isSum(*I);
      }
    return Count;
  }

  Instruction &Root;
  SmallVector<Value *> Leaves;
  SmallVector<Instruction *> Operations;
  DenseMap<Value *, Polynomial> Read;
  FastMathFlags Flags = FastMathFlags::getFast();
  unsigned Visited = 0;
  bool IsComplete = true;
  Polynomial Whole;
};

} // namespace

/// The last sum of a chain that holds a product.
static bool isRoot(const Instruction &I) {
  auto IsPart = [&](const Value *V) {
    const auto *Other = dyn_cast<Instruction>(V);
    return Other && Other->getParent() == I.getParent() &&
           isRingOperation(*Other);
  };
  return isSum(I) && isRingOperation(I) && any_of(I.operands(), IsPart) &&
         !I.use_empty() &&
         !(I.hasOneUse() && IsPart(I.user_back()) && isSum(*I.user_back()));
}

bool applyHornerForm(const ControlFlow &Flow, const char *Pass) {
  SmallVector<WeakTrackingVH> Dead;
  for (BasicBlock *Block : Flow.blocks())
    for (Instruction &I : *Block) {
      if (!isRoot(I))
        continue;
      if (Formula Sum(I); Sum.gainsFromHornerForm() && shouldRewrite(Pass, I)) {
        remarkApplied(Pass, "Horner", I,
                      "evaluated a polynomial in Horner form");
        I.replaceAllUsesWith(Sum.build());
        Dead.emplace_back(&I);
      }
    }
  bool Changed = !Dead.empty();
  RecursivelyDeleteTriviallyDeadInstructionsPermissive(Dead);
  return Changed;
}

} // namespace fixopt
