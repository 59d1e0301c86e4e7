#include "PREPlacement.h"

#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/Instructions.h"

using namespace llvm;

namespace fixopt {
namespace {

class Placer {
  using Entry = AvailabilityRegion::Entry;
  using Exit = AvailabilityRegion::Exit;

public:
  Placer(const AvailabilityRegion &Region, const ControlFlow &Flow,
         function_ref<const Instruction *(unsigned)> FirstBarrier)
      : Region(Region), Flow(Flow), FirstBarrier(FirstBarrier),
        Size(Region.Entries.size()) {
    for (auto [Index, E] : enumerate(Region.Entries))
      for (unsigned Before : E.Exits)
        if (Region.Exits[Before].Through != NoNode)
          Edges.emplace_back(Region.Exits[Before].Through, Index);
  }

  std::optional<Placement> run() {
    BitVector Idle = findIdle();
    BitVector Missing =
        spread(Edges, entriesAfter([](const Exit &X) { return X.isKilled(); }),
               "availability");
    BitVector Unsafe = Idle;
    Unsafe &= Missing;
    BitVector Seeds =
        entriesAfter([](const Exit &X) { return X.Found.Holder != nullptr; });
    BitVector Partial =
        spread(without(Unsafe), Seeds.reset(Unsafe), "partial availability");
    if (!Partial[0])
      return std::nullopt;

    // Of those, only what leads to a target is needed.
    BitVector Targets(Size);
    for (unsigned Index : Partial.set_bits())
      Targets[Index] = Region.Entries[Index].Target;
    Placement Result{spread(reversed(without(Partial.flip())), Targets, "use")};
    for (unsigned Index : Result.Served.set_bits())
      for (unsigned Before : Region.Entries[Index].Exits) {
        const Exit &X = Region.Exits[Before];
        if (X.Found.Holder || (X.Through != NoNode && Result.Served[X.Through]))
          continue;
        const BasicBlock *Block = Flow.block(X.Block);
        if (!X.Wanted || !Block->getSingleSuccessor() ||
            !isa<BranchInst>(Block->getTerminator()))
          return std::nullopt;
        Result.Insertions.push_back(Before);
      }
    return Result;
  }

private:
  using EdgeList = SmallVector<Digraph::Edge, 16>;

  BitVector spread(ArrayRef<Digraph::Edge> Along, const BitVector &Seeds,
                   StringRef What) const {
    return solveSpread(Digraph(Size, Along), Seeds, Flow.function(), What);
  }

  static EdgeList reversed(EdgeList List) {
    for (auto &[From, To] : List)
      std::swap(From, To);
    return List;
  }

  EdgeList without(const BitVector &Removed) const {
    return EdgeList(make_filter_range(Edges, [&](Digraph::Edge E) {
      return !Removed[E.first] && !Removed[E.second];
    }));
  }

  template <class Test> BitVector entriesAfter(Test Accept) const {
    BitVector Result(Size);
    for (auto [Index, E] : enumerate(Region.Entries))
      Result[Index] = any_of(E.Exits, [&](unsigned Before) {
        return Accept(Region.Exits[Before]);
      });
    return Result;
  }

  /// The entries where the value is not very busy.
  BitVector findIdle() const {
    // What can trap must not move above a loop, which may never end.
    bool MayTrap = !isSafeToSpeculativelyExecute(Region.Entries[0].Target);
    SmallVector<unsigned, 16> Onward(Size);
    BitVector Seeds(Size);
    EdgeList Back;
    for (auto [From, To] : Edges) {
      ++Onward[From];
      if (Region.Entries[From].Target)
        continue;
      Back.emplace_back(To, From);
      if (MayTrap && Region.Entries[To].Block <= Region.Entries[From].Block)
        Seeds.set(From);
    }
    for (auto [Index, E] : enumerate(Region.Entries)) {
      const Instruction *Barrier = FirstBarrier(E.Block);
      if (E.Target ? Barrier && Barrier->comesBefore(E.Target)
                   : Barrier || Onward[Index] < Flow.successors(E.Block).size())
        Seeds.set(Index);
    }
    return spread(Back, Seeds, "very busy expressions");
  }

  const AvailabilityRegion &Region;
  const ControlFlow &Flow;
  function_ref<const Instruction *(unsigned)> FirstBarrier;
  unsigned Size;
  /// Between entries, where the value passes through the first one's block.
  EdgeList Edges;
};

} // namespace

std::optional<Placement>
placeComputation(const AvailabilityRegion &Region, const ControlFlow &Flow,
                 function_ref<const Instruction *(unsigned)> FirstBarrier) {
  return Placer(Region, Flow, FirstBarrier).run();
}

} // namespace fixopt
