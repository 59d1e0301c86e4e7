#include "Profit.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// The share of the old time that a new schedule must promise for the planned
/// sizes, and for any others that it is to run with.
static constexpr double PlannedRatio = 0.8, OtherRatio = 0.9;

static double cyclesOfTests(const Nest &N) {
  constexpr double Fixed = 30, ForPair = 5;
  return Fixed + N.Assumptions.size() + 2 * N.Invariants.size() +
         ForPair * (N.Disjoint.size() + N.DisjointByType.size());
}

std::optional<Constraints> conditionsForGain(const Nest &N, const Sizes &Lengths,
                                             const Scenario &Planned,
                                             Estimate Old, Estimate New) {
  auto Gains = [&](const Scenario &Case, double Ratio) {
    double Before = Old(Case);
    return Before > MinCycles && New(Case) + cyclesOfTests(N) < Ratio * Before;
  };
  if (getenv("FPAYS")) return Constraints(); //DBG
  Scenario Rare = Planned;
  Rare.ConditionsHold = false;
  if (!Gains(Planned, PlannedRatio) ||
      (any_of(N.Statements, [](auto &S) { return !S.Conditions.empty(); }) &&
       !Gains(Rare, 1)))
    return std::nullopt;

  // How small each size may be on its own.
  SmallVector<double, 4> Least = Planned.Sizes;
  for (auto [Size, Own] : enumerate(Least)) {
    Scenario Case = Planned;
    for (double Next = bit_ceil(uint64_t(Own)) / 2; Next >= 1; Next /= 2) {
      Case.Sizes[Size] = Next;
      if (!Gains(Case, OtherRatio))
        break;
      Own = Next;
    }
  }
  // And together with others. Of many sizes, only all at once are tried.
  constexpr size_t MaxCombined = 5;
  uint64_t AllSmall = maskTrailingOnes<uint64_t>(std::min<size_t>(Least.size(), 63));
  for (uint64_t Small = Least.size() > MaxCombined ? AllSmall : 1;
       Small <= AllSmall; ++Small)
    while (!has_single_bit(Small)) {
      Scenario Case = Planned;
      double *Smallest = nullptr;
      for (unsigned Size : membersOf(Small)) {
        Case.Sizes[Size] = Least[Size];
        // A size that needs no test so far, such as the number of sweeps, is
        // the last to get one.
        auto Urgency = [](double Own) { return std::pair(Own == 1, Own); };
        if (Least[Size] < Planned.Sizes[Size] &&
            (!Smallest || Urgency(Least[Size]) <= Urgency(*Smallest)))
          Smallest = &Least[Size];
      }
      if (!Smallest || Gains(Case, OtherRatio))
        break;
      *Smallest = std::min(2 * *Smallest, Planned.Sizes[Smallest - Least.begin()]);
    }

  Constraints Conditions;
  // The estimate holds at powers of two. Sizes just below one, such as the inner
  // points of a grid, do as well.
  for (auto [Size, Own] : enumerate(Least))
    if (Own > 1)
      Conditions.push_back(Lengths.extentOf(Size) - int64_t(Own - Own / 8 + 0.5));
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
