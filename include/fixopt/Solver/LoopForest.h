// Natural loops, their nesting, and the cycles that are not natural loops.
#ifndef FIXOPT_SOLVER_LOOPFOREST_H
#define FIXOPT_SOLVER_LOOPFOREST_H

#include "fixopt/Solver/Dominance.h"

namespace fixopt {

/// A loop is named by its header.
class LoopForest {
public:
  LoopForest(const Digraph &Reversed, const Dominance &Dominators);

  /// Outer loops before the loops inside them.
  ArrayRef<unsigned> headers() const { return Headers; }
  /// The innermost loop around a node, or NoNode.
  unsigned loopOf(unsigned Node) const { return Innermost[Node]; }
  bool isHeader(unsigned Node) const { return Innermost[Node] == Node; }
  unsigned parent(unsigned Loop) const { return Nesting.parent(Loop); }
  /// How many loops are around a node.
  unsigned depth(unsigned Node) const { return Depth[Node]; }
  bool contains(unsigned Loop, unsigned Node) const {
    return Nesting.isAncestor(Loop, Node);
  }
  /// The header first, and inner loops included.
  ArrayRef<unsigned> members(unsigned Loop) const {
    unsigned First = Nesting.preorderNumber(Loop);
    return Nesting.preorder().slice(First, Nesting.subtreeEnd(Loop) - First);
  }
  bool isInnermost(unsigned Loop) const { return !HasInnerLoop[Loop]; }

private:
  std::vector<unsigned> Innermost, Headers, Depth;
  DepthFirstForest Nesting;
  BitVector HasInnerLoop;
};

/// The cycles with several entries: the strong components that remain once the
/// back edges of natural loops are gone.
std::vector<std::vector<unsigned>>
findIrreducibleRegions(const Digraph &Graph, const Dominance &Dominators);

} // namespace fixopt

#endif
