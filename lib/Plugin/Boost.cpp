#include "Boost.h"

#include "fixopt/Transform/Interprocedural.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {
namespace {

struct SpecializeForFunctions : ModuleTransform<SpecializeForFunctions> {
  static constexpr const char *Name = SpecializePass::Name;
  static bool transform(Module &M, ModuleAnalysisManager &AM) {
    return specialize(M, functionAnalyses(M, AM), /*OnlyFunctions=*/true);
  }
};

/// Only where a loop has a check that ends the program or throws.
struct EliminateLoopChecks : FunctionTransform<EliminateLoopChecks> {
  static constexpr const char *Name = CheckElimPass::Name;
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
        return CheckElimPass::transform(F, AM);
    return Change::None;
  }
};

/// Several passes in one, so that they can share their analysis. To the
/// instrumentation each step is a pass under its own name.
class WholeModuleSteps : public PassInfoMixin<WholeModuleSteps> {
public:
  explicit WholeModuleSteps(FunctionPassManager Simplification)
      : Simplification(std::move(Simplification)) {}
  static StringRef name() { return "fixopt-boost"; }
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &AM) {
    Run Steps{M, AM, functionAnalyses(M, AM)};
    // What one round inlines or folds can make more objects and calls known.
    constexpr unsigned MaxRounds = 2;
    for (unsigned Round = 1; Round <= MaxRounds; ++Round) {
      bool Devirtualized = Steps.devirtualize();
      if (!Devirtualized || Round == MaxRounds)
        break;
      Steps.simplify(Simplification);
    }
    Steps.exploitFacts();
    Steps.simplify(Simplification);
    return Steps.HasChanged ? PreservedAnalyses::none()
                            : PreservedAnalyses::all();
  }

private:
  struct Run {
    const PointerFacts &facts() {
      return Facts ? *Facts : Facts.emplace(M, chosenPointsTo());
    }

    template <class Pass>
    bool step(function_ref<void(ChangedFunctions &)> Work) {
      PassInstrumentation Watchers =
          AM.getResult<PassInstrumentationAnalysis>(M);
      if (!Watchers.runBeforePass(Pass(), M))
        return false;
      ChangedFunctions Changed;
      Work(Changed);
      for (Function *F : Changed)
        Functions.invalidate(*F, PreservedAnalyses::none());
      Watchers.runAfterPass(Pass(), M,
                            Changed.empty() ? PreservedAnalyses::all()
                                            : PreservedAnalyses::none());
      HasChanged |= !Changed.empty();
      return !Changed.empty();
    }

    bool devirtualize() {
      bool Changed = step<DevirtPass>([&](ChangedFunctions &Callers) {
        SmallVector<WeakVH> NowDirect;
        if (hasIndirectCalls(M))
          fixopt::devirtualize(M, *facts().Targets, Callers, &NowDirect);
        for (Function *F : Callers)
          Functions.invalidate(*F, PreservedAnalyses::none());
        inlineSelected(NowDirect, Functions);
        Gainers.insert_range(Callers);
      });
      if (Changed)
        Facts.reset();
      return Changed;
    }

    /// In this order, each step leaves the facts true for the next.
    void exploitFacts() {
      step<AnnotateAliasPass>([&](ChangedFunctions &Changed) {
        annotateAliases(M, facts(), Functions, Changed, &Gainers);
      });
      std::optional<CallGraph> Graph;
      std::optional<ProgramIntervals> Ranges;
      auto Analyse = [&] {
        if (!Ranges)
          Ranges.emplace(Graph.emplace(M, facts().Targets.get()),
                         *facts().Targets);
      };
      step<HeapToStackPass>([&](ChangedFunctions &Changed) {
        Analyse();
        moveHeapToStack(*Graph, *facts().Targets, *Ranges, Changed);
        Gainers.insert_range(Changed);
      });
      step<IPCPPass>([&](ChangedFunctions &Changed) {
        Analyse();
        applyIntervals(M, *Ranges, Changed, &Gainers);
      });
    }

    void simplify(FunctionPassManager &Passes) {
      for (Function *F : Gainers.takeVector())
        Functions.invalidate(*F, Passes.run(*F, Functions));
    }

    Module &M;
    ModuleAnalysisManager &AM;
    FunctionAnalysisManager &Functions;
    std::optional<PointerFacts> Facts;
    ChangedFunctions Gainers;
    bool HasChanged = false;
  };

  FunctionPassManager Simplification;
};

} // namespace

void addBoostBeforeInlining(ModulePassManager &Passes,
                            OptimizationLevel Level) {
  Passes.addPass(DevirtPass());
  if (!Level.isOptimizingForSize())
    Passes.addPass(SpecializeForFunctions());
}

void addBoostPeephole(FunctionPassManager &Passes) {
  Passes.addPass(EliminateLoopChecks());
}

void addBoostAfterInlining(ModulePassManager &Passes, OptimizationLevel Level,
                           FunctionPassManager Simplification) {
  if (!Level.isOptimizingForSize())
    Passes.addPass(PrivateCopiesPass());
  Passes.addPass(WholeModuleSteps(std::move(Simplification)));
}

} // namespace fixopt
