#include "TreeForm.h"

using namespace llvm;

namespace fixopt {

/// Whether \p Scalar is a scalar that lives only within the nest.
static bool isExpandable(const Nest &N, unsigned Scalar) {
  return Scalar < N.Arrays.size() && N.Arrays[Scalar].isScalar() &&
         !is_contained(make_second_range(N.Results), Scalar);
}

/// What is wrong with the node itself, or nothing.
static StringRef flawOf(const Nest &N, const ScheduleTree &Node) {
  if (Node.isLeaf() && Node.Statement >= N.Statements.size())
    return "a leaf has no statement of the nest";
  if (Node.isLeaf() && !(Node.Band.empty() && Node.Children.empty()))
    return "a leaf has a band or children";
  if (!Node.Band.empty() && Node.Children.empty())
    return "a band has no children";
  if (Node.Band.empty() && (Node.IsParallel || Node.SeparatesFullTiles))
    return "a node without a band has a band's mark";

  bool IsInnermost = all_of(
      Node.Children, [](const ScheduleTree &Child) { return Child.isLeaf(); });
  if (Node.IsParallel && !IsInnermost)
    return "a parallel band has a child that is not a statement";
  for (const ScheduleRow &Row : Node.Band) {
    if (Row.Tile < 1 || Row.Jam < 1)
      return "a tile or a jam has a size below one";
    if (Row.Jam > 1 && (!IsInnermost || &Row == &Node.Band.back()))
      return "a jammed row is last, or not in an innermost band";
    if (Row.Counter != NoNode &&
        (Row.Counter >= N.Symbols.size() || !N.Symbols[Row.Counter].IsCounter))
      return "a row is named after something that is not a counter";
  }

  if (!Node.Expanded.empty() && Node.Band.size() != 1)
    return "scalars are expanded in a band that has not exactly one row";
  if (!all_of(Node.Expanded,
              [&](unsigned Scalar) { return isExpandable(N, Scalar); }))
    return "an expanded array is not a scalar that ends with the nest";
  return {};
}

/// A product that the relations have a column for counts as a parameter.
static bool isLinear(const Nest &N, const DependenceRelations &Relations,
                     const Polynomial &Of, const Nest::Statement &S) {
  return all_of(
      make_first_range(Of.terms()), [&](const Polynomial::Monomial &Product) {
        if (Product.size() != 1)
          return Product.empty() || is_contained(Relations.Parameters, Product);
        unsigned Symbol = Product.front();
        return Symbol < N.Symbols.size() && (!N.Symbols[Symbol].IsCounter ||
                                             is_contained(S.Counters, Symbol));
      });
}

/// What is wrong with the rows above a statement, or nothing.
static StringRef flawOf(const Nest &N, const DependenceRelations &Relations,
                        unsigned Statement, const TreePath &Path) {
  for (const Ancestor &Above : Path)
    for (const ScheduleRow &Row : Above.Node->Band) {
      if (Statement >= Row.Of.size())
        return "a row has no value for a statement below it";
      if (!isLinear(N, Relations, Row.Of[Statement], N.Statements[Statement]))
        return "a row is not linear in a statement's counters and the "
               "parameters";
    }
  return {};
}

std::variant<std::vector<TreePath>, ScheduleFault>
findPaths(const Nest &N, const DependenceRelations &Relations,
          const ScheduleTree &Root) {
  auto Malformed = [](StringRef Why, unsigned Statement = NoNode) {
    return ScheduleFault{ScheduleFault::Malformed, Statement, Why};
  };
  std::vector<TreePath> Paths(N.Statements.size());
  BitVector IsPlaced(N.Statements.size());
  TreePath Path;
  for (const ScheduleTree *Node = &Root; Node;) {
    if (StringRef Why = flawOf(N, *Node); !Why.empty())
      return Malformed(Why);
    if (unsigned Statement = Node->Statement; Node->isLeaf()) {
      if (IsPlaced[Statement])
        return Malformed("a statement is in two leaves", Statement);
      if (StringRef Why = flawOf(N, Relations, Statement, Path); !Why.empty())
        return Malformed(Why, Statement);
      IsPlaced.set(Statement);
      Paths[Statement] = Path;
    }
    // On to the next node in preorder.
    Path.push_back({Node, 0});
    while (!Path.empty() &&
           Path.back().Child == Path.back().Node->Children.size()) {
      Path.pop_back();
      if (!Path.empty())
        ++Path.back().Child;
    }
    Node =
        Path.empty() ? nullptr : &Path.back().Node->Children[Path.back().Child];
  }
  if (!IsPlaced.all())
    return Malformed("a statement is in no leaf", IsPlaced.find_first_unset());
  return Paths;
}

} // namespace fixopt
