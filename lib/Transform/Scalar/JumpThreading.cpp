#include "BranchRemoval.h"

#include "../Counters.h"
#include "../Duplication.h"
#include "fixopt/Analysis/Value/Constants.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxCopiedInstructions = 6, MaxPhis = 16,
                          MaxPredecessors = 64;

namespace {

/// Evaluates a block's instructions as they are on entry from one predecessor.
class EdgeEvaluator {
public:
  EdgeEvaluator(BasicBlock &From, BasicBlock &Block)
      : From(From), Block(Block) {}

  Constant *evaluate(Value *V, unsigned Depth = 4) const {
    if (Value *Before = nameBefore(V)) {
      if (auto *Known = dyn_cast<Constant>(Before))
        return isa<UndefValue>(Known) ? nullptr : Known;
      return outcomeOf([&](Value *Test) { return Test == Before ? 1 : 0; });
    }
    auto *I = cast<Instruction>(V);
    if (Depth == 0 || !isa<CmpInst, CastInst, BinaryOperator, SelectInst>(I))
      return nullptr;
    SmallVector<Constant *, 3> Operands;
    for (Value *Operand : I->operands())
      Operands.push_back(evaluate(Operand, Depth - 1));
    if (!is_contained(Operands, nullptr))
      return foldExactly(*I, Operands, nullptr);
    return isa<ICmpInst>(I) ? repeatedComparison(*cast<ICmpInst>(I)) : nullptr;
  }

private:
  /// Null if \p V is only computed in the block.
  Value *nameBefore(Value *V) const {
    auto *I = dyn_cast<Instruction>(V);
    if (!I || I->getParent() != &Block)
      return V;
    return isa<PHINode>(I) ? cast<PHINode>(I)->getIncomingValueForBlock(&From)
                           : nullptr;
  }

  Constant *repeatedComparison(ICmpInst &Compare) const {
    Value *Left = nameBefore(Compare.getOperand(0)),
          *Right = nameBefore(Compare.getOperand(1));
    return outcomeOf([&](Value *Test) {
      auto *Earlier = dyn_cast<ICmpInst>(Test);
      if (!Earlier || Earlier->getOperand(0) != Left ||
          Earlier->getOperand(1) != Right)
        return 0;
      return Earlier->getPredicate() == Compare.getPredicate()          ? 1
             : Earlier->getPredicate() == Compare.getInversePredicate() ? -1
                                                                        : 0;
    });
  }

  /// Looks at the branches just before the edge. \p Relation is 1 for a test
  /// that equals the wanted value, -1 for its opposite, and otherwise 0.
  Constant *outcomeOf(function_ref<int(Value *)> Relation) const {
    BasicBlock *Below = &Block, *Above = &From;
    for (unsigned Steps = 3; Above && Steps--;
         Below = Above, Above = Above->getSinglePredecessor()) {
      auto *Branch = dyn_cast<BranchInst>(Above->getTerminator());
      if (Branch && !Above->getUniqueSuccessor())
        if (int Sign = Relation(Branch->getCondition()))
          return ConstantInt::getBool(Block.getContext(),
                                      (Branch->getSuccessor(0) == Below) ==
                                          (Sign > 0));
    }
    return nullptr;
  }

  BasicBlock &From, &Block;
};

} // namespace

static bool isShort(const BasicBlock &Block) {
  unsigned Phis = 0, Others = 0;
  for (const Instruction &I : Block) {
    Phis += isa<PHINode>(I);
    Others += !isa<PHINode, LifetimeIntrinsic>(I) && !I.isTerminator();
    if (Phis > MaxPhis ||
        Others > (Block.getParent()->hasOptSize() ? 1 : MaxCopiedInstructions))
      return false;
  }
  return true;
}

static BasicBlock *targetFrom(BasicBlock &From, BasicBlock &Block) {
  Instruction *Last = Block.getTerminator();
  auto *Outcome = dyn_cast_or_null<ConstantInt>(
      EdgeEvaluator(From, Block).evaluate(Last->getOperand(0)));
  if (!Outcome || !isa<BranchInst, SwitchInst>(From.getTerminator()))
    return nullptr;
  if (auto *Switch = dyn_cast<SwitchInst>(Last))
    return Switch->findCaseValue(Outcome)->getCaseSuccessor();
  return Last->getSuccessor(Outcome->isZero());
}

bool threadJumps(BasicBlock &Block) {
  if (Block.getTerminator()->getNumSuccessors() < 2 ||
      !Block.hasNPredecessorsOrMore(2) ||
      Block.hasNPredecessorsOrMore(MaxPredecessors) || !isShort(Block) ||
      !canDuplicate(Block))
    return false;
  bool Changed = false;
  for (BasicBlock *From :
       SmallSetVector<BasicBlock *, 8>(from_range, predecessors(&Block))) {
    if (Block.getUniquePredecessor())
      break;
    BasicBlock *Target = From == &Block ? nullptr : targetFrom(*From, Block);
    if (Target && Target != &Block &&
        shouldRewrite(SimplifyCFGPass::Name, *Block.getTerminator())) {
      duplicateForEdge(*From, Block, Target);
      Changed = true;
    }
  }
  return Changed;
}

} // namespace fixopt
