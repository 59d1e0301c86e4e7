// Semi-naive iteration: only the elements that are new travel further.
//
// It suits set problems whose right-hand sides distribute over union. The
// lattice needs subtract(From, Known). Beside lattice(), influences() and
// evaluate(), the system says what growth of one unknown adds to another:
//
//   template <class Reader>
//   void evaluateGrowth(Unknown X, Unknown Grown, const Value &Added,
//                       Reader &Read, Value &Result);
#ifndef FIXOPT_SOLVER_SEMINAIVE_H
#define FIXOPT_SOLVER_SEMINAIVE_H

#include "fixopt/Solver/Worklists.h"

namespace fixopt {

template <class System>
Solution<ValueOf<System>>
solveSemiNaively(System &S,
                 const SolverOptions<ValueOf<System>> &Options = {}) {
  using Value = ValueOf<System>;
  using Step = TraceStep<Value>;
  const auto &Lattice = S.lattice();
  const Digraph &Graph = S.influences();
  const Value Empty = Lattice.bottom();

  Solution<Value> Result;
  Result.Values.assign(Graph.size(), Empty);
  Result.Reached.resize(Graph.size(), true);
  std::vector<Value> Unsent = Result.Values;
  Value New = Empty, Added = Empty;
  SweepWorklist Work(Graph.size());

  auto Read = [&](Unknown Y) -> const Value & { return Result[Y]; };
  auto Absorb = [&](Unknown X) {
    Lattice.subtract(New, Result[X]);
    bool Changed = Lattice.join(Result.Values[X], New);
    if (Changed) {
      ++Result.Stats.Updates;
      Lattice.join(Unsent[X], New);
      Work.add(X);
    }
    if (Options.Trace)
      Options.Trace({X, Changed ? Step::Changed : Step::Unchanged, Result[X],
                     Work.contents()});
    Result.Complete = ++Result.Stats.Evaluations <= Options.MaxEvaluations;
  };

  for (Unknown X = 0; X < Graph.size() && Result.Complete; ++X) {
    S.evaluate(X, Read, New);
    Absorb(X);
  }
  for (Unknown Grown; Result.Complete && (Grown = Work.take()) != NoNode;) {
    if (Lattice.leq(Unsent[Grown], Empty))
      continue;
    Added = Unsent[Grown];
    Unsent[Grown] = Empty;
    for (Unknown X : Graph.successors(Grown)) {
      S.evaluateGrowth(X, Grown, Added, Read, New);
      Absorb(X);
    }
  }
  return Result;
}

} // namespace fixopt

#endif
