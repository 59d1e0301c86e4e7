#include "LoopForm.h"

#include "../Counters.h"
#include "llvm/IR/Instructions.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static MDNode *pragmasOf(const BasicBlock *Latch) {
  return Latch->getTerminator()->getMetadata(LLVMContext::MD_loop);
}

bool normaliseLoops(Function &F, FunctionAnalysisManager &AM,
                    const char *Pass) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  struct Funnel {
    BasicBlock *Header;
    SmallVector<BasicBlock *, 2> Sources;
    bool IsLatch;
    MDNode *Pragmas;
  };
  SmallVector<Funnel> Funnels;
  for (unsigned Header : Flow.loops().headers()) {
    NaturalLoop Loop(Flow, Header);
    for (bool Inside : {false, true}) {
      if (Inside ? Loop.latch() : Loop.preheader())
        continue;
      Funnel New{Loop.header(), {}, Inside, nullptr};
      for (unsigned Before : Flow.predecessors(Header))
        if (Loop.contains(Flow.block(Before)) == Inside)
          New.Sources.push_back(Flow.block(Before));
      // What one back edge promises may be about another loop of the source.
      if (Inside && all_equal(map_range(New.Sources, pragmasOf)))
        New.Pragmas = pragmasOf(New.Sources.front());
      if (!Loop.header()->isEHPad() &&
          none_of(New.Sources,
                  [](BasicBlock *Source) {
                    return isa<IndirectBrInst, CallBrInst>(
                        Source->getTerminator());
                  }) &&
          shouldRewrite(Pass, Loop.header()->front()))
        Funnels.push_back(std::move(New));
    }
  }
  for (const Funnel &Next : Funnels) {
    BasicBlock *Block = SplitBlockPredecessors(
        Next.Header, Next.Sources, Next.IsLatch ? ".latch" : ".preheader");
    Block->getTerminator()->setMetadata(LLVMContext::MD_loop, Next.Pragmas);
    for (BasicBlock *Source : Next.Sources)
      if (Next.Pragmas)
        Source->getTerminator()->setMetadata(LLVMContext::MD_loop, nullptr);
  }
  if (!Funnels.empty())
    AM.invalidate(F, PreservedAnalyses::none());
  return !Funnels.empty();
}

} // namespace fixopt
