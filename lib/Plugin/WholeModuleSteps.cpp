#include "WholeModuleSteps.h"

#include "Transform/Interprocedural/HeapToStack.h"
#include "Transform/Nest/Emission/Outlining.h"
#include "fixopt/Transform/Passes.h"

using namespace llvm;

namespace fixopt {

WholeModuleSteps::WholeModuleSteps(Module &M, ModuleAnalysisManager &AM)
    : M(M), AM(AM), Functions(functionAnalyses(M, AM)) {}

template <class Pass>
bool WholeModuleSteps::step(function_ref<void(ChangedFunctions &)> Work) {
  PassInstrumentation Watchers = AM.getResult<PassInstrumentationAnalysis>(M);
  if (!Watchers.runBeforePass(Pass(), M))
    return false;
  ChangedFunctions Changed;
  Work(Changed);
  for (Function *F : Changed)
    Functions.invalidate(*F, PreservedAnalyses::none());
  Watchers.runAfterPass(Pass(), M,
                        Changed.empty() ? PreservedAnalyses::all()
                                        : PreservedAnalyses::none());
  HasChanged |= !Changed.empty();
  return !Changed.empty();
}

void WholeModuleSteps::specializeNests() {
  if (none_of(M, isOutlinedNest))
    return;
  step<SpecializePass>([&](ChangedFunctions &Changed) {
    Changed.insert_range(copyNestsForConstants(M, SpecializePass::Name));
    Gainers.insert_range(make_filter_range(
        Changed, [](const Function *F) { return isOutlinedNest(*F); }));
    Facts.reset();
  });
}

bool WholeModuleSteps::devirtualize() {
  return step<DevirtPass>([&](ChangedFunctions &Callers) {
    SmallVector<WeakVH> NowDirect;
    if (hasIndirectCalls(M))
      fixopt::devirtualize(M, *facts().Targets, Callers, &NowDirect);
    if (Callers.empty())
      return;
    Facts.reset();
    for (Function *F : Callers)
      Functions.invalidate(*F, PreservedAnalyses::none());
    inlineSelected(NowDirect, Functions);
    Gainers.insert_range(Callers);
  });
}

void WholeModuleSteps::annotateAliases() {
  step<AnnotateAliasPass>([&](ChangedFunctions &Changed) {
    fixopt::annotateAliases(M, facts(), Functions, Changed, &Gainers);
  });
}

void WholeModuleSteps::applyFacts(bool LLVMFollows, ThinOrFullLTOPhase Phase) {
  std::optional<ProgramIntervals> Ranges;
  auto Intervals = [&]() -> const ProgramIntervals & {
    return Ranges ? *Ranges : Ranges.emplace(facts().Graph, *facts().Targets);
  };
  // Where an object lives does not change what it holds.
  step<HeapToStackPass>([&](ChangedFunctions &Changed) {
    // In full LTO, LLVM's inliner comes after us.
    LaterInlining Later = isLinkedLater(Phase) ? LaterInlining::AcrossModules
                          : Phase == ThinOrFullLTOPhase::FullLTOPostLink
                              ? LaterInlining::WithinModule
                              : LaterInlining::NotExpected;
    applyStackPlan(
        planHeapToStack(facts().Graph, *facts().Targets, Intervals(), Later),
        Changed);
    Gainers.insert_range(Changed);
  });
  step<IPCPPass>([&](ChangedFunctions &Changed) {
    applyIntervals(M, Intervals(), Changed, &Gainers, !LLVMFollows);
  });
}

void WholeModuleSteps::simplifyGainers(FunctionPassManager &Passes) {
  for (Function *F : Gainers.takeVector())
    Functions.invalidate(*F, Passes.run(*F, Functions));
}

} // namespace fixopt
