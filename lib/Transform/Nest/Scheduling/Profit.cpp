#include "Profit.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "llvm/IR/IntrinsicInst.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

/// The share of the old time that a new schedule must promise for the planned
/// sizes, and for any others that it is to run with.
static constexpr double PlannedRatio = 0.8, OtherRatio = 0.85;

static double cyclesOfTests(const Nest &N) {
  constexpr double Fixed = 30, ForPair = 5;
  return Fixed + N.Assumptions.size() + 2 * N.Invariants.size() +
         ForPair * (N.Disjoint.size() + N.DisjointByType.size());
}

namespace {

class ThresholdSearch {
public:
  ThresholdSearch(const Nest &N, const Scenario &Planned, Estimate Old,
                  Estimate New)
      : Least(Planned.Sizes), Planned(Planned), Old(Old), New(New),
        Tests(cyclesOfTests(N)) {}

  double ratioIn(const Scenario &Case) const {
    return (New(Case) + Tests) / Old(Case);
  }

  /// How small each size may be while the others are as planned.
  void lowerEachAlone() {
    for (auto [Size, Own] : enumerate(Least)) {
      Scenario Case = Planned;
      for (uint64_t Next = bit_ceil(uint64_t(Own)) / 2; Next; Next /= 2) {
        Case.Sizes[Size] = double(Next);
        if (ratioIn(Case) >= OtherRatio)
          break;
        Own = double(Next);
      }
    }
  }

  /// While the sizes in \p Small lose together, doubles the one that helps
  /// most.
  void raiseTogether(uint64_t Small) {
    Scenario Case = Planned;
    for (unsigned Size : membersOf(Small))
      Case.Sizes[Size] = Least[Size];
    for (double Ratio = ratioIn(Case); Ratio >= OtherRatio;) {
      std::optional<Scenario> Best;
      for (unsigned Size : membersOf(Small)) {
        Scenario Next = Case;
        Next.Sizes[Size] = std::min(2 * Least[Size], Planned.Sizes[Size]);
        if (Next.Sizes[Size] == Least[Size])
          continue;
        if (double Own = ratioIn(Next); !Best || Own <= Ratio) {
          Ratio = Own;
          Best = std::move(Next);
        }
      }
      if (!Best)
        return;
      Case = std::move(*Best);
      for (unsigned Size : membersOf(Small))
        Least[Size] = Case.Sizes[Size];
    }
  }

  /// With all sizes at their least, there may be too little work to pay for the
  /// tests. Returns how many times their product it takes, however that is
  /// shared out.
  double findSurplus() const {
    for (double Surplus = 1;; Surplus *= 2)
      if (all_of(seq(Least.size()), [&](size_t Size) {
            Scenario Case{Least};
            Case.Sizes[Size] *= Surplus;
            return Case.Sizes[Size] >= Planned.Sizes[Size] ||
                   (Old(Case) > MinCycles && ratioIn(Case) < OtherRatio);
          }))
        return Surplus;
  }

  SmallVector<double, 4> Least;

private:
  const Scenario &Planned;
  Estimate Old, New;
  double Tests;
};

} // namespace

std::optional<Constraints> conditionsForGain(const Nest &N,
                                             const Sizes &Lengths,
                                             const Scenario &Planned,
                                             Estimate Old, Estimate New) {
  ThresholdSearch Search(N, Planned, Old, New);
  Scenario Rare = Planned;
  Rare.ConditionsHold = false;
  if (Old(Planned) < MinCycles || Search.ratioIn(Planned) >= PlannedRatio ||
      (any_of(N.Statements, [](auto &S) { return !S.Conditions.empty(); }) &&
       Search.ratioIn(Rare) >= OtherRatio))
    return std::nullopt;

  Search.lowerEachAlone();
  // Of many sizes, only the first few are tried in all combinations.
  constexpr size_t MaxCombined = 5;
  size_t Count = Planned.Sizes.size();
  uint64_t All = maskTrailingOnes<uint64_t>(std::min(Count, MaxCombined));
  for (uint64_t Small = 1; Small < All + (Count > MaxCombined); ++Small)
    if (!has_single_bit(Small))
      Search.raiseTogether(Small);

  // The estimates are for powers of two. Sizes just below one, such as the
  // inner points of a grid, do as well.
  auto Nearly = [](double Size) { return int64_t(std::ceil(Size * 7 / 8)); };
  double Surplus = Search.findSurplus();
  if (Count == 1)
    Search.Least[0] *= std::exchange(Surplus, 1);
  Constraints Conditions;
  std::optional<Polynomial> Volume = 1;
  double LeastVolume = Surplus;
  for (auto [Size, Own] : enumerate(Search.Least)) {
    if (Own > 1)
      Conditions.push_back(Lengths.extentOf(Size) - Nearly(Own));
    if (Volume && Size < MaxCombined) {
      Volume = exactProduct(*Volume, Lengths.extentOf(Size));
      LeastVolume *= double(Nearly(Own));
    }
  }
  if (Surplus > 1 && Volume && isModest(*Volume))
    Conditions.push_back(*Volume - int64_t(std::min(LeastVolume, 0x1p40)));
  return Conditions;
}

bool mayBeLongEnough(const Nest &N, const Sizes &Lengths) {
  // More than any plain operation takes, even in a recurrence.
  constexpr double CyclesForExpression = 1, CyclesForCall = 50;
  Scenario Case = Lengths.typical(/*IsHuge=*/true);
  double Cycles = 0;
  for (auto [Index, S] : enumerate(N.Statements)) {
    double Own = 1;
    for (unsigned Part : N.expressionsOf(S))
      Own += isa_and_nonnull<CallInst>(N.Expressions[Part].V) &&
                     !isa<IntrinsicInst>(N.Expressions[Part].V)
                 ? CyclesForCall
                 : CyclesForExpression;
    for (size_t Depth = 0; Depth < S.Counters.size(); ++Depth)
      Own *= Lengths.tripsOf(Index, Depth, Case);
    Cycles += Own;
  }
  return Cycles > MinCycles;
}

} // namespace fixopt
