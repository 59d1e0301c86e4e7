#include "Diff.h"

using namespace llvm;

namespace fixopt::explore {

using Match = std::pair<unsigned, unsigned>;

static std::vector<Match> uniqueMatches(ArrayRef<StringRef> Old,
                                        ArrayRef<StringRef> New) {
  struct Occurrences {
    unsigned InOld = 0, InNew = 0, Position = 0;
  };
  DenseMap<StringRef, Occurrences> Seen;
  for (StringRef Line : Old)
    ++Seen[Line].InOld;
  for (auto [Index, Line] : enumerate(New)) {
    ++Seen[Line].InNew;
    Seen[Line].Position = Index;
  }
  std::vector<Match> Matches;
  for (auto [Index, Line] : enumerate(Old))
    if (Occurrences Count = Seen[Line]; Count.InOld == 1 && Count.InNew == 1)
      Matches.emplace_back(Index, Count.Position);
  return Matches;
}

/// The most matches that are in the same order on both sides.
static std::vector<Match> longestChain(ArrayRef<Match> Matches) {
  constexpr unsigned None = ~0U;
  std::vector<unsigned> Ends, Before;
  for (auto [Index, This] : enumerate(Matches)) {
    auto Place = lower_bound(Ends, This.second, [&](unsigned End, unsigned At) {
      return Matches[End].second < At;
    });
    Before.push_back(Place == Ends.begin() ? None : *std::prev(Place));
    if (Place == Ends.end())
      Ends.push_back(Index);
    else
      *Place = Index;
  }
  std::vector<Match> Chain;
  for (unsigned At = Ends.empty() ? None : Ends.back(); At != None;
       At = Before[At])
    Chain.push_back(Matches[At]);
  std::reverse(Chain.begin(), Chain.end());
  return Chain;
}

static std::vector<Edit> withContextOnly(ArrayRef<Edit> All) {
  constexpr size_t Context = 3;
  BitVector Kept(All.size());
  for (auto [Index, E] : enumerate(All))
    if (E.Kind != ' ')
      Kept.set(Index - std::min(Index, Context),
               std::min(All.size(), Index + Context + 1));
  std::vector<Edit> Result;
  for (unsigned Index : Kept.set_bits()) {
    if (Index && !Kept[Index - 1])
      Result.push_back({'@', 0});
    Result.push_back(All[Index]);
  }
  return Result;
}

std::vector<Edit> difference(ArrayRef<StringRef> Old, ArrayRef<StringRef> New) {
  std::vector<Match> Anchors = longestChain(uniqueMatches(Old, New));
  Anchors.emplace_back(Old.size(), New.size());
  std::vector<Edit> All;
  unsigned From = 0, To = 0;
  for (auto [OldEnd, NewEnd] : Anchors) {
    for (; From < OldEnd && To < NewEnd && Old[From] == New[To]; ++From)
      All.push_back({' ', To++});
    unsigned Common = 0;
    while (From + Common < OldEnd && To + Common < NewEnd &&
           Old[OldEnd - Common - 1] == New[NewEnd - Common - 1])
      ++Common;
    while (From + Common < OldEnd)
      All.push_back({'-', From++});
    while (To + Common < NewEnd)
      All.push_back({'+', To++});
    for (; To < std::min<size_t>(NewEnd + 1, New.size()); ++From)
      All.push_back({' ', To++});
  }
  return withContextOnly(All);
}

} // namespace fixopt::explore
