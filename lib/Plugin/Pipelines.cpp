#include "Pipelines.h"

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
  addForEachFunction<
      SSAPass, PeepholePass, SimplifyCFGPass, PeepholePass, SSAPass, CSEPass,
      ConstPropPass, CopyPropPass, PeepholePass, DCEPass, SimplifyCFGPass,
      CheckElimPass, RotatePass, PeepholePass, CSEPass, PREPass, CopyPropPass,
      SimplifyCFGPass, DCEPass, SinkPass, StrengthReducePass, CSEPass,
      PeepholePass, DCEPass, SimplifyCFGPass, LayoutPass>(Passes);
}

void addBoostAfterInlining(ModulePassManager &Passes, OptimizationLevel Level) {
  addForEachFunction<CheckElimPass>(Passes);
}

} // namespace fixopt
