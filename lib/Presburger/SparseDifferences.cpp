// Shortest paths by Tarjan's subtree disassembly. When a node gets closer, the
// nodes below it leave the tree of paths, so that outdated distances are not
// passed on. An edge back to an ancestor closes a negative cycle at once.
#include "SparseDifferences.h"

#include "llvm/ADT/DenseMap.h"

#include <queue>

using namespace llvm;

namespace fixopt::presburger {
namespace {

class PathTree {
public:
  static constexpr unsigned Root = 0;

  /// A new child of the root, at distance zero.
  unsigned addNode() {
    Nodes.emplace_back();
    attach(Nodes.size() - 1, Nodes[Root].Previous, 1);
    return Nodes.size() - 1;
  }
  void addEdge(unsigned From, unsigned To, const Integer &Weight) {
    Nodes[From].Edges.emplace_back(To, Weight);
  }
  const Integer &distance(unsigned Number) const {
    return Nodes[Number].Distance;
  }
  Satisfiability settle(Budget &Steps);

private:
  struct Node {
    SmallVector<std::pair<unsigned, Integer>, 1> Edges;
    Integer Distance;
    /// Neighbours in preorder.
    unsigned Previous = Root, Next = Root;
    /// Zero for the root, and outside the tree.
    unsigned Depth = 0;
    bool IsWaiting = false;
  };

  void link(unsigned First, unsigned Second) {
    Nodes[First].Next = Second;
    Nodes[Second].Previous = First;
  }
  void attach(unsigned Number, unsigned After, unsigned Depth) {
    link(Number, Nodes[After].Next);
    link(After, Number);
    Nodes[Number].Depth = Depth;
    if (!std::exchange(Nodes[Number].IsWaiting, true))
      Waiting.push(Number);
  }
  void detachSubtree(unsigned Top) {
    unsigned Depth = std::exchange(Nodes[Top].Depth, 0);
    if (!Depth)
      return;
    unsigned After = Nodes[Top].Next;
    for (; Nodes[After].Depth > Depth; After = Nodes[After].Next)
      Nodes[After].Depth = 0;
    link(Nodes[Top].Previous, After);
  }

  std::vector<Node> Nodes{1};
  std::queue<unsigned> Waiting;
};

} // namespace

Satisfiability PathTree::settle(Budget &Steps) {
  for (; !Waiting.empty(); Waiting.pop()) {
    unsigned Number = Waiting.front();
    Node &From = Nodes[Number];
    From.IsWaiting = false;
    if (!From.Depth)
      continue;
    if (!Steps.spend(1 + From.Edges.size()))
      return Satisfiability::Unknown;
    for (const auto &[To, Weight] : From.Edges) {
      Integer Distance = From.Distance + Weight;
      if (Distance >= Nodes[To].Distance)
        continue;
      detachSubtree(To);
      if (!From.Depth)
        return Satisfiability::Unsat;
      Nodes[To].Distance = Distance;
      attach(To, Number, From.Depth + 1);
    }
  }
  return Satisfiability::Sat;
}

bool isDifference(const FormulaNode &Atom) {
  const auto &Parts = Atom.Term.Coefficients;
  if (Atom.Kind != FormulaNode::Inequality || abs(Parts[0].second) != 1)
    return false;
  return Parts.size() == 1 ||
         (Parts.size() == 2 && Parts[1].second == -Parts[0].second);
}

Satisfiability decideDifferences(const FormulaPool &Pool,
                                 ArrayRef<Formula> Literals, Budget &Steps,
                                 std::vector<Integer> *Model) {
  if (!Steps.spend(Literals.size()))
    return Satisfiability::Unknown;
  PathTree Paths;
  unsigned Zero = Paths.addNode();
  DenseMap<unsigned, unsigned> NodeOf;
  for (Formula Literal : Literals) {
    const LinearTerm &Term = Pool[Literal].Term;
    unsigned Plus = Zero, Minus = Zero;
    for (const auto &[X, Coefficient] : Term.Coefficients) {
      auto [Entry, IsNew] = NodeOf.try_emplace(X);
      if (IsNew)
        Entry->second = Paths.addNode();
      (Coefficient > 0 ? Plus : Minus) = Entry->second;
    }
    if (Literal.isNegated())
      Paths.addEdge(Minus, Plus, -Term.Constant - 1);
    else
      Paths.addEdge(Plus, Minus, Term.Constant);
  }
  Satisfiability Answer = Paths.settle(Steps);
  if (Model && Answer == Satisfiability::Sat)
    for (auto [X, Number] : NodeOf)
      (*Model)[X] = Paths.distance(Number) - Paths.distance(Zero);
  return Answer;
}

} // namespace fixopt::presburger
