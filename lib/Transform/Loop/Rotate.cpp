// fixopt-rotate: turns while loops into guarded do-while loops, and hoists.
#include "LoopForm.h"

#include "../Counters.h"
#include "../Duplication.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> MaxTestSize(
    "fixopt-rotate-limit", cl::init(48),
    cl::desc("Instructions in a loop's test that may be duplicated"));

static bool isTestedAtTheTop(const NaturalLoop &Loop) {
  BasicBlock *Latch = Loop.latch();
  return Loop.preheader() && Latch &&
         isa<BranchInst>(Loop.header()->getTerminator()) &&
         Loop.isExiting(Loop.index()) &&
         !Loop.isExiting(Loop.flow().index(Latch));
}

static bool isSmallEnough(const BasicBlock &Test) {
  if (Test.getParent()->hasOptSize())
    return false;
  if (std::distance(Test.getFirstNonPHIIt(), Test.end()) <= MaxTestSize)
    return true;
  remarkMissed(RotatePass::Name, "TooLarge", Test.back(),
               "did not rotate a loop; raise -fixopt-rotate-limit");
  return false;
}

static void rotate(BasicBlock &Preheader, BasicBlock &Header, BasicBlock &Latch,
                   const ControlFlow &Flow) {
  remarkApplied(RotatePass::Name, "Rotated", Header.back(),
                "moved a loop's test to its bottom");
  // Rotating other loops has changed no dominance by a block that had one
  // predecessor, and still has.
  auto Sides = to_vector<2>(
      make_filter_range(successors(&Header), [&](BasicBlock *Next) {
        return Next->getSinglePredecessor() &&
               Flow.predecessors(Flow.index(Next)).size() == 1;
      }));
  auto Above = [&](BasicBlock *Block) -> BasicBlock * {
    for (BasicBlock *Side : Sides)
      if (Block != &Header && Flow.reaches(Block) &&
          Flow.dominators().dominates(Flow.index(Side), Flow.index(Block)))
        return Side;
    return nullptr;
  };
  MergeBlockIntoPredecessor(
      duplicateForEdge(Preheader, Header, nullptr, Above));
  Instruction &Jump = Latch.back();
  // A test that also ends an iteration of the loop around speaks for neither.
  Header.back().setMetadata(LLVMContext::MD_loop,
                            Header.back().hasMetadata(LLVMContext::MD_loop)
                                ? nullptr
                                : Jump.getMetadata(LLVMContext::MD_loop));
  Jump.setMetadata(LLVMContext::MD_loop, nullptr);
}

Change RotatePass::transform(Function &F, FunctionAnalysisManager &AM) {
  if (AM.getResult<ControlFlowAnalysis>(F).loops().headers().empty() ||
      mayResumeTwice(F))
    return Change::None;
  bool Reshaped = normaliseLoops(F, AM, Name);
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  SmallVector<std::array<BasicBlock *, 3>> Chosen;
  for (unsigned Header : Flow.loops().headers())
    if (NaturalLoop Loop(Flow, Header);
        isTestedAtTheTop(Loop) && canDuplicate(*Loop.header()) &&
        isSmallEnough(*Loop.header()) &&
        shouldRewrite(Name, Loop.header()->back()))
      Chosen.push_back({Loop.preheader(), Loop.header(), Loop.latch()});
  for (auto [Preheader, Header, Latch] : Chosen)
    rotate(*Preheader, *Header, *Latch, Flow);
  for (auto [Preheader, Header, Latch] : Chosen)
    MergeBlockIntoPredecessor(Header);
  if (!Chosen.empty()) {
    AM.invalidate(F, PreservedAnalyses::none());
    normaliseLoops(F, AM, Name);
  }
  bool Hoisted = hoistInvariants(F, AM, Name);
  return Reshaped || !Chosen.empty() ? Change::Blocks : changeIf(Hoisted);
}

} // namespace fixopt
