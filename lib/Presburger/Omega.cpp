// Pugh's Omega test. Equalities go first, by changes of variables. Then one
// variable after another is eliminated from the inequalities, those first that
// lose nothing. For any other, the real shadow may refute the system and the
// dark shadow may prove it; a solution that both miss lies close to a bound, on
// one of finitely many planes, the splinters. Where rows or splinters would
// multiply, branch and bound gets a try first.
#include "Shortcuts.h"

#include "llvm/ADT/Sequence.h"

using namespace fixopt;
using namespace fixopt::presburger;
using llvm::seq;

namespace {

template <typename Number> class OmegaTest {
public:
  using Rows = Conjunction<Number>;
  using Cover = presburger::Cover<Number>;

  OmegaTest(Work &W, Vector<Number> &Values) : W(W), Values(Values) {}

  /// Uses up \p System. With \p WantModel, Sat leaves a solution in the values.
  Satisfiability solve(Rows &System, bool WantModel = true);

private:
  /// Each level of case analysis removes a variable.
  static constexpr unsigned MaxDepth = 200;
  /// Beyond these, an elimination counts as costly.
  static constexpr int64_t CheapGrowth = 8, CheapSplinters = 16;

  /// The variables that are gone, and what is needed to give them values.
  struct Trail {
    /// Owns the saved rows from FirstRow on: one shift, or some bounds.
    struct Removal {
      unsigned Variable, FirstRow;
      bool IsShift;
    };
    Trail(unsigned Width, bool IsWanted) : Saved(Width), IsWanted(IsWanted) {}

    typename Rows::Bounds Saved;
    SmallVector<Removal, 16> Removals;
    bool IsWanted;
  };

  bool eliminate(Rows &System, unsigned Variable, Shadow Kind, Trail &Gone);
  bool extend(Trail &Gone);
  std::optional<Cover> narrowestStrip(const Rows &System);

  Satisfiability reduce(Rows &System, Trail &Gone);
  Satisfiability tryShortcut(const Rows &System);
  Satisfiability splitCases(const Rows &System, ArrayRef<Occurrences> Counts);
  Satisfiability solveShadow(const Rows &System, unsigned Variable, Shadow Kind,
                             bool &Extended);
  Satisfiability solveOnPlanes(const Rows &System, const Cover &Where);

  Work &W;
  Vector<Number> &Values;
  unsigned Depth = 0;
  bool ShortcutFailed = false;
};

} // namespace

template <typename Number>
bool OmegaTest<Number>::eliminate(Rows &System, unsigned Variable, Shadow Kind,
                                  Trail &Gone) {
  if (Gone.IsWanted)
    Gone.Removals.push_back({Variable, Gone.Saved.size(), false});
  else
    Gone.Saved.truncate(0);
  return System.castShadow(W, Variable, Kind, Gone.Saved);
}

/// Undoes the removals. An eliminated variable gets the value closest to zero
/// that its bounds allow; false if there is none.
template <typename Number> bool OmegaTest<Number>::extend(Trail &Gone) {
  auto Evaluate = [&](ArrayRef<Number> Row) {
    Number Sum = Row.back();
    for (auto [Value, Factor] : llvm::zip_first(Values, Row))
      if (Factor != 0)
        Sum = W.add(Sum, W.mul(Factor, Value));
    return Sum;
  };
  for (auto [Variable, FirstRow, IsShift] : llvm::reverse(Gone.Removals)) {
    Number &Value = Values[Variable];
    if (IsShift) {
      Value = W.add(Value, Evaluate(Gone.Saved[FirstRow]));
    } else {
      Value = 0;
      std::optional<Number> Low, High;
      for (unsigned Index : seq(FirstRow, Gone.Saved.size())) {
        ArrayRef<Number> Row = Gone.Saved[Index];
        Number Limit = floorDiv(Evaluate(Row), abs(Row[Variable]));
        if (Row[Variable] > 0)
          Low = Low ? std::max(*Low, -Limit) : -Limit;
        else
          High = High ? std::min(*High, Limit) : Limit;
      }
      if (Low && High && *Low > *High)
        return false;
      if (Low && *Low > 0)
        Value = *Low;
      else if (High && *High < 0)
        Value = *High;
    }
    Gone.Saved.truncate(FirstRow);
  }
  return true;
}

/// The planes between the two opposite inequalities that are closest together.
template <typename Number>
auto OmegaTest<Number>::narrowestStrip(const Rows &System)
    -> std::optional<Cover> {
  auto Less = [](ArrayRef<Number> A, ArrayRef<Number> B) {
    return std::lexicographical_compare(A.begin(), A.end() - 1, B.begin(),
                                        B.end() - 1);
  };
  std::vector<ArrayRef<Number>> Sorted;
  for (ArrayRef<Number> Row : System.Inequalities)
    Sorted.push_back(Row);
  llvm::sort(Sorted, Less);
  std::optional<Cover> Best;
  for (ArrayRef<Number> Row : System.Inequalities) {
    Vector<Number> Opposite(Row);
    negate(Opposite);
    auto Found = llvm::lower_bound(Sorted, Opposite, Less);
    if (Found == Sorted.end() || Less(Opposite, *Found))
      continue;
    Number Count = W.add(W.add(Row.back(), Found->back()), Number(1));
    if (!Best || Count < Best->Size)
      Best = Cover{{{Row, Count}}, Count};
  }
  return Best;
}

template <typename Number>
Satisfiability OmegaTest<Number>::solve(Rows &System, bool WantModel) {
  if (Depth == MaxDepth)
    return Satisfiability::Unknown;
  Trail Gone(System.Variables + 1, WantModel);
  ++Depth;
  Satisfiability Answer = reduce(System, Gone);
  --Depth;
  if (Answer == Satisfiability::Sat) {
    [[maybe_unused]] bool Extended = extend(Gone);
    assert((Extended || W.hasOverflowed()) && "the eliminations were exact");
  }
  return Answer;
}

template <typename Number>
Satisfiability OmegaTest<Number>::reduce(Rows &System, Trail &Gone) {
  auto Record = [&](unsigned Variable, ArrayRef<Number> Shift) {
    if (!Gone.IsWanted)
      return;
    Gone.Removals.push_back({Variable, Gone.Saved.size(), true});
    Gone.Saved.append(Shift);
  };
  // Dropping rows leaves the others tidy.
  for (bool IsTidy = false;;) {
    if (!IsTidy) {
      Progress State = System.eliminateEqualities(W, Record);
      if (State == Progress::Done)
        State = System.tidy(W, Domain::Integers);
      if (State != Progress::Done)
        return failure(State);
      if (!System.Equalities.empty())
        continue;
    } else if (!W.spend(rowCost(System, System.Inequalities.size()))) {
      return Satisfiability::Unknown;
    }
    if (System.Inequalities.empty()) {
      llvm::fill(Values, Number(0));
      return Satisfiability::Sat;
    }

    // A variable that is bounded on one side only takes its rows with it.
    OccurrenceCounts Counts = System.countOccurrences();
    std::optional<unsigned> Best;
    IsTidy = false;
    for (auto [Variable, Count] : llvm::enumerate(Counts)) {
      if (!Count.any() || !Count.exact())
        continue;
      if (!Count.Lower || !Count.Upper) {
        if (!eliminate(System, Variable, Shadow::Real, Gone))
          return Satisfiability::Unknown;
        IsTidy = true;
      } else if (!Best || Count.growth() < Counts[*Best].growth()) {
        Best = Variable;
      }
    }
    if (IsTidy)
      continue;
    if (auto Answer = solveDifferences(W, System, Values))
      return *Answer;
    if (!Best)
      return splitCases(System, Counts);
    if (Counts[*Best].growth() > CheapGrowth)
      if (Satisfiability Answer = tryShortcut(System);
          Answer != Satisfiability::Unknown)
        return Answer;
    if (!eliminate(System, *Best, Shadow::Real, Gone))
      return Satisfiability::Unknown;
  }
}

template <typename Number>
Satisfiability OmegaTest<Number>::tryShortcut(const Rows &System) {
  if (ShortcutFailed)
    return Satisfiability::Unknown;
  Satisfiability Answer = W.withShare(W.stepsLeft() / 2, [&](Work &Share) {
    return branchAndBound(Share, System, Values);
  });
  ShortcutFailed = Answer == Satisfiability::Unknown;
  return Answer;
}

template <typename Number>
Satisfiability OmegaTest<Number>::splitCases(const Rows &System,
                                             ArrayRef<Occurrences> Counts) {
  std::optional<Cover> Splinters;
  unsigned Variable = 0;
  for (auto [Candidate, Count] : llvm::enumerate(Counts)) {
    if (!Count.any())
      continue;
    if (Cover Own = System.splinters(W, Candidate);
        !Splinters || Own.Size < Splinters->Size) {
      Splinters = std::move(Own);
      Variable = Candidate;
    }
  }
  if (!W.spend(rowCost(System, 4 * uint64_t(System.Inequalities.size()))))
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
  std::optional<Cover> Strip = narrowestStrip(System);
  // A strip covers every solution, so it needs no help from the dark shadow,
  // which is still the quicker way to one if the strip is wide.
  bool UseStrip = Strip && Strip->Size - 1 <= Splinters->Size;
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

// The cases are on the heap, since those of all levels would fill the stack.

/// \p Extended tells whether the shadow's solution led to one of the system.
template <typename Number>
Satisfiability OmegaTest<Number>::solveShadow(const Rows &System,
                                              unsigned Variable, Shadow Kind,
                                              bool &Extended) {
  auto Rest = std::make_unique<Rows>(System);
  auto Gone = std::make_unique<Trail>(System.Variables + 1, true);
  if (!eliminate(*Rest, Variable, Kind, *Gone))
    return Satisfiability::Unknown;
  Satisfiability Answer = solve(*Rest);
  Extended = Answer == Satisfiability::Sat && extend(*Gone);
  return Answer;
}

template <typename Number>
Satisfiability OmegaTest<Number>::solveOnPlanes(const Rows &System,
                                                const Cover &Where) {
  for (const auto &Family : Where.Families)
    for (Number Offset(0); Offset < Family.Count; ++Offset) {
      if (!W.spend(rowCost(System, System.Inequalities.size())))
        return Satisfiability::Unknown;
      auto Case = std::make_unique<Rows>(System);
      Case->Equalities.append(Family.Row);
      Case->Equalities.back().back() = W.add(Family.Row.back(), -Offset);
      if (Satisfiability Answer = solve(*Case); Answer != Satisfiability::Unsat)
        return Answer;
    }
  return Satisfiability::Unsat;
}

template <typename Source>
static Satisfiability runOmegaTest(const Source &Given, Budget &Steps,
                                   std::vector<Integer> *Model) {
  return computeExactly(Steps, [&](auto Kind, Work &W) {
    using Number = NumberOf<decltype(Kind)>;
    Conjunction<Number> System(W, Given);
    Vector<Number> Values(Given.Variables);
    Satisfiability Answer =
        OmegaTest<Number>(W, Values).solve(System, Model != nullptr);
    if (Model && Answer == Satisfiability::Sat && !W.hasOverflowed())
      *Model = std::vector<Integer>(Values.begin(), Values.end());
    return Answer;
  });
}

Satisfiability presburger::decide(const Conjunction<int64_t> &System,
                                  Budget &Steps, std::vector<Integer> *Model) {
  return runOmegaTest(System, Steps, Model);
}

Satisfiability fixopt::decide(const LinearSystem &System, Budget &Steps,
                              std::vector<Integer> *Model) {
  return runOmegaTest(System, Steps, Model);
}

Satisfiability fixopt::decide(const LinearSystem &System, uint64_t &Steps,
                              std::vector<Integer> *Model) {
  return decide(System, BorrowedSteps(Steps), Model);
}
