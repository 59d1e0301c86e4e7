// fixopt-pre: removes computations that some paths have made already, by adding
// them to the other paths.
#include "PREPlacement.h"
#include "Reuse.h"

#include "../Counters.h"
#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

/// More copies than this cost more in code than they save.
static constexpr unsigned MaxInsertions = 3;
static constexpr unsigned MaxTargets = 6, MaxJoinEdges = 16;

namespace {

class PartialEliminator {
public:
  PartialEliminator(Function &F, FunctionAnalysisManager &AM)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Known(F, AM),
        Rewriter(Flow, Known), Barriers(Flow.size()) {
    for (auto [Index, Block] : enumerate(Flow.blocks()))
      for (Instruction &I : *Block) {
        if (!Barriers[Index] && (!I.isTerminator() || isa<CallBase>(I)) &&
            !isGuaranteedToTransferExecutionToSuccessor(&I))
          Barriers[Index] = &I;
        note(I);
      }
  }

  bool run() {
    for (unsigned Block : Flow.dominatorOrder())
      for (Instruction &I : *Flow.block(Block))
        if (isCandidate(I))
          eliminate(I);
    return Rewriter.finish();
  }

private:
  bool isCandidate(Instruction &I) const {
    return Availability::handles(I) && !I.use_empty() &&
           mayCopy(I, CopyInto::SameFunction) &&
           (!isa<CallInst>(I) || isSafeToSpeculativelyExecute(&I));
  }

  void note(Instruction &I) {
    if (std::optional<Place> Touched = Place::accessedBy(I))
      Accesses[{Touched->Base, Touched->Offset}].push_back(&I);
    else if (isPureExpression(I))
      Known.add(I);
  }

  /// Occurrences of the same computation, in any block.
  SmallVector<Instruction *, 8> occurrencesOf(Instruction &I) const {
    Computation Wanted = Computation::of(I);
    SmallVector<Instruction *, 8> Found;
    if (!isa<LoadInst>(I))
      Known.expressions().find(I, Wanted.Operands, [&](Instruction &Other) {
        return Found.push_back(&Other), false;
      });
    else if (auto It =
                 Accesses.find({Wanted.Loaded.Base, Wanted.Loaded.Offset});
             It != Accesses.end())
      append_range(Found, ArrayRef(It->second).take_front(64));
    erase(Found, &I);
    return Found;
  }

  bool isInvariant(Instruction &I) const {
    unsigned Loop = Flow.loops().loopOf(Flow.index(I));
    Computation Wanted = Computation::of(I);
    auto IsOutside = [&](Value *V) {
      return !isa_and_nonnull<Instruction>(V) ||
             !Flow.loops().contains(Loop, Flow.index(*cast<Instruction>(V)));
    };
    return Loop != NoNode && IsOutside(Wanted.Loaded.Base) &&
           all_of(Wanted.Operands, IsOutside);
  }

  /// A later occurrence makes the value very busy on the paths that miss \p I.
  bool canJoin(Instruction &Other, ArrayRef<Instruction *> Targets) {
    Instruction &I = *Targets.front();
    return Targets.size() < MaxTargets && Other.getOpcode() == I.getOpcode() &&
           Other.getType() == I.getType() && isCandidate(Other) &&
           Flow.index(Other) > Flow.index(I) &&
           Other.getAAMetadata() == I.getAAMetadata() &&
           Computation::of(Other) == Computation::of(I) &&
           none_of(Targets,
                   [&](Instruction *Target) {
                     return Flow.dominators().dominates(Flow.index(*Target),
                                                        Flow.index(Other));
                   }) &&
           Known.findNearby(Other).IsExposed;
  }

  void eliminate(Instruction &I) {
    bool Invariant = isInvariant(I);
    if (isTooCheapToMerge(I) && !Invariant) {
      if (Source Found = Known.findNearby(I).Found; Found.Holder)
        rewrite(&I, [&] { Rewriter.replace(I, Found); });
      return;
    }
    SmallVector<Instruction *, 8> Others = occurrencesOf(I);
    // Some path must have the value: under this name, or one through a phi.
    if (!Invariant && !dependsOnPhi(I) &&
        none_of(Others, [&](Instruction *Other) {
          return Flow.index(*Other) <= Flow.index(I);
        }))
      return;
    Availability::LocalResult Nearby = Known.findNearby(I);
    if (Nearby.Found.Holder)
      return rewrite(&I, [&] { Rewriter.replace(I, Nearby.Found); });
    if (!Nearby.IsExposed)
      return;
    std::optional<AvailabilityRegion> Region = Known.search(&I, /*Full=*/false);
    if (!Region ||
        none_of(
            Region->Exits,
            [](const AvailabilityRegion::Exit &X) { return X.Found.Holder; }) ||
        tryRegion(*Region, &I))
      return;
    SmallVector<Instruction *, MaxTargets> Targets{&I};
    for (Instruction *Other : Others)
      if (canJoin(*Other, Targets))
        Targets.push_back(Other);
    if (Targets.size() > 1 && (Region = Known.search(Targets, /*Full=*/false)))
      tryRegion(*Region, Targets);
  }

  bool tryRegion(const AvailabilityRegion &Region,
                 ArrayRef<Instruction *> Targets) {
    std::optional<Placement> Chosen = placeComputation(
        Region, Flow, [&](unsigned Block) { return Barriers[Block]; });
    if (!Chosen || !isProfitable(Region, *Chosen))
      return false;
    rewrite(Targets, [&] {
      Rewriter.replace(Region, Chosen->Served, Chosen->Insertions);
    });
    return true;
  }

  bool isProfitable(const AvailabilityRegion &Region,
                    const Placement &Chosen) const {
    // On a back edge it would run as often as before, and hold a register.
    return Chosen.Insertions.size() <=
               (Flow.function().hasOptSize() ? 1 : MaxInsertions) &&
           none_of(Chosen.Insertions, [&](unsigned Index) {
             unsigned Block = Region.Exits[Index].Block;
             return Flow.successors(Block).front() <= Block;
           });
  }

  /// The users get new operands, and so must be filed again.
  void rewrite(ArrayRef<Instruction *> Targets, function_ref<void()> Replace) {
    if (!shouldRewrite(PREPass::Name, *Targets.front()))
      return;
    remarkApplied(PREPass::Name, "Moved", *Targets.front(),
                  isa<LoadInst>(Targets.front())
                      ? "removed a partially redundant load"
                      : "removed a partially redundant expression");
    SmallVector<Instruction *, 8> Users;
    for (Instruction *Target : Targets)
      append_range(Users, map_range(Target->users(), CastTo<Instruction>));
    Replace();
    for (Instruction *User : Users)
      if (Flow.reaches(User->getParent()))
        note(*User);
  }

  const ControlFlow &Flow;
  Availability Known;
  Reuser Rewriter;
  std::vector<const Instruction *> Barriers;
  DenseMap<std::pair<Value *, int64_t>, SmallVector<Instruction *, 2>> Accesses;
};

} // namespace

/// Gives every forward edge into a small join a block to insert into.
static SmallVector<BasicBlock *> splitCriticalEdges(const ControlFlow &Flow) {
  SmallVector<BasicBlock *> Added;
  for (unsigned To = 0; To < Flow.size(); ++To) {
    ArrayRef<unsigned> Sources = Flow.predecessors(To);
    if (Sources.size() < 2 || Sources.size() > MaxJoinEdges ||
        Flow.block(To)->isEHPad())
      continue;
    for (unsigned From : Sources) {
      Instruction *Last = Flow.block(From)->getTerminator();
      if (From >= To || Last->getNumSuccessors() < 2 ||
          Last->getNumSuccessors() > MaxJoinEdges ||
          !isa<BranchInst, SwitchInst, InvokeInst>(Last) ||
          count(successors(Last), Flow.block(To)) > 1)
        continue;
      Added.push_back(SplitKnownCriticalEdge(
          Last, GetSuccessorNumber(Flow.block(From), Flow.block(To))));
    }
  }
  return Added;
}

Change PREPass::transform(Function &F, FunctionAnalysisManager &AM) {
  if (F.size() == 1 || mayResumeTwice(F))
    return Change::None;
  SmallVector<BasicBlock *> Added =
      splitCriticalEdges(AM.getResult<ControlFlowAnalysis>(F));
  if (!Added.empty())
    AM.invalidate(F, PreservedAnalyses::none());
  bool Changed = PartialEliminator(F, AM).run();
  for (BasicBlock *Block : Added) {
    if (Block->size() > 1)
      continue;
    BasicBlock *From = Block->getSinglePredecessor(),
               *To = Block->getSingleSuccessor();
    To->replacePhiUsesWith(Block, From);
    From->getTerminator()->replaceSuccessorWith(Block, To);
    Block->eraseFromParent();
  }
  return Added.empty() ? changeIf(Changed) : Change::Blocks;
}

} // namespace fixopt
