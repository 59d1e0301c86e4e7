// The loops of a procedure whose blocks are all reachable.
#ifndef FIXOPT_LIB_VLIW_IR_LOOPS_H
#define FIXOPT_LIB_VLIW_IR_LOOPS_H

#include "fixopt/Solver/LoopForest.h"
#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

struct LoopStructure {
  explicit LoopStructure(const Procedure &P)
      : Forward(P.flow()), Backward(Forward.reversed()),
        Dominators(Forward, Backward, 0), Loops(Backward, Dominators) {}

  /// The loop around a block, if there is one and it has none inside.
  unsigned innerLoopOf(unsigned Index) const {
    unsigned Loop = Loops.loopOf(Index);
    return Loop != NoNode && Loops.isInnermost(Loop) ? Loop : NoNode;
  }

  Digraph Forward, Backward;
  Dominance Dominators;
  LoopForest Loops;
};

/// The block that defines each virtual register, or NoNode.
inline std::vector<unsigned> definingBlocks(const Procedure &P) {
  std::vector<unsigned> Home(P.Classes.size(), NoNode);
  for (auto [Index, B] : llvm::enumerate(P.Blocks)) {
    for (const Phi &Join : B.Phis)
      Home[Join.Def.Index] = Index;
    for (const Op &O : B.Ops)
      for (const Operand &Def : O.Defs)
        if (Def.isVirtual())
          Home[Def.Index] = Index;
  }
  return Home;
}

/// Calls \p Visit(operand, block) for each use of a virtual register. A phi
/// uses its inputs in its predecessors.
template <class Code, class Visitor> void forEachUse(Code &P, Visitor Visit) {
  for (unsigned Index = 0; Index < P.Blocks.size(); ++Index) {
    for (auto &Join : P.Blocks[Index].Phis)
      for (auto &Input : Join.Inputs)
        if (Input.second.isVirtual())
          Visit(Input.second, Input.first);
    for (auto &O : P.Blocks[Index].Ops)
      for (auto &Use : O.Uses)
        if (Use.isVirtual())
          Visit(Use, Index);
  }
}

} // namespace fixopt::vliw

#endif
