// fixopt-ipcp: constants and intervals that come through calls and memory.
#include "../Scalar/CheckElim.h"
#include "../Scalar/Folding.h"

#include "fixopt/Analysis/Interprocedural/ProgramConstants.h"
#include "fixopt/Transform/Interprocedural.h"
#include "llvm/Analysis/TargetLibraryInfo.h"

using namespace llvm;

namespace fixopt {

static unsigned branchesInLoops(const ControlFlow &Flow) {
  return count_if(seq(Flow.size()), [&](unsigned Block) {
    return Flow.loops().depth(Block) && Flow.successors(Block).size() > 1;
  });
}

void applyIntervals(Module &M, const ProgramIntervals &Ranges,
                    ChangedFunctions &Changed, ChangedFunctions *Unblocked,
                    bool Everywhere) {
  for (Function &F : M) {
    if (!mayOptimize(F) || (!Ranges.helps(F) && !Everywhere))
      continue;
    ControlFlow Flow(F);
    unsigned Before = branchesInLoops(Flow);
    Change Made =
        eliminateChecks(F, Intervals(Flow, Ranges.domain()), IPCPPass::Name);
    if (Made != Change::None)
      Changed.insert(&F);
    if (Unblocked && Made == Change::Blocks &&
        branchesInLoops(ControlFlow(F)) < Before)
      Unblocked->insert(&F);
  }
}

/// Attributes such as noalias, initializes and memory(argmem), anywhere up the
/// chain of calls, depend on which pointer an access is based on.
static bool mayLeadToVariable(const Constant *C) {
  if (const auto *G = dyn_cast<GlobalVariable>(C))
    return !G->isConstant();
  return !isa<Function, BlockAddress>(C) &&
         any_of(C->operands(), [](const Value *Part) {
           return mayLeadToVariable(cast<Constant>(Part));
         });
}

static bool applyConstants(Module &M, FunctionAnalysisManager &AM) {
  ProgramModel Model(M);
  ConstantsByValue Known;
  for (auto [V, Fact] : findProgramConstants(Model))
    if (!mayLeadToVariable(Fact))
      Known[V] = Fact;
  SmallPtrSet<const Function *, 16> Helped;
  for (const Value *V : make_first_range(Known))
    Helped.insert(isa<Argument>(V) ? cast<Argument>(V)->getParent()
                                   : cast<Instruction>(V)->getFunction());
  Change Total = Change::None;
  for (const ProgramModel::Procedure &P : Model.procedures())
    if (Helped.contains(&P.F) && mayOptimize(P.F)) {
      SparseValues Facts(
          P.Graph,
          domainWith(Known, &AM.getResult<TargetLibraryAnalysis>(P.F)));
      Total |= FoldingPlan(Facts, asConstant).apply(P.F, IPCPPass::Name);
    }
  return Total != Change::None;
}

bool IPCPPass::transform(Module &M, ModuleAnalysisManager &AM) {
  bool Folded = applyConstants(M, functionAnalyses(M, AM));
  ChangedFunctions Changed;
  applyIntervals(
      M,
      ProgramIntervals(CallGraph(M), *PointsTo::compute(M, chosenPointsTo())),
      Changed);
  return Folded || !Changed.empty();
}

} // namespace fixopt
