#include "InstancePairs.h"

using namespace llvm;

namespace fixopt {

Satisfiability either(Satisfiability A, Satisfiability B) {
  return A == Satisfiability::Sat || B == Satisfiability::Unsat ? A : B;
}

void addVariables(LinearSystem &System, unsigned Count) {
  System.Variables += Count;
  for (LinearRow &Row :
       concat<LinearRow>(System.Equalities, System.Inequalities))
    Row.insert(Row.end() - 1, Count, Integer(0));
}

/// The first column with a coefficient, or else that of the constant.
static size_t firstVariable(const LinearRow &Row) {
  return find_if(drop_end(Row),
                 [](const Integer &Entry) { return Entry != 0; }) -
         Row.begin();
}

InstancePairs::InstancePairs(const PairLayout &Layout, const LinearSystem &All,
                             Budget &Steps)
    : Layout(Layout), All(All), Steps(Steps), Equations(Steps) {
  assert(All.Variables == Layout.variables() && "a system on these pairs");
  for (const LinearRow &Row : All.Equalities)
    Equations.add(Row);
  if (!All.Inequalities.empty())
    Lead = All.Inequalities.front();
  reduceLead();
}

void InstancePairs::reduceLead() {
  IsEmpty |= Equations.isContradictory();
  if (Lead.empty())
    return;
  Equations.reduce(Lead);
  IsEmpty |= firstVariable(Lead) + 1 == Lead.size() && Lead.back() < 0;
}

/// Bounds on the gap that need no solver.
InstancePairs::Range InstancePairs::rangeOfGap(RowOfPair Row) const {
  LinearRow Gap = gapOf(Row);
  Steps.spend(2);
  Integer Scale = Equations.reduce(Gap);
  size_t Column = firstVariable(Gap);
  if (Column + 1 == Gap.size())
    return {ceilDiv(Gap.back(), Scale), floorDiv(Gap.back(), Scale)};
  if (Lead.empty() || Lead[Column] == 0)
    return {};
  const Integer &OfGap = Gap[Column], &OfLead = Lead[Column];
  for (size_t Other = 0; Other + 1 < Gap.size(); ++Other)
    if (Gap[Other] * OfLead != Lead[Other] * OfGap)
      return {};
  // Scale * gap = OfGap / OfLead * Lead + Rest / OfLead, and Lead >= 0.
  Integer Rest = Gap.back() * OfLead - Lead.back() * OfGap;
  if ((OfGap > 0) == (OfLead > 0))
    return {ceilDiv(Rest, Scale * OfLead), std::nullopt};
  return {std::nullopt, floorDiv(Rest, Scale * OfLead)};
}

void InstancePairs::keepAgreeing(RowOfPair Row, int64_t Slack) {
  if (IsEmpty)
    return;
  auto [Least, Most] = rangeOfGap(Row);
  if (Least == 0 && Most == 0)
    return;
  Agreements.push_back({Row, Slack});
  Integer Width = Agreements.back().width();
  IsEmpty = (Least && *Least > Width) || (Most && *Most < -Width);
  if (Width == 0 && !IsEmpty) {
    Equations.add(gapOf(Row));
    reduceLead();
  }
}

Satisfiability InstancePairs::hasAny() const {
  return IsEmpty ? Satisfiability::Unsat : solve(std::nullopt);
}

Satisfiability InstancePairs::hasStep(RowOfPair Row, int Sign) const {
  if (IsEmpty)
    return Satisfiability::Unsat;
  auto [Least, Most] = rangeOfGap(Row);
  if (Sign > 0 ? Most && *Most <= 0 : Least && *Least >= 0)
    return Satisfiability::Unsat;
  return solve(Step{Row, Sign});
}

Satisfiability InstancePairs::hasDiffering(RowOfPair Row) const {
  Satisfiability Rising = hasRising(Row);
  return Rising == Satisfiability::Sat ? Rising
                                       : either(Rising, hasFalling(Row));
}

/// Adds a variable q for the first instance's number, and says that the
/// second's is from q + Least to q + Most.
void InstancePairs::addQuotient(LinearSystem &System, RowOfPair Row,
                                std::optional<int64_t> Least,
                                std::optional<int64_t> Most) const {
  addVariables(System, 1);
  Steps.spend(rowCount(System));
  auto Bound = [&](LinearRow Of, std::optional<int64_t> Low,
                   std::optional<int64_t> High) {
    Of.insert(Of.end() - 1, System.Variables + 1 - Of.size(), Integer(0));
    Of[System.Variables - 1] = Integer(-Row.Tile);
    // Tile * Low <= Of - Tile * q < Tile * (High + 1)
    if (Low)
      System.Inequalities.emplace_back(Of).back() -= Integer(*Low) * Row.Tile;
    if (High)
      System.Inequalities.emplace_back(scaled(Of, -1)).back() +=
          (Integer(*High) + 1) * Row.Tile - 1;
  };
  Bound(Layout.ofFirst(*Row.First), 0, 0);
  Bound(Layout.ofSecond(*Row.Second), Least, Most);
}

Satisfiability InstancePairs::solve(std::optional<Step> Claim) const {
  if (!MayUseSolver || !Steps.spend(rowCount(All) + 2 * Agreements.size()))
    return Satisfiability::Unknown;
  LinearSystem System = All;
  SmallVector<Agreement, 4> Tiled;
  for (const Agreement &Kept : Agreements) {
    LinearRow Gap = gapOf(Kept.Row);
    if (Kept.width() == 0) {
      System.Equalities.push_back(std::move(Gap));
      continue;
    }
    // A later row, such as that of the tile's points, may have closed the gap.
    if (Equations.valueOf(Gap) == 0)
      continue;
    for (int Side : {1, -1})
      System.Inequalities.emplace_back(scaled(Gap, Side)).back() +=
          Kept.width();
    if (Kept.Row.Tile > 1)
      Tiled.push_back(Kept);
  }
  if (Claim)
    System.Inequalities.push_back(scaled(gapOf(Claim->Row), Claim->Sign, -1));

  Satisfiability Answer = askSolver(System, Steps);
  bool IsClaimTiled = Claim && Claim->Row.Tile > 1;
  if (Answer == Satisfiability::Unsat || (Tiled.empty() && !IsClaimTiled))
    return Answer;
  for (const Agreement &Kept : Tiled)
    addQuotient(System, Kept.Row, -Kept.Slack, Kept.Slack);
  if (IsClaimTiled && Claim->Sign > 0)
    addQuotient(System, Claim->Row, 1, std::nullopt);
  else if (IsClaimTiled)
    addQuotient(System, Claim->Row, std::nullopt, -1);
  return askSolver(System, Steps);
}

} // namespace fixopt
