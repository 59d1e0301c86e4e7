#include "BranchRemoval.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/ProfDataUtils.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxSpeculated = 3, MaxSelects = 2, MaxJoinEdges = 64;

/// Where an arm of the branch leads, if it is one: entered only from there.
static BasicBlock *armTarget(BasicBlock *Arm) {
  return Arm->getSinglePredecessor() && !Arm->hasAddressTaken() &&
                 isa<BranchInst>(Arm->getTerminator())
             ? Arm->getSingleSuccessor()
             : nullptr;
}

static bool isCheapAndSafe(const Instruction &I) {
  bool IsCheap = isa<CmpInst, CastInst, GetElementPtrInst, SelectInst,
                     BinaryOperator, UnaryOperator, MinMaxIntrinsic>(I) &&
                 !I.isIntDivRem() && I.getOpcode() != Instruction::FDiv &&
                 I.getOpcode() != Instruction::FRem;
  return IsCheap && isSafeToSpeculativelyExecute(&I);
}

static bool isSelectable(const Type *T) {
  return T->isIntOrIntVectorTy() || T->isFPOrFPVectorTy() ||
         T->isPtrOrPtrVectorTy();
}

/// A branch that nearly always goes one way costs less than a select.
static bool isPredictable(const BranchInst &Branch) {
  uint64_t Taken, NotTaken;
  return extractBranchWeights(Branch, Taken, NotTaken) &&
         std::max(Taken, NotTaken) > 50 * std::min(Taken, NotTaken);
}

bool convertToSelects(BasicBlock &Block) {
  auto *Branch = dyn_cast<BranchInst>(Block.getTerminator());
  if (!Branch || Block.getUniqueSuccessor() || isPredictable(*Branch))
    return false;
  BasicBlock *Then = Branch->getSuccessor(0), *Else = Branch->getSuccessor(1);
  BasicBlock *Join = armTarget(Else) == Then ? Then : armTarget(Then);
  if (!Join || Join == &Block || (Else != Join && armTarget(Else) != Join) ||
      Join->hasNPredecessorsOrMore(MaxJoinEdges))
    return false;

  SmallVector<BasicBlock *, 2> Arms;
  SmallVector<Instruction *, MaxSpeculated> Speculated;
  for (BasicBlock *Arm : {Then, Else}) {
    if (Arm == Join)
      continue;
    Arms.push_back(Arm);
    for (Instruction &I : drop_end(*Arm)) {
      if (Speculated.size() == MaxSpeculated || !isCheapAndSafe(I))
        return false;
      Speculated.push_back(&I);
    }
  }
  auto InputOf = [&](PHINode &Phi, BasicBlock *Arm) {
    return Phi.getIncomingValueForBlock(Arm == Join ? &Block : Arm);
  };
  unsigned Selects = 0;
  for (PHINode &Phi : Join->phis())
    if (InputOf(Phi, Then) != InputOf(Phi, Else) &&
        (++Selects > MaxSelects || !isSelectable(Phi.getType())))
      return false;
  if (!shouldRewrite(SimplifyCFGPass::Name, *Branch))
    return false;

  // Two back edges become one, which promises only what both have promised.
  auto PragmasOf = [&](BasicBlock *Arm) {
    return (Arm == Join ? &Block : Arm)
        ->getTerminator()
        ->getMetadata(LLVMContext::MD_loop);
  };
  MDNode *Pragmas =
      PragmasOf(Then) == PragmasOf(Else) ? PragmasOf(Then) : nullptr;
  for (Instruction *I : Speculated)
    speculateBefore(*I, *Branch);
  IRBuilder<> Builder(Branch);
  for (PHINode &Phi : Join->phis()) {
    Value *Chosen = InputOf(Phi, Then);
    if (Chosen != InputOf(Phi, Else))
      Chosen = Builder.CreateSelect(Branch->getCondition(), Chosen,
                                    InputOf(Phi, Else), Phi.getName(), Branch);
    if (Arms.size() == 2)
      Phi.addIncoming(Chosen, &Block);
    else
      Phi.setIncomingValueForBlock(&Block, Chosen);
  }
  Builder.CreateBr(Join)->setMetadata(LLVMContext::MD_loop, Pragmas);
  Branch->eraseFromParent();
  DeleteDeadBlocks(Arms);
  return true;
}

} // namespace fixopt
