// Gives a call at the end of a function a return of its own.
//
// A struct that is returned in registers has been split into its members, which
// meet in phis and are put together again before the one return. In that form a
// call whose result is only passed on is no tail call, and a deep recursion
// overflows the stack. In a copy of the returning block the two steps cancel.
#include "BranchRemoval.h"

#include "../Counters.h"
#include "../Duplication.h"
#include "Analysis/Semantics/Copying.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxInstructions = 24, MaxPredecessors = 64;

/// Whether \p I is of a kind that takes values apart or puts them together.
static bool movesBits(const Instruction &I) {
  if (isa<BinaryOperator>(I))
    return I.getOpcode() == Instruction::Or ||
           ((I.isShift() || I.getOpcode() == Instruction::And) &&
            isa<Constant>(I.getOperand(1)));
  return isa<ExtractValueInst, InsertValueInst, ExtractElementInst,
             InsertElementInst, TruncInst, ZExtInst, BitCastInst, PtrToIntInst,
             IntToPtrInst, FreezeInst>(I);
}

/// Whether all that \p Block does is to build the result from several phis.
static bool assemblesResult(const BasicBlock &Block) {
  return isa<ReturnInst>(Block.back()) &&
         hasNItemsOrLess(Block, MaxInstructions) &&
         hasNItemsOrMore(Block.phis(), 2) &&
         all_of(drop_end(Block), [](const Instruction &I) {
           return isa<PHINode, LifetimeIntrinsic>(I) || movesBits(I);
         });
}

/// Whether \p Block ends by taking apart the result of a call, which has the
/// type that the function returns.
static bool endsBySplittingResult(const BasicBlock &Block) {
  if (!isa<BranchInst>(Block.back()) || !Block.getSingleSuccessor())
    return false;
  auto Rest = drop_begin(reverse(Block));
  auto Last = find_if(Rest, [](const Instruction &I) {
    return !isa<LifetimeIntrinsic>(I) && !movesBits(I);
  });
  return Last != Rest.end() && isa<CallInst>(*Last) &&
         !isa<IntrinsicInst>(*Last) && !Last->use_empty() &&
         Last->getType() == Block.getParent()->getReturnType();
}

bool duplicateReturn(BasicBlock &Block) {
  if (!assemblesResult(Block) ||
      Block.hasNPredecessorsOrMore(MaxPredecessors) ||
      !mayCopy(Block, CopyInto::SameFunction))
    return false;
  bool Changed = false;
  for (BasicBlock *From : to_vector(predecessors(&Block)))
    if (!Block.getUniquePredecessor() && endsBySplittingResult(*From) &&
        shouldRewrite(SimplifyCFGPass::Name, Block.back())) {
      duplicateForEdge(*From, Block);
      Changed = true;
    }
  return Changed;
}

} // namespace fixopt
