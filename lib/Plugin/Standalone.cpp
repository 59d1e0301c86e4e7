#include "Standalone.h"

#include "WholeModuleSteps.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/CGSCCPassManager.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Transforms/Coroutines/CoroCleanup.h"
#include "llvm/Transforms/Coroutines/CoroConditionalWrapper.h"
#include "llvm/Transforms/Coroutines/CoroEarly.h"
#include "llvm/Transforms/Coroutines/CoroSplit.h"
#include "llvm/Transforms/IPO/AlwaysInliner.h"
#include "llvm/Transforms/Scalar/LowerConstantIntrinsics.h"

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

/// Runs passes only on functions that have a loop.
template <class... Passes> struct IfLoops : PassInfoMixin<IfLoops<Passes...>> {
  static constexpr StringRef Text = "fixopt-if-loops";
  static StringRef name() { return "LoopFunctionPassManager"; }
  static bool isRequired() { return true; }
  void printPipeline(raw_ostream &OS, PassNamer Namer) {
    printWithInner(OS, Text, Inner, Namer);
  }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &AM) {
    return AM.getResult<ControlFlowAnalysis>(F).loops().headers().empty()
               ? PreservedAnalyses::all()
               : Inner.run(F, AM);
  }

  FunctionPassManager Inner = sequence<Passes...>();
};

/// Unrolling a loop may leave the one around it innermost, and small.
struct UnrollAndSimplify : PassInfoMixin<UnrollAndSimplify> {
  static constexpr StringRef Text = "fixopt-full-unroll<simplify>";
  static StringRef name() { return "UnrollingFunctionPassManager"; }
  static bool isRequired() { return true; }
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &AM) {
    constexpr unsigned MaxDepth = 3;
    PreservedAnalyses Kept = PreservedAnalyses::all();
    for (unsigned Depth = 0; Depth < MaxDepth; ++Depth) {
      if (Unrolling.run(F, AM).areAllPreserved())
        break;
      Simplification.run(F, AM);
      Kept = PreservedAnalyses::none();
    }
    return Kept;
  }

  FunctionPassManager Unrolling = sequence<FullUnrollPass>(),
                      Simplification =
                          sequence<PeepholePass, SimplifyCFGPass, SSAPass,
                                   CSEPass, PeepholePass>();
};

/// Answers __builtin_constant_p and __builtin_object_size, once no more can
/// become constant. Code generation would answer them too, but would not remove
/// all that the answers make dead, which may be calls that must not be
/// compiled.
struct AnswerAndSimplify : PassInfoMixin<AnswerAndSimplify> {
  static constexpr StringRef Text = "fixopt-constant-queries";
  static StringRef name() { return "ConstantQueryFunctionPassManager"; }
  static bool isRequired() { return true; }
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

  PreservedAnalyses run(Function &F, FunctionAnalysisManager &AM) {
    if (!mayOptimize(F) ||
        !lowerConstantIntrinsics(F, AM.getResult<TargetLibraryAnalysis>(F),
                                 nullptr))
      return PreservedAnalyses::all();
    AM.invalidate(F, PreservedAnalyses::none());
    Simplification.run(F, AM);
    return PreservedAnalyses::none();
  }

  FunctionPassManager Simplification =
      sequence<SSAPass, PeepholePass, SimplifyCFGPass, CSEPass, ConstPropPass,
               CheckElimPass>();
};

/// The inliner judges callees by what is left of them after simplification.
struct InlineAndSimplify : PassInfoMixin<InlineAndSimplify> {
  static constexpr StringRef Text = "fixopt-inline<simplify>";
  static StringRef name() { return InlinePass::Name; }
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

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

struct ApplyWholeModuleFacts : PassInfoMixin<ApplyWholeModuleFacts> {
  static StringRef name() { return WholeModuleSteps::Name; }
  static bool isRequired() { return true; }
  void printPipeline(raw_ostream &OS, PassNamer) {
    OS << withPhase(name(), Phase);
  }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    WholeModuleSteps Steps(M, AM);
    Steps.devirtualize();
    Steps.applyFacts(/*LLVMFollows=*/false, Phase);
    return Steps.preserved();
  }

  ThinOrFullLTOPhase Phase;
};

} // namespace

bool parseStandalonePass(StringRef Name, InnerPasses &Inner,
                         FunctionPassManager &Passes) {
  // LLVM asks without the brackets to learn which kind of pass a name is.
  if (Name == IfLoops<>::Text)
    Passes.addPass(
        IfLoops<>{{}, std::move(Inner).value_or(FunctionPassManager())});
  else if (Name == UnrollAndSimplify::Text && !Inner)
    Passes.addPass(UnrollAndSimplify());
  else if (Name == AnswerAndSimplify::Text && !Inner)
    Passes.addPass(AnswerAndSimplify());
  else
    return false;
  return true;
}

bool parseStandalonePass(StringRef Name, InnerPasses &Inner,
                         ModulePassManager &Passes) {
  if (Name == InlineAndSimplify::Text && !Inner)
    Passes.addPass(InlineAndSimplify());
  else if (auto Phase = phaseIn(Name, WholeModuleSteps::Name); Phase && !Inner)
    Passes.addPass(ApplyWholeModuleFacts{{}, *Phase});
  else
    return false;
  return true;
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

void addStandalonePipeline(ModulePassManager &Passes, OptimizationLevel Level,
                           ThinOrFullLTOPhase Phase) {
  addLowering(Passes);
  addForEachFunction<SSAPass, PeepholePass, SimplifyCFGPass>(Passes);
  if (!Level.isOptimizingForSize())
    Passes.addPass(SpecializePass());
  Passes.addPass(InlineAndSimplify());
  Passes.addPass(ApplyWholeModuleFacts{{}, Phase});
  // The passes themselves hold back where a function is optimised for size.
  addForEachFunction<SSAPass, CopyPropPass,
                     IfLoops<SimplifyCFGPass, LoopNestPass, RotatePass,
                             PeepholePass, UnrollAndSimplify>,
                     AnswerAndSimplify, PREPass,
                     IfLoops<CopyPropPass, StrengthReducePass>, PeepholePass,
                     DCEPass, SinkPass, SimplifyCFGPass, LayoutPass>(Passes);
}

} // namespace fixopt
