// The unknowns of the interprocedural systems, numbered as they are met.
#ifndef FIXOPT_LIB_ANALYSIS_INTERPROCEDURAL_UNKNOWNS_H
#define FIXOPT_LIB_ANALYSIS_INTERPROCEDURAL_UNKNOWNS_H

#include "fixopt/Analysis/Interprocedural/ProgramModel.h"

namespace fixopt {

class UnknownTable {
public:
  enum Kind : uint8_t {
    /// A node of the ValueGraph.
    Node,
    /// A global at the start of a block.
    GlobalAtStart,
    /// A global after one of the procedure's calls.
    AfterCall,
    /// A port, on the way in or out.
    Input,
    Output,
    /// Whether the context occurs.
    Entered,
    /// Stands for every fact that is wanted of the context.
    Survey
  };
  struct Key {
    Kind What;
    /// A procedure, or one in some context.
    unsigned Scope, Index = 0, Global = 0;
  };

  Unknown operator()(Key K) {
    auto [It, IsNew] = Numbers.try_emplace(
        {uint64_t(K.Scope) << 32 | K.Index, K.Global << 3 | K.What},
        Keys.size());
    if (IsNew)
      Keys.push_back(K);
    return It->second;
  }
  Key keyOf(Unknown X) const { return Keys[X]; }

private:
  std::vector<Key> Keys;
  DenseMap<std::pair<uint64_t, unsigned>, Unknown> Numbers;
};

/// The node of an operand where its instruction uses it, or NoNode.
inline unsigned operandNode(const ProgramModel::Procedure &P,
                            const llvm::Instruction &I, unsigned Operand) {
  return Operand < I.getNumOperands()
             ? P.Graph.nodeOfUse(I.getOperandUse(Operand))
             : NoNode;
}

/// What a global holds, given where that comes from. \p AtStart is its unknown
/// at the start of the block.
template <class Value, class NodeReader, class KeyReader>
Value readGlobal(ProgramModel::Origin From, const ProgramModel::Procedure &P,
                 UnknownTable::Key AtStart, NodeReader OfNode, KeyReader OfKey,
                 Value AnyTime) {
  if (From.Store)
    return OfNode(operandNode(P, *From.Store, 0));
  if (From.Call != NoNode)
    return OfKey(
        {UnknownTable::AfterCall, AtStart.Scope, From.Call, AtStart.Global});
  return From.IsBlockStart ? OfKey(AtStart) : AnyTime;
}

/// A copy that the callee gets is not the caller's value.
inline unsigned argumentNode(const ProgramModel::Procedure &P,
                             const llvm::CallBase &Call, unsigned Port) {
  unsigned Position = Port - ProgramModel::FirstParameterPort;
  return Call.isPassPointeeByValueArgument(Position)
             ? NoNode
             : operandNode(P, Call, Position);
}

} // namespace fixopt

#endif
