#include "fixopt/Solver/LoopForest.h"

#include "fixopt/Solver/UnionFind.h"

#include <numeric>

using namespace llvm;

namespace fixopt {

/// Returns a graph with an edge from each header to what is directly inside its
/// loop. Inner loops are found first, and then stand in for their members.
static Digraph findNesting(const Digraph &Reversed, const Dominance &Dominators,
                           std::vector<unsigned> &Innermost) {
  UnionFind Collapsed(Reversed.size());
  std::vector<unsigned> Outermost(Reversed.size());
  std::iota(Outermost.begin(), Outermost.end(), 0);
  std::vector<Digraph::Edge> Edges;
  SmallVector<unsigned, 32> Work;
  for (unsigned Header : reverse(Dominators.tree().preorder())) {
    for (unsigned Latch : Reversed.successors(Header))
      if (Dominators.dominates(Header, Latch))
        Work.push_back(Latch);
    if (!Work.empty())
      Innermost[Header] = Header;
    while (!Work.empty()) {
      unsigned Node = Outermost[Collapsed.find(Work.pop_back_val())];
      if (Node == Header || !Dominators.reaches(Node))
        continue;
      if (Innermost[Node] == NoNode)
        Innermost[Node] = Header;
      Edges.emplace_back(Header, Node);
      Outermost[Collapsed.unite(Header, Node)] = Header;
      append_range(Work, Reversed.successors(Node));
    }
  }
  sort(Edges, std::greater<>());
  return {Reversed.size(), Edges};
}

LoopForest::LoopForest(const Digraph &Reversed, const Dominance &Dominators)
    : Innermost(Reversed.size(), NoNode), Depth(Reversed.size()),
      Nesting(findNesting(Reversed, Dominators, Innermost)),
      HasInnerLoop(Reversed.size()) {
  for (unsigned Node : Dominators.tree().preorder()) {
    unsigned Around = Nesting.parent(Node);
    Depth[Node] = (Around == NoNode ? 0 : Depth[Around]) + isHeader(Node);
    if (!isHeader(Node))
      continue;
    Headers.push_back(Node);
    if (Around != NoNode)
      HasInnerLoop.set(Around);
  }
}

std::vector<std::vector<unsigned>>
findIrreducibleRegions(const Digraph &Graph, const Dominance &Dominators) {
  std::vector<Digraph::Edge> Edges;
  for (unsigned From : Dominators.tree().preorder())
    for (unsigned To : Graph.successors(From))
      if (!Dominators.dominates(To, From))
        Edges.emplace_back(From, To);
  StrongComponents Components(Digraph(Graph.size(), Edges));
  std::vector<std::vector<unsigned>> Regions;
  for (unsigned Index = 0; Index < Components.size(); ++Index)
    if (Components.members(Index).size() > 1)
      Regions.push_back(Components.members(Index));
  return Regions;
}

} // namespace fixopt
