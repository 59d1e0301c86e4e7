#include "Folding.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "Analysis/Semantics/Copying.h"
#include "fixopt/Analysis/Remarks.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

static bool removeEdges(BasicBlock &Block,
                        const SmallPtrSetImpl<BasicBlock *> &Dead) {
  if (auto *Branch = dyn_cast<BranchInst>(Block.getTerminator());
      Branch && Branch->isConditional()) {
    Branch->setCondition(ConstantInt::getBool(
        Block.getContext(), Dead.contains(Branch->getSuccessor(1))));
    return ConstantFoldTerminator(&Block);
  }
  auto *Switch = dyn_cast<SwitchInst>(Block.getTerminator());
  if (!Switch)
    return false;
  bool Changed = false;
  {
    SwitchInstProfUpdateWrapper Cases(*Switch);
    for (auto Case = Switch->case_begin(); Case != Switch->case_end();) {
      if (!Dead.contains(Case->getCaseSuccessor())) {
        ++Case;
        continue;
      }
      Case->getCaseSuccessor()->removePredecessor(&Block);
      Case = Cases.removeCase(Case);
      Changed = true;
    }
  }
  BasicBlock *Default = Switch->getDefaultDest();
  if (Dead.contains(Default) && !isa<UnreachableInst>(Default->front())) {
    Default->removePredecessor(&Block);
    BasicBlock *Nowhere =
        BasicBlock::Create(Block.getContext(), "no.default", Block.getParent());
    (new UnreachableInst(Block.getContext(), Nowhere))
        ->setDebugLoc(Switch->getDebugLoc());
    Switch->setDefaultDest(Nowhere);
    Changed = true;
  }
  return ConstantFoldTerminator(&Block) || Changed;
}

/// The compiler treats some functions specially once a call names them.
static bool mayTakeConstant(const Use &U, const Constant &Known) {
  assert(U->getType() == Known.getType() && "a fact has its value's type");
  const auto *Call = dyn_cast<CallBase>(U.getUser());
  const auto *Target = dyn_cast<Function>(&Known);
  return !Target || !Call || !Call->isCallee(&U) ||
         mayCallByName(*Call->getFunction(), *Target);
}

/// A phi would have to load the constant where it has the value at hand, and
/// would no longer show that its inputs are one value.
static bool gainsFromConstant(const Use &U) {
  const auto *Phi = dyn_cast<PHINode>(U.getUser());
  return !Phi || (Phi->getType()->isIntegerTy(1) && !Phi->hasConstantValue());
}

Change FoldingPlan::apply(Function &F, const char *Pass) const {
  Change Total = Change::None;
  for (auto [U, Known] : Operands) {
    auto *User = cast<Instruction>(U->getUser());
    if (*U == Known || !canReplaceUses(**U) || !mayTakeConstant(*U, *Known) ||
        !gainsFromConstant(*U) || !shouldRewrite(Pass, *User))
      continue;
    // A switch may lead to a phi several times, and those inputs must agree.
    if (auto *Phi = dyn_cast<PHINode>(User))
      Phi->setIncomingValueForBlock(Phi->getIncomingBlock(*U), Known);
    else
      U->set(Known);
    Total = Change::Instructions;
  }
  std::vector<Instruction *> Dead;
  SmallVector<BasicBlock *> Decided;
  for (auto [I, Known] : Results) {
    bool IsRemovable = wouldInstructionBeTriviallyDead(I);
    if (!canReplaceUses(*I) || (I->use_empty() && !IsRemovable) ||
        !all_of(I->uses(),
                [Known = Known](const Use &U) {
                  return mayTakeConstant(U, *Known);
                }) ||
        !shouldRewrite(Pass, *I))
      continue;
    remarkApplied(Pass, "Folded", *I,
                  isa<CmpInst>(I)
                      ? "removed a comparison whose outcome is known"
                      : "replaced a value by a constant");
    for (User *U : I->users())
      if (isa<BranchInst>(U))
        Decided.push_back(cast<BranchInst>(U)->getParent());
    I->replaceAllUsesWith(Known);
    if (IsRemovable)
      Dead.push_back(I);
    Total = Change::Instructions;
  }
  eraseInstructions(Dead);
  for (const auto &[Block, Targets] : DeadEdges)
    if (shouldRewrite(Pass, *Block->getTerminator()) &&
        removeEdges(*Block, Targets)) {
      remarkApplied(Pass, "Branch", *Block->getTerminator(),
                    "removed a branch that is never taken");
      Total = Change::Blocks;
    }
  for (BasicBlock *Block : Decided)
    Total |= changeIf(ConstantFoldTerminator(Block), Change::Blocks);
  if (Total == Change::Blocks)
    EliminateUnreachableBlocks(F);
  return Total;
}

} // namespace fixopt
