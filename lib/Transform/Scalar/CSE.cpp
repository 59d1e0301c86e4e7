// fixopt-cse: removes expressions and loads whose value every path has already.
#include "CopyForwarding.h"
#include "Reuse.h"

#include "../Counters.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {
namespace {

class Eliminator {
public:
  Eliminator(Function &F, FunctionAnalysisManager &AM)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Known(F, AM),
        Rewriter(Flow, Known) {}

  /// Whether values turned out equal only after their users had been seen.
  bool HasLateNews = false;

  bool run() {
    for (unsigned Block : Flow.dominatorOrder())
      for (Instruction &I : *Flow.block(Block)) {
        if (Availability::handles(I) && eliminate(I))
          remarkApplied(CSEPass::Name, "Reused", I,
                        isa<LoadInst>(I) ? "removed a load of a known value"
                                         : "removed a repeated expression");
        else if (std::optional<Place> Touched = Place::accessedBy(I))
          SeenBases.insert(Touched->Base);
        else if (isPureExpression(I))
          Known.add(I);
      }
    HasLateNews = Rewriter.foldMerges();
    return Rewriter.finish();
  }

private:
  /// Some path from the entry must have met the value, perhaps by another name.
  bool isWorthSearching(Instruction &I) const {
    Computation Wanted = Computation::of(I);
    if (Value *Base = Wanted.Loaded.Base)
      return SeenBases.contains(Base) || isa<CallBase>(Base) || dependsOnPhi(I);
    return !isTooCheapToMerge(I) &&
           (dependsOnPhi(I) ||
            Known.expressions().find(I, Wanted.Operands,
                                     [](Instruction &) { return true; }));
  }

  bool eliminate(Instruction &I) {
    Availability::LocalResult Nearby = Known.findNearby(I);
    if (Nearby.Found.Holder) {
      if (!shouldRewrite(CSEPass::Name, I))
        return false;
      Rewriter.replace(I, Nearby.Found);
      return true;
    }
    if (!Nearby.IsExposed || !isWorthSearching(I))
      return false;
    std::optional<AvailabilityRegion> Region = Known.search(&I, /*Full=*/true);
    if (!Region || !shouldRewrite(CSEPass::Name, I))
      return false;
    Rewriter.replace(*Region, BitVector(Region->Entries.size(), true), {});
    return true;
  }

  const ControlFlow &Flow;
  Availability Known;
  Reuser Rewriter;
  DenseSet<const Value *> SeenBases;
};

} // namespace

Change CSEPass::transform(Function &F, FunctionAnalysisManager &AM) {
  bool Changed = forwardCopies(F, AM);
  Eliminator First(F, AM);
  Changed |= First.run();
  if (First.HasLateNews)
    Eliminator(F, AM).run();
  return changeIf(Changed);
}

} // namespace fixopt
