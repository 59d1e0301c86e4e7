// Dominators of any rooted graph.
#ifndef FIXOPT_SOLVER_DOMINANCE_H
#define FIXOPT_SOLVER_DOMINANCE_H

#include "fixopt/Solver/GraphOrders.h"

namespace fixopt {

/// The dominator tree, from semidominators and nearest common ancestors.
/// Queries are for nodes that the root reaches.
class Dominance {
public:
  Dominance(const Digraph &Graph, const Digraph &Reversed, unsigned Root);
  Dominance(const Digraph &Graph, unsigned Root)
      : Dominance(Graph, Graph.reversed(), Root) {}

  bool reaches(unsigned Node) const { return Tree.reaches(Node); }
  /// NoNode for the root.
  unsigned parent(unsigned Node) const { return Tree.parent(Node); }
  bool dominates(unsigned A, unsigned B) const { return Tree.isAncestor(A, B); }
  /// Its preorder takes children in ascending order.
  const DepthFirstForest &tree() const { return Tree; }
  /// An edge from each node to the joins where its dominance ends.
  Digraph frontiers(const Digraph &Reversed) const;

private:
  DepthFirstForest Tree;
};

/// Post-dominators, rooted in an extra node Graph.size(). That exit follows
/// every node without successors, and one node of each endless loop.
Dominance postDominance(const Digraph &Graph);

/// Each node's dominators, as the solution of a data-flow problem. It is
/// quadratic, and serves as a cross-check.
std::vector<BitVector> dominatorsByDataFlow(const Digraph &Graph,
                                            unsigned Root);

} // namespace fixopt

#endif
