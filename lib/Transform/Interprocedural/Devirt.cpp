// fixopt-devirt: makes calls with one or two possible targets direct.
#include "fixopt/Transform/Interprocedural.h"

#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/Definitions.h"
#include "NewCalls.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/CallPromotionUtils.h"

using namespace llvm;

namespace fixopt {

/// Whether a pointer to \p F is sure to equal our own. Each shared library may
/// have its own copy of a function, and another's vtable may be in use.
static bool hasOneAddress(const Function *F) {
  return F->hasLocalLinkage() || !mayBeSharedLibrary(*F->getParent());
}

/// Of two targets, the first is tested for and the second is what remains.
static bool canCallDirectly(const CallBase &Call,
                            ArrayRef<Function *> Targets) {
  if (Targets.empty() || Targets.size() > 2 || Call.hasOperandBundles())
    return false;
  if (Targets.size() == 2 &&
      (Call.getFunction()->hasOptSize() || Call.isMustTailCall() ||
       !mayCopy(Call, CopyInto::SameFunction) || !hasOneAddress(Targets[0])))
    return false;
  return all_of(Targets, [&](Function *F) {
    return mayCallByName(Call, *F) && isLegalToPromote(Call, F);
  });
}

void devirtualize(Module &M, const PointsTo &Facts, ChangedFunctions &Changed,
                  SmallVectorImpl<WeakVH> *NowDirect) {
  SmallVector<std::pair<CallBase *, SmallVector<Function *, 2>>> Resolved;
  for (Function &F : M)
    for (Instruction &I : instructions(F))
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && Call->isIndirectCall() && mayOptimize(F))
        if (auto Targets = Facts.calleesOf(*Call)) {
          sort(*Targets, [&](Function *A, Function *B) {
            return std::pair(hasOneAddress(A), Facts.objectAt(A)) >
                   std::pair(hasOneAddress(B), Facts.objectAt(B));
          });
          if (canCallDirectly(*Call, *Targets) &&
              shouldRewrite(DevirtPass::Name, I))
            Resolved.emplace_back(Call, *Targets);
        }
  if (Resolved.empty())
    return;
  CallGraph Graph(M, &Facts);
  NewCalls Policy(Graph);
  for (auto &[Call, Targets] : Resolved) {
    Changed.insert(Call->getFunction());
    for (Function *Target : Targets) {
      remarkApplied(DevirtPass::Name, "Direct", *Call,
                    "made a direct call of '" + demangle(Target->getName()) +
                        "'");
      CallBase &Direct = Target == Targets.back()
                             ? promoteCall(*Call, Target)
                             : promoteCallWithIfThenElse(*Call, Target);
      if (!Policy.mayInline(*Direct.getFunction(), *Target))
        Direct.setIsNoInline();
      else if (NowDirect)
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
