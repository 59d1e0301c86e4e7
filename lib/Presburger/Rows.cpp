#include "Rows.h"

#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/bit.h"

namespace fixopt::presburger {

/// Divides an equation by its gcd. False if that shows it to have no solution.
template <typename Number> static bool normaliseEquality(RowRef<Number> Row) {
  Number Divisor = commonDivisor(Row.drop_back());
  if (Divisor == 0)
    return Row.back() == 0;
  if (Divisor != 1 && Row.back() % Divisor != 0)
    return false;
  divideRoundingDown(Row, Divisor);
  return true;
}

static constexpr uint64_t GoldenRatio = 0x9e3779b97f4a7c15;
/// The direction of a row without variables, which is about to be dropped.
static constexpr uint64_t NoDirection = 0;

static uint64_t residue(int64_t Entry, uint64_t &) { return Entry; }
static uint64_t residue(const Integer &Entry, uint64_t &LargeEntries) {
  constexpr int64_t Prime = (int64_t(1) << 61) - 1;
  bool Small = Entry < Prime && Entry > -Prime;
  LargeEntries += !Small;
  return Small ? int64_t(Entry) : int64_t(Entry % Prime);
}

template <typename Number>
Progress Conjunction<Number>::normalise(Work &W, unsigned Index, Domain Over) {
  RowRef<Number> Row = Inequalities[Index];
  Number Divisor = commonDivisor(Row.drop_back());
  if (Divisor == 0)
    return Row.back() < 0 ? Progress::Contradiction : Progress::Done;
  if (Over == Domain::Rationals)
    Divisor = gcd(Divisor, abs(Row.back()));
  divideRoundingDown(Row, Divisor);
  uint64_t Hash = 0, LargeEntries = 0;
  for (const Number &Entry : Row.drop_back())
    Hash = (Hash + residue(Entry, LargeEntries)) * GoldenRatio;
  // This number is its own negative, as zero is.
  Directions[Index] = Hash == NoDirection ? uint64_t(1) << 63 : Hash;
  return !LargeEntries || W.spend(16 * LargeEntries) ? Progress::Done
                                                     : Progress::OutOfSteps;
}

template <typename Number>
Progress Conjunction<Number>::tidy(Work &W, Domain Over) {
  unsigned Count = Inequalities.size();
  if (!W.spend(rowCost(*this, Count)))
    return Progress::OutOfSteps;
  Directions.resize(Count);
  // Open addressing, in which opposite rows start at the same slot. A slot
  // holds the number of a row plus one.
  unsigned Bits = llvm::bit_width(Count) + 1, Kept = 0;
  SmallVector<unsigned, 128> Slots(size_t(1) << Bits);
  SmallVector<std::pair<unsigned, unsigned>, 24> Opposites;
  for (unsigned Index = 0; Index < Count; ++Index) {
    if (Directions[Index] == NoDirection)
      if (Progress State = normalise(W, Index, Over); State != Progress::Done)
        return State;
    uint64_t Direction = Directions[Index];
    if (Direction == NoDirection)
      continue;
    ArrayRef<Number> Row = Inequalities[Index];
    size_t Slot = std::min(Direction, -Direction) * GoldenRatio >> (64 - Bits);
    std::optional<unsigned> Opposite;
    for (; Slots[Slot]; Slot = (Slot + 1) & (Slots.size() - 1)) {
      unsigned Earlier = Slots[Slot] - 1;
      RowRef<Number> Other = Inequalities[Earlier];
      if (Directions[Earlier] == Direction &&
          Row.drop_back() == Other.drop_back()) {
        Other.back() = std::min(Other.back(), Row.back());
        break;
      }
      if (Directions[Earlier] == -Direction && areOpposite(Row, Other))
        Opposite = Earlier;
    }
    if (Slots[Slot])
      continue;
    if (Opposite)
      Opposites.emplace_back(*Opposite, Kept);
    Inequalities.copyRow(Index, Kept);
    Directions[Kept] = Direction;
    Slots[Slot] = ++Kept;
  }

  unsigned EqualitiesBefore = Equalities.size();
  for (auto [First, Second] : Opposites) {
    const Number &Constant = Inequalities[First].back();
    Number Least = -Inequalities[Second].back();
    if (Constant < Least)
      return Progress::Contradiction;
    if (Constant == Least) {
      Equalities.append(Inequalities[First]);
      Directions[First] = Directions[Second] = NoDirection;
    }
  }
  if (Equalities.size() != EqualitiesBefore)
    for (unsigned Index : llvm::seq(std::exchange(Kept, 0)))
      if (Directions[Index] != NoDirection) {
        Inequalities.copyRow(Index, Kept);
        Directions[Kept++] = Directions[Index];
      }
  Inequalities.truncate(Kept);
  Directions.truncate(Kept);
  return Progress::Done;
}

template <typename Number>
static std::optional<unsigned> smallestCoefficient(ArrayRef<Number> Row) {
  std::optional<unsigned> Best;
  for (unsigned I = 0; I + 1 < Row.size(); ++I)
    if (Row[I] != 0 && (!Best || abs(Row[I]) < abs(Row[*Best]))) {
      Best = I;
      if (abs(Row[I]) == 1)
        break;
    }
  return Best;
}

/// Solves for the variable if its coefficient is a unit. Otherwise, as in
/// Euclid's algorithm, leaves the other entries their least remainders.
template <typename Number>
static Vector<Number> shiftFor(Work &W, ArrayRef<Number> Equality,
                               unsigned Variable) {
  const Number &Pivot = Equality[Variable];
  Vector<Number> Shift(Equality);
  if (Pivot == 1) {
    negate(Shift);
  } else if (Pivot != -1) {
    for (Number &Entry : Shift)
      Entry = -floorDiv(W.add(W.add(Entry, Entry), Pivot), W.add(Pivot, Pivot));
    Shift[Variable] = 0;
  }
  return Shift;
}

template <typename Number>
Progress Conjunction<Number>::eliminateEqualities(
    Work &W, function_ref<void(unsigned, ArrayRef<Number>)> Applied) {
  if (!W.spend(rowCost(*this, Equalities.size())))
    return Progress::OutOfSteps;
  for (RowRef<Number> Row : Equalities)
    if (!normaliseEquality(Row))
      return Progress::Contradiction;

  Directions.resize(Inequalities.size());
  while (!Equalities.empty()) {
    RowRef<Number> Last = Equalities.back();
    if (!normaliseEquality(Last))
      return Progress::Contradiction;
    std::optional<unsigned> Variable = smallestCoefficient(Last);
    if (!Variable) {
      Equalities.truncate(Equalities.size() - 1);
      continue;
    }
    Vector<Number> Shift = shiftFor(W, Last, *Variable);
    SmallVector<unsigned, 24> Used;
    for (unsigned Column : llvm::seq(Variables + 1))
      if (Shift[Column] != 0)
        Used.push_back(Column);
    uint64_t Changed = 0;
    auto Change = [&](RowRef<Number> Row) {
      // The loop overwrites this entry.
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization)
      Number Factor = Row[*Variable];
      if (Factor == 0)
        return false;
      for (unsigned Column : Used)
        Row[Column] = W.add(Row[Column], W.mul(Factor, Shift[Column]));
      ++Changed;
      return true;
    };
    for (RowRef<Number> Row : Equalities)
      Change(Row);
    for (unsigned Index : llvm::seq(Inequalities.size()))
      if (Change(Inequalities[Index]))
        Directions[Index] = NoDirection;
    if (!W.spend(rowCost(*this, Changed)))
      return Progress::OutOfSteps;
    if (Applied)
      Applied(*Variable, Shift);
  }
  return Progress::Done;
}

template <typename Number>
void Conjunction<Number>::substitute(Work &W, unsigned Equality,
                                     unsigned Variable) {
  Vector<Number> Pivot(Equalities[Equality]);
  for (unsigned Later : llvm::seq(Equality + 1, Equalities.size()))
    Equalities.copyRow(Later, Later - 1);
  Equalities.truncate(Equalities.size() - 1);
  for (RowRef<Number> Row : Equalities)
    if (Row[Variable] != 0)
      cancel(W, Row, Pivot, Variable);
  for (RowRef<Number> Row : Inequalities)
    if (Row[Variable] != 0)
      cancel(W, Row, Pivot, Variable);
  Directions.clear();
}

template <typename Number> void Conjunction<Number>::splitEqualities() {
  for (ArrayRef<Number> Row : Equalities) {
    Inequalities.append(Row);
    Inequalities.append(Row);
    negate(Inequalities.back());
  }
  Equalities.truncate(0);
}

template <typename Number>
OccurrenceCounts Conjunction<Number>::countOccurrences() const {
  OccurrenceCounts Counts(Variables);
  for (ArrayRef<Number> Row : Inequalities) {
    Occurrences *Count = Counts.data();
    for (const Number &Entry : Row.drop_back()) {
      if (Entry > 0) {
        ++Count->Lower;
        Count->UnitLower &= Entry == 1;
      } else if (Entry != 0) {
        ++Count->Upper;
        Count->UnitUpper &= Entry == -1;
      }
      ++Count;
    }
  }
  return Counts;
}

template <typename Number>
bool Conjunction<Number>::castShadow(Work &W, unsigned Variable, Shadow Kind,
                                     Bounds &Taken) {
  Directions.resize(Inequalities.size());
  SmallVector<unsigned, 16> Lowers, Uppers;
  for (unsigned Index = Inequalities.size(); Index--;)
    if (int Sign = sign(Inequalities[Index][Variable])) {
      (Sign > 0 ? Lowers : Uppers).push_back(Taken.size());
      Taken.append(Inequalities[Index]);
      Inequalities.remove(Index);
      Directions[Index] = Directions.back();
      Directions.pop_back();
    }

  uint64_t Pairs = uint64_t(Lowers.size()) * Uppers.size();
  if (Pairs > MaxTableCells / (Variables + 1) ||
      !W.spend(rowCost(*this, Pairs)))
    return false;
  for (unsigned LowerIndex : Lowers)
    for (unsigned UpperIndex : Uppers) {
      ArrayRef<Number> Lower = Taken[LowerIndex], Upper = Taken[UpperIndex];
      Inequalities.append(Lower);
      RowRef<Number> Row = Inequalities.back();
      cancel(W, Row, Upper, Variable);
      if (Kind == Shadow::Dark)
        Row.back() =
            W.add(Row.back(), W.mul(Lower[Variable] - 1, Upper[Variable] + 1));
    }
  return true;
}

template <typename Number>
Cover<Number> Conjunction<Number>::splinters(Work &W, unsigned Variable) const {
  auto Along = [&](int Side) {
    Number Largest(1);
    for (ArrayRef<Number> Row : Inequalities)
      Largest = std::max(Largest, Row[Variable] * -Side);
    Cover<Number> Result;
    for (ArrayRef<Number> Row : Inequalities)
      if (Number Own = Row[Variable] * Side; Own > 1) {
        // Pugh's (Own * Largest - Own - Largest) / Largest + 1.
        Number Count = Own + floorDiv(-Own, Largest);
        Result.Size = W.add(Result.Size, Count);
        Result.Families.push_back({Row, Count});
      }
    return Result;
  };
  Cover<Number> Below = Along(1), Above = Along(-1);
  return Below.Size <= Above.Size ? Below : Above;
}

template class Conjunction<int64_t>;
template class Conjunction<Integer>;

} // namespace fixopt::presburger
