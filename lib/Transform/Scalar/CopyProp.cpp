// fixopt-copy-prop: replaces phis and loads of slots that only pass a value on.
//
// In the graph of where copies get their value, a copy stands for one value
// exactly if that value dominates it. This also sees through cycles of phis.
#include "../Counters.h"
#include "../Rewriting.h"

#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"

using namespace llvm;

namespace fixopt {
namespace {

class CopyGraph {
public:
  explicit CopyGraph(const ControlFlow &Flow) : Flow(Flow), Slots(Flow) {
    Values.resize(1 + Slots.definitions().size());
    for (auto [Index, D] : enumerate(Slots.definitions())) {
      for (unsigned Input : D.Inputs)
        Edges.emplace_back(1 + Input, 1 + Index);
      if (!D.isMerge())
        Edges.emplace_back(nodeOf(Slots.valueOf(D)), 1 + Index);
    }
    for (BasicBlock *Block : Flow.blocks())
      for (Instruction &I : *Block)
        if (isCopy(&I))
          addCopy(I);
        else if (Slots.slots().empty())
          break;
  }

  /// Each copy that has an original, with that original.
  std::vector<std::pair<Instruction *, Value *>> findOriginals() const {
    std::vector<std::pair<Instruction *, Value *>> Found;
    if (Edges.empty())
      return Found;
    Dominance Sources(Digraph(Values.size(), Edges), 0);
    std::vector<Value *> Original(Values.size());
    for (unsigned Node : Sources.tree().preorder().drop_front()) {
      Value *Above = Original[Sources.parent(Node)];
      Original[Node] = Above ? Above : Values[Node];
      if (Above && Values[Node])
        Found.emplace_back(cast<Instruction>(Values[Node]), Above);
    }
    return Found;
  }

private:
  bool isCopy(const Value *V) const {
    return isa<PHINode>(V) ||
           (isa<LoadInst>(V) &&
            Slots.definitionOf(*cast<LoadInst>(V)) != NoNode);
  }

  unsigned nodeOf(Value *V) {
    auto [It, IsNew] = Nodes.try_emplace(V, Values.size());
    if (IsNew) {
      Values.push_back(V);
      if (!isCopy(V))
        Edges.emplace_back(0, It->second);
    }
    return It->second;
  }

  void addCopy(Instruction &Copy) {
    unsigned Node = nodeOf(&Copy);
    auto *Phi = dyn_cast<PHINode>(&Copy);
    if (!Phi) {
      Edges.emplace_back(1 + Slots.definitionOf(Copy), Node);
      return;
    }
    for (Use &Input : Phi->incoming_values())
      if (Flow.reaches(Phi->getIncomingBlock(Input)))
        Edges.emplace_back(nodeOf(Input), Node);
  }

  const ControlFlow &Flow;
  const SlotValues Slots;
  /// Node 0 is the root, and the slots' definitions follow. They have no value.
  std::vector<Value *> Values;
  DenseMap<const Value *, unsigned> Nodes;
  std::vector<Digraph::Edge> Edges;
};

} // namespace

Change CopyPropPass::transform(Function &F, FunctionAnalysisManager &AM) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  std::vector<Instruction *> Dead;
  for (auto [Copy, Original] : CopyGraph(Flow).findOriginals()) {
    assert((!isa<Instruction>(Original) ||
            Flow.dominators().dominates(
                Flow.index(*cast<Instruction>(Original)), Flow.index(*Copy))) &&
           "the original dominates its copy");
    if (!shouldRewrite(Name, *Copy))
      continue;
    remarkApplied(Name, "Copy", *Copy, "replaced a copy by its original");
    Copy->replaceAllUsesWith(Original);
    Dead.push_back(Copy);
  }
  eraseInstructions(Dead);
  return changeIf(!Dead.empty());
}

} // namespace fixopt
