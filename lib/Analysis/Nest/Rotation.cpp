#include "Rotation.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace fixopt {

int64_t modulusOf(const Instruction &I) {
  if (isa<TruncInst>(I))
    return I.getType()->isIntegerTy(1) ? 2 : 0;
  const auto *Second = isa<BinaryOperator>(I) && I.getType()->isIntegerTy()
                           ? dyn_cast<ConstantInt>(I.getOperand(1))
                           : nullptr;
  if (!Second || !Second->getValue().isStrictlyPositive() ||
      Second->getValue().getActiveBits() > 28)
    return 0;
  switch (I.getOpcode()) {
  case Instruction::And:
    return int64_t(NextPowerOf2(Second->getZExtValue()));
  case Instruction::URem:
  case Instruction::SRem:
    return Second->getSExtValue();
  default:
    return 0;
  }
}

/// Whether \p Branch, in \p Loop itself, has an inner loop in one of its arms.
static bool guardsInnerLoop(const BranchInst &Branch, const NaturalLoop &Loop) {
  const ControlFlow &Flow = Loop.flow();
  unsigned Own = Flow.index(Branch);
  if (Flow.loops().loopOf(Own) != Loop.index() || Loop.isExiting(Own))
    return false;
  return any_of(Loop.members(), [&](unsigned Inner) {
    return Inner != Own && Flow.loops().isHeader(Inner) &&
           any_of(Flow.successors(Own), [&](unsigned Arm) {
             return (Arm == Inner || Flow.block(Arm)->getSinglePredecessor()) &&
                    Flow.dominators().dominates(Arm, Inner);
           });
  });
}

Influence influenceOf(ArrayRef<const Value *> Values, const NaturalLoop &Loop) {
  Influence Found;
  SmallSetVector<const Value *, 16> Reached(Values.begin(), Values.end());
  for (unsigned Next = 0; Next < Reached.size(); ++Next)
    for (const User *U : Reached[Next]->users()) {
      if (Loop.isInvariant(U))
        continue;
      if (isa<LoadInst, StoreInst>(U)) {
        Found.OnAddress |= getLoadStorePointerOperand(U) == Reached[Next];
      } else if (const auto *Branch = dyn_cast<BranchInst>(U)) {
        Found.OnInnerLoop |= guardsInnerLoop(*Branch, Loop);
        // The phis where the arms meet are selects in all but name.
        for (const BasicBlock *Arm : Branch->successors())
          if (const BasicBlock *Join = Arm->getSingleSuccessor();
              Join && Join != Loop.header() && Loop.contains(Join))
            Reached.insert_range(make_pointer_range(Join->phis()));
      } else {
        Reached.insert(U);
      }
    }
  return Found;
}

/// The phi of \p Loop's header that \p V is computed from, with the help of
/// constants alone. Null if there is none.
static const PHINode *variableBehind(const Value *V, const NaturalLoop &Loop) {
  constexpr unsigned MaxSteps = 8;
  for (unsigned Step = 0; Step < MaxSteps && !Loop.isInvariant(V); ++Step) {
    const auto *I = cast<Instruction>(V);
    if (isa<PHINode>(I) && I->getParent() == Loop.header())
      return cast<PHINode>(I);
    const Use *Varying = find_if_not(I->operands(), IsaPred<Constant>);
    if (isa<LoadInst, CallBase>(I) || Varying == I->op_end())
      break;
    V = *Varying;
  }
  return nullptr;
}

/// Whether the next value of \p Phi is another variable, or a function of its
/// own constant start that is not just a step forwards.
static bool isSwappedOrToggled(const PHINode &Phi, const NaturalLoop &Loop) {
  const Value *Next = Phi.getIncomingValueForBlock(Loop.latch());
  const PHINode *Source = variableBehind(Next, Loop);
  if (!Source || Source != &Phi)
    return Source && (Source == Next || Phi.getType()->isIntegerTy());
  return isa<ConstantInt>(Phi.getIncomingValueForBlock(Loop.entering())) &&
         cast<Instruction>(Next)->getOpcode() != Instruction::Add;
}

Influence influenceOfRotation(const NaturalLoop &Loop) {
  if (Loop.flow().loops().isInnermost(Loop.index()) || !Loop.latch() ||
      !Loop.entering())
    return {};
  SmallVector<const Value *> Periodic;
  for (const PHINode &Phi : Loop.header()->phis())
    if (isSwappedOrToggled(Phi, Loop))
      Periodic.push_back(&Phi);
  for (const BasicBlock *Block : Loop.blocks())
    for (const Instruction &I : *Block) {
      // LLVM turns (t & 1) << 10 into (t << 10) & 1024.
      int64_t Modulus = modulusOf(I);
      bool IsShort =
          Modulus <= MaxPeriod ||
          (I.getOpcode() == Instruction::And &&
           cast<ConstantInt>(I.getOperand(1))->getValue().isPowerOf2());
      if (Modulus && IsShort && variableBehind(I.getOperand(0), Loop))
        Periodic.push_back(&I);
    }
  return influenceOf(Periodic, Loop);
}

} // namespace fixopt
