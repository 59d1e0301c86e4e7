#include "Boost.h"

#include "Transform/Nest/NestPasses.h"
#include "Transform/Scalar/CheckElim.h"
#include "WholeModuleSteps.h"
#include "fixopt/Analysis/Solving.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/PriorityWorklist.h"
#include "llvm/IR/Verifier.h"
#include "llvm/Transforms/IPO/FunctionAttrs.h"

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

/// fixopt-loop-nest, with the right to move new loops into functions of their
/// own; see Outlining.h.
struct OutliningLoopNest : PassInfoMixin<OutliningLoopNest> {
  static constexpr StringRef Text = "fixopt-loop-nest<outline>";
  static StringRef name() { return LoopNestPass::Name; }
  void printPipeline(raw_ostream &OS, PassNamer) { OS << Text; }

  PreservedAnalyses run(LazyCallGraph::SCC &Start, CGSCCAnalysisManager &AM,
                        LazyCallGraph &Graph, CGSCCUpdateResult &Updates) {
    FunctionAnalysisManager &Functions =
        AM.getResult<FunctionAnalysisManagerCGSCCProxy>(Start, Graph)
            .getManager();
    LazyCallGraph::SCC *Current = &Start;
    bool Changed = false;
    for (LazyCallGraph::Node *Node : to_vector(make_pointer_range(Start))) {
      Function &F = Node->getFunction();
      // As in LLVM's own simplification: a function that has left the component
      // gets a turn later, and one that is as it was after its turn gets none.
      SmallVector<Function *> Outlined;
      if (Graph.lookupSCC(*Node) != Current || !mayOptimize(F) ||
          Functions.getCachedResult<ShouldNotRunFunctionPassesAnalysis>(F) ||
          optimizeAndOutlineNests(F, Functions, Outlined) == Change::None)
        continue;
      Changed = true;
      Functions.invalidate(F, PreservedAnalyses::none());
      verify(F);
      for (Function *New : Outlined) {
        verify(*New);
        Graph.addSplitFunction(F, *New);
      }
      Current = &updateCGAndAnalysisManagerForCGSCCPass(Graph, *Current, *Node,
                                                        AM, Updates, Functions);
      for (Function *New : Outlined) {
        LazyCallGraph::SCC &Own = *Graph.lookupSCC(Graph.get(*New));
        if (&Own == Current)
          continue;
        // LLVM comes to the new function after its caller, which must not take
        // it to have every effect until then.
        AM.getResult<FunctionAnalysisManagerCGSCCProxy>(Own, Graph)
            .updateFAM(Functions);
        PostOrderFunctionAttrsPass().run(Own, AM, Graph, Updates);
        Updates.CWorklist.insert(&Own);
      }
    }
    if (!Changed)
      return PreservedAnalyses::all();
    PreservedAnalyses Kept =
        PreservedAnalyses::allInSet<AllAnalysesOn<Function>>();
    Kept.preserve<FunctionAnalysisManagerCGSCCProxy>();
    return Kept;
  }

  static void verify(const Function &F) {
    if (shouldVerify() && verifyFunction(F, &errs()))
      failVerification(name() + " left broken IR");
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
    Steps.specializeNests();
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
                    CGSCCPassManager &Passes) {
  if (Name != OutliningLoopNest::Text || Inner)
    return false;
  Passes.addPass(OutliningLoopNest());
  return true;
}

bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    ModulePassManager &Passes) {
  if (Name == SpecializeForFunctions::Text && !Inner)
    Passes.addPass(SpecializeForFunctions());
  else if (Name == OutliningLoopNest::Text && !Inner)
    Passes.addPass(
        createModuleToPostOrderCGSCCPassAdaptor(OutliningLoopNest()));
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

void addBoostAfterFunctionInlining(CGSCCPassManager &Passes,
                                   FunctionPassManager &SoFar) {
  SoFar.addPass(EliminateLoopChecks());
  Passes.addPass(createCGSCCToFunctionPassAdaptor(
      std::exchange(SoFar, FunctionPassManager()), /*EagerlyInvalidate=*/false,
      /*NoRerun=*/true));
  Passes.addPass(OutliningLoopNest());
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
