#include "Rows.h"

using namespace llvm;

namespace fixopt::presburger {

Integer evaluate(const LinearRow &Row, const Point &Values) {
  Integer Sum = Row.back();
  for (size_t I = 0; I + 1 < Row.size(); ++I)
    if (Row[I] != 0)
      Sum += Row[I] * Values[I];
  return Sum;
}

void negate(LinearRow &Row) {
  for (Integer &Entry : Row)
    Entry = -Entry;
}

void addMultiple(LinearRow &Row, const Integer &Factor,
                 const LinearRow &Other) {
  for (size_t I = 0; I < Row.size(); ++I)
    if (Other[I] != 0)
      Row[I] += Factor * Other[I];
}

void cancel(LinearRow &Row, const LinearRow &Other, unsigned Column) {
  Integer Factor = Other[Column] > 0 ? -Row[Column] : Row[Column];
  if (Integer Scale = abs(Other[Column]); Scale != 1)
    for (Integer &Entry : Row)
      Entry *= Scale;
  addMultiple(Row, Factor, Other);
}

/// What to divide the row by; zero if it has no variable.
static Integer commonDivisor(const LinearRow &Row, Domain Over) {
  Integer Divisor(0);
  for (const Integer &Entry : drop_end(Row)) {
    if (Entry == 0)
      continue;
    if (Entry == 1 || Entry == -1)
      return Integer(1);
    Divisor = gcd(Divisor, abs(Entry));
  }
  if (Over == Domain::Rationals && Divisor != 0)
    return gcd(Divisor, abs(Row.back()));
  return Divisor;
}

static void divideRoundingDown(LinearRow &Row, const Integer &Divisor) {
  if (Divisor != 1)
    for (Integer &Entry : Row)
      if (Entry != 0)
        Entry = floorDiv(Entry, Divisor);
}

bool normaliseEquality(LinearRow &Row, Domain Over) {
  Integer Divisor = commonDivisor(Row, Over);
  if (Divisor == 0)
    return Row.back() == 0;
  if (Row.back() % Divisor != 0)
    return false;
  divideRoundingDown(Row, Divisor);
  return true;
}

/// A hash of the coefficients that changes its sign with them.
static uint64_t hashDirection(const LinearRow &Row, uint64_t &LargeEntries) {
  constexpr int64_t Prime = (int64_t(1) << 61) - 1;
  uint64_t Hash = 0;
  for (const Integer &Entry : drop_end(Row)) {
    if (Entry != 0) {
      bool Small = Entry < Prime && Entry > -Prime;
      LargeEntries += !Small;
      Hash += uint64_t(Small ? int64_t(Entry) : int64_t(Entry % Prime));
    }
    Hash *= 0x9e3779b97f4a7c15;
  }
  return Hash;
}

static bool areParallel(const LinearRow &A, const LinearRow &B) {
  return std::equal(A.begin(), A.end() - 1, B.begin());
}

static bool areOpposite(const LinearRow &A, const LinearRow &B) {
  return std::equal(A.begin(), A.end() - 1, B.begin(),
                    [](const Integer &X, const Integer &Y) { return X == -Y; });
}

Progress tidy(LinearSystem &System, Domain Over, uint64_t &Steps) {
  Rows &All = System.Inequalities;
  if (!spend(Steps, rowCost(System, All.size())))
    return Progress::OutOfSteps;
  // A collision only leaves a redundant row. The shift avoids reserved keys.
  SmallDenseMap<uint64_t, unsigned, 64> ByDirection;
  SmallVector<std::pair<unsigned, unsigned>, 16> Opposites;
  unsigned Kept = 0;
  for (LinearRow &Row : All) {
    Integer Divisor = commonDivisor(Row, Over);
    if (Divisor == 0) {
      if (Row.back() < 0)
        return Progress::Contradiction;
      continue;
    }
    divideRoundingDown(Row, Divisor);
    uint64_t LargeEntries = 0, Hash = hashDirection(Row, LargeEntries);
    if (!spend(Steps, 16 * LargeEntries))
      return Progress::OutOfSteps;
    auto [Same, IsNew] = ByDirection.try_emplace(Hash >> 1, Kept);
    if (!IsNew && areParallel(All[Same->second], Row)) {
      Integer &Constant = All[Same->second].back();
      Constant = std::min(Constant, Row.back());
      continue;
    }
    if (auto Other = ByDirection.find(-Hash >> 1);
        Other != ByDirection.end() && Other->second != Kept &&
        areOpposite(All[Other->second], Row))
      Opposites.emplace_back(Other->second, Kept);
    if (&Row != &All[Kept])
      All[Kept] = std::move(Row);
    ++Kept;
  }
  All.resize(Kept);

  for (auto [First, Second] : Opposites) {
    if (All[First].empty() || All[Second].empty())
      continue;
    Integer Room = All[First].back() + All[Second].back();
    if (Room < 0)
      return Progress::Contradiction;
    if (Room == 0) {
      System.Equalities.push_back(All[First]);
      All[First].clear();
      All[Second].clear();
    }
  }
  erase_if(All, [](const LinearRow &Row) { return Row.empty(); });
  return Progress::Done;
}

static std::optional<unsigned> smallestCoefficient(const LinearRow &Row) {
  std::optional<unsigned> Best;
  for (unsigned I = 0; I + 1 < Row.size(); ++I)
    if (Row[I] != 0 && (!Best || abs(Row[I]) < abs(Row[*Best])))
      Best = I;
  return Best;
}

/// Solves for the variable if its coefficient is a unit. Otherwise, as in
/// Euclid's algorithm, leaves the other entries their least remainders.
static Substitution reduceBy(const LinearRow &Equality, unsigned Variable) {
  const Integer &Pivot = Equality[Variable];
  Substitution Change{Variable, Equality};
  if (Pivot == 1) {
    negate(Change.Shift);
  } else if (Pivot != -1) {
    for (Integer &Entry : Change.Shift)
      Entry = -floorDiv(Entry * 2 + Pivot, Pivot * 2);
    Change.Shift[Variable] = 0;
  }
  return Change;
}

Progress eliminateEqualities(LinearSystem &System, uint64_t &Steps,
                             function_ref<void(Substitution &&)> Applied) {
  if (!spend(Steps, rowCost(System, System.Equalities.size())))
    return Progress::OutOfSteps;
  for (LinearRow &Row : System.Equalities)
    if (!normaliseEquality(Row, Domain::Integers))
      return Progress::Contradiction;

  while (!System.Equalities.empty()) {
    LinearRow &Last = System.Equalities.back();
    if (!normaliseEquality(Last, Domain::Integers))
      return Progress::Contradiction;
    std::optional<unsigned> Variable = smallestCoefficient(Last);
    if (!Variable) {
      System.Equalities.pop_back();
      continue;
    }
    Substitution Change = reduceBy(Last, *Variable);
    uint64_t Changed = 0;
    for (Rows *Part : {&System.Equalities, &System.Inequalities})
      for (LinearRow &Row : *Part)
        if (Integer Factor = Row[*Variable]; Factor != 0) {
          addMultiple(Row, Factor, Change.Shift);
          ++Changed;
        }
    if (!spend(Steps, rowCost(System, Changed)))
      return Progress::OutOfSteps;
    Applied(std::move(Change));
  }
  return Progress::Done;
}

SmallVector<Occurrences, 16> countOccurrences(const LinearSystem &System) {
  SmallVector<Occurrences, 16> Counts(System.Variables);
  for (const LinearRow &Row : System.Inequalities)
    for (unsigned I = 0; I < System.Variables; ++I) {
      if (Row[I] == 0)
        continue;
      if (Row[I] > 0) {
        ++Counts[I].Lower;
        Counts[I].UnitLower &= Row[I] == 1;
      } else {
        ++Counts[I].Upper;
        Counts[I].UnitUpper &= Row[I] == -1;
      }
    }
  return Counts;
}

Rows takeBounds(LinearSystem &System, unsigned Variable) {
  Rows Bounds, &All = System.Inequalities;
  Bounds.reserve(4);
  for (size_t I = All.size(); I--;)
    if (All[I][Variable] != 0) {
      Bounds.push_back(std::move(All[I]));
      if (I + 1 != All.size())
        All[I] = std::move(All.back());
      All.pop_back();
    }
  return Bounds;
}

bool addShadow(LinearSystem &System, const Rows &Bounds, unsigned Variable,
               Shadow Kind, uint64_t &Steps) {
  SmallVector<const LinearRow *, 16> Lowers, Uppers;
  for (const LinearRow &Row : Bounds)
    (Row[Variable] > 0 ? Lowers : Uppers).push_back(&Row);
  uint64_t Pairs = uint64_t(Lowers.size()) * Uppers.size();
  if (Pairs > MaxShadowCells / (System.Variables + 1) ||
      !spend(Steps, rowCost(System, Pairs)))
    return false;
  for (const LinearRow *Lower : Lowers)
    for (const LinearRow *Upper : Uppers) {
      LinearRow &Row = System.Inequalities.emplace_back(*Lower);
      cancel(Row, *Upper, Variable);
      if (Kind == Shadow::Dark)
        Row.back() += ((*Lower)[Variable] - 1) * ((*Upper)[Variable] + 1);
    }
  return true;
}

} // namespace fixopt::presburger
