// fixopt-inline: inlines bottom-up over the call graph, and drops what is dead.
#include "Attributes.h"
#include "InlineCost.h"

#include "Analysis/Semantics/Copying.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Interprocedural.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt {

/// \p Accept picks among the direct calls. The calls that come in with a callee
/// were turned down there already, so they are not looked at again.
static bool inlineInto(Function &F, InlineAdvisor &Advisor,
                       FunctionAnalysisManager &AM,
                       function_ref<bool(CallBase &)> Accept) {
  SmallVector<std::pair<CallBase *, double>> Calls;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  std::optional<Temperature> Heat;
  for (auto [Index, Block] : enumerate(Flow.blocks()))
    for (Instruction &I : *Block)
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && Call->getCalledFunction() &&
          !Call->getCalledFunction()->isDeclaration() && Accept(*Call))
        Calls.emplace_back(Call, (Heat ? *Heat : Heat.emplace(Flow)).of(Index));
  erase_if(Calls, [&](std::pair<CallBase *, double> Site) {
    if (!Advisor.shouldInline(*Site.first, Site.second) ||
        !shouldRewrite(InlinePass::Name, *Site.first))
      return true;
    Advisor.noteGrowth(*Site.first);
    return false;
  });

  // From the back, each split of a block moves only the code since the last.
  for (CallBase *Call : make_first_range(reverse(Calls))) {
    if (wantsRemarks(*Call))
      remarkApplied(InlinePass::Name, "Inlined", *Call,
                    "inlined '" +
                        demangle(Call->getCalledFunction()->getName()) + "'");
    InlineFunctionInfo Info;
    // It declines, for one, a callee with another personality function.
    InlineFunction(*Call, Info, /*MergeAttributes=*/true);
  }
  Advisor.forget(F);
  if (!Calls.empty())
    AM.invalidate(F, PreservedAnalyses::none());
  return !Calls.empty();
}

/// LLVM inlines a call of an always_inline function without asking whether the
/// caller can run its instructions. The front end has checked the calls that it
/// saw, but simplifying may have made others direct.
static bool protectMismatchedCalls(Function &F, FunctionAnalysisManager &AM) {
  bool Changed = false;
  for (Instruction &I : instructions(F))
    if (auto *Call = dyn_cast<CallBase>(&I);
        Call && Call->getCalledFunction() &&
        !Call->getCalledFunction()->isDeclaration() &&
        Call->hasFnAttr(Attribute::AlwaysInline) && !Call->isNoInline() &&
        !mayInlineAt(*Call, AM)) {
      Call->removeFnAttr(Attribute::AlwaysInline);
      Call->setIsNoInline();
      Changed = true;
    }
  return Changed;
}

bool inlineCalls(Module &M, FunctionAnalysisManager &AM,
                 function_ref<void(Function &)> Simplify) {
  bool Changed = removeDeadFunctions(M, AM);
  CallGraph Graph(M);
  InlineAdvisor Advisor(AM, &Graph);
  std::vector<Function *> Order = Graph.topDown();
  for (Function *F : reverse(Order)) {
    if (!mayOptimize(*F))
      continue;
    // Simplifying may make further calls direct.
    constexpr unsigned MaxRounds = 3;
    SmallPtrSet<Function *, 16> Seen;

    for (unsigned Round = 0; Round < (Simplify ? MaxRounds : 1); ++Round) {
      SmallVector<Function *> Callees;
      bool HasGrown = inlineInto(*F, Advisor, AM, [&](CallBase &Call) {
        Callees.push_back(Call.getCalledFunction());
        return !Seen.contains(Callees.back());
      });
      Seen.insert_range(Callees);
      Changed |= HasGrown;
      bool HadIndirectCalls = HasGrown && hasIndirectCalls(*F);
      if (Simplify && (HasGrown || Round == 0))
        Simplify(*F);
      Advisor.forget(*F);
      if (!HadIndirectCalls)
        break;
    }
    Changed |= protectMismatchedCalls(*F, AM);
    if (shouldRewrite(InlinePass::Name, F->getEntryBlock().front()))
      Changed |= inferAttributes(AM.getResult<ControlFlowAnalysis>(*F));
  }
  return removeDeadFunctions(M, AM) || Changed || Simplify;
}

void inlineSelected(ArrayRef<WeakVH> Calls, FunctionAnalysisManager &AM) {
  MapVector<Function *, SmallPtrSet<Value *, 4>> ByCaller;
  for (Value *Call : Calls)
    if (Call)
      ByCaller[cast<CallBase>(Call)->getFunction()].insert(Call);
  InlineAdvisor Advisor(AM, nullptr);
  for (auto &Entry : ByCaller)
    inlineInto(*Entry.first, Advisor, AM,
               [&](CallBase &Call) { return Entry.second.contains(&Call); });
}

bool InlinePass::transform(Module &M, ModuleAnalysisManager &AM) {
  return inlineCalls(M, functionAnalyses(M, AM));
}

} // namespace fixopt
