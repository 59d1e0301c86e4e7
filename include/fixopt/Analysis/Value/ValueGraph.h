// The def-use graph on which sparse analyses of values run.
//
// Beside SSA values it has nodes for the contents of variable slots, for
// whether blocks and edges can be reached, and for a value as a branch has
// refined it. Each use points at the most refined node that dominates it.
#ifndef FIXOPT_ANALYSIS_VALUE_VALUEGRAPH_H
#define FIXOPT_ANALYSIS_VALUE_VALUEGRAPH_H

#include "fixopt/Analysis/DataFlow/SlotValues.h"

namespace fixopt {

class ValueGraph {
public:
  enum class Kind : uint8_t {
    /// The function's entry is reached.
    Start,
    /// An argument or a constant.
    Source,
    /// An instruction. Operands are its own, with NoNode where not tracked.
    Operation,
    /// A load of a slot. The operand is the slot's contents.
    Copy,
    /// A phi, a slot or a block. Operands are pairs of an edge and a value.
    Merge,
    /// An edge, taken if its block is reached and its refined test can hold.
    Guard,
    /// The first operand, given that it compares so with the second.
    Compared,
    /// The operand, given that it is one of, or none of, some cases.
    OneOf,
    NoneOf,
    /// An instruction's first operand, given its refined result.
    Inverted
  };

  struct Node {
    Kind What;
    bool IsLoopSeparator = false;
    llvm::CmpInst::Predicate Predicate = llvm::CmpInst::ICMP_EQ;
    llvm::Value *Subject = nullptr;
    unsigned FirstOperand = 0, OperandCount = 0, Block = 0;
  };

  using TypeFilter = bool (*)(const llvm::Type *);
  ValueGraph(const ControlFlow &Flow, const SlotValues &Slots,
             TypeFilter Tracks);

  const ControlFlow &flow() const { return Flow; }
  unsigned size() const { return Nodes.size(); }
  const Node &operator[](unsigned Index) const { return Nodes[Index]; }
  ArrayRef<unsigned> operands(unsigned Index) const {
    return ArrayRef(Operands).slice(Nodes[Index].FirstOperand,
                                    Nodes[Index].OperandCount);
  }
  /// In ascending signed order.
  ArrayRef<llvm::ConstantInt *> cases(unsigned Index) const {
    return Cases.at(Index);
  }
  const Digraph &influences() const { return Influences; }

  /// The lookups answer NoNode for what is untracked or unreachable.
  unsigned nodeOf(const llvm::Value *V) const {
    return ValueNodes.lookup_or(V, NoNode);
  }
  unsigned nodeOfUse(const llvm::Use &U) const;
  unsigned nodeOfBlock(unsigned Block) const { return BlockNodes[Block]; }
  unsigned nodeOfEdge(unsigned From, unsigned To) const;
  unsigned nodeOfDefinition(unsigned Definition) const {
    return DefinitionNodes[Definition];
  }
  /// The unrefined node of the same value.
  unsigned rootOf(unsigned Index) const { return Roots[Index]; }
  /// Where a root is defined; the entry for arguments and constants.
  unsigned blockOf(unsigned Root) const { return Nodes[Root].Block; }
  /// The block from which a phi or a slot's merge gets an input, or NoNode.
  unsigned sourceOfInput(unsigned Merge, unsigned Position) const;
  /// The same value with what is known on entry to \p Block.
  unsigned refinedAt(unsigned Index, unsigned Block) const;

private:
  class Builder;

  const ControlFlow &Flow;
  std::vector<Node> Nodes;
  std::vector<unsigned> Operands, BlockNodes, EdgeNodes, DefinitionNodes;
  std::vector<unsigned> Roots;
  DenseMap<const llvm::Value *, unsigned> ValueNodes;
  DenseMap<unsigned, std::vector<llvm::ConstantInt *>> Cases;
  /// By root: blocks, in dominator order, and the node that holds from there.
  DenseMap<unsigned, SmallVector<std::pair<unsigned, unsigned>, 2>> Refinements;
  Digraph Influences;
};

} // namespace fixopt

#endif
