#include "Boost.h"

#include "Transform/Scalar/CheckElim.h"
#include "WholeModuleSteps.h"
#include "fixopt/Transform/Passes.h"

using namespace llvm;

namespace fixopt {
namespace {

struct SpecializeForFunctions : ModuleTransform<SpecializeForFunctions> {
  static constexpr const char *Name = SpecializePass::Name;
  static constexpr StringRef Text = "fixopt-specialize<functions>";
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

  static bool transform(Module &M, ModuleAnalysisManager &AM) {
    return specialize(M, functionAnalyses(M, AM), /*OnlyFunctions=*/true);
  }
};

/// Only where a loop has a check that ends the program or throws.
struct EliminateLoopChecks : FunctionTransform<EliminateLoopChecks> {
  static constexpr const char *Name = CheckElimPass::Name;
  static constexpr StringRef Text = "fixopt-check-elim<loops>";
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

  static Change transform(Function &F, FunctionAnalysisManager &AM) {
    auto Fails = [](const BasicBlock &Block) {
      return isa<UnreachableInst>(Block.back()) && Block.size() > 1;
    };
    if (none_of(F, Fails))
      return Change::None;
    const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
    for (unsigned Block = 0; Block < Flow.size(); ++Block)
      if (Fails(*Flow.block(Block)) &&
          any_of(Flow.predecessors(Block),
                 [&](unsigned Test) { return Flow.loops().depth(Test); }))
        return eliminateChecks(
            F, Intervals(Flow, IntervalDomain::toleratingOverflow()), Name);
    return Change::None;
  }
};

struct BoostWholeModule : PassInfoMixin<BoostWholeModule> {
  static constexpr StringRef Text = "fixopt-boost-module";
  static StringRef name() { return WholeModuleSteps::Name; }
  static bool isRequired() { return true; }
  void printPipeline(raw_ostream &OS, PassNamer Namer) {
    printWithInner(OS, withPhase(Text, Phase), Simplification, Namer);
  }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    WholeModuleSteps Steps(M, AM);
    // What is inlined can make more objects and calls known.
    if (Steps.devirtualize()) {
      Steps.simplifyGainers(Simplification);
      Steps.devirtualize();
    }
    Steps.annotateAliases();
    Steps.applyFacts(/*LLVMFollows=*/true, Phase);
    Steps.simplifyGainers(Simplification);
    return Steps.preserved();
  }

  ThinOrFullLTOPhase Phase;
  FunctionPassManager Simplification;
};

} // namespace

bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    FunctionPassManager &Passes) {
  if (Name != EliminateLoopChecks::Text || Inner)
    return false;
  Passes.addPass(EliminateLoopChecks());
  return true;
}

bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    ModulePassManager &Passes) {
  if (Name == SpecializeForFunctions::Text && !Inner)
    Passes.addPass(SpecializeForFunctions());
  else if (auto Phase = phaseIn(Name, BoostWholeModule::Text))
    Passes.addPass(BoostWholeModule{
        {}, *Phase, std::move(Inner).value_or(FunctionPassManager())});
  else
    return false;
  return true;
}

void addBoostBeforeInlining(ModulePassManager &Passes,
                            OptimizationLevel Level) {
  if (!Level.isOptimizingForSize())
    Passes.addPass(SpecializeForFunctions());
}

void addBoostAfterFunctionInlining(FunctionPassManager &Passes) {
  Passes.addPass(EliminateLoopChecks());
  Passes.addPass(LoopNestPass());
}

void addBoostAfterInlining(ModulePassManager &Passes, OptimizationLevel Level,
                           ThinOrFullLTOPhase Phase,
                           FunctionPassManager Simplification) {
  // The linker makes functions internal without copying them.
  if (!Level.isOptimizingForSize() && !isLinkedLater(Phase))
    Passes.addPass(PrivateCopiesPass());
  Passes.addPass(BoostWholeModule{{}, Phase, std::move(Simplification)});
}

} // namespace fixopt
