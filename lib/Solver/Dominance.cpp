#include "fixopt/Solver/Dominance.h"

#include "fixopt/Solver/Solve.h"

using namespace llvm;

namespace fixopt {

/// Semidominators, with nodes named by their preorder number.
static std::vector<unsigned> findSemidominators(const Digraph &Reversed,
                                                const DepthFirstForest &Search,
                                                std::vector<unsigned> Link) {
  std::vector<unsigned> Semi(Link.size());
  std::iota(Semi.begin(), Semi.end(), 0);
  // The least semidominator between a node and its link.
  std::vector<unsigned> Least = Semi;
  SmallVector<unsigned, 32> Path;
  for (unsigned W = Link.size(); --W;) {
    for (unsigned Before : Reversed.successors(Search.preorder()[W])) {
      if (!Search.reaches(Before))
        continue;
      unsigned V = Search.preorderNumber(Before);
      for (unsigned U = V; U > W && Link[U] > W; U = Link[U])
        Path.push_back(U);
      while (!Path.empty()) {
        unsigned U = Path.pop_back_val();
        Least[U] = std::min(Least[U], Least[Link[U]]);
        Link[U] = Link[Link[U]];
      }
      Semi[W] = std::min(Semi[W], Least[V]);
    }
    Least[W] = Semi[W];
  }
  return Semi;
}

static Digraph buildTree(const Digraph &Graph, const Digraph &Reversed,
                         unsigned Root) {
  assert(Graph.size() == Reversed.size() &&
         Graph.edgeCount() == Reversed.edgeCount() &&
         "both graphs have the same edges");
  assert(Root < Graph.size() && "the root is a node");
  DepthFirstForest Search(Graph, {Root});
  ArrayRef<unsigned> Nodes = Search.preorder();
  std::vector<unsigned> Parent(Nodes.size());
  for (unsigned W = 1; W < Nodes.size(); ++W)
    Parent[W] = Search.preorderNumber(Search.parent(Nodes[W]));
  std::vector<unsigned> Semi = findSemidominators(Reversed, Search, Parent);

  // Skew-binary jump pointers make each climb logarithmic.
  std::vector<unsigned> Jump(Nodes.size()), Depth(Nodes.size());
  for (unsigned W = 1; W < Nodes.size(); ++W) {
    unsigned P = Parent[W];
    while (P > Semi[W])
      P = Jump[P] > Semi[W] ? Jump[P] : Parent[P];
    Parent[W] = P;
    Depth[W] = Depth[P] + 1;
    bool Even =
        Depth[P] - Depth[Jump[P]] == Depth[Jump[P]] - Depth[Jump[Jump[P]]];
    Jump[W] = Even ? Jump[Jump[P]] : P;
  }

  std::vector<Digraph::Edge> Edges;
  Edges.reserve(Nodes.size());
  for (unsigned Node = Graph.size(); Node--;)
    if (Node != Root && Search.reaches(Node))
      Edges.emplace_back(Nodes[Parent[Search.preorderNumber(Node)]], Node);
  return {Graph.size(), Edges};
}

Dominance::Dominance(const Digraph &Graph, const Digraph &Reversed,
                     unsigned Root)
    : Tree(buildTree(Graph, Reversed, Root), {Root}) {}

Digraph Dominance::frontiers(const Digraph &Reversed) const {
  std::vector<Digraph::Edge> Edges;
  std::vector<unsigned> LastJoin(Reversed.size(), NoNode);
  for (unsigned Join : Tree.preorder())
    for (unsigned Node : Reversed.successors(Join))
      for (; Node != parent(Join) && reaches(Node) && LastJoin[Node] != Join;
           Node = parent(Node)) {
        LastJoin[Node] = Join;
        Edges.emplace_back(Node, Join);
      }
  return {Reversed.size(), Edges};
}

Dominance postDominance(const Digraph &Graph) {
  StrongComponents Components(Graph);
  BitVector HasWayOut(Components.size());
  std::vector<Digraph::Edge> Edges;
  for (unsigned From = 0; From < Graph.size(); ++From)
    for (unsigned To : Graph.successors(From)) {
      Edges.emplace_back(To, From);
      if (Components.componentOf(From) != Components.componentOf(To))
        HasWayOut.set(Components.componentOf(From));
    }
  for (unsigned Index : HasWayOut.flip().set_bits())
    Edges.emplace_back(Graph.size(), Components.members(Index).back());
  return {Digraph(Graph.size() + 1, Edges), Graph.size()};
}

namespace {
struct DominatorSystem {
  using Lattice = MustSetLattice;
  Lattice lattice() const { return Lattice(Graph.size()); }
  const Digraph &influences() const { return Graph; }
  template <class Reader>
  void evaluate(Unknown X, Reader &Read, BitVector &Result) {
    if (X == Root) {
      Result.reset();
    } else {
      Result.set();
      for (Unknown Before : Reversed.successors(X))
        Result &= Read(Before);
    }
    Result.set(X);
  }
  const Digraph &Graph;
  Digraph Reversed;
  unsigned Root;
};
} // namespace

std::vector<BitVector> dominatorsByDataFlow(const Digraph &Graph,
                                            unsigned Root) {
  DominatorSystem System{Graph, Graph.reversed(), Root};
  return solve(System, {Strategy::Scc}).Values;
}

} // namespace fixopt
