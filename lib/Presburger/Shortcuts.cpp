#include "Shortcuts.h"

#include "Tableau.h"

namespace fixopt::presburger {

template <typename Number>
std::optional<Satisfiability>
solveDifferences(Work &W, const Conjunction<Number> &System,
                 Vector<Number> &Values) {
  // A row says Minus <= Plus + constant. The last node stands for zero.
  struct Edge {
    unsigned Plus, Minus;
    const Number *Length;
  };
  unsigned Zero = System.Variables;
  SmallVector<Edge, 48> Edges;
  for (ArrayRef<Number> Row : System.Inequalities) {
    Edge Own{Zero, Zero, &Row.back()};
    for (unsigned I = 0; I < Zero; ++I) {
      if (Row[I] == 0)
        continue;
      if (Row[I] == 1 && Own.Plus == Zero)
        Own.Plus = I;
      else if (Row[I] == -1 && Own.Minus == Zero)
        Own.Minus = I;
      else
        return std::nullopt;
    }
    Edges.push_back(Own);
  }
  if (!W.spend(rowCost(System, Edges.size())))
    return Satisfiability::Unknown;

  // Bellman and Ford's rounds, which settle unless a cycle is negative.
  Vector<Number> Distances(Zero + 1);
  for (size_t Round = std::min<size_t>(Zero, Edges.size()) + 2; Round--;) {
    bool Changed = false;
    for (auto [Plus, Minus, Length] : Edges)
      if (Number Via = W.add(Distances[Plus], *Length);
          Via < Distances[Minus]) {
        Distances[Minus] = Via;
        Changed = true;
      }
    if (Changed)
      continue;
    for (auto [Value, Distance] : llvm::zip_first(Values, Distances))
      Value = W.add(Distance, -Distances.back());
    return Satisfiability::Sat;
  }
  return Satisfiability::Unsat;
}

template <typename Number>
Satisfiability branchAndBound(Work &W, const Conjunction<Number> &System,
                              Vector<Number> &Values) {
  uint64_t MaxDepth = 16 + 4 * uint64_t(System.Variables);
  std::vector<std::pair<Tableau<Number>, unsigned>> Cases;
  Cases.emplace_back(System.Variables, 0);
  for (ArrayRef<Number> Row : System.Inequalities)
    Cases.back().first.add(W, Row);
  unsigned Abandoned = 0;
  while (!Cases.empty()) {
    auto [Case, Depth] = std::move(Cases.back());
    Cases.pop_back();
    Satisfiability Answer = Case.makeFeasible(W);
    if (Answer == Satisfiability::Unknown)
      return Answer;
    if (Answer == Satisfiability::Unsat)
      continue;
    std::optional<unsigned> Variable = Case.firstFractionalVariable();
    if (!Variable) {
      for (auto [Index, Value] : llvm::enumerate(Values))
        Value = Case.numerator(Index) / Case.denominator(Index);
      return Satisfiability::Sat;
    }
    if (Depth == MaxDepth || Cases.size() * Case.cells() > MaxTableCells) {
      if (++Abandoned > System.Variables)
        break;
      continue;
    }
    // The nearer integer comes first.
    Number Denominator = Case.denominator(*Variable);
    bool Up = mod(Case.numerator(*Variable), Denominator) > Denominator / 2;
    Cases.emplace_back(Case, Depth + 1).first.round(W, *Variable, !Up);
    Cases.emplace_back(std::move(Case), Depth + 1)
        .first.round(W, *Variable, Up);
  }
  return Abandoned ? Satisfiability::Unknown : Satisfiability::Unsat;
}

template std::optional<Satisfiability>
solveDifferences(Work &, const Conjunction<int64_t> &, Vector<int64_t> &);
template std::optional<Satisfiability>
solveDifferences(Work &, const Conjunction<Integer> &, Vector<Integer> &);
template Satisfiability branchAndBound(Work &, const Conjunction<int64_t> &,
                                       Vector<int64_t> &);
template Satisfiability branchAndBound(Work &, const Conjunction<Integer> &,
                                       Vector<Integer> &);

} // namespace fixopt::presburger
