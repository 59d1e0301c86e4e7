#include "fixopt/Analysis/Solving.h"

#include "fixopt/Analysis/Remarks.h"
#include "llvm/IR/Function.h"

using namespace llvm;

namespace fixopt {
namespace {

struct StrategyParser : cl::parser<Strategy> {
  explicit StrategyParser(cl::Option &Owner) : parser(Owner) {}
  void initialize() {
    for (const StrategyInfo &Info : allStrategies())
      addLiteralOption(Info.Name, Info.Kind, Info.Description);
  }
};

struct SpreadSystem {
  using Lattice = BooleanLattice;
  Lattice lattice() const { return {}; }
  const Digraph &influences() const { return Flow; }
  template <class Reader>
  void evaluate(Unknown X, Reader &Read, uint8_t &Result) {
    Result = Seeds[X] || any_of(Sources.successors(X), Read);
  }
  const Digraph &Flow;
  Digraph Sources;
  const BitVector &Seeds;
};

} // namespace

static cl::opt<Strategy, false, StrategyParser>
    Solver("fixopt-solver",
           cl::desc("The fixpoint strategy of every analysis"));
static cl::opt<bool>
    Verify("fixopt-verify",
           cl::desc("Check every solution, and the IR after each fixopt pass"));
static cl::opt<unsigned>
    SolverBudget("fixopt-solver-budget", cl::init(500'000'000),
                 cl::desc("Evaluations that one constraint system may take"));

Strategy chosenStrategy(Strategy Default) {
  return Solver.getNumOccurrences() ? Solver : Default;
}
bool shouldVerify() { return Verify; }
const cl::opt<unsigned> &solverBudget() { return SolverBudget; }

void failVerification(const Twine &Message) {
  reportFatalUsageError("fixopt: internal error: " + Message);
}

void remarkBudget(const Function &F, const cl::Option &Limit) {
  remarkMissed("fixopt", "Budget", F.getEntryBlock().front(),
               "stopped analysing part of '" + F.getName() + "'; raise -" +
                   Limit.ArgStr);
}

BitVector solveSpread(const Digraph &Flow, const BitVector &Seeds,
                      const Function &F, StringRef What) {
  SpreadSystem System{Flow, Flow.reversed(), Seeds};
  Solution<uint8_t> Result = solveAnalysis(System, F, What);
  BitVector Members(Flow.size());
  for (Unknown X = 0; X < Flow.size(); ++X)
    Members[X] = !Result.Complete || Result[X];
  return Members;
}

} // namespace fixopt
