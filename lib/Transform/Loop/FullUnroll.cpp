// fixopt-full-unroll: replaces a loop of a few known trips by copies of its
// body. Its counter becomes constants, and so small arrays can become values.
#include "fixopt/Transform/Passes.h"

#include "../Counters.h"
#include "../Duplication.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Loop/Induction.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "fixopt/Analysis/Remarks.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    MaxSize("fixopt-full-unroll-limit", cl::init(200),
            cl::desc("Instructions that all copies of a loop's body may have"));
static constexpr unsigned MaxTrips = 16;

/// Their phis have inputs for which a copy would have no edge.
static bool hasUnreachableEntries(const NaturalLoop &Loop) {
  return any_of(Loop.blocks(), [&](BasicBlock *Block) {
    return any_of(predecessors(Block),
                  [&](BasicBlock *From) { return !Loop.flow().reaches(From); });
  });
}

/// None unless the loop is left only at its bottom, after so many trips.
static std::optional<uint64_t> knownTrips(const NaturalLoop &Loop) {
  BasicBlock *Latch = Loop.latch();
  if (!Latch || !Loop.preheader() || hasUnreachableEntries(Loop) ||
      Loop.exitingBlocks() != ArrayRef<BasicBlock *>(Latch) ||
      !all_of(make_pointee_range(Loop.blocks()), canDuplicate))
    return std::nullopt;
  std::optional<ExitCount> Exit = Induction(Loop).exitCount(Latch);
  if (!Exit || !Exit->Constant || *Exit->Constant >= MaxTrips)
    return std::nullopt;
  return *Exit->Constant + 1;
}

/// Phis, addresses and the test mostly fold away. A call dwarfs what is saved.
static unsigned sizeOfTrip(const NaturalLoop &Loop) {
  constexpr unsigned CallSize = 20;
  unsigned Size = 0;
  for (const BasicBlock *Block : Loop.blocks())
    for (const Instruction &I : *Block)
      Size += isa<CallBase>(I) && !isa<IntrinsicInst>(I)
                  ? CallSize
                  : !isa<PHINode, GetElementPtrInst, CastInst>(I);
  return Size;
}

namespace {

/// The original body stays as the last trip, so what follows the loop keeps
/// its values.
struct Unrolling {
  void apply() {
    BasicBlock *Header = Blocks.front();
    auto *Test = cast<BranchInst>(Latch->getTerminator());
    assert(Test->isConditional() && is_contained(successors(Latch), Header) &&
           Before->getSingleSuccessor() == Header &&
           "unrolling other loops has left this one as it was");
    remarkApplied(FullUnrollPass::Name, "Unrolled", *Test,
                  "replaced a loop by its " + Twine(Trips) + " trips");
    for (uint64_t Trip = 1; Trip < Trips; ++Trip)
      peel(Header);
    BasicBlock *Exit = Test->getSuccessor(Test->getSuccessor(0) == Header);
    IRBuilder<>(Test).CreateBr(Exit);
    Test->eraseFromParent();
    Header->removePredecessor(Latch);
  }

  void peel(BasicBlock *Header) {
    ValueToValueMapTy Copies;
    SmallVector<BasicBlock *> New;
    for (BasicBlock *Block : Blocks) {
      New.push_back(CloneBasicBlock(Block, Copies, ".trip"));
      New.back()->insertInto(Header->getParent(), Header);
      Copies[Block] = New.back();
    }
    for (PHINode &Phi : Header->phis()) {
      auto *Unneeded = cast<PHINode>(Copies[&Phi]);
      Copies[&Phi] = Phi.getIncomingValueForBlock(Before);
      Unneeded->eraseFromParent();
    }
    remapInstructionsInBlocks(New, Copies);

    auto *End = cast<BasicBlock>(Copies[Latch]);
    Instruction *Test = End->getTerminator();
    IRBuilder<>(Test).CreateBr(Header);
    Test->eraseFromParent();
    Before->getTerminator()->replaceSuccessorWith(Header, New.front());
    for (PHINode &Phi : Header->phis()) {
      Value *Next = Phi.getIncomingValueForBlock(Latch),
            *Copy = Copies.lookup(Next);
      Phi.setIncomingValueForBlock(Before, Copy ? Copy : Next);
      Phi.replaceIncomingBlockWith(Before, End);
    }
    Before = End;
  }

  /// The header first.
  SmallVector<BasicBlock *> Blocks;
  BasicBlock *Before, *Latch;
  uint64_t Trips;
};

} // namespace

Change FullUnrollPass::transform(Function &F, FunctionAnalysisManager &AM) {
  if (F.hasOptSize() || mayResumeTwice(F))
    return Change::None;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  SmallVector<Unrolling, 0> Chosen;
  for (unsigned Header : Flow.loops().headers()) {
    NaturalLoop Loop(Flow, Header);
    if (!Flow.loops().isInnermost(Header) ||
        hasMark(Loop, "llvm.loop.unroll.disable") ||
        hasMark(Loop, FallbackMark))
      continue;
    std::optional<uint64_t> Trips = knownTrips(Loop);
    if (!Trips || *Trips * sizeOfTrip(Loop) > MaxSize ||
        !shouldRewrite(Name, Loop.latch()->back()))
      continue;
    SmallVector<unsigned> Members(Loop.members());
    sort(Members);
    Chosen.push_back(
        {map_to_vector(Members, [&](unsigned At) { return Flow.block(At); }),
         Loop.preheader(), Loop.latch(), *Trips});
  }
  for (Unrolling &Next : Chosen)
    Next.apply();
  return changeIf(!Chosen.empty(), Change::Blocks);
}

} // namespace fixopt
