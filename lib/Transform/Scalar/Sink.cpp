// fixopt-sink: delays a computation into the branches that use it.
#include "Reuse.h"

#include "../Counters.h"
#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    SinkBudget("fixopt-sink-budget", cl::init(100),
               cl::desc("Blocks over which one computation may be delayed"));
static constexpr unsigned MaxCopies = 4;

namespace {

/// Delayability of one computation, over the blocks where its value is live.
/// It ends at a use, at a join with a path that has computed the value, and
/// before a loop.
class Delay {
public:
  Delay(Instruction &I, const ControlFlow &Flow)
      : I(I), Flow(Flow), Home(Flow.index(I)) {}

  /// The instructions before which to compute it. Empty if no path would gain.
  SmallVector<Instruction *, MaxCopies> findPositions(bool &GaveUp) {
    if (!findLiveBlocks(GaveUp))
      return {};
    BitVector Computed;
    do
      Computed = solve();
    while (stopBeforeCriticalEdges(Computed));

    SmallVector<Instruction *, MaxCopies> Positions;
    bool Gains = false;
    for (auto [Index, Entry] : enumerate(Live)) {
      auto [Block, Stop] = Entry;
      if (Computed[Index])
        continue;
      if (Stop)
        Positions.push_back(Stop);
      else
        Gains |= any_of(Flow.successors(Block),
                        [&](unsigned Next) { return isWorthSparing(Next); });
    }
    bool MayCopy =
        !Flow.function().hasOptSize() && mayCopy(I, CopyInto::SameFunction);
    if (!Gains || Positions.size() > (MayCopy ? MaxCopies : 1))
      Positions.clear();
    return Positions;
  }

private:
  unsigned positionOf(unsigned Block) const {
    return Live.find(Block) - Live.begin();
  }
  bool needs(unsigned Block) const {
    return Block != Home && Live.contains(Block);
  }

  bool isWorthSparing(unsigned Block) const {
    const BasicBlock *Code = Flow.block(Block);
    return !needs(Block) && !Code->isEHPad() &&
           !isa<UnreachableInst>(Code->getTerminator());
  }

  bool findLiveBlocks(bool &GaveUp) {
    Live[Home] = nullptr;
    for (Use &U : I.uses()) {
      auto *User = cast<Instruction>(U.getUser());
      if (auto *Phi = dyn_cast<PHINode>(User))
        User = Phi->getIncomingBlock(U)->getTerminator();
      unsigned Block = Flow.index(*User);
      if (Block == Home || Block == NoNode || User->isEHPad())
        return false;
      Instruction *&Stop = Live[Block];
      if (!Stop || User->comesBefore(Stop))
        Stop = User;
    }
    for (unsigned Next = 1; Next < Live.size(); ++Next) {
      ArrayRef<unsigned> Before = Flow.predecessors(Live.begin()[Next].first);
      if (Live.size() + Before.size() > SinkBudget)
        return GaveUp = true, false;
      for (unsigned Block : Before)
        Live.try_emplace(Block);
    }
    return true;
  }

  /// The blocks at whose start the value has to be computed already.
  BitVector solve() const {
    BitVector Seeds(Live.size());
    SmallVector<Digraph::Edge, 16> Edges;
    for (unsigned Index = 1; Index < Live.size(); ++Index) {
      unsigned Block = Live.begin()[Index].first;
      Seeds[Index] =
          Flow.isLoopSeparator(Block) || Flow.block(Block)->isEHPad();
      for (unsigned Before : Flow.predecessors(Block)) {
        Edges.emplace_back(positionOf(Before), Index);
        if (Live.lookup(Before))
          Seeds.set(Index);
      }
    }
    return solveSpread(Digraph(Live.size(), Edges), Seeds, Flow.function(),
                       "delayability");
  }

  /// What a successor needs is computed at the end of the block, which may
  /// serve its other successors too. True if that changes the problem.
  bool stopBeforeCriticalEdges(const BitVector &Computed) {
    bool Changed = false;
    for (auto [Index, Entry] : enumerate(Live)) {
      ArrayRef<unsigned> Targets = Flow.successors(Entry.first);
      if (Computed[Index] || Entry.second ||
          none_of(Targets, [&](unsigned Next) {
            return needs(Next) && Computed[positionOf(Next)];
          }))
        continue;
      Entry.second = Flow.block(Entry.first)->getTerminator();
      Changed |= Targets.size() > 1;
    }
    return Changed;
  }

  Instruction &I;
  const ControlFlow &Flow;
  unsigned Home;
  /// For each block, where the delay must end in it, if anywhere.
  SmallMapVector<unsigned, Instruction *, 16> Live;
};

} // namespace

static void moveTo(Instruction &I, ArrayRef<Instruction *> Positions) {
  if (I.isUsedByMetadata())
    salvageDebugInfo(I);
  if (Positions.size() == 1)
    return I.moveBefore(Positions.front()->getIterator());
  SSAUpdater Updater;
  Updater.Initialize(I.getType(), I.getName());
  for (Instruction *Position : Positions) {
    Instruction *Copy = I.clone();
    Copy->insertBefore(Position->getIterator());
    Copy->setName(I.getName());
    Updater.AddAvailableValue(Position->getParent(), Copy);
  }
  for (Use &U : make_early_inc_range(I.uses()))
    Updater.RewriteUseAfterInsertions(U);
  I.eraseFromParent();
}

Change SinkPass::transform(Function &F, FunctionAnalysisManager &AM) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  if (Flow.size() == 1 || mayResumeTwice(F))
    return Change::None;
  bool Changed = false, GaveUp = false;
  // Users first, so that their operands can follow them.
  for (BasicBlock *Block : reverse(Flow.blocks()))
    for (Instruction &I : make_early_inc_range(reverse(*Block))) {
      if (!isPureExpression(I) || I.mayHaveSideEffects() || I.use_empty())
        continue;
      auto Positions = Delay(I, Flow).findPositions(GaveUp);
      if (Positions.empty() || !shouldRewrite(Name, I))
        continue;
      assert(all_of(Positions,
                    [&](Instruction *At) {
                      return Flow.isAvailableAt(&I, *At);
                    }) &&
             "the operands are at hand wherever it goes");
      remarkApplied(Name, "Sunk", I,
                    "moved a computation into the branch that uses it");
      moveTo(I, Positions);
      Changed = true;
    }
  if (GaveUp)
    remarkBudget(F, SinkBudget);
  return changeIf(Changed);
}

} // namespace fixopt
