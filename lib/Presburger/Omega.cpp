// Pugh's Omega test. Equalities go first, by changes of variables. Then one
// variable after another is eliminated from the inequalities, those first that
// lose nothing. For any other, the real shadow may refute the system and the
// dark shadow may prove it; a solution that both miss lies close to a bound, on
// one of finitely many planes, the splinters. Where rows or splinters would
// multiply, branch and bound gets a try first.
#include "BranchAndBound.h"
#include "Rows.h"

#include "fixopt/Presburger/DifferenceSystem.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

/// Gives \p Variable the value closest to zero that \p Bounds allow, if any.
static bool extend(Point &Values, unsigned Variable, const Rows &Bounds) {
  Values[Variable] = 0;
  std::optional<Integer> Low, High;
  for (const LinearRow &Row : Bounds) {
    Integer Limit = floorDiv(evaluate(Row, Values), abs(Row[Variable]));
    if (Row[Variable] > 0)
      Low = Low ? std::max(*Low, -Limit) : -Limit;
    else
      High = High ? std::min(*High, Limit) : Limit;
  }
  if (Low && *Low > 0)
    Values[Variable] = *Low;
  else if (High && *High < 0)
    Values[Variable] = *High;
  return !Low || !High || *Low <= *High;
}

/// The inequalities as a graph, if each bounds one variable or a difference.
/// The last node stands for zero.
static std::optional<DifferenceSystem> asGraph(const LinearSystem &System) {
  unsigned Zero = System.Variables;
  DifferenceSystem Graph(Zero + 1);
  for (const LinearRow &Row : System.Inequalities) {
    unsigned Plus = Zero, Minus = Zero;
    for (unsigned I = 0; I < Zero; ++I) {
      if (Row[I] == 0)
        continue;
      if (Row[I] == 1 && Plus == Zero)
        Plus = I;
      else if (Row[I] == -1 && Minus == Zero)
        Minus = I;
      else
        return std::nullopt;
    }
    Graph.add(Minus, Plus, Row.back());
  }
  return Graph;
}

static Satisfiability solveGraph(const DifferenceSystem &Graph, Point &Values) {
  std::optional<Point> Distances = Graph.solve();
  if (!Distances)
    return Satisfiability::Unsat;
  for (auto [Value, Distance] : zip_first(Values, *Distances))
    Value = Distance - Distances->back();
  return Satisfiability::Sat;
}

namespace {

/// The planes Row = 0, Row = 1, ..., Row = Count - 1.
struct Planes {
  const LinearRow *Row;
  Integer Count;
};

/// Planes on which lie all the solutions that are still in question.
struct Cover {
  SmallVector<Planes, 4> Families;
  Integer Size;
};

} // namespace

/// The splinters along the lower bounds (\p Side is 1) or the upper ones (-1).
static Cover splinters(const Rows &All, unsigned Variable, int Side) {
  Integer Largest(1);
  for (const LinearRow &Row : All)
    Largest = std::max(Largest, Row[Variable] * -Side);
  Cover Result;
  for (const LinearRow &Row : All)
    if (Integer Own = Row[Variable] * Side; Own > 1) {
      Integer Count = floorDiv(Own * Largest - Own - Largest, Largest) + 1;
      Result.Size += Count;
      Result.Families.push_back({&Row, Count});
    }
  return Result;
}

static Cover fewestSplinters(const Rows &All, unsigned Variable) {
  Cover Below = splinters(All, Variable, 1);
  Cover Above = splinters(All, Variable, -1);
  return Below.Size <= Above.Size ? Below : Above;
}

/// The planes between the two opposite inequalities that are closest together.
static std::optional<Cover> narrowestStrip(const Rows &All) {
  auto Less = [](const LinearRow *A, const LinearRow *B) {
    return std::lexicographical_compare(A->begin(), A->end() - 1, B->begin(),
                                        B->end() - 1);
  };
  auto Sorted = to_vector(make_pointer_range(All));
  stable_sort(Sorted, Less);
  std::optional<Cover> Best;
  for (const LinearRow &Row : All) {
    LinearRow Opposite = Row;
    negate(Opposite);
    auto *Found = lower_bound(Sorted, &Opposite, Less);
    if (Found == Sorted.end() || Less(&Opposite, *Found))
      continue;
    Integer Count = Row.back() + (*Found)->back() + 1;
    if (!Best || Count < Best->Size)
      Best = Cover{{{&Row, Count}}, Count};
  }
  return Best;
}

namespace {

class OmegaTest {
public:
  OmegaTest(uint64_t &Steps, Point &Values) : Steps(Steps), Values(Values) {}

  /// With \p WantModel, Sat leaves a solution in the values.
  Satisfiability solve(LinearSystem System, bool WantModel = true);

private:
  /// Each level of case analysis removes a variable.
  static constexpr unsigned MaxDepth = 200;
  /// Beyond these, an elimination counts as costly.
  static constexpr int64_t CheapGrowth = 8, CheapSplinters = 16;

  /// A variable that is gone, and what is needed to give it a value.
  struct Removal {
    unsigned Variable;
    Rows Bounds;
    LinearRow Shift;
  };

  Satisfiability reduce(LinearSystem &System, std::vector<Removal> *Trail);
  Satisfiability tryShortcut(const LinearSystem &System);
  Satisfiability splitCases(const LinearSystem &System,
                            ArrayRef<Occurrences> Counts);
  Satisfiability solveShadow(const LinearSystem &System, unsigned Variable,
                             Shadow Kind, bool &Extended);
  Satisfiability solveOnPlanes(const LinearSystem &System, const Cover &Where);

  uint64_t &Steps;
  Point &Values;
  unsigned Depth = 0;
  bool ShortcutFailed = false;
};

} // namespace

Satisfiability OmegaTest::solve(LinearSystem System, bool WantModel) {
  if (Depth == MaxDepth)
    return Satisfiability::Unknown;
  std::vector<Removal> Trail;
  ++Depth;
  Satisfiability Answer = reduce(System, WantModel ? &Trail : nullptr);
  --Depth;
  if (Answer != Satisfiability::Sat)
    return Answer;
  for (const Removal &Gone : reverse(Trail)) {
    if (Gone.Shift.empty())
      extend(Values, Gone.Variable, Gone.Bounds);
    else
      Values[Gone.Variable] += evaluate(Gone.Shift, Values);
  }
  return Answer;
}

Satisfiability OmegaTest::reduce(LinearSystem &System,
                                 std::vector<Removal> *Trail) {
  auto Record = [&](Substitution &&Change) {
    if (Trail)
      Trail->push_back({Change.Variable, {}, std::move(Change.Shift)});
  };
  while (true) {
    Progress State = eliminateEqualities(System, Steps, Record);
    if (State == Progress::Done)
      State = tidy(System, Domain::Integers, Steps);
    if (State != Progress::Done)
      return failure(State);
    if (!System.Equalities.empty())
      continue;
    if (System.Inequalities.empty()) {
      std::fill(Values.begin(), Values.end(), Integer(0));
      return Satisfiability::Sat;
    }

    auto Counts = countOccurrences(System);
    auto Eliminate = [&](unsigned Variable) {
      Rows Bounds = takeBounds(System, Variable);
      bool Done = addShadow(System, Bounds, Variable, Shadow::Real, Steps);
      if (Trail)
        Trail->push_back({Variable, std::move(Bounds), {}});
      return Done;
    };
    // A variable that is bounded on one side only takes its rows with it.
    bool Dropped = false;
    std::optional<unsigned> Best;
    for (auto [Variable, Count] : enumerate(Counts)) {
      if (!Count.any() || !Count.exact())
        continue;
      if (!Count.Lower || !Count.Upper)
        Dropped |= Eliminate(Variable);
      else if (!Best || Count.growth() < Counts[*Best].growth())
        Best = Variable;
    }
    if (Dropped)
      continue;
    if (std::optional<DifferenceSystem> Graph = asGraph(System))
      return spend(Steps, rowCost(System, Graph->constraintCount()))
                 ? solveGraph(*Graph, Values)
                 : Satisfiability::Unknown;
    if (!Best)
      return splitCases(System, Counts);
    if (Counts[*Best].growth() > CheapGrowth)
      if (Satisfiability Answer = tryShortcut(System);
          Answer != Satisfiability::Unknown)
        return Answer;
    if (!Eliminate(*Best))
      return Satisfiability::Unknown;
  }
}

Satisfiability OmegaTest::tryShortcut(const LinearSystem &System) {
  if (ShortcutFailed)
    return Satisfiability::Unknown;
  uint64_t Share = Steps / 2;
  Steps -= Share;
  Satisfiability Answer = branchAndBound(System, Share, Values);
  Steps += Share;
  ShortcutFailed = Answer == Satisfiability::Unknown;
  return Answer;
}

Satisfiability OmegaTest::splitCases(const LinearSystem &System,
                                     ArrayRef<Occurrences> Counts) {
  const Rows &All = System.Inequalities;
  std::optional<Cover> Splinters;
  unsigned Variable = 0;
  for (auto [Candidate, Count] : enumerate(Counts)) {
    if (!Count.any())
      continue;
    Cover Own = fewestSplinters(All, Candidate);
    if (!Splinters || Own.Size < Splinters->Size) {
      Splinters = std::move(Own);
      Variable = Candidate;
    }
  }
  if (!spend(Steps, rowCost(System, 4 * All.size())))
    return Satisfiability::Unknown;

  if (Counts[Variable].growth() > CheapGrowth ||
      Splinters->Size > CheapSplinters)
    if (Satisfiability Answer = tryShortcut(System);
        Answer != Satisfiability::Unknown)
      return Answer;

  bool Extended = false;
  Satisfiability Real = solveShadow(System, Variable, Shadow::Real, Extended);
  if (Real == Satisfiability::Unsat || Extended)
    return Real;
  std::optional<Cover> Strip = narrowestStrip(All);
  // A strip covers every solution, so it needs no help from the dark shadow,
  // which is still the quicker way to one if the strip is wide.
  bool UseStrip = Strip && Strip->Size <= Splinters->Size + 1;
  if (UseStrip && Strip->Size <= 8)
    return solveOnPlanes(System, *Strip);
  Satisfiability Dark = solveShadow(System, Variable, Shadow::Dark, Extended);
  if (Dark == Satisfiability::Sat)
    return Dark;
  if (UseStrip)
    return solveOnPlanes(System, *Strip);
  Satisfiability Rest = solveOnPlanes(System, *Splinters);
  return Rest == Satisfiability::Unsat ? Dark : Rest;
}

/// \p Extended tells whether the shadow's solution led to one of the system.
Satisfiability OmegaTest::solveShadow(const LinearSystem &System,
                                      unsigned Variable, Shadow Kind,
                                      bool &Extended) {
  LinearSystem Rest = System;
  Rows Bounds = takeBounds(Rest, Variable);
  if (!addShadow(Rest, Bounds, Variable, Kind, Steps))
    return Satisfiability::Unknown;
  Satisfiability Answer = solve(std::move(Rest));
  Extended = Answer == Satisfiability::Sat && extend(Values, Variable, Bounds);
  return Answer;
}

Satisfiability OmegaTest::solveOnPlanes(const LinearSystem &System,
                                        const Cover &Where) {
  for (const Planes &Family : Where.Families)
    for (Integer Offset(0); Offset < Family.Count; ++Offset) {
      if (!spend(Steps, rowCost(System, System.Inequalities.size())))
        return Satisfiability::Unknown;
      LinearSystem Case = System;
      Case.Equalities.emplace_back(*Family.Row).back() -= Offset;
      if (Satisfiability Answer = solve(std::move(Case));
          Answer != Satisfiability::Unsat)
        return Answer;
    }
  return Satisfiability::Unsat;
}

Satisfiability fixopt::decide(const LinearSystem &System, uint64_t &Steps,
                              std::vector<Integer> *Model) {
  Point Values(System.Variables);
  Satisfiability Answer =
      OmegaTest(Steps, Values).solve(System, Model != nullptr);
  if (Model && Answer == Satisfiability::Sat)
    *Model = std::move(Values);
  return Answer;
}

Satisfiability fixopt::decide(const LinearSystem &System, Budget &Steps,
                              std::vector<Integer> *Model) {
  uint64_t Left = Steps.left();
  Satisfiability Answer = decide(System, Left, Model);
  Steps.spend(Steps.left() - Left + (Answer == Satisfiability::Unknown));
  return Answer;
}
