// The least integer point, by branch and bound. Of all open cases, take the one
// with the least rational solution. If that is whole, it is the answer;
// otherwise split the case at the first variable that is a fraction. This
// settles the problems of scheduling in a few splits, but may go on for ever on
// a thin polyhedron without integer points, so past a limit the Omega test
// takes over.
#include "Tableau.h"

#include "llvm/ADT/DenseSet.h"

using namespace fixopt;
using namespace fixopt::presburger;

/// The constraints as inequalities in lowest terms, rounded for integers.
template <typename Number>
static Table<Number> tightenedRows(Work &W, const LinearSystem &System) {
  Table<Number> Rows(System.Variables + 1);
  for (const LinearRow &Row : System.Equalities) {
    Rows.load(W, Row);
    negate(Rows.back());
    Rows.load(W, Row);
  }
  for (const LinearRow &Row : System.Inequalities)
    Rows.load(W, Row);
  for (RowRef<Number> Row : Rows)
    divideRoundingDown(Row, commonDivisor(Row.drop_back()));
  return Rows;
}

/// The variable, if \p Row bounds it from below and mentions no other.
template <typename Number>
static std::optional<unsigned> boundedFromBelow(ArrayRef<Number> Row) {
  ArrayRef<Number> Rest = Row.drop_back().drop_while(
      [](const Number &Entry) { return Entry == 0; });
  if (Rest.empty() || Rest.front() < 0 || !isZero(Rest.drop_front()))
    return std::nullopt;
  return Rest.data() - Row.data();
}

template <typename Number>
static Tableau<Number> startingTableau(Work &W, const LinearSystem &System) {
  Table<Number> Rows = tightenedRows<Number>(W, System);
  Tableau<Number> Problem(System.Variables);
  llvm::DenseSet<ArrayRef<Number>> Seen(Rows.size());
  for (ArrayRef<Number> Row : Rows) {
    if (!Seen.insert(Row).second)
      continue;
    unsigned Unknown = Problem.add(W, Row);
    if (std::optional<unsigned> Variable = boundedFromBelow(Row))
      Problem.startFromBound(W, Unknown, *Variable);
  }
  return Problem;
}

/// Unbounded here speaks of the rational solutions. No outcome if there are
/// too many cases.
template <typename Number>
static std::optional<Optimality>
searchCases(Work &W, const LinearSystem &System, std::vector<Integer> &Least) {
  unsigned Variables = System.Variables;
  uint64_t Rows = 2 * System.Equalities.size() + System.Inequalities.size();
  if (!W.spend(Rows * (1 + Variables / 16)))
    return Optimality::Unknown;
  // The samples of these are their least rational solutions.
  std::vector<Tableau<Number>> Open;
  Optimality Outcome = Optimality::Empty;
  auto Solve = [&](Tableau<Number> Case) {
    Outcome = Case.minimiseVariables(W);
    if (Outcome == Optimality::Optimal)
      Open.push_back(std::move(Case));
    return !W.hasOverflowed() &&
           (Outcome == Optimality::Optimal || Outcome == Optimality::Empty);
  };
  auto IsLess = [&](const Tableau<Number> &A, const Tableau<Number> &B) {
    for (unsigned Variable = 0; Variable < Variables; ++Variable) {
      Number InA = W.mul(A.numerator(Variable), B.denominator(Variable));
      Number InB = W.mul(B.numerator(Variable), A.denominator(Variable));
      if (InA != InB)
        return InA < InB;
    }
    return false;
  };

  if (!Solve(startingTableau<Number>(W, System)))
    return Outcome;
  for (unsigned Splits = 0; !Open.empty(); ++Splits) {
    std::swap(*llvm::min_element(Open, IsLess), Open.back());
    Tableau<Number> Case = std::move(Open.back());
    Open.pop_back();
    std::optional<unsigned> Fractional = Case.firstFractionalVariable();
    if (!Fractional) {
      Least.clear();
      for (unsigned Variable = 0; Variable < Variables; ++Variable)
        Least.push_back(Case.value(Variable).Numerator);
      return Optimality::Optimal;
    }
    if (Splits > 32 + 8 * Variables ||
        Open.size() * Case.cells() > MaxTableCells)
      return std::nullopt;
    if (!W.spend(Open.size() + Case.cells() / 64))
      return Optimality::Unknown;
    Tableau<Number> Below = Case;
    Below.round(W, *Fractional, false);
    Case.round(W, *Fractional, true);
    if (!Solve(std::move(Below)) || !Solve(std::move(Case)))
      return Outcome;
  }
  return Optimality::Empty;
}

/// Lowers each variable of the solution \p Least in turn, by strides that
/// double while they succeed and then halve. There must be a least solution.
static bool lowerByBisection(LinearSystem System, Budget &Steps,
                             std::vector<Integer> &Least) {
  for (unsigned Variable = 0; Variable < System.Variables; ++Variable) {
    LinearRow &AtMost = System.Inequalities.emplace_back(System.Variables + 1);
    AtMost[Variable] = -1;
    bool Overshot = false;
    for (Integer Stride(1); Stride != 0;) {
      AtMost.back() = Least[Variable] - Stride;
      Satisfiability Lower = decide(System, Steps, &Least);
      if (Lower == Satisfiability::Unknown)
        return false;
      Overshot |= Lower == Satisfiability::Unsat;
      Stride = Overshot ? Stride / 2 : Stride * 2;
    }
    AtMost.back() = Least[Variable];
    System.Equalities.push_back(std::move(AtMost));
    System.Inequalities.pop_back();
  }
  return true;
}

Optimality fixopt::findLexicographicMinimum(const LinearSystem &System,
                                            Budget &Steps,
                                            std::vector<Integer> &Least) {
  std::vector<Integer> Found;
  std::optional<Optimality> Outcome =
      computeExactly(Steps, [&](auto Kind, Work &W) {
        return searchCases<NumberOf<decltype(Kind)>>(W, System, Found);
      });
  // From any integer solution, a rational ray leads to ever smaller ones.
  if (!Outcome || Outcome == Optimality::Unbounded) {
    Satisfiability Answer = decide(System, Steps, &Found);
    if (Answer != Satisfiability::Sat)
      return Answer == Satisfiability::Unsat ? Optimality::Empty
                                             : Optimality::Unknown;
  }
  if (!Outcome)
    Outcome = lowerByBisection(System, Steps, Found) ? Optimality::Optimal
                                                     : Optimality::Unknown;
  if (Outcome == Optimality::Optimal)
    Least = std::move(Found);
  return *Outcome;
}

Satisfiability fixopt::lexicographicMinimum(const LinearSystem &System,
                                            Budget &Steps,
                                            std::vector<Integer> &Least) {
  Optimality Outcome = findLexicographicMinimum(System, Steps, Least);
  return Outcome == Optimality::Optimal ? Satisfiability::Sat
         : Outcome == Optimality::Empty ? Satisfiability::Unsat
                                        : Satisfiability::Unknown;
}
