#include "BranchAndBound.h"

#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

namespace {

/// Each row, over the denominator, gives one unknown in terms of those of the
/// columns, which are zero. The system's variables have the lowest numbers;
/// the other unknowns are the values of inequalities, and may not be negative.
class Tableau {
public:
  explicit Tableau(const LinearSystem &System)
      : Variables(System.Variables), Entries(System.Inequalities),
        OfColumn(to_vector(seq(Variables))),
        OfRow(to_vector(seq<unsigned>(Variables, Variables + Entries.size()))) {
  }

  Satisfiability solveOverRationals(uint64_t &Steps);
  std::optional<unsigned> fractionalRow() const;
  bool isCloserToCeiling(unsigned Row) const {
    return mod(Entries[Row].back(), Denominator) * 2 > Denominator;
  }
  /// Keeps a row's unknown at or beyond the next integer in one direction.
  void round(unsigned Row, bool Up);
  void readPoint(Point &Values) const;

private:
  void pivot(unsigned Row, unsigned Column);

  unsigned Variables;
  Rows Entries;
  Integer Denominator{1};
  SmallVector<unsigned> OfColumn, OfRow;
};

} // namespace

/// Every entry is a minor of the system, so the division is exact.
void Tableau::pivot(unsigned Row, unsigned Column) {
  LinearRow &Solved = Entries[Row];
  Integer Pivot = std::exchange(Solved[Column], -Denominator);
  if (Pivot > 0)
    negate(Solved);
  Pivot = abs(Pivot);
  for (LinearRow &Other : Entries) {
    if (&Other == &Solved)
      continue;
    Integer Factor = std::exchange(Other[Column], Integer(0));
    for (auto [Entry, Replacement] : zip(Other, Solved))
      Entry = (Entry * Pivot + Factor * Replacement) / Denominator;
  }
  Denominator = Pivot;
  std::swap(OfRow[Row], OfColumn[Column]);
}

/// Always taking the lowest unknown, Bland's rule, prevents cycles.
Satisfiability Tableau::solveOverRationals(uint64_t &Steps) {
  while (true) {
    std::optional<unsigned> Row, Column;
    for (auto [I, Unknown] : enumerate(OfRow))
      if (Unknown >= Variables && Entries[I].back() < 0 &&
          (!Row || Unknown < OfRow[*Row]))
        Row = I;
    if (!Row)
      return Satisfiability::Sat;
    for (auto [J, Unknown] : enumerate(OfColumn))
      if ((Unknown < Variables ? Entries[*Row][J] != 0
                               : Entries[*Row][J] > 0) &&
          (!Column || Unknown < OfColumn[*Column]))
        Column = J;
    if (!Column)
      return Satisfiability::Unsat;
    // Products of two entries beyond a machine word are far slower.
    uint64_t Weight = Denominator > INT32_MAX ? 32 : 1;
    if (!spend(Steps, Weight * Entries.size() * (1 + Variables / 8)))
      return Satisfiability::Unknown;
    pivot(*Row, *Column);
  }
}

std::optional<unsigned> Tableau::fractionalRow() const {
  for (auto [I, Unknown] : enumerate(OfRow))
    if (Unknown < Variables && Entries[I].back() % Denominator != 0)
      return I;
  return std::nullopt;
}

void Tableau::round(unsigned Row, bool Up) {
  LinearRow Bound = Entries[Row];
  if (!Up)
    negate(Bound);
  Bound.back() = mod(Bound.back(), Denominator) - Denominator;
  OfRow.push_back(Variables + Entries.size());
  Entries.push_back(std::move(Bound));
}

void Tableau::readPoint(Point &Values) const {
  Values.assign(Variables, Integer(0));
  for (auto [I, Unknown] : enumerate(OfRow))
    if (Unknown < Variables)
      Values[Unknown] = Entries[I].back() / Denominator;
}

Satisfiability presburger::branchAndBound(const LinearSystem &System,
                                          uint64_t &Steps, Point &Values) {
  uint64_t MaxDepth = 16 + 4 * uint64_t(System.Variables);
  uint64_t Cells = (System.Inequalities.size() + MaxDepth) * System.Variables;
  std::vector<std::pair<Tableau, unsigned>> Cases{{Tableau(System), 0}};
  unsigned Abandoned = 0;
  while (!Cases.empty()) {
    auto [Case, Depth] = std::move(Cases.back());
    Cases.pop_back();
    Satisfiability Answer = Case.solveOverRationals(Steps);
    if (Answer == Satisfiability::Unknown)
      return Answer;
    if (Answer == Satisfiability::Unsat)
      continue;
    std::optional<unsigned> Row = Case.fractionalRow();
    if (!Row) {
      Case.readPoint(Values);
      return Satisfiability::Sat;
    }
    if (Depth == MaxDepth || Cases.size() * Cells > MaxShadowCells) {
      if (++Abandoned > System.Variables)
        break;
      continue;
    }
    bool Up = Case.isCloserToCeiling(*Row);
    Cases.emplace_back(Case, Depth + 1).first.round(*Row, !Up);
    Cases.emplace_back(std::move(Case), Depth + 1).first.round(*Row, Up);
  }
  return Abandoned ? Satisfiability::Unknown : Satisfiability::Unsat;
}
