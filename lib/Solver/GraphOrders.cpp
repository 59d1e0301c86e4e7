#include "fixopt/Solver/GraphOrders.h"

using namespace llvm;

namespace fixopt {

static std::vector<unsigned> sourcesFirst(const Digraph &Graph) {
  BitVector HasPredecessor(Graph.size());
  for (unsigned From = 0; From < Graph.size(); ++From)
    for (unsigned To : Graph.successors(From))
      HasPredecessor.set(To);
  std::vector<unsigned> Roots;
  // Later trees come earlier in reverse postorder.
  for (unsigned Node = Graph.size(); Node--;)
    if (!HasPredecessor[Node])
      Roots.push_back(Node);
  append_range(Roots, HasPredecessor.set_bits());
  return Roots;
}

DepthFirstForest::DepthFirstForest(const Digraph &Graph)
    : DepthFirstForest(Graph, sourcesFirst(Graph)) {}

DepthFirstForest::DepthFirstForest(const Digraph &Graph,
                                   ArrayRef<unsigned> Roots)
    : Entered(Graph.size(), NoNode), Left(Graph.size()),
      Parent(Graph.size(), NoNode) {
  Preorder.reserve(Graph.size());
  ReversePostorder.reserve(Graph.size());
  SmallVector<std::pair<unsigned, ArrayRef<unsigned>>, 32> Path;
  auto Enter = [&](unsigned Node, unsigned From) {
    if (reaches(Node))
      return;
    Entered[Node] = Preorder.size();
    Preorder.push_back(Node);
    Parent[Node] = From;
    Path.emplace_back(Node, Graph.successors(Node));
  };
  for (unsigned Root : Roots) {
    Enter(Root, NoNode);
    while (!Path.empty()) {
      auto &[Node, Untried] = Path.back();
      if (!Untried.empty()) {
        Enter(Untried.consume_back(), Node);
        continue;
      }
      Left[Node] = Preorder.size();
      ReversePostorder.push_back(Node);
      Path.pop_back();
    }
  }
  std::reverse(ReversePostorder.begin(), ReversePostorder.end());
}

EdgeKind DepthFirstForest::kind(unsigned From, unsigned To) const {
  if (isAncestor(To, From))
    return EdgeKind::Back;
  if (Parent[To] == From)
    return EdgeKind::Tree;
  return isAncestor(From, To) ? EdgeKind::Forward : EdgeKind::Cross;
}

// In reverse postorder, the unclaimed nodes that lead to a node are its
// component.
StrongComponents::StrongComponents(const Digraph &Graph)
    : Component(Graph.size(), NoNode), Cyclic(Graph.size()) {
  DepthFirstForest Forest(Graph);
  Digraph Backward = Graph.reversed();
  std::vector<unsigned> Work;
  std::vector<Digraph::Edge> Membership;
  for (unsigned Leader : Forest.reversePostorder()) {
    if (Component[Leader] == NoNode) {
      Component[Leader] = Count++;
      Work.push_back(Leader);
    }
    while (!Work.empty()) {
      unsigned Node = Work.back();
      Work.pop_back();
      for (unsigned Before : Backward.successors(Node)) {
        if (Component[Before] == NoNode) {
          Component[Before] = Component[Leader];
          Work.push_back(Before);
        }
        if (Component[Before] == Component[Leader])
          Cyclic.set(Node);
      }
    }
    Membership.emplace_back(Component[Leader], Leader);
  }
  Members = Digraph(Count, Membership);
}

BitVector findLoopSeparator(const Digraph &Graph) {
  DepthFirstForest Forest(Graph);
  BitVector Separator(Graph.size());
  for (unsigned From = 0; From < Graph.size(); ++From)
    for (unsigned To : Graph.successors(From))
      if (Forest.kind(From, To) == EdgeKind::Back)
        Separator.set(To);
  return Separator;
}

std::optional<unsigned> loopConnectedness(const Digraph &Graph,
                                          const DepthFirstForest &Forest,
                                          uint64_t MaxSteps) {
  struct Visit {
    unsigned Node, BackEdges;
    ArrayRef<unsigned> Untried;
  };
  unsigned Most = 0;
  BitVector OnPath(Graph.size());
  std::vector<Visit> Path;
  auto Enter = [&](unsigned Node, unsigned BackEdges) {
    Most = std::max(Most, BackEdges);
    OnPath.set(Node);
    Path.push_back({Node, BackEdges, Graph.successors(Node)});
  };
  for (unsigned Start : Forest.preorder()) {
    // A best path may as well begin with a back edge.
    if (none_of(Graph.successors(Start),
                [&](unsigned To) { return Forest.isAncestor(To, Start); }))
      continue;
    Enter(Start, 0);
    while (!Path.empty()) {
      if (MaxSteps-- == 0)
        return std::nullopt;
      Visit &Last = Path.back();
      if (Last.Untried.empty()) {
        OnPath.reset(Last.Node);
        Path.pop_back();
      } else if (unsigned To = Last.Untried.consume_back(); !OnPath[To]) {
        Enter(To, Last.BackEdges + Forest.isAncestor(To, Last.Node));
      }
    }
  }
  return Most;
}

} // namespace fixopt
