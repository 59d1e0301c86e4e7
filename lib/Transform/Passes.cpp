#include "fixopt/Transform/Passes.h"

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/IR/EHPersonalities.h"

using namespace llvm;

namespace fixopt {

PreservedAnalyses preservedAfter(Change What) {
  if (What == Change::None)
    return PreservedAnalyses::all();
  PreservedAnalyses Kept;
  if (What == Change::Instructions)
    Kept.preserveSet<CFGAnalyses>().preserve<ControlFlowAnalysis>();
  return Kept;
}

PreservedAnalyses preservedWithPointsTo(Change What) {
  return preservedAfter(What).preserve<PointsToAccess>();
}

FunctionAnalysisManager &functionAnalyses(Module &M,
                                          ModuleAnalysisManager &AM) {
  return AM.getResult<FunctionAnalysisManagerModuleProxy>(M).getManager();
}

bool mayOptimize(const Function &F) {
  // Windows' funclets limit where code may be put.
  if (F.hasPersonalityFn() &&
      isScopedEHPersonality(classifyEHPersonality(F.getPersonalityFn())))
    return false;
  // Until a coroutine is split, its control flow hides that it can suspend.
  return !F.isDeclaration() && !F.hasOptNone() && !F.isPresplitCoroutine() &&
         !F.hasFnAttribute(Attribute::Naked);
}

} // namespace fixopt
