#include "fixopt/Analysis/Loop/NaturalLoop.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace fixopt {

BasicBlock *NaturalLoop::onlyPredecessor(bool Inside) const {
  BasicBlock *Only = nullptr;
  for (unsigned Before : Flow->predecessors(Header))
    if (Flow->loops().contains(Header, Before) == Inside &&
        std::exchange(Only, Flow->block(Before)))
      return nullptr;
  return Only;
}

BasicBlock *NaturalLoop::preheader() const {
  BasicBlock *Before = entering();
  return Before && Before->getSingleSuccessor() &&
                 isa<BranchInst>(Before->getTerminator())
             ? Before
             : nullptr;
}

bool NaturalLoop::isExiting(unsigned Block) const {
  return any_of(Flow->successors(Block), [&](unsigned Next) {
    return !Flow->loops().contains(Header, Next);
  });
}

SmallVector<BasicBlock *, 2> NaturalLoop::exitingBlocks() const {
  SmallVector<BasicBlock *, 2> Exiting;
  for (unsigned Block : members())
    if (isExiting(Block))
      Exiting.push_back(Flow->block(Block));
  return Exiting;
}

bool NaturalLoop::alwaysPasses(unsigned Block) const {
  return all_of(Flow->predecessors(Header), [&](unsigned Before) {
    return !Flow->loops().contains(Header, Before) ||
           Flow->dominators().dominates(Block, Before);
  });
}

bool NaturalLoop::hasOnlyVisibleExits() const {
  return all_of(blocks(), [](const BasicBlock *Block) {
    return isGuaranteedToTransferExecutionToSuccessor(Block);
  });
}

MDNode *NaturalLoop::metadata() const {
  for (unsigned Before : Flow->predecessors(Header))
    if (Flow->loops().contains(Header, Before))
      if (MDNode *Found = Flow->block(Before)->getTerminator()->getMetadata(
              LLVMContext::MD_loop))
        return Found;
  return nullptr;
}

} // namespace fixopt
