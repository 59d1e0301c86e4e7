#include "Standalone.h"

#include "fixopt/Transform/Interprocedural.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/CGSCCPassManager.h"
#include "llvm/Transforms/Coroutines/CoroCleanup.h"
#include "llvm/Transforms/Coroutines/CoroConditionalWrapper.h"
#include "llvm/Transforms/Coroutines/CoroEarly.h"
#include "llvm/Transforms/Coroutines/CoroSplit.h"
#include "llvm/Transforms/IPO/AlwaysInliner.h"

using namespace llvm;

namespace fixopt {

template <class... Passes> static FunctionPassManager sequence() {
  FunctionPassManager Manager;
  (Manager.addPass(Passes()), ...);
  return Manager;
}

template <class... Passes>
static void addForEachFunction(ModulePassManager &Manager) {
  Manager.addPass(createModuleToFunctionPassAdaptor(
      sequence<Passes...>(), /*EagerlyInvalidate=*/true));
}

namespace {

/// The inliner judges callees by what is left of them after simplification.
struct InlineAndSimplify : PassInfoMixin<InlineAndSimplify> {
  static StringRef name() { return InlinePass::Name; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    FunctionAnalysisManager &Functions = functionAnalyses(M, AM);
    inlineCalls(M, Functions, [&](Function &F) {
      PointsToAccess::Suspension Paused(F, Functions);
      Functions.invalidate(F, Simplification.run(F, Functions));
    });
    return PreservedAnalyses::none();
  }

  FunctionPassManager Simplification =
      sequence<SSAPass, PeepholePass, SimplifyCFGPass, CSEPass, ConstPropPass,
               PeepholePass, DCEPass, SSAPass, SimplifyCFGPass,
               TailRecursionPass>();
};

} // namespace

static void addLowering(ModulePassManager &Passes) {
  Passes.addPass(CoroEarlyPass());
  Passes.addPass(AlwaysInlinerPass());
  ModulePassManager Coroutines;
  Coroutines.addPass(createModuleToPostOrderCGSCCPassAdaptor(CoroSplitPass()));
  Coroutines.addPass(CoroCleanupPass());
  Coroutines.addPass(AlwaysInlinerPass());
  Passes.addPass(CoroConditionalWrapper(std::move(Coroutines)));
}

void addStandalonePipeline(ModulePassManager &Passes, OptimizationLevel Level) {
  addLowering(Passes);
  addForEachFunction<SSAPass, PeepholePass, SimplifyCFGPass>(Passes);
  Passes.addPass(DevirtPass());
  if (!Level.isOptimizingForSize())
    Passes.addPass(SpecializePass());
  Passes.addPass(InlineAndSimplify());
  Passes.addPass(IPCPPass());
  Passes.addPass(HeapToStackPass());
  addForEachFunction<SSAPass, CopyPropPass, CSEPass, CheckElimPass,
                     SimplifyCFGPass, RotatePass, PeepholePass, CSEPass,
                     PREPass, CopyPropPass, CheckElimPass, PeepholePass,
                     SimplifyCFGPass, DCEPass, SinkPass, StrengthReducePass,
                     CSEPass, PeepholePass, DCEPass, SimplifyCFGPass,
                     TailRecursionPass, LayoutPass>(Passes);
}

} // namespace fixopt
