#include "Separation.h"

#include "Transform/Nest/CounterChange.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"

using namespace llvm;

namespace fixopt {
namespace {

using Pieces = SmallVector<LoopPiece, 1>;
/// Positions of domains, no two of which are equal.
using Kinds = SmallVector<unsigned, 4>;

class Separator {
public:
  Separator(ArrayRef<Constraints> Domains, unsigned Counter,
            const Constraints &Known)
      : Domains(Domains), Counter(Counter), Known(Known) {}

  Pieces run(unsigned CopyingCuts) {
    Kinds All;
    for (auto [Index, Domain] : enumerate(Domains))
      if (!is_contained(Domains.take_front(Index), Domain))
        All.push_back(Index);
    return split(thoseThatRun(All, {}), {}, CopyingCuts);
  }

private:
  Constraints factsOf(unsigned Kind, const Constraints &Cuts) const {
    Constraints Facts = Domains[Kind];
    Facts.append(Cuts);
    Facts.append(Known);
    return Facts;
  }

  Kinds thoseThatRun(const Kinds &Present, const Constraints &Cuts) const {
    return Kinds(make_filter_range(Present, [&](unsigned Kind) {
      return maySatisfy(factsOf(Kind, Cuts));
    }));
  }

  Pieces split(const Kinds &Present, const Constraints &Cuts,
               unsigned CopyingCuts) {
    if (Present.empty())
      return {};
    Constraints Common, Special;
    for (unsigned Kind : Present)
      for (const Polynomial &C : Domains[Kind])
        if (!is_contained(Common, C) && !is_contained(Special, C)) {
          bool IsCommon = all_of(Present, [&](unsigned Other) {
            return is_contained(Domains[Other], C) ||
                   implies(factsOf(Other, Cuts), C);
          });
          (IsCommon ? Common : Special).push_back(C);
        }
    // A condition that the counter does not change is tested around the loop.
    std::stable_partition(
        Special.begin(), Special.end(),
        [&](const Polynomial &C) { return !factorOf(C, Counter); });
    for (const Polynomial &C : Special) {
      if (!TriesLeft)
        break;
      --TriesLeft;
      Constraints Holds = Cuts, Fails = Cuts;
      Holds.push_back(C);
      Fails.push_back(Polynomial(-1) - C);
      Kinds Inside = thoseThatRun(Present, Holds),
            Outside = thoseThatRun(Present, Fails);
      bool Copies = Inside.size() + Outside.size() > Present.size();
      if (Outside.size() == Present.size() || (Copies && !CopyingCuts))
        continue;
      // The side with all the statements is taken to be the hot one.
      Pieces First = split(Inside, Holds, CopyingCuts - Copies),
             Second = split(Outside, Fails, Copies ? 0 : CopyingCuts);
      if (factorOf(C, Counter) > 0)
        std::swap(First, Second);
      First.append(Second);
      return First;
    }
    LoopPiece Whole{{}, Cuts, std::move(Common)};
    for (auto [Index, Domain] : enumerate(Domains))
      if (any_of(Present, [&, &Domain = Domain](unsigned Kind) {
            return Domains[Kind] == Domain;
          }))
        Whole.Members.push_back(Index);
    return {std::move(Whole)};
  }

  ArrayRef<Constraints> Domains;
  unsigned Counter;
  const Constraints &Known;
  /// Bounds the work, and the depth of the recursion.
  unsigned TriesLeft = 24;
};

} // namespace

Pieces separate(ArrayRef<Constraints> Domains, unsigned Counter,
                const Constraints &Known, unsigned CopyingCuts) {
  return Separator(Domains, Counter, Known).run(CopyingCuts);
}

} // namespace fixopt
