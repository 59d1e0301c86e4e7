// Printers for the problems of the monotone framework.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/DataFlow/Problems.h"
#include "fixopt/Analysis/Value/Constants.h"
#include "llvm/Analysis/TargetLibraryInfo.h"

using namespace llvm;

namespace fixopt {

static cl::opt<bool>
    AllPaths("fixopt-all-paths",
             cl::desc("Printers merge over all paths of an acyclic function"));

namespace {

class DensePrinter {
public:
  DensePrinter(Function &F, FunctionAnalysisManager &AM, Report &Out)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Vars(Flow), Names(F),
        Out(Out) {}

  bool fits(uint64_t Facts) const {
    return fitsDenseBudget(Facts * Flow.function().getInstructionCount(), Out);
  }

  /// Checks before the terms are built, which is quadratic as well.
  bool fitsTerms() const {
    return fits(Flow.function().getInstructionCount() / 8);
  }

  template <class Problem> void printBits(Problem P) {
    if (!fits(P.factCount()))
      return;
    std::vector<std::string> Texts;
    Texts.reserve(P.factCount());
    for (unsigned Fact = 0; Fact < P.factCount(); ++Fact)
      Texts.push_back(P.describe(Fact, Names));
    print(P, [&](const BitVector &State) {
      std::vector<std::string> Facts;
      for (unsigned Fact : State.set_bits())
        if (!Texts[Fact].empty())
          Facts.push_back(Texts[Fact]);
      return Facts;
    });
  }

  template <class Problem, class Describer>
  void print(Problem &P, Describer Describe) {
    using Value = typename Problem::Lattice::Value;
    MonotoneSystem<Problem> System(P, Flow);
    auto Entries = findEntryValues(System);
    if (!Out.Refusal.empty())
      return;
    Out.addBlocks(Flow, Names);
    if (Out.TraceSteps)
      trace(System, Describe);
    for (unsigned Block = 0; Block < Flow.size(); ++Block) {
      DenseMap<const Instruction *, std::vector<std::string>> Shown;
      Report::Section Draft;
      addBlockRows(Draft, *Flow.block(Block),
                   [&](const Instruction *At) { return Shown[At]; });
      // A value can be as large as its block, so only a merge keeps any.
      DenseMap<const Instruction *, Value> Merged;
      auto Visit = [&](const Instruction *At, const Value &Here) {
        if (!Shown.contains(At))
          return;
        if (Entries[Block].size() == 1)
          Shown[At] = Describe(Here);
        else if (auto [It, IsNew] = Merged.try_emplace(At, Here); !IsNew)
          P.lattice().join(It->second, Here);
      };
      for (Value &State : Entries[Block])
        System.walk(Block, State, Visit);
      if (Entries[Block].size() != 1)
        for (auto &[At, Facts] : Shown)
          Facts = Describe(Merged.lookup_or(At, P.lattice().bottom()));
      addBlockRows(Out.Sections[Block], *Flow.block(Block),
                   [&](const Instruction *At) { return Shown.at(At); });
    }
  }

  const ControlFlow &Flow;
  const Variables Vars;
  const SourceNames Names;

private:
  template <class System, class Describer>
  void trace(System &S, Describer Describe) {
    Out.Trace = traceStrategies(
        S, Out.TraceSteps,
        [&](Unknown, const ValueOf<System> &State) { return Describe(State); });
    for (Unknown X = 0; X < Flow.size(); ++X) {
      const Report::Section &Block = Out.Sections[S.renumber(X)];
      Out.Trace->Unknowns.push_back({Block.Name, S.renumber(X), Block.Line});
    }
  }

  template <class System>
  typename System::EntryValues findEntryValues(System &S) {
    if (!AllPaths) {
      auto Solved = solveAnalysis(S, Flow.function(), Out.Analysis);
      Out.Stats = Solved.Stats;
      if (Solved.Complete)
        return S.entryValues(Solved);
      Out.Refusal = "the solver gave up; raise -fixopt-solver-budget";
      return {};
    }
    if (findLoopSeparator(Flow.forward()).any()) {
      Out.Refusal = "-fixopt-all-paths needs a function without cycles";
      return {};
    }
    Budget Steps(Out.DenseBudget / 8);
    auto Entries = S.followAllPaths(Steps);
    if (Steps.isExhausted())
      Out.Refusal = "there are too many paths; raise -fixopt-dense-budget";
    return Entries;
  }

  Report &Out;
};

} // namespace

void reportReachingDefinitions(Function &F, FunctionAnalysisManager &AM,
                               Report &Out) {
  DensePrinter Printer(F, AM, Out);
  Printer.printBits(ReachingDefinitions(Printer.Flow, Printer.Vars));
}

void reportLiveVariables(Function &F, FunctionAnalysisManager &AM,
                         Report &Out) {
  DensePrinter Printer(F, AM, Out);
  Printer.printBits(LiveVariables(Printer.Vars, /*Truly=*/false));
}

void reportTrulyLiveVariables(Function &F, FunctionAnalysisManager &AM,
                              Report &Out) {
  DensePrinter Printer(F, AM, Out);
  Printer.printBits(LiveVariables(Printer.Vars, /*Truly=*/true));
}

template <class Problem>
static void reportTerms(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  DensePrinter Printer(F, AM, Out);
  if (Printer.fitsTerms())
    Printer.printBits(Problem(Terms(Printer.Flow, Printer.Vars)));
}

void reportAvailableExpressions(Function &F, FunctionAnalysisManager &AM,
                                Report &Out) {
  reportTerms<AvailableExpressions>(F, AM, Out);
}

void reportVeryBusyExpressions(Function &F, FunctionAnalysisManager &AM,
                               Report &Out) {
  reportTerms<VeryBusyExpressions>(F, AM, Out);
}

void reportVariableValues(Function &F, FunctionAnalysisManager &AM,
                          Report &Out) {
  DensePrinter Printer(F, AM, Out);
  if (!Printer.fitsTerms())
    return;
  Terms Table(Printer.Flow, Printer.Vars);
  Budget Steps(Out.DenseBudget);
  VariableValues Problem(Printer.Flow, Printer.Vars, Table, Steps);
  if (fitsDenseBudget(Steps.isExhausted() ? UINT64_MAX : 0, Out))
    Printer.printBits(std::move(Problem));
}

void reportDelayableAssignments(Function &F, FunctionAnalysisManager &AM,
                                Report &Out) {
  DensePrinter Printer(F, AM, Out);
  if (Printer.fitsTerms())
    Printer.printBits(DelayableAssignments(Printer.Flow, Printer.Vars,
                                           Terms(Printer.Flow, Printer.Vars)));
}

void reportConstants(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  DensePrinter Printer(F, AM, Out);
  const Variables &Vars = Printer.Vars;
  // An entry of a map costs far more than a bit.
  if (!Printer.fits(uint64_t(Vars.size()) * 4))
    return;
  ConstantProblem Problem(Vars, &AM.getResult<TargetLibraryAnalysis>(F));
  Printer.print(Problem, [&](const ConstantProblem::State &State) {
    std::vector<std::string> Facts;
    if (!State)
      Facts.emplace_back("unreachable");
    for (unsigned Variable = 0; State && Variable < Vars.size(); ++Variable)
      if (auto It = State->find(Vars[Variable]);
          It != State->end() && It->second.element())
        Facts.push_back(Printer.Names.of(It->first) + " = " +
                        Printer.Names.of(*It->second.element()));
    return Facts;
  });
}

} // namespace fixopt
