// fixopt-layout: orders blocks so that the warmer successor follows directly.
#include "../Counters.h"
#include "fixopt/Analysis/Loop/Temperature.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"

using namespace llvm;

namespace fixopt {

Change LayoutPass::transform(Function &F, FunctionAnalysisManager &AM) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  BasicBlock *Previous = nullptr;
  bool Changed = false;
  for (unsigned Index : orderByTemperature(Flow, Temperature(Flow))) {
    BasicBlock *Block = Flow.block(Index);
    assert((Previous || Block->isEntryBlock()) && "the entry stays first");
    if (Previous && Previous->getNextNode() != Block &&
        shouldRewrite(Name, Block->front())) {
      Block->moveAfter(Previous);
      Changed = true;
    }
    Previous = Block;
  }
  if (Changed)
    remarkApplied(Name, "Ordered", F.getEntryBlock().front(),
                  "ordered the blocks by temperature");
  return changeIf(Changed);
}

} // namespace fixopt
