// A function's reachable blocks as a graph, with its dominators and loops.
#ifndef FIXOPT_ANALYSIS_LOOP_CONTROLFLOW_H
#define FIXOPT_ANALYSIS_LOOP_CONTROLFLOW_H

#include "fixopt/Solver/LoopForest.h"

#include "llvm/IR/Function.h"
#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Blocks are numbered in reverse postorder, so the entry is 0. There is one
/// edge for each pair of blocks, and neighbours come in ascending order.
class ControlFlow {
public:
  explicit ControlFlow(llvm::Function &F);

  llvm::Function &function() const { return *Blocks.front()->getParent(); }
  unsigned size() const { return Blocks.size(); }
  ArrayRef<llvm::BasicBlock *> blocks() const { return Blocks; }
  llvm::BasicBlock *block(unsigned Index) const { return Blocks[Index]; }
  /// NoNode for a block that is unreachable, or newer than this graph.
  unsigned index(const llvm::BasicBlock *Block) const {
    return Block->getNumber() < Indices.size() ? Indices[Block->getNumber()]
                                               : NoNode;
  }
  unsigned index(const llvm::Instruction &I) const {
    return index(I.getParent());
  }
  bool reaches(const llvm::BasicBlock *Block) const {
    return index(Block) != NoNode;
  }

  const Digraph &forward() const { return Forward; }
  const Digraph &backward() const { return Backward; }
  ArrayRef<unsigned> successors(unsigned Index) const {
    return Forward.successors(Index);
  }
  ArrayRef<unsigned> predecessors(unsigned Index) const {
    return Backward.successors(Index);
  }
  /// Whether the block is the target of a back edge. Every cycle has one.
  bool isLoopSeparator(unsigned Index) const {
    return Index != 0 && predecessors(Index).back() >= Index;
  }

  const Dominance &dominators() const;
  const LoopForest &loops() const;
  /// Dominators first, and otherwise along the flow.
  ArrayRef<unsigned> dominatorOrder() const {
    return dominators().tree().preorder();
  }
  /// Whether \p V has been computed on every path to just before \p At.
  bool isAvailableAt(const llvm::Value *V, const llvm::Instruction &At) const;
  /// Whether every path to \p To has come along the edge from \p From.
  bool edgeDominates(unsigned From, unsigned To) const;

private:
  std::vector<llvm::BasicBlock *> Blocks;
  std::vector<unsigned> Indices;
  Digraph Forward, Backward;
  mutable std::optional<Dominance> Dominators;
  mutable std::optional<LoopForest> Loops;
};

struct ControlFlowAnalysis : llvm::AnalysisInfoMixin<ControlFlowAnalysis> {
  using Result = ControlFlow;
  Result run(llvm::Function &F, llvm::FunctionAnalysisManager &) {
    return Result(F);
  }
  static llvm::AnalysisKey Key;
};

} // namespace fixopt

#endif
