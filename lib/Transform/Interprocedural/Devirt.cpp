// fixopt-devirt: makes calls with one or two possible targets direct.
#include "fixopt/Transform/Interprocedural.h"

#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"

using namespace llvm;

namespace fixopt {

static bool canCallDirectly(const CallBase &Call,
                            ArrayRef<Function *> Targets) {
  // A second target costs code, and a test that needs its address to be its
  // own.
  size_t MaxTargets = Call.getFunction()->hasOptSize() ||
                              Call.isMustTailCall() || Call.cannotDuplicate() ||
                              Call.isConvergent()
                          ? 1
                          : 2;
  return !Targets.empty() && Targets.size() <= MaxTargets &&
         !Call.hasOperandBundles() && all_of(Targets, [&](Function *F) {
           return F->getFunctionType() == Call.getFunctionType() &&
                  F->getCallingConv() == Call.getCallingConv() &&
                  isLegalToPromote(Call, F);
         });
}

void devirtualize(Module &M, const PointsTo &Facts, ChangedFunctions &Changed,
                  SmallVectorImpl<WeakVH> *NowDirect) {
  SmallVector<std::pair<CallBase *, SmallVector<Function *, 2>>> Resolved;
  for (Function &F : M)
    for (Instruction &I : instructions(F))
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && Call->isIndirectCall() && mayOptimize(F))
        if (auto Targets = Facts.calleesOf(*Call);
            Targets && canCallDirectly(*Call, *Targets))
          Resolved.emplace_back(Call, *Targets);
  for (auto &[Call, Targets] : Resolved) {
    Changed.insert(Call->getFunction());
    sort(Targets, [&](Function *A, Function *B) {
      return Facts.objectAt(A) > Facts.objectAt(B);
    });
    for (Function *Target : Targets) {
      remarkApplied(DevirtPass::Name, "Direct", *Call,
                    "made a direct call of '" + demangle(Target->getName()) +
                        "'");
      CallBase &Direct = Target == Targets.back()
                             ? promoteCall(*Call, Target)
                             : promoteCallWithIfThenElse(*Call, Target);
      if (NowDirect)
        NowDirect->emplace_back(&Direct);
    }
  }
}

bool DevirtPass::transform(Module &M, ModuleAnalysisManager &) {
  ChangedFunctions Changed;
  if (hasIndirectCalls(M))
    devirtualize(M, *PointsTo::compute(M, chosenPointsTo()), Changed);
  return !Changed.empty();
}

bool hasIndirectCalls(const Function &F) {
  return any_of(instructions(F), [](const Instruction &I) {
    return isa<CallBase>(I) && cast<CallBase>(I).isIndirectCall();
  });
}

bool hasIndirectCalls(const Module &M) {
  return any_of(M, [](const Function &F) { return hasIndirectCalls(F); });
}

} // namespace fixopt
