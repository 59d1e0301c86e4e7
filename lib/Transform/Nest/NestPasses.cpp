// The loop-nest passes. They differ only in what they allow.
#include "NestPlan.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "Transform/Nest/Emission/ContractedAllocations.h"
#include "Transform/Nest/Emission/ScalarExpansion.h"
#include "Transform/Nest/Scheduling/Scheduler.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Analysis/Solving.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> NestBudget(
    "fixopt-nest-budget", cl::init(200'000),
    cl::desc("Blocks that may be analysed again as a function's nests change"));

namespace {

class NestOptimizer {
public:
  NestOptimizer(Function &F, FunctionAnalysisManager &AM, const char *Pass,
                Freedom Allowed)
      : F(F), AM(AM), Pass(Pass), Allowed(Allowed) {}

  Change run() {
    // Every one of these makes more code, and keeps scalars in stack slots.
    if (F.hasOptSize() || F.isPresplitCoroutine() || mayResumeTwice(F) ||
        F.getDataLayout().getAllocaAddrSpace())
      return Change::None;
    const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
    for (unsigned Header : Flow.loops().headers())
      Waiting.insert(Flow.block(Header));
    Allowed.Expand =
        Allowed.Distribute && !Waiting.empty() && mayAllocateWhileRunning(F);
    bool Changed = false;
    Budget Steps(NestBudget);
    while (std::optional<NestPlan> Plan = findNextPlan()) {
      if (shouldRewrite(Pass, Plan->Model.First->back())) {
        apply(*Plan);
        Changed = true;
      }
      if (!Steps.spend(F.size())) {
        remarkBudget(F, NestBudget);
        break;
      }
    }
    if (Changed)
      SSAPass::transform(F, AM);
    return changeIf(Changed, Change::Blocks);
  }

private:
  static constexpr unsigned MaxLoopsInRow = 8;

  std::optional<NestPlan> tryLoops(ArrayRef<NaturalLoop> Loops) {
    const ControlFlow &Flow = Loops.front().flow();
    if (!After)
      After = postDominance(Flow.forward());
    auto Lifted = liftNest(Loops, *After, AM.getResult<AAManager>(F),
                           {Allowed.Unswitch && !Allowed.IsSelective});
    Refusal Failure;
    if (Nest *Model = std::get_if<Nest>(&Lifted)) {
      Freedom Here = Allowed;
      Here.Expand = Here.Expand && !mayRunWithExpansions(Loops.front());
      auto Planned =
          planNest(std::move(*Model), Here, AM.getResult<TargetIRAnalysis>(F),
                   Names ? *Names : Names.emplace(F), Loops.size() > 1);
      // Its inner loops have been weighed with it.
      if (Loops.size() == 1 || std::holds_alternative<NestPlan>(Planned))
        for (const NaturalLoop &Loop : Loops)
          for (BasicBlock *Block : Loop.blocks())
            Waiting.erase(Block);
      if (NestPlan *Plan = std::get_if<NestPlan>(&Planned))
        return std::move(*Plan);
      Failure = std::get<Refusal>(Planned);
    } else {
      Failure = std::get<Refusal>(Lifted);
    }
    if (Loops.size() == 1)
      remarkMissed(Pass, "Left", *Failure.At,
                   "left a loop nest as it is: " + Failure.Why);
    return std::nullopt;
  }

  bool isOurs(const NaturalLoop &Loop) const {
    return hasMark(Loop, FallbackMark) ||
           (Allowed.Interchange && Allowed.Tile &&
            hasMark(Loop, OptimizedMark));
  }

  /// Loops in a row are taken together only for an array that might go.
  bool mayFuse(const NaturalLoop &Loop) const {
    return Allowed.Fuse &&
           (!Allowed.IsSelective || forcedSeed() ||
            any_of(Loop.blocks(), [](BasicBlock *Block) {
              return any_of(*Block, [](Instruction &I) {
                const Value *Object = isa<StoreInst>(I)
                                          ? getUnderlyingObject(I.getOperand(1))
                                          : nullptr;
                return Object &&
                       (isa<AllocaInst>(Object) || isNoAliasCall(Object));
              });
            }));
  }

  std::optional<NestPlan> findNextPlan() {
    const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
    After.reset();
    Names.reset();
    for (unsigned Header : Flow.loops().headers()) {
      NaturalLoop Loop(Flow, Header);
      if (!Waiting.erase(Loop.header()) ||
          Loop.members().size() > MaxNestBlocks ||
          any_of(Loop.members(), [&](unsigned Member) {
            return Flow.loops().isHeader(Member) && isOurs({Flow, Member});
          }))
        continue;
      SmallVector<NaturalLoop> Row{Loop};
      while (Row.size() < MaxLoopsInRow && mayFuse(Loop))
        if (std::optional<NaturalLoop> Next = nextInRow(Row.back());
            Next && Waiting.contains(Next->header()) && !isOurs(*Next))
          Row.push_back(*Next);
        else
          break;
      // A single loop has only the one order.
      size_t Fewest = Allowed.IsSelective && !forcedSeed() &&
                              Flow.loops().isInnermost(Header)
                          ? 2
                          : 1;
      for (; Row.size() >= Fewest; Row.pop_back())
        if (std::optional<NestPlan> Plan = tryLoops(Row))
          return Plan;
    }
    return std::nullopt;
  }

  void apply(const NestPlan &Plan) {
    for (const std::string &Step : Plan.Steps)
      remarkApplied(Pass, "Transformed", Plan.Model.First->back(), Step);
    replaceNest(Plan.Model, Plan.Code, Plan.Options);
    EliminateUnreachableBlocks(F);
    if (!Plan.Contracted.empty())
      removeAllocations(F, Plan.Contracted);
    AM.invalidate(F, PreservedAnalyses::none());
  }

  Function &F;
  FunctionAnalysisManager &AM;
  const char *Pass;
  Freedom Allowed;
  /// The headers of the original loops that are still to be looked at.
  SmallPtrSet<const BasicBlock *, 16> Waiting;
  /// Both are of the function as the last plan has left it.
  std::optional<Dominance> After;
  std::optional<SourceNames> Names;
};

} // namespace

template <class Pass>
static Change optimizeNests(Function &F, FunctionAnalysisManager &AM,
                            std::initializer_list<bool Freedom::*> Rights) {
  Freedom Allowed;
  for (bool Freedom::*Right : Rights)
    Allowed.*Right = true;
  return NestOptimizer(F, AM, Pass::Name, Allowed).run();
}

Change InterchangePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<InterchangePass>(F, AM, {&Freedom::Interchange});
}

Change DistributePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<DistributePass>(F, AM, {&Freedom::Distribute});
}

Change FusePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<FusePass>(F, AM, {&Freedom::Fuse});
}

Change UnswitchPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<UnswitchPass>(F, AM, {&Freedom::Unswitch});
}

Change UnrollPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<UnrollPass>(F, AM, {&Freedom::Unroll, &Freedom::Jam});
}

Change TilePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<TilePass>(F, AM, {&Freedom::Tile});
}

Change CacheValuesPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<CacheValuesPass>(F, AM, {&Freedom::Cache});
}

Change ContractPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<ContractPass>(F, AM,
                                     {&Freedom::Fuse, &Freedom::Contract});
}

Change LoopNestPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<LoopNestPass>(
      F, AM,
      {&Freedom::Interchange, &Freedom::Distribute, &Freedom::Tile,
       &Freedom::Jam, &Freedom::Fuse, &Freedom::Contract, &Freedom::Cache,
       &Freedom::IsSelective});
}

} // namespace fixopt
