#include "fixopt/Solver/SharedFrontiers.h"

namespace fixopt {

SharedFrontiers::SharedFrontiers(const Digraph &Graph,
                                 const Dominance &Dominators)
    : Heads(Graph.size(), NoNode) {
  const DepthFirstForest &Tree = Dominators.tree();
  for (unsigned Node : llvm::reverse(Tree.preorder())) {
    unsigned Own = Tree.preorderNumber(Node), &Head = Heads[Node];
    for (unsigned Target : Graph.successors(Node))
      if (unsigned Above = Dominators.parent(Target);
          Above != NoNode && Above != Node) {
        Cells.push_back({Tree.preorderNumber(Above), Target, NoNode});
        Head = merge(Head, Cells.size() - 1);
      }
    // The parent has these too, but for those that it dominates.
    unsigned Parent = Dominators.parent(Node), Rest = Head;
    if (!Own)
      continue;
    while (Rest != NoNode && Cells[Rest].Above >= Tree.preorderNumber(Parent))
      Rest = Cells[Rest].Next;
    Heads[Parent] = merge(Heads[Parent], Rest);
  }
}

unsigned SharedFrontiers::merge(unsigned First, unsigned Second) {
  auto KeyOf = [&](unsigned At) {
    return std::pair(Cells[At].Above, Cells[At].Member);
  };
  unsigned Start = Cells.size();
  while (First != NoNode && Second != NoNode && First != Second) {
    auto Key = std::max(KeyOf(First), KeyOf(Second));
    for (unsigned *At : {&First, &Second})
      if (KeyOf(*At) == Key)
        *At = Cells[*At].Next;
    Cells.push_back({Key.first, Key.second, unsigned(Cells.size() + 1)});
  }
  unsigned Tail = First != NoNode ? First : Second;
  if (Start == Cells.size())
    return Tail;
  Cells.back().Next = Tail;
  return Start;
}

} // namespace fixopt
