// Pivoting. Each row has its own denominator, so a pivot touches only the rows
// that have an entry in its column. Where several unknowns would do, the one
// with the lowest number is taken, which prevents cycles (Bland's rule).
#include "Tableau.h"

#include "llvm/ADT/Sequence.h"

namespace fixopt::presburger {

template <typename Number>
Tableau<Number>::Tableau(unsigned Variables)
    : Variables(Variables), Entries(Variables + 2) {
  for (unsigned Variable : llvm::seq(Variables)) {
    Unknowns.push_back({Variable, false, false});
    OfColumn.push_back(Variable);
  }
}

template <typename Number> RowRef<Number> Tableau<Number>::appendRow() {
  OfRow.push_back(Unknowns.size());
  Unknowns.push_back({Entries.size(), true, true});
  return Entries.appendZeros();
}

template <typename Number>
unsigned Tableau<Number>::add(Work &W, ArrayRef<Number> Row) {
  assert(Row.size() == Variables + 1 && "a row of another length");
  RowRef<Number> Sum = appendRow();
  Sum[Variables] = Row.back();
  Sum.back() = 1;
  for (unsigned Variable : llvm::seq(Variables)) {
    if (Row[Variable] == 0)
      continue;
    Place At = Unknowns[Variable];
    if (!At.InRow) {
      Sum[At.Index] = W.add(Sum[At.Index], W.mul(Row[Variable], Sum.back()));
      continue;
    }
    ArrayRef<Number> Own = Entries[At.Index];
    Number Shared = gcd(Sum.back(), Own.back());
    Number Factor = W.mul(Row[Variable], Sum.back() / Shared);
    scale(W, Sum, Own.back() / Shared);
    addMultiple(W, Sum, Factor, Own.drop_back());
  }
  if (Sum.back() != 1)
    toLowestTerms(Sum);
  return Unknowns.size() - 1;
}

template <typename Number> void Tableau<Number>::removeLast(Work &W) {
  assert(Unknowns.size() > Variables && "variables stay");
  if (!Unknowns.back().InRow) {
    unsigned Column = Unknowns.back().Index;
    // A row that limits the column keeps the sample feasible. If there is none,
    // some variable depends on the column.
    std::optional<unsigned> Row = blockingRow(W, Column, -1);
    if (!Row)
      Row = blockingRow(W, Column, 1);
    for (unsigned Other = 0; !Row && Other < Entries.size(); ++Other)
      if (Entries[Other][Column] != 0)
        Row = Other;
    if (W.hasOverflowed())
      return;
    pivot(W, *Row, Column);
  }
  unsigned Row = Unknowns.back().Index;
  Entries.remove(Row);
  OfRow[Row] = OfRow.back();
  Unknowns[OfRow[Row]].Index = Row;
  OfRow.pop_back();
  Unknowns.pop_back();
}

template <typename Number>
void Tableau<Number>::pivot(Work &W, unsigned Row, unsigned Column) {
  RowRef<Number> Solved = Entries[Row];
  std::swap(Solved[Column], Solved.back());
  if (Solved.back() > 0)
    negate(Solved.drop_back());
  else
    Solved.back() = -Solved.back();
  Solved[Column] = -Solved[Column];

  SmallVector<unsigned, 32> Used;
  for (unsigned Index : llvm::seq(Variables + 1))
    if (Solved[Index] != 0)
      Used.push_back(Index);
  for (RowRef<Number> Other : Entries) {
    if (Other[Column] == 0 || Other.data() == Solved.data())
      continue;
    Number Factor = std::exchange(Other[Column], Number(0));
    scale(W, Other, Solved.back());
    for (unsigned Index : Used)
      Other[Index] = W.add(Other[Index], W.mul(Factor, Solved[Index]));
    if (Other.back() != 1)
      toLowestTerms(Other);
  }
  std::swap(OfRow[Row], OfColumn[Column]);
  Place &Entering = Unknowns[OfRow[Row]], &Leaving = Unknowns[OfColumn[Column]];
  Entering = {Row, true, Entering.Restricted};
  Leaving = {Column, false, Leaving.Restricted};
}

template <typename Number>
bool Tableau<Number>::payForPivot(Work &W, unsigned Column) const {
  uint64_t Cost = 1 + Entries.size() / 16;
  for (ArrayRef<Number> Row : Entries) {
    if (Row[Column] == 0)
      continue;
    // Fractions take divisions, and numbers beyond a word take far longer.
    Cost += 1 + Variables / (Row.back() == 1 ? 64 : 8);
    if (!std::is_integral_v<Number> && Row.back() > INT32_MAX)
      Cost += 8 * Row.size();
  }
  return W.spend(Cost);
}

template <typename Number>
Number Tableau<Number>::entry(unsigned Unknown, unsigned Column) const {
  Place At = Unknowns[Unknown];
  return At.InRow ? Entries[At.Index][Column] : Number(At.Index == Column);
}

template <typename Number>
Number Tableau<Number>::numerator(unsigned Unknown) const {
  return entry(Unknown, Variables);
}

template <typename Number>
Number Tableau<Number>::denominator(unsigned Unknown) const {
  Place At = Unknowns[Unknown];
  return At.InRow ? Entries[At.Index].back() : Number(1);
}

template <typename Number>
Fraction Tableau<Number>::value(unsigned Unknown) const {
  Number Above = numerator(Unknown), Below = denominator(Unknown);
  Number Shared = gcd(abs(Above), Below);
  return {Integer(Above / Shared), Integer(Below / Shared)};
}

template <typename Number>
std::optional<unsigned> Tableau<Number>::firstFractionalVariable() const {
  for (unsigned Variable : llvm::seq(Variables))
    if (numerator(Variable) % denominator(Variable) != 0)
      return Variable;
  return std::nullopt;
}

template <typename Number>
std::optional<unsigned> Tableau<Number>::violatedRow() const {
  std::optional<unsigned> Best;
  for (unsigned Row : llvm::seq(Entries.size()))
    if (Entries[Row][Variables] < 0 && Unknowns[OfRow[Row]].Restricted &&
        (!Best || OfRow[Row] < OfRow[*Best]))
      Best = Row;
  return Best;
}

/// The row that is furthest from the sample, measured by its constant over the
/// sum of the entries that can raise it.
template <typename Number>
std::optional<unsigned> Tableau<Number>::mostViolatedRow(Work &W) const {
  std::optional<unsigned> Best;
  Number BestLack(0), BestSlope(1);
  for (unsigned Row : llvm::seq(Entries.size())) {
    ArrayRef<Number> Own = Entries[Row];
    if (Own[Variables] >= 0 || !Unknowns[OfRow[Row]].Restricted)
      continue;
    Number Lack = -Own[Variables], Slope(0);
    for (const Number &Entry : Own.take_front(Variables))
      if (Entry > 0)
        Slope = W.add(Slope, Entry);
    if (W.mul(Lack, BestSlope) > W.mul(BestLack, Slope)) {
      Best = Row;
      BestLack = Lack;
      BestSlope = Slope;
    }
  }
  return Best;
}

/// The restricted row that reaches zero first as the column moves.
template <typename Number>
std::optional<unsigned> Tableau<Number>::blockingRow(Work &W, unsigned Column,
                                                     int Direction) const {
  std::optional<unsigned> Best;
  for (unsigned Row : llvm::seq(Entries.size())) {
    ArrayRef<Number> Own = Entries[Row];
    if (sign(Own[Column]) != -Direction || !Unknowns[OfRow[Row]].Restricted)
      continue;
    if (Best) {
      ArrayRef<Number> Rival = Entries[*Best];
      Number Room = W.mul(Own[Variables], abs(Rival[Column]));
      Number RivalRoom = W.mul(Rival[Variables], abs(Own[Column]));
      if (Room > RivalRoom || (Room == RivalRoom && OfRow[Row] > OfRow[*Best]))
        continue;
    }
    Best = Row;
  }
  return Best;
}

template <typename Number>
Satisfiability Tableau<Number>::makeFeasible(Work &W) {
  while (std::optional<unsigned> Row = violatedRow()) {
    ArrayRef<Number> Own = Entries[*Row];
    std::optional<unsigned> Best;
    for (auto [Column, Unknown] : llvm::enumerate(OfColumn))
      if ((Unknowns[Unknown].Restricted ? Own[Column] > 0 : Own[Column] != 0) &&
          (!Best || Unknown < OfColumn[*Best]))
        Best = Column;
    if (!Best)
      return Satisfiability::Unsat;
    if (!payForPivot(W, *Best))
      return Satisfiability::Unknown;
    pivot(W, *Row, *Best);
  }
  return Satisfiability::Sat;
}

/// The primal method. \p Slope tells whether the objective rises or falls with
/// a column.
template <typename Number>
Optimality Tableau<Number>::descend(Work &W,
                                    function_ref<int(unsigned)> Slope) {
  if (Satisfiability Found = makeFeasible(W); Found != Satisfiability::Sat)
    return Found == Satisfiability::Unsat ? Optimality::Empty
                                          : Optimality::Unknown;
  while (true) {
    std::optional<unsigned> Best;
    for (auto [Column, Unknown] : llvm::enumerate(OfColumn))
      if ((!Best || Unknown < OfColumn[*Best]) &&
          (Unknowns[Unknown].Restricted ? Slope(Column) < 0
                                        : Slope(Column) != 0))
        Best = Column;
    if (!Best)
      return Optimality::Optimal;
    std::optional<unsigned> Row = blockingRow(W, *Best, -Slope(*Best));
    if (!Row)
      return Optimality::Unbounded;
    if (!payForPivot(W, *Best))
      return Optimality::Unknown;
    pivot(W, *Row, *Best);
  }
}

template <typename Number>
Optimality Tableau<Number>::minimise(Work &W, unsigned Unknown, bool OnlySign) {
  assert(!Unknowns[Unknown].Restricted && "the objective would limit itself");
  return descend(W, [&](unsigned Column) {
    return OnlySign && numerator(Unknown) < 0 ? 0
                                              : sign(entry(Unknown, Column));
  });
}

/// How the first variable that depends on the column moves with it.
template <typename Number>
int Tableau<Number>::lexicographicSign(unsigned Column) const {
  for (unsigned Variable : llvm::seq(Variables))
    if (int Sign = sign(entry(Variable, Column)))
      return Sign;
  return 0;
}

/// Whether raising \p Row by column \p A raises the variables less than by \p
/// B.
template <typename Number>
bool Tableau<Number>::isLexicographicallyCheaper(Work &W, ArrayRef<Number> Row,
                                                 unsigned A, unsigned B) const {
  for (unsigned Variable : llvm::seq(Variables)) {
    Number ByA = W.mul(entry(Variable, A), Row[B]);
    Number ByB = W.mul(entry(Variable, B), Row[A]);
    if (ByA != ByB)
      return ByA < ByB;
  }
  return false;
}

template <typename Number>
Optimality Tableau<Number>::minimiseVariables(Work &W) {
  auto OnlyRaises = [&](unsigned Column) {
    return Unknowns[OfColumn[Column]].Restricted &&
           lexicographicSign(Column) > 0;
  };
  if (!llvm::all_of(llvm::seq(Variables), OnlyRaises))
    return descend(W,
                   [&](unsigned Column) { return lexicographicSign(Column); });
  // The dual method: no solution is less than the sample, and the cheapest
  // pivot keeps it so. The sample rises each time, so there are no cycles.
  while (std::optional<unsigned> Row = mostViolatedRow(W)) {
    ArrayRef<Number> Own = Entries[*Row];
    std::optional<unsigned> Best;
    for (unsigned Column : llvm::seq(Variables))
      if (Own[Column] > 0 &&
          (!Best || isLexicographicallyCheaper(W, Own, Column, *Best)))
        Best = Column;
    if (!Best)
      return Optimality::Empty;
    if (!payForPivot(W, *Best))
      return Optimality::Unknown;
    pivot(W, *Row, *Best);
  }
  return Optimality::Optimal;
}

template <typename Number>
void Tableau<Number>::startFromBound(Work &W, unsigned Unknown,
                                     unsigned Variable) {
  if (!Unknowns[Variable].InRow)
    pivot(W, Unknowns[Unknown].Index, Unknowns[Variable].Index);
}

template <typename Number>
void Tableau<Number>::round(Work &W, unsigned Variable, bool Up) {
  RowRef<Number> Bound = appendRow();
  llvm::copy(Entries[Unknowns[Variable].Index], Bound.begin());
  if (!Up)
    negate(Bound.drop_back());
  Bound[Variables] = W.add(mod(Bound[Variables], Bound.back()), -Bound.back());
}

template class Tableau<int64_t>;
template class Tableau<Integer>;

} // namespace fixopt::presburger
