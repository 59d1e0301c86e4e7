// print<signs>: the variables that are certainly not negative.
#include "fixopt/Analysis/DataFlow/Problems.h"
#include "fixopt/Analysis/Report.h"
#include "llvm/IR/PatternMatch.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Plugins/PassPlugin.h"

using namespace llvm;
using namespace llvm::PatternMatch;
using namespace fixopt;

namespace {
// One bit for each variable. It must hold on all paths, along the flow.
struct NotNegative : BitVectorProblem<MustSetLattice, Direction::Forward> {
  explicit NotNegative(const Variables &V) : Vars(V) { setFactCount(V.size()); }

  void transfer(const Instruction &I, BitVector &State) {
    Value *A, *B;
    auto Holds = [&](Value *V) {
      return match(V, m_NonNegative()) || Known[V];
    };
    if (unsigned Read = Vars.loadedBy(I); Read != NoNode)
      Known[&I] = State[Read];
    else if (match(&I, m_NSWAdd(m_Value(A), m_Value(B))))
      Known[&I] = Holds(A) && Holds(B);
    else if (match(&I, m_NSWMul(m_Value(A), m_Value(B))))
      Known[&I] = Holds(A) && Holds(B);
    else if (unsigned Written = Vars.overwrittenBy(I); Written != NoNode)
      State[Written] = isa<StoreInst>(I) && Holds(I.getOperand(0));
    if (I.isTerminator())
      Known.clear();
  }
  void transferEdge(const BasicBlock &, const BasicBlock &, BitVector &) {}

  const Variables &Vars;
  DenseMap<const Value *, bool> Known; // The current block's temporaries.
};

struct PrintSigns : PassInfoMixin<PrintSigns> {
  PreservedAnalyses run(Function &F, FunctionAnalysisManager &) {
    ControlFlow Flow(F);
    Variables Vars(Flow);
    NotNegative Problem(Vars);
    MonotoneSystem System(Problem, Flow);
    auto Solved = solveAnalysis(System, F, "signs");

    SourceNames Names(F);
    Report Out{"signs", F.getName().str()};
    Out.addBlocks(Flow, Names);
    for (unsigned Block = 0; Solved.Complete && Block < Flow.size(); ++Block) {
      Report::Row Row{"out"};
      for (unsigned Variable : Solved[Block].set_bits())
        Row.Facts.push_back(Names.of(Vars[Variable]) + " >= 0");
      Out.Sections[Block].Rows.push_back(Row);
    }
    Out.print(errs());
    return PreservedAnalyses::all();
  }
  static bool isRequired() { return true; } // Also run on -O0 code.
};
} // namespace

static void registerSigns(PassBuilder &Builder) {
  Builder.registerPipelineParsingCallback(
      [](StringRef Name, FunctionPassManager &Passes, auto) {
        if (Name == "print<signs>")
          Passes.addPass(PrintSigns());
        return Name == "print<signs>";
      });
}

extern "C" PassPluginLibraryInfo llvmGetPassPluginInfo() {
  return {LLVM_PLUGIN_API_VERSION, "Signs", "1", registerSigns};
}
