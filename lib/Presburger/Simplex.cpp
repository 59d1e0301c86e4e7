// The public simplex keeps its constraints as they were given, and brings a
// tableau up to date with them before each question. After an overflow it
// builds a tableau of Integers from them, and stays with that.
#include "Tableau.h"

using namespace fixopt;
using namespace fixopt::presburger;

template <typename Number>
static unsigned addRow(Work &W, Tableau<Number> &To, const LinearRow &Row) {
  Vector<Number> Copy(Row.size());
  for (auto [Entry, Given] : llvm::zip(Copy, Row))
    W.assign(Entry, Given);
  return To.add(W, Copy);
}

struct Simplex::State {
  explicit State(unsigned Variables) : Variables(Variables), Words(Variables) {}

  /// Calls \p Question with a Work and the tableau.
  template <typename Function> auto ask(Budget &Steps, Function Question) {
    if (!Integers) {
      Work W(Steps);
      decltype(Question(W, Words)) Answer{};
      if (update(W, Words))
        Answer = Question(W, Words);
      if (!W.hasOverflowed())
        return Answer;
      Integers.emplace(Variables);
      Loaded = 0;
    }
    Work W(Steps);
    update(W, *Integers);
    return Question(W, *Integers);
  }

  /// False after an overflow.
  template <typename Number> bool update(Work &W, Tableau<Number> &Current) {
    while (Current.unknowns() > Variables + Loaded && !W.hasOverflowed())
      Current.removeLast(W);
    for (; Loaded < Rows.size() && !W.hasOverflowed(); ++Loaded)
      addRow(W, Current, Rows[Loaded]);
    return !W.hasOverflowed();
  }

  Optimum minimise(const LinearRow &Objective, bool OnlySign, Budget &Steps) {
    return ask(Steps, [&](Work &W, auto &Current) -> Optimum {
      if (!W.spend(1 + Variables))
        return {};
      unsigned Unknown = addRow(W, Current, Objective);
      Current.setRestricted(Unknown, false);
      Optimality Outcome = Current.minimise(W, Unknown, OnlySign);
      return {Outcome, Current.value(Unknown)};
    });
  }

  unsigned Variables;
  /// Inequalities; an equality makes two.
  std::vector<LinearRow> Rows;
  /// How many of the rows are in the tableau. Its later unknowns are stale.
  size_t Loaded = 0;
  Tableau<int64_t> Words;
  std::optional<Tableau<Integer>> Integers;
};

Simplex::Simplex(unsigned Variables)
    : Self(std::make_unique<State>(Variables)) {}

Simplex::Simplex(const LinearSystem &System) : Simplex(System.Variables) {
  for (const LinearRow &Row : System.Equalities)
    addEquality(Row);
  for (const LinearRow &Row : System.Inequalities)
    addInequality(Row);
}

Simplex::Simplex(Simplex &&) noexcept = default;
Simplex &Simplex::operator=(Simplex &&) noexcept = default;
Simplex::~Simplex() = default;

void Simplex::addInequality(const LinearRow &Row) {
  assert(Row.size() == Self->Variables + 1 && "a row of another length");
  Self->Rows.push_back(Row);
}

void Simplex::addEquality(const LinearRow &Row) {
  addInequality(Row);
  addInequality(Row);
  negate(Self->Rows.back());
}

Simplex::Snapshot Simplex::snapshot() const {
  return Snapshot(Self->Rows.size());
}

void Simplex::rollback(Snapshot Earlier) {
  assert(size_t(Earlier) <= Self->Rows.size() && "already taken back");
  Self->Rows.resize(size_t(Earlier));
  Self->Loaded = std::min(Self->Loaded, Self->Rows.size());
}

Satisfiability Simplex::check(Budget &Steps, std::vector<Fraction> *Sample) {
  return Self->ask(Steps, [&](Work &W, auto &Current) {
    Satisfiability Answer = Current.makeFeasible(W);
    if (Sample && Answer == Satisfiability::Sat && !W.hasOverflowed()) {
      Sample->clear();
      for (unsigned Variable = 0; Variable < Self->Variables; ++Variable)
        Sample->push_back(Current.value(Variable));
    }
    return Answer;
  });
}

Optimum Simplex::minimum(const LinearRow &Objective, Budget &Steps) {
  return Self->minimise(Objective, false, Steps);
}

Optimum Simplex::maximum(const LinearRow &Objective, Budget &Steps) {
  LinearRow Opposite = Objective;
  negate(Opposite);
  Optimum Result = minimum(Opposite, Steps);
  Result.Value.Numerator = -Result.Value.Numerator;
  return Result;
}

std::optional<bool> Simplex::isRedundant(const LinearRow &Row, Budget &Steps) {
  auto [Outcome, Value] = Self->minimise(Row, true, Steps);
  if (Outcome == Optimality::Unknown)
    return std::nullopt;
  return Outcome == Optimality::Empty ||
         (Outcome == Optimality::Optimal && Value.Numerator >= 0);
}

template <typename Number>
static std::optional<LinearSystem> dropRedundant(Work &W,
                                                 const LinearSystem &System) {
  Tableau<Number> All(System.Variables);
  for (LinearRow Row : System.Equalities) {
    addRow(W, All, Row);
    negate(Row);
    addRow(W, All, Row);
  }
  unsigned First = All.unknowns();
  for (const LinearRow &Row : System.Inequalities)
    addRow(W, All, Row);
  Satisfiability Feasible = All.makeFeasible(W);
  if (Feasible == Satisfiability::Unknown)
    return std::nullopt;
  if (Feasible == Satisfiability::Unsat)
    return contradiction(System.Variables);

  LinearSystem Result{System.Variables, System.Equalities, {}};
  for (unsigned Unknown = All.unknowns(); Unknown-- > First;) {
    All.setRestricted(Unknown, false);
    Optimality Outcome = All.minimise(W, Unknown, true);
    if (Outcome == Optimality::Unknown || !W.spend(1 + All.unknowns() / 8))
      return std::nullopt;
    if (Outcome == Optimality::Unbounded || All.numerator(Unknown) < 0) {
      All.setRestricted(Unknown, true);
      Result.Inequalities.push_back(System.Inequalities[Unknown - First]);
    }
  }
  std::reverse(Result.Inequalities.begin(), Result.Inequalities.end());
  return Result;
}

std::optional<LinearSystem>
fixopt::withoutRedundantRows(const LinearSystem &System, Budget &Steps) {
  return computeExactly(Steps, [&](auto Kind, Work &W) {
    return dropRedundant<NumberOf<decltype(Kind)>>(W, System);
  });
}
