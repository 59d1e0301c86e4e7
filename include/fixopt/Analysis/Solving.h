// How analyses of IR call the solver: with the user's strategy, a budget and,
// on request, a check of the solution.
#ifndef FIXOPT_ANALYSIS_SOLVING_H
#define FIXOPT_ANALYSIS_SOLVING_H

#include "fixopt/Solver/Solve.h"

#include "fixopt/Support/Budget.h"
#include "llvm/Support/CommandLine.h"

namespace llvm {
class Function;
} // namespace llvm

namespace fixopt {

/// -fixopt-solver, or the analysis's own choice.
Strategy chosenStrategy(Strategy Default = Strategy::Sweep);
/// -fixopt-verify.
bool shouldVerify();
/// -fixopt-solver-budget.
const llvm::cl::opt<unsigned> &solverBudget();

/// Ends the compilation: a check has found a fault in fixopt itself.
[[noreturn]] void failVerification(const Twine &Message);

/// Emits the missed-optimisation remark that names an exhausted budget.
void remarkBudget(const llvm::Function &F, const llvm::cl::Option &Limit);

template <class System>
void verifySolution(System &S, const Solution<ValueOf<System>> &Result,
                    StringRef What) {
  if (!shouldVerify() || !Result.Complete)
    return;
  std::vector<Unknown> Violated = findViolations(S, Result);
  if (!Violated.empty())
    failVerification("the solution for " + What +
                     " breaks the constraint on unknown " +
                     Twine(Violated.front()));
}

template <class System>
Solution<ValueOf<System>> solveAnalysis(System &S, const llvm::Function &F,
                                        StringRef What,
                                        Strategy Default = Strategy::Sweep) {
  auto Result = solve(S, {chosenStrategy(Default), solverBudget()});
  if (!Result.Complete)
    remarkBudget(F, solverBudget());
  verifySolution(S, Result, What);
  return Result;
}

/// The least set that holds \p Seeds and is closed under the edges of \p Flow.
/// Past the budget it is everything.
BitVector solveSpread(const Digraph &Flow, const BitVector &Seeds,
                      const llvm::Function &F, StringRef What);

} // namespace fixopt

#endif
