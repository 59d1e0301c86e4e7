#include "Sizes.h"

using namespace llvm;

namespace fixopt {

/// For a loop of which nothing is known, and nothing can be tested.
static constexpr double DoubtfulTrips = 100;

static unsigned rankAlong(const Nest &N, const Nest::Statement &S,
                          unsigned Counter) {
  unsigned Rank = 0;
  for (const Nest::Access *Cell : N.accessesOf(S))
    if (Cell->Offset.degreeIn(Counter))
      Rank = std::max<unsigned>(Rank, count_if(S.Counters, [&](unsigned Own) {
                                  return Cell->Offset.degreeIn(Own);
                                }));
  return Rank;
}

Sizes::Sizes(const Nest &N, const TripCounts &Trips) : Trips(Trips) {
  for (auto [S, Counts] : zip(N.Statements, Trips)) {
    SmallVector<unsigned, 4> &Own = SizeOf.emplace_back();
    for (auto [Counter, Count] : zip(S.Counters, Counts)) {
      if (Count.What == TripCount::Constant || !Count.Extent ||
          Count.Extent->asConstant()) {
        Own.push_back(NoNode);
        continue;
      }
      const Polynomial &Extent = *Count.Extent;
      Size *Same = find_if(All, [&](const Size &Other) {
        return (Other.Extent - Extent).asConstant().has_value();
      });
      if (Same == All.end())
        Same = &All.emplace_back(Size{Extent, 0, 0});
      if (Extent.constantTerm() > Same->Extent.constantTerm())
        Same->Extent = Extent;
      if (Count.What != TripCount::Unknown)
        Same->Hint = std::max(Same->Hint, Count.Count);
      Same->Rank = std::max(Same->Rank, rankAlong(N, S, Counter));
      Own.push_back(Same - All.begin());
    }
  }
}

Scenario Sizes::typical(bool IsHuge) const {
  // By rank. Time loops come first.
  static constexpr double Large[] = {128, 1024, 1024, 256, 64},
                          Huge[] = {128, 1 << 24, 4096, 256, 64};
  Scenario Case;
  for (const Size &Own : All) {
    double Guess = (IsHuge ? Huge : Large)[std::min(Own.Rank, 4U)];
    Case.Sizes.push_back(!Own.Hint            ? Guess
                         : IsHuge && Own.Rank ? Own.Hint
                                              : std::min(Own.Hint, 4 * Guess));
  }
  return Case;
}

double Sizes::tripsOf(unsigned Statement, unsigned Depth,
                      const Scenario &Case) const {
  const TripCount &Count = Trips[Statement][Depth];
  if (unsigned Size = SizeOf[Statement][Depth]; Size != NoNode)
    return Count.What == TripCount::Unknown
               ? Case.Sizes[Size]
               : std::clamp(Count.Count, 1.0, std::max(1.0, Case.Sizes[Size]));
  return Count.What == TripCount::Unknown ? DoubtfulTrips
                                          : std::max(1.0, Count.Count);
}

} // namespace fixopt
