// fixopt-simplify-cfg: removes unreachable code, needless jumps and branches.
#include "BranchRemoval.h"

#include "../Counters.h"
#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/EHPersonalities.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

static bool maySimplify(const Instruction &At) {
  return shouldRewrite(SimplifyCFGPass::Name, At);
}

static bool cutAfterNoReturn(BasicBlock &Block) {
  for (Instruction &I : Block)
    if (auto *Call = dyn_cast<CallInst>(&I);
        Call && Call->doesNotReturn() && !Call->isMustTailCall()) {
      if (isa<UnreachableInst>(Call->getNextNode()) || !maySimplify(*Call))
        return false;
      changeToUnreachable(Call->getNextNode());
      return true;
    }
  return false;
}

/// Whether all that a landing pad does is to go on unwinding.
static bool onlyResumes(BasicBlock &Pad) {
  LandingPadInst *Landing = Pad.getLandingPadInst();
  if (!Landing || Landing->getNumClauses() != 0)
    return false;
  // Whatever comes in, a resume passes on the exception in flight.
  BasicBlock *Block = &Pad;
  for (unsigned Steps = 8; Block && Steps--;
       Block = Block->getSingleSuccessor()) {
    if (!all_of(drop_end(*Block),
                IsaPred<PHINode, LandingPadInst, LifetimeIntrinsic,
                        ExtractValueInst, InsertValueInst>))
      return false;
    if (isa<ResumeInst>(Block->getTerminator()))
      return true;
  }
  return false;
}

static bool dropUnwindEdge(BasicBlock &Block) {
  auto *Invoke = dyn_cast<InvokeInst>(Block.getTerminator());
  if (!Invoke || !canSimplifyInvokeNoUnwind(Block.getParent()) ||
      !(Invoke->doesNotThrow() || onlyResumes(*Invoke->getUnwindDest())) ||
      !maySimplify(*Invoke))
    return false;
  changeToCall(Invoke);
  return true;
}

/// The successor that a conditional branch must take, since the other one
/// begins with undefined behaviour.
static std::optional<unsigned> onlyDefinedSide(const BranchInst &Branch) {
  for (unsigned Side : {0, 1})
    if (isa<UnreachableInst>(Branch.getSuccessor(Side)->front()))
      return 1 - Side;
  return std::nullopt;
}

static bool foldBranch(BasicBlock &Block) {
  Instruction *Last = Block.getTerminator();
  unsigned Before = Last->getNumSuccessors();
  if (auto *Branch = dyn_cast<BranchInst>(Last)) {
    if (Branch->isUnconditional())
      return false;
    bool IsConstant = isa<Constant>(Branch->getCondition());
    std::optional<unsigned> Side =
        IsConstant ? std::nullopt : onlyDefinedSide(*Branch);
    if (!(IsConstant || Side || Block.getUniqueSuccessor()) ||
        !maySimplify(*Last))
      return false;
    if (Side)
      Branch->setCondition(
          ConstantInt::getBool(Block.getContext(), *Side == 0));
  } else if (!isa<SwitchInst, IndirectBrInst>(Last) || !maySimplify(*Last)) {
    return false;
  }
  return ConstantFoldTerminator(&Block, /*DeleteDeadConditions=*/true) ||
         Block.getTerminator()->getNumSuccessors() != Before;
}

namespace {

/// One visit to every block.
class Round {
public:
  explicit Round(Function &F) {
    ControlFlow Flow(F);
    for (unsigned Index = 0; Index < Flow.size(); ++Index) {
      Blocks.emplace_back(Flow.block(Index));
      if (Flow.isLoopSeparator(Index))
        Headers.insert(Flow.block(Index));
    }
    if (Flow.size() == F.size())
      return;
    HasUnreachableCode = !maySimplify(F.getEntryBlock().back());
    if (!HasUnreachableCode)
      note(F.getEntryBlock(), EliminateUnreachableBlocks(F),
           "removed unreachable code");
  }

  bool run() {
    // The steps assume that every block is reachable, also after folding. Where
    // one is not, an instruction may be its own operand.
    if (HasUnreachableCode)
      return false;
    bool Folded = false;
    forEachBlock([&](BasicBlock &Block) {
      Folded |=
          note(Block, dropUnwindEdge(Block), "turned an invoke into a call");
      Folded |= note(Block, cutAfterNoReturn(Block),
                     "removed code after a call that does not return");
      Folded |=
          note(Block, foldBranch(Block), "removed a branch with one outcome");
    });
    if (Folded)
      EliminateUnreachableBlocks(
          *cast<BasicBlock>(Blocks.front())->getParent());
    forEachBlock([&](BasicBlock &Block) {
      while (
          note(Block, absorbSuccessor(Block), "merged two blocks") ||
          note(Block, convertToSelects(Block), "turned a branch into selects"))
        continue;
      // Threading through a header would give the loop a second entry.
      if (!Headers.contains(&Block))
        note(Block, threadJumps(Block),
             "threaded a jump past a branch that it decides");
      note(Block, duplicateReturn(Block), "gave a call a return of its own");
      bypass(Block);
    });
    return Changed;
  }

private:
  static constexpr unsigned MaxPhiEdges = 256;

  void forEachBlock(function_ref<void(BasicBlock &)> Visit) {
    for (Value *Block : Blocks)
      if (Block)
        Visit(*cast<BasicBlock>(Block));
  }

  bool note(BasicBlock &Block, bool Happened, const char *What) {
    if (Happened)
      remarkApplied(SimplifyCFGPass::Name, "Simplified", *Block.getTerminator(),
                    What);
    Changed |= Happened;
    return Happened;
  }

  bool absorbSuccessor(BasicBlock &Block) {
    BasicBlock *Next = Block.getSingleSuccessor();
    if (!Next || !Next->getSinglePredecessor() || !maySimplify(Block.back()) ||
        !MergeBlockIntoPredecessor(Next))
      return false;
    Headers.erase(Next);
    return true;
  }

  void bypass(BasicBlock &Block) {
    auto *Jump = dyn_cast<BranchInst>(Block.getFirstNonPHIIt());
    if (!Jump || Jump->isConditional() || Block.isEntryBlock() ||
        Block.hasAddressTaken() || Headers.contains(&Block))
      return;
    // A loop keeps its one way in and its one way round.
    BasicBlock *Next = Jump->getSuccessor(0);
    if ((Headers.contains(Next) && !Block.getSinglePredecessor()) ||
        (isa<PHINode>(Next->front()) &&
         Next->hasNPredecessorsOrMore(MaxPhiEdges)))
      return;
    if (maySimplify(*Jump) && TryToSimplifyUncondBranchFromEmptyBlock(&Block))
      note(*Next, true, "removed an empty block");
  }

  std::vector<WeakVH> Blocks;
  SmallPtrSet<BasicBlock *, 16> Headers;
  bool Changed = false, HasUnreachableCode = false;
};

} // namespace

Change SimplifyCFGPass::transform(Function &F, FunctionAnalysisManager &) {
  constexpr unsigned MaxRounds = 6;
  unsigned Rounds = 0;
  while (Rounds < MaxRounds && Round(F).run())
    ++Rounds;
  return changeIf(Rounds > 0, Change::Blocks);
}

} // namespace fixopt
