// solve(): the least solution of a whole system, by any strategy.
#ifndef FIXOPT_SOLVER_SOLVE_H
#define FIXOPT_SOLVER_SOLVE_H

#include "fixopt/Solver/RecursiveSolver.h"
#include "fixopt/Solver/Worklists.h"

#include <numeric>

namespace fixopt {
namespace detail {

template <class System> class Iteration {
  using Value = ValueOf<System>;
  using Step = TraceStep<Value>;

public:
  Iteration(System &S, const SolverOptions<Value> &Options)
      : S(S), Options(Options), Graph(S.influences()),
        New(S.lattice().bottom()) {}

  Solution<Value> run() && {
    if (Options.Kind == Strategy::Recursive) {
      std::vector<Unknown> All(Graph.size());
      std::iota(All.begin(), All.end(), 0);
      Result = solveLocally(S, All, Options);
    } else {
      Result.Values.assign(Graph.size(), New);
      Result.Reached.resize(Graph.size(), true);
      ascend();
    }
    if constexpr (ChoosesWidening<System>)
      if (Options.Narrow && Result.Complete)
        narrow();
    return std::move(Result);
  }

private:
  void ascend() {
    auto Grow = [&](Unknown X) {
      return accumulate(S, X, Result.Values[X], New);
    };
    switch (Options.Kind) {
    case Strategy::RoundRobin:
      return iterate(RoundRobinWorklist(Graph), Grow);
    case Strategy::Lifo:
    case Strategy::Fifo:
      return iterate(
          PlainWorklist(Graph.size(), Options.Kind == Strategy::Lifo), Grow);
    case Strategy::Rpo:
    case Strategy::Scc:
      return iterate(OrderedWorklist(Graph, Options.Kind == Strategy::Scc),
                     Grow);
    case Strategy::Sweep:
      return iterate(SweepWorklist(Graph.size()), Grow);
    default:
      return iterateNaively();
    }
  }

  void narrow() {
    iterate(SweepWorklist(Graph.size()), [&](Unknown X) {
      return S.widensAt(X)
                 ? narrowOrDescend(wideningLattice(S, X), Result.Values[X], New)
                 : descend(S.lattice(), Result.Values[X], New);
    });
    // Every state of the descent is a solution, so it may stop anywhere.
    Result.Complete = true;
  }

  bool evaluate(Unknown X, const std::vector<Value> &Inputs) {
    if (Result.Stats.Evaluations == Options.MaxEvaluations)
      return Result.Complete = false;
    ++Result.Stats.Evaluations;
    auto Read = [&](Unknown Y) -> const Value & { return Inputs[Y]; };
    S.evaluate(X, Read, New);
    return true;
  }

  void trace(Unknown X, bool Changed, ArrayRef<Unknown> Waiting) {
    Options.Trace(
        {X, Changed ? Step::Changed : Step::Unchanged, Result[X], Waiting});
  }

  template <class Worklist, class Update>
  void iterate(Worklist Work, Update Apply) {
    for (Unknown X;
         (X = Work.take()) != NoNode && evaluate(X, Result.Values);) {
      bool Changed = Apply(X);
      if (Changed) {
        ++Result.Stats.Updates;
        Work.add(Graph.successors(X));
      }
      if (Options.Trace)
        trace(X, Changed, Work.contents());
    }
    Result.Stats.Rounds += Work.rounds();
  }

  /// Each round reads only the values of the round before.
  void iterateNaively() {
    std::vector<Unknown> All(Graph.size());
    std::iota(All.begin(), All.end(), 0);
    std::vector<Value> Before;
    for (bool Again = true; Again; ++Result.Stats.Rounds) {
      Again = false;
      Before = Result.Values;
      for (Unknown X : All) {
        if (!evaluate(X, Before))
          return;
        bool Changed = accumulate(S, X, Result.Values[X], New);
        Result.Stats.Updates += Changed;
        Again |= Changed;
        if (Options.Trace)
          trace(X, Changed, ArrayRef(All).drop_front(X + 1));
      }
    }
  }

  System &S;
  const SolverOptions<Value> &Options;
  const Digraph &Graph;
  Value New;
  Solution<Value> Result;
};

} // namespace detail

template <class System>
Solution<ValueOf<System>>
solve(System &S, const SolverOptions<ValueOf<System>> &Options = {}) {
  return detail::Iteration<System>(S, Options).run();
}

} // namespace fixopt

#endif
