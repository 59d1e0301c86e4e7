#include "fixopt/Analysis/Loop/ControlFlow.h"

#include "llvm/IR/CFG.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace fixopt {

AnalysisKey ControlFlowAnalysis::Key;

ControlFlow::ControlFlow(Function &F) : Indices(F.getMaxBlockNumber(), NoNode) {
  std::vector<BasicBlock *> ByNumber(Indices.size());
  std::vector<Digraph::Edge> Edges;
  for (BasicBlock &Block : F) {
    ByNumber[Block.getNumber()] = &Block;
    for (BasicBlock *Next : llvm::successors(&Block))
      Edges.emplace_back(Block.getNumber(), Next->getNumber());
  }
  Digraph Whole(Indices.size(), Edges);
  DepthFirstForest Search(Whole, {F.getEntryBlock().getNumber()});
  for (unsigned Number : Search.reversePostorder()) {
    Indices[Number] = Blocks.size();
    Blocks.push_back(ByNumber[Number]);
  }

  Edges.clear();
  std::vector<unsigned> LastSource(size(), NoNode);
  for (unsigned From = 0; From < size(); ++From)
    for (unsigned Number : Whole.successors(Blocks[From]->getNumber()))
      if (std::exchange(LastSource[Indices[Number]], From) != From)
        Edges.emplace_back(Indices[Number], From);
  Backward = Digraph(size(), Edges);
  Forward = Backward.reversed();
}

const Dominance &ControlFlow::dominators() const {
  if (!Dominators)
    Dominators.emplace(Forward, Backward, 0);
  return *Dominators;
}

const LoopForest &ControlFlow::loops() const {
  if (!Loops)
    Loops.emplace(Backward, dominators());
  return *Loops;
}

bool ControlFlow::edgeDominates(unsigned From, unsigned To) const {
  assert(binary_search(predecessors(To), From) && "there is such an edge");
  return all_of(predecessors(To), [&](unsigned Other) {
    return Other == From || dominators().dominates(To, Other);
  });
}

bool ControlFlow::isAvailableAt(const Value *V, const Instruction &At) const {
  const auto *Definition = dyn_cast<Instruction>(V);
  if (!Definition)
    return true;
  unsigned From = index(*Definition), To = index(At);
  if (From == NoNode || To == NoNode)
    return false;
  // The outputs of an asm goto exist on all its edges.
  if (!isa<InvokeInst>(Definition))
    return From == To ? Definition->comesBefore(&At)
                      : dominators().dominates(From, To);
  // The result of an invoke exists only on its first edge.
  unsigned Next = index(Definition->getSuccessor(0));
  return edgeDominates(From, Next) && dominators().dominates(Next, To);
}

} // namespace fixopt
