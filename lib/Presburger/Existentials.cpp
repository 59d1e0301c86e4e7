// Exact projection. A hidden existential leaves a piece by the first of these
// rules that applies:
//
// 1. An equality is reduced until it mentions only one, which is then a
//    division: 3e = x + 1 makes e = floor((x + 1) / 3).
// 2. Two opposite rows leave room for only one value, a division again.
// 3. All its bounds on one side have the factor one, so its real shadow is
//    exact.
// 4. Its bounds on one side mention no other hidden one. Each becomes a bound
//    with the factor one on a new division, 3e <= x to e <= floor(x / 3), until
//    rule 3 applies.
// 5. As in the Omega test, the piece splits into its dark shadow and splinters.
//    Each splinter has an equality for rule 1.
#include "Existentials.h"

#include "Rows.h"

#include "fixopt/Presburger/Simplex.h"

#include "llvm/ADT/Sequence.h"

namespace fixopt::presburger {

using llvm::seq;

static auto allRows(LinearSystem &System) {
  return llvm::concat<LinearRow>(System.Equalities, System.Inequalities);
}

void insertColumns(LinearSystem &System, unsigned At, unsigned Count) {
  System.Variables += Count;
  for (LinearRow &Row : allRows(System))
    Row.insert(Row.begin() + At, Count, Integer(0));
}

LinearRow moved(const LinearRow &Row, ArrayRef<unsigned> Columns,
                unsigned Variables) {
  LinearRow Result(Variables + 1);
  for (auto [Entry, Column] : llvm::zip_first(llvm::drop_end(Row), Columns))
    Result[Column] += Entry;
  Result.back() = Row.back();
  return Result;
}

template <typename Number>
static LinearSystem toSystem(const Conjunction<Number> &Rows) {
  LinearSystem System{Rows.Variables, {}, {}};
  for (ArrayRef<Number> Row : Rows.Equalities)
    System.Equalities.push_back(toLinearRow(Row));
  for (ArrayRef<Number> Row : Rows.Inequalities)
    System.Inequalities.push_back(toLinearRow(Row));
  return System;
}

/// Whether the only two bounds of \p Variable are opposite, and so far apart
/// that an integer always fits, as those of a division that nothing uses.
template <typename Number>
static bool alwaysFits(Work &W, const Conjunction<Number> &Rows,
                       unsigned Variable) {
  SmallVector<ArrayRef<Number>, 2> Bounds;
  for (ArrayRef<Number> Row : Rows.Inequalities)
    if (Row[Variable] != 0)
      Bounds.push_back(Row);
  return Bounds.size() == 2 && areOpposite(Bounds[0], Bounds[1]) &&
         W.add(Bounds[0].back(), Bounds[1].back()) >=
             abs(Bounds[0][Variable]) - 1;
}

template <typename Number>
static bool removeOneEasily(Work &W, Conjunction<Number> &Rows, unsigned Kept) {
  OccurrenceCounts Counts = Rows.countOccurrences();
  for (unsigned Variable : seq(Kept, Rows.Variables)) {
    bool InEquality = false;
    for (unsigned Equality : seq(Rows.Equalities.size())) {
      if (abs(Rows.Equalities[Equality][Variable]) == 1) {
        Rows.substitute(W, Equality, Variable);
        return true;
      }
      InEquality |= Rows.Equalities[Equality][Variable] != 0;
    }
    const Occurrences &Count = Counts[Variable];
    if (!InEquality && Count.any() && Count.growth() <= 0 &&
        uint64_t(Count.Lower) * Count.Upper <=
            MaxTableCells / (Rows.Variables + 1) &&
        (Count.exact() || alwaysFits(W, Rows, Variable))) {
      typename Conjunction<Number>::Bounds Taken(Rows.Variables + 1);
      [[maybe_unused]] bool Done =
          Rows.castShadow(W, Variable, Shadow::Real, Taken);
      assert((Done || W.hasOverflowed()) && "the shadow is no larger");
      return true;
    }
  }
  return false;
}

bool removeEasyExistentials(LinearSystem &Piece, unsigned Kept) {
  // Each round removes a column and adds no rows.
  Budget Unlimited(UINT64_MAX);
  std::optional<LinearSystem> Simpler = computeExactly(
      Unlimited, [&](auto Kind, Work &W) -> std::optional<LinearSystem> {
        Conjunction<NumberOf<decltype(Kind)>> Rows(W, Piece);
        do {
          Rows.splitEqualities();
          if (Rows.tidy(W, Domain::Integers) != Progress::Done)
            return std::nullopt;
        } while (removeOneEasily(W, Rows, Kept));
        return toSystem(Rows);
      });
  if (!Simpler)
    return false;
  Piece = std::move(*Simpler);
  for (unsigned Column = Piece.Variables; Column-- > Kept;)
    if (llvm::all_of(allRows(Piece),
                     [&](const LinearRow &Row) { return Row[Column] == 0; })) {
      for (LinearRow &Row : allRows(Piece))
        Row.erase(Row.begin() + Column);
      --Piece.Variables;
    }
  return true;
}

bool simplifyPiece(LinearSystem &Piece, unsigned Visible) {
  if (!removeEasyExistentials(Piece, Visible))
    return false;
  if (Piece.Variables == Visible || Piece.Equalities.empty())
    return true;
  LinearSystem Trial = Piece;
  Budget None(0);
  Work W(None);
  for (const LinearRow &Equality : Piece.Equalities) {
    size_t Unit =
        llvm::find_if(Equality,
                      [](const Integer &Entry) { return abs(Entry) == 1; }) -
        Equality.begin();
    for (LinearRow &Row : Trial.Inequalities)
      if (Unit < Visible &&
          !isZero(ArrayRef(Row).drop_front(Visible).drop_back()))
        cancel(W, Row, Equality, Unit);
  }
  if (!removeEasyExistentials(Trial, Visible))
    return false;
  if (Trial.Variables < Piece.Variables)
    Piece = std::move(Trial);
  return true;
}

/// The first \p Count entries of \p Row, and its constant.
static LinearRow shortened(const LinearRow &Row, unsigned Count) {
  LinearRow Result(Row.begin(), Row.begin() + Count);
  Result.push_back(Row.back());
  return Result;
}

/// Says that \p Column is floor(Numerator / Denominator). The numerator speaks
/// of earlier columns.
static void define(LinearSystem &Piece, unsigned Column, LinearRow Numerator,
                   const Integer &Denominator) {
  Numerator.insert(Numerator.end() - 1, Piece.Variables + 1 - Numerator.size(),
                   Integer(0));
  Numerator[Column] = -Denominator;
  Piece.Inequalities.push_back(Numerator);
  negate(Numerator);
  Numerator.back() += Denominator - 1;
  Piece.Inequalities.push_back(std::move(Numerator));
}

unsigned DividedPiece::divide(const LinearRow &Numerator,
                              const Integer &Denominator) {
  for (auto [Index, Known] : llvm::enumerate(Divisions)) {
    unsigned Column = Visible + Index;
    if (Known.Denominator == Denominator &&
        Known.Numerator == shortened(Numerator, Column) &&
        isZero(ArrayRef(Numerator).drop_front(Column).drop_back()))
      return Column;
  }
  unsigned Column = firstHidden();
  Divisions.push_back({shortened(Numerator, Column), Denominator});
  insertColumns(Rows, Column, 1);
  define(Rows, Column, Divisions.back().Numerator, Denominator);
  return Column;
}

namespace {

/// The rules, for one piece with hidden columns. Each is false if it does not
/// apply.
class Projector {
public:
  explicit Projector(DividedPiece &Piece)
      : Piece(Piece), Rows(Piece.Rows), FirstHidden(Piece.firstHidden()) {}

  bool useEquality();
  bool useNarrowStrip();
  bool roundBound();
  std::optional<unsigned> withExactShadow() const;
  /// Adds the splinters to \p Cases, and returns the variable. None if the
  /// steps run out.
  std::optional<unsigned> splinter(std::vector<DividedPiece> &Cases,
                                   Budget &Steps) const;

private:
  auto hidden() const { return seq(FirstHidden, Rows.Variables); }
  unsigned countHidden(const LinearRow &Row) const {
    return llvm::count_if(hidden(), [&](unsigned At) { return Row[At] != 0; });
  }
  void fixToUpperBound(LinearRow Bound, unsigned Variable);

  DividedPiece &Piece;
  LinearSystem &Rows;
  unsigned FirstHidden;
};

} // namespace

/// Equates \p Variable with the greatest value that \p Bound allows.
void Projector::fixToUpperBound(LinearRow Bound, unsigned Variable) {
  Integer Denominator = -std::exchange(Bound[Variable], Integer(0));
  unsigned Column = Piece.divide(Bound, Denominator);
  LinearRow &Same = Rows.Equalities.emplace_back(Rows.Variables + 1);
  Same[Column] = 1;
  Same[Variable + Piece.firstHidden() - FirstHidden] = -1;
}

bool Projector::useEquality() {
  auto Found = llvm::find_if(
      Rows.Equalities, [&](const LinearRow &Row) { return countHidden(Row); });
  if (Found == Rows.Equalities.end())
    return false;
  // Euclid's algorithm on the hidden columns, which is a change of variables.
  LinearRow &Equality = *Found;
  unsigned Last = Rows.Variables - 1;
  for (unsigned Other : seq(FirstHidden, Last))
    while (Equality[Other] != 0) {
      Integer Quotient = Equality[Last] / Equality[Other];
      for (LinearRow &Row : allRows(Rows)) {
        Row[Last] -= Quotient * Row[Other];
        std::swap(Row[Last], Row[Other]);
      }
    }
  if (Equality[Last] > 0)
    negate(Equality);
  if (Equality[Last] != -1)
    fixToUpperBound(Equality, Last);
  return true;
}

bool Projector::useNarrowStrip() {
  for (const LinearRow &Upper : Rows.Inequalities)
    for (unsigned Variable : hidden()) {
      if (Upper[Variable] >= 0 || countHidden(Upper) != 1)
        continue;
      if (llvm::any_of(Rows.Inequalities, [&](const LinearRow &Lower) {
            return areOpposite<Integer>(Lower, Upper) &&
                   Lower.back() + Upper.back() < Lower[Variable];
          })) {
        fixToUpperBound(Upper, Variable);
        return true;
      }
    }
  return false;
}

std::optional<unsigned> Projector::withExactShadow() const {
  Budget None(0);
  Work W(None);
  OccurrenceCounts Counts = Conjunction<Integer>(W, Rows).countOccurrences();
  std::optional<unsigned> Best;
  for (unsigned Variable : hidden())
    if (Counts[Variable].exact() &&
        (!Best || Counts[Variable].growth() < Counts[*Best].growth()))
      Best = Variable;
  return Best;
}

bool Projector::roundBound() {
  for (unsigned Variable : hidden())
    for (int Side : {1, -1}) {
      auto IsScaled = [&](const LinearRow &Row) {
        return Row[Variable] * Side > 1;
      };
      if (llvm::any_of(Rows.Inequalities, [&](const LinearRow &Row) {
            return IsScaled(Row) && countHidden(Row) > 1;
          }))
        continue;
      auto Scaled = llvm::find_if(Rows.Inequalities, IsScaled);
      assert(Scaled != Rows.Inequalities.end() && "the shadow would be exact");
      LinearRow Rest = std::move(*Scaled);
      Rows.Inequalities.erase(Scaled);
      Integer Factor = abs(std::exchange(Rest[Variable], Integer(0)));
      unsigned Column = Piece.divide(Rest, Factor);
      LinearRow &Bound = Rows.Inequalities.emplace_back(Rows.Variables + 1);
      Bound[Column] = 1;
      Bound[Variable + Piece.firstHidden() - FirstHidden] = Side;
      return true;
    }
  return false;
}

std::optional<unsigned> Projector::splinter(std::vector<DividedPiece> &Cases,
                                            Budget &Steps) const {
  Work W(Steps);
  Conjunction<Integer> All(W, Rows);
  std::optional<Cover<Integer>> Fewest;
  unsigned Best = 0;
  for (unsigned Variable : hidden())
    if (Cover<Integer> Own = All.splinters(W, Variable);
        !Fewest || Own.Size < Fewest->Size) {
      Fewest = std::move(Own);
      Best = Variable;
    }
  uint64_t Cells = uint64_t(All.Inequalities.size()) * (Rows.Variables + 1);
  for (const auto &[Row, Count] : Fewest->Families)
    for (Integer Offset(0); Offset < Count; ++Offset) {
      if (!Steps.spend(Cells) || Cases.size() * Cells > MaxTableCells)
        return std::nullopt;
      Cases.emplace_back(Piece).Rows.Equalities.emplace_back(Row).back() -=
          Offset;
    }
  return Best;
}

/// Applies one rule. False if the steps run out.
static bool advance(DividedPiece &Piece, std::vector<DividedPiece> &Cases,
                    Budget &Steps) {
  Projector Rules(Piece);
  if (Rules.useEquality() || Rules.useNarrowStrip())
    return true;
  std::optional<unsigned> Variable = Rules.withExactShadow();
  Shadow Kind = Variable ? Shadow::Real : Shadow::Dark;
  if (!Variable && Rules.roundBound())
    return true;
  if (!Variable && !(Variable = Rules.splinter(Cases, Steps)))
    return false;

  Work W(Steps);
  Conjunction<Integer> Rows(W, Piece.Rows);
  Conjunction<Integer>::Bounds Taken(Rows.Variables + 1);
  if (!Rows.castShadow(W, *Variable, Kind, Taken))
    return false;
  std::optional<LinearSystem> Lean =
      withoutRedundantRows(toSystem(Rows), Steps);
  if (Lean)
    Piece.Rows = std::move(*Lean);
  return Lean.has_value();
}

std::optional<std::vector<DividedPiece>>
dividedPieces(const IntegerRelation &Relation, Budget &Steps) {
  std::vector<DividedPiece> Cases, Done;
  for (const LinearSystem &Piece : llvm::reverse(Relation.pieces()))
    Cases.push_back({Piece, Relation.space().variables(), {}});
  while (!Cases.empty()) {
    DividedPiece Piece = std::move(Cases.back());
    Cases.pop_back();
    // Asking first spares empty pieces their projection.
    Satisfiability Answer = decide(Piece.Rows, Steps);
    if (Answer == Satisfiability::Unknown)
      return std::nullopt;
    if (Answer == Satisfiability::Unsat ||
        !removeEasyExistentials(Piece.Rows, Piece.firstHidden()))
      continue;
    if (Piece.Rows.Variables == Piece.firstHidden()) {
      Done.push_back(std::move(Piece));
      continue;
    }
    if (!Steps.spend(Piece.Rows.Inequalities.size() * Piece.Rows.Variables) ||
        !advance(Piece, Cases, Steps))
      return std::nullopt;
    Cases.push_back(std::move(Piece));
  }
  return Done;
}

} // namespace fixopt::presburger

unsigned fixopt::addDivision(LinearSystem &Piece, const LinearRow &Numerator,
                             const Integer &Denominator) {
  assert(Numerator.size() == Piece.Variables + 1 && "a row of the piece");
  assert(Denominator > 0 && "only a positive denominator rounds down");
  // The numerator may be one of the rows that are about to grow.
  LinearRow Own = Numerator;
  unsigned Column = Piece.Variables;
  presburger::insertColumns(Piece, Column, 1);
  presburger::define(Piece, Column, std::move(Own), Denominator);
  return Column;
}
