#include "fixopt/Analysis/Loop/Temperature.h"

#include "llvm/IR/Instructions.h"
#include "llvm/IR/ProfDataUtils.h"

using namespace llvm;

namespace fixopt {

static constexpr double TripsPerLoop = 8, Rarely = 1e-4, ColdShare = 1e-3,
                        Hottest = 1e30;

void Temperature::weighEdges(unsigned Block, const BitVector &IsDoomed) {
  ArrayRef<unsigned> Targets = Flow.successors(Block);
  MutableArrayRef<double> Shares =
      MutableArrayRef(Probabilities)
          .slice(Flow.forward().firstEdge(Block), Targets.size());
  const Instruction &Last = *Flow.block(Block)->getTerminator();
  SmallVector<uint32_t, 4> Weights;
  if (extractBranchWeights(Last, Weights) &&
      Weights.size() == Last.getNumSuccessors()) {
    for (auto [Position, Weight] : enumerate(Weights))
      Shares[lower_bound(Targets, Flow.index(Last.getSuccessor(Position))) -
             Targets.begin()] += Weight + Rarely;
  } else {
    unsigned Loop = Flow.loops().loopOf(Block);
    for (auto [Share, Target] : zip(Shares, Targets))
      Share = IsDoomed[Target] ? Rarely
              : Loop != NoNode && !Flow.loops().contains(Loop, Target)
                  ? 1 / (TripsPerLoop - 1)
                  : 1;
  }
  double Total = std::accumulate(Shares.begin(), Shares.end(), 0.0);
  for (double &Share : Shares)
    Share /= Total;
}

Temperature::Temperature(const ControlFlow &Flow)
    : Flow(Flow), Frequencies(Flow.size()),
      Probabilities(Flow.forward().edgeCount()) {
  BitVector IsDoomed(Flow.size());
  for (unsigned Block = Flow.size(); Block--;) {
    const BasicBlock &Code = *Flow.block(Block);
    ArrayRef<unsigned> Targets = Flow.successors(Block);
    IsDoomed[Block] =
        Code.isEHPad() ||
        (!isa<ReturnInst>(Code.getTerminator()) &&
         all_of(Targets, [&](unsigned Target) { return IsDoomed[Target]; }));
  }

  // What leaves a loop is scaled to what entered it, however many exits it has.
  const LoopForest &Loops = Flow.loops();
  Frequencies[0] = 1;
  for (unsigned Block = 0; Block < Flow.size(); ++Block) {
    if (Loops.isHeader(Block))
      Frequencies[Block] = std::min(Frequencies[Block] * TripsPerLoop, Hottest);
    weighEdges(Block, IsDoomed);
    for (auto [Position, Target] : enumerate(Flow.successors(Block))) {
      double Carried = Frequencies[Block] * probability(Block, Position);
      unsigned Loop = Loops.loopOf(Block);
      if (Target <= Block)
        continue;
      Frequencies[Target] += Carried;
      if (Loop != NoNode && !Loops.contains(Loop, Target) &&
          Loops.loopOf(Target) == Loops.parent(Loop))
        Frequencies[Target] = std::max(
            Frequencies[Target] - Carried,
            std::min(Frequencies[Target], Frequencies[Loop] / TripsPerLoop));
    }
  }
}

bool Temperature::isCold(unsigned Block) const {
  unsigned Loop = Flow.loops().loopOf(Block);
  return of(Block) < ColdShare * of(Loop == NoNode ? 0 : Loop);
}

} // namespace fixopt
