// fixopt-const-prop: sparse conditional constant propagation.
#include "Folding.h"

#include "llvm/Analysis/TargetLibraryInfo.h"

using namespace llvm;

namespace fixopt {

Change ConstPropPass::transform(Function &F, FunctionAnalysisManager &AM) {
  Constants Facts(AM.getResult<ControlFlowAnalysis>(F),
                  ConstantDomain(&AM.getResult<TargetLibraryAnalysis>(F)));
  return FoldingPlan(Facts, asConstant).apply(F, Name);
}

} // namespace fixopt
