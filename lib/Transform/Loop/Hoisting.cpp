// Loop-invariant code that is safe to run even if the loop would not have.
#include "LoopForm.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "fixopt/Analysis/Loop/Temperature.h"
#include "fixopt/Analysis/Pointer/MemoryModel.h"
#include "fixopt/Analysis/Remarks.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {
namespace {

class Hoister {
public:
  Hoister(Function &F, FunctionAnalysisManager &AM)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Heat(Flow), Memory(F, AM) {}

  bool run(const char *Pass) {
    bool Changed = false;
    for (unsigned Block = 0; Block < Flow.size(); ++Block) {
      if (Flow.loops().loopOf(Block) == NoNode)
        continue;
      bool IsCertain = Flow.loops().isHeader(Block);
      for (Instruction &I : make_early_inc_range(*Flow.block(Block))) {
        bool WasCertain = std::exchange(
            IsCertain,
            IsCertain && isGuaranteedToTransferExecutionToSuccessor(&I));
        BasicBlock *Target = findTarget(I, Block, WasCertain);
        if (!Target || !shouldRewrite(Pass, I))
          continue;
        assert(all_of(I.operands(),
                      [&](Value *V) {
                        return Flow.isAvailableAt(V, Target->back());
                      }) &&
               "an invariant operand dominates the preheader's end");
        remarkApplied(Pass, "Hoisted", I,
                      "moved an invariant computation out of its loop");
        if (WasCertain && Target->getSingleSuccessor() == I.getParent())
          I.moveBefore(Target->getTerminator()->getIterator());
        else
          speculateBefore(I, *Target->getTerminator());
        Changed = true;
      }
    }
    return Changed;
  }

private:
  static constexpr unsigned MaxWriters = 100, MaxLevels = 8;

  /// None if there are too many to ask about.
  const std::optional<SmallVector<Instruction *>> &
  writersIn(const NaturalLoop &Loop) {
    auto [It, IsNew] = Writers.try_emplace(Loop.index());
    if (!IsNew || Loop.members().size() > 10 * MaxWriters)
      return It->second;
    SmallVector<Instruction *> Found;
    for (unsigned Block : Loop.members())
      copy_if(Memory.accesses(Block), std::back_inserter(Found),
              [](Instruction *I) { return I->mayWriteToMemory(); });
    if (Found.size() <= MaxWriters)
      It->second = std::move(Found);
    return It->second;
  }

  bool isUnchanged(const Place &Loaded, const NaturalLoop &Loop) {
    const auto &Candidates = writersIn(Loop);
    return Candidates && none_of(*Candidates, [&](Instruction *Writer) {
             return isModSet(
                 Memory.effectOn(*Writer, Memory.acrossBlocks(Loaded)));
           });
  }

  /// The outermost preheader that \p I can go to, if it is colder there.
  BasicBlock *findTarget(Instruction &I, unsigned Block, bool IsCertain) {
    std::optional<Place> Loaded =
        isa<LoadInst>(I) ? Place::accessedBy(I) : std::nullopt;
    if (!Loaded && (!isPureExpression(I) || I.mayHaveSideEffects()))
      return nullptr;
    BasicBlock *Target = nullptr;
    unsigned Header = Flow.loops().loopOf(Block);
    for (unsigned Level = 0; Level < MaxLevels && Header != NoNode;
         ++Level, Header = Flow.loops().parent(Header)) {
      NaturalLoop Loop(Flow, Header);
      if (!all_of(I.operands(),
                  [&](Value *Operand) { return Loop.isInvariant(Operand); }) ||
          !Loop.preheader())
        break;
      if (!(IsCertain && Level == 0) && !isSafeToSpeculativelyExecute(&I))
        break;
      if (Heat.of(Flow.index(Loop.preheader())) > Heat.of(Block) ||
          (Loaded && !isUnchanged(*Loaded, Loop)))
        break;
      Target = Loop.preheader();
    }
    return Target;
  }

  const ControlFlow &Flow;
  Temperature Heat;
  MemoryModel Memory;
  DenseMap<unsigned, std::optional<SmallVector<Instruction *>>> Writers;
};

} // namespace

bool hoistInvariants(Function &F, FunctionAnalysisManager &AM,
                     const char *Pass) {
  return Hoister(F, AM).run(Pass);
}

} // namespace fixopt
