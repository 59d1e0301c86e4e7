// Depth-first search and what follows from it. Nothing here recurses.
#ifndef FIXOPT_SOLVER_GRAPHORDERS_H
#define FIXOPT_SOLVER_GRAPHORDERS_H

#include "fixopt/Solver/Digraph.h"

#include <optional>

namespace fixopt {

enum class EdgeKind { Tree, Forward, Back, Cross };

/// Successors are searched last to first, so that the reverse postorder keeps
/// them in their written order where it has the choice.
class DepthFirstForest {
public:
  /// Covers every node; those that nothing leads to are tried first as roots.
  explicit DepthFirstForest(const Digraph &Graph);
  /// Covers what \p Roots reach.
  DepthFirstForest(const Digraph &Graph, ArrayRef<unsigned> Roots);

  ArrayRef<unsigned> preorder() const { return Preorder; }
  ArrayRef<unsigned> reversePostorder() const { return ReversePostorder; }
  bool reaches(unsigned Node) const { return Entered[Node] != NoNode; }
  unsigned preorderNumber(unsigned Node) const { return Entered[Node]; }
  /// One past the preorder number of the node's last descendant.
  unsigned subtreeEnd(unsigned Node) const { return Left[Node]; }
  /// NoNode for a root.
  unsigned parent(unsigned Node) const { return Parent[Node]; }
  /// Every node is its own ancestor.
  bool isAncestor(unsigned Above, unsigned Below) const {
    return Entered[Above] <= Entered[Below] && Entered[Below] < Left[Above];
  }
  EdgeKind kind(unsigned From, unsigned To) const;

private:
  std::vector<unsigned> Preorder, ReversePostorder, Entered, Left, Parent;
};

/// Strong components, numbered in topological order.
class StrongComponents {
public:
  explicit StrongComponents(const Digraph &Graph);

  unsigned size() const { return Count; }
  unsigned componentOf(unsigned Node) const { return Component[Node]; }
  /// In reverse postorder.
  ArrayRef<unsigned> members(unsigned Index) const {
    return Members.successors(Index);
  }
  /// Whether the node lies on a cycle, perhaps of one edge.
  bool isCyclic(unsigned Node) const { return Cyclic[Node]; }

private:
  unsigned Count = 0;
  std::vector<unsigned> Component;
  Digraph Members;
  BitVector Cyclic;
};

/// The targets of back edges. Every cycle passes through one of them.
BitVector findLoopSeparator(const Digraph &Graph);

/// The most back edges on any path that repeats no node. The search is
/// exponential, so there is no answer past \p MaxSteps.
std::optional<unsigned> loopConnectedness(const Digraph &Graph,
                                          const DepthFirstForest &Forest,
                                          uint64_t MaxSteps = 10'000'000);

} // namespace fixopt

#endif
