// The loop-nest passes. They differ only in what they allow.
#include "NestPasses.h"

#include "../Counters.h"
#include "../Rewriting.h"
#include "NestFinder.h"
#include "SwappedPointers.h"
#include "Transform/Nest/Emission/ContractedAllocations.h"
#include "Transform/Nest/Emission/Outlining.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/Analysis/BlockFrequencyInfo.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> NestBudget(
    "fixopt-nest-budget", cl::init(200'000),
    cl::desc("Blocks that may be analysed again as a function's nests change"));

static double profiledIterationsOf(const Nest &N, FunctionAnalysisManager &AM) {
  Function &F = *N.First->getParent();
  if (!F.hasProfileData())
    return 0;
  const BlockFrequencyInfo &Profile = AM.getResult<BlockFrequencyAnalysis>(F);
  uint64_t Most = 0;
  for (const BasicBlock *Block : N.Blocks)
    if (Block->getParent() == &F)
      Most = std::max(Most, Profile.getBlockFreq(Block).getFrequency());
  return double(Most) /
         double(std::max<uint64_t>(
             1, Profile.getBlockFreq(N.Entering).getFrequency()));
}

/// \p Outlined receives the new functions, and is null if there may be none.
static void apply(const NestPlan &Plan, Function &F,
                  FunctionAnalysisManager &AM, const char *Pass,
                  SmallVectorImpl<Function *> *Outlined) {
  for (const std::string &Step : Plan.Steps)
    remarkApplied(Pass, "Transformed", Plan.Model.First->back(), Step);
  EmissionOptions Options = Plan.Options;
  Options.ProfiledIterations = profiledIterationsOf(Plan.Model, AM);
  // A call would keep a contracted array's allocation alive.
  if (Function *New = Outlined && Plan.Contracted.empty()
                          ? tryToOutlineNest(Plan.Model, Plan.Code, Options, AM)
                          : nullptr)
    Outlined->push_back(New);
  else
    replaceNest(Plan.Model, Plan.Code, Options);
  EliminateUnreachableBlocks(F);
  if (!Plan.Contracted.empty())
    removeAllocations(F, Plan.Contracted);
}

static Change optimizeNests(Function &F, FunctionAnalysisManager &AM,
                            const char *Pass, Freedom Allowed,
                            SmallVectorImpl<Function *> *Outlined = nullptr) {
  bool HasPromoted =
      Allowed.Skew && !whyNestsStay(F) && promoteSwappedPointers(F, AM, Pass);
  NestFinder Finder(F, AM, Allowed);
  bool Changed = false;
  Budget Steps(NestBudget);
  while (std::optional<FoundNest> Found = Finder.next()) {
    if (const auto *Failure = std::get_if<Refusal>(&Found->Outcome)) {
      remarkMissed(Pass, "Left", *Failure->At,
                   "left a loop nest as it is: " + Failure->Why);
      continue;
    }
    const NestPlan &Plan = std::get<NestPlan>(Found->Outcome);
    if (shouldRewrite(Pass, Plan.Model.First->back())) {
      apply(Plan, F, AM, Pass, Outlined);
      AM.invalidate(F, PreservedAnalyses::none());
      Finder.forgetAnalyses();
      Changed = true;
    }
    if (!Steps.spend(F.size())) {
      remarkBudget(F, NestBudget);
      break;
    }
  }
  if (Changed)
    SSAPass::transform(F, AM);
  return changeIf(Changed || HasPromoted, Change::Blocks);
}

template <class Pass>
static Change optimizeNests(Function &F, FunctionAnalysisManager &AM,
                            std::initializer_list<bool Freedom::*> Rights) {
  Freedom Allowed;
  for (bool Freedom::*Right : Rights)
    Allowed.*Right = true;
  return optimizeNests(F, AM, Pass::Name, Allowed);
}

Change InterchangePass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<InterchangePass>(F, AM, {&Freedom::Interchange});
}

Change SkewPass::transform(Function &F, FunctionAnalysisManager &AM) {
  return optimizeNests<SkewPass>(F, AM, {&Freedom::Skew});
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
  return optimizeNests(F, AM, Name, freedomOfLoopNest());
}

Change optimizeAndOutlineNests(Function &F, FunctionAnalysisManager &AM,
                               SmallVectorImpl<Function *> &Outlined) {
  if (isOutlinedNest(F))
    return Change::None;
  return optimizeNests(F, AM, LoopNestPass::Name, freedomOfLoopNest(),
                       &Outlined);
}

} // namespace fixopt
