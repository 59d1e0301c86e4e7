// The local solver: it solves an unknown when a right-hand side first reads it,
// and so finds both the unknowns and their dependencies as it goes.
//
// A read can change a value that the reading evaluation has already used. That
// evaluation is then outdated: its later reads demand nothing and its result is
// dropped. Native recursion is capped. At the cap, the evaluations under way
// are suspended on the solver's own stack, and start again in their turn.
#ifndef FIXOPT_SOLVER_RECURSIVESOLVER_H
#define FIXOPT_SOLVER_RECURSIVESOLVER_H

#include "fixopt/Solver/ConstraintSystem.h"

#include <deque>

namespace fixopt {

template <class System> class RecursiveSolver {
  using Value = ValueOf<System>;
  using Step = TraceStep<Value>;

public:
  RecursiveSolver(System &S, const SolverOptions<Value> &Options)
      : S(S), Options(Options), Bottom(S.lattice().bottom()) {}

  void demand(Unknown X) {
    Stack.push_back({X, Fresh});
    while (!Stack.empty() && Result.Complete) {
      Suspending = false;
      drain(0);
    }
  }

  Solution<Value> finish() && {
    for (State &Entry : States) {
      Result.Values.push_back(std::move(Entry.Current));
      Result.Reached.push_back(Entry.Stable);
    }
    return std::move(Result);
  }

private:
  static constexpr unsigned MaxDepth = 64;
  static constexpr uint64_t Fresh = 0;

  struct Task {
    Unknown X;
    /// The evaluation that this stands for, or Fresh.
    uint64_t Attempt;
  };
  struct State {
    Value Current;
    SmallVector<Task, 1> Readers;
    /// The one evaluation that is not outdated, or Fresh.
    uint64_t Attempt = Fresh;
    bool Stable = false;
  };

  State &state(Unknown X) {
    while (States.size() <= X)
      States.push_back({Bottom, {}});
    return States[X];
  }

  void drain(size_t Base) {
    while (Stack.size() > Base && !Suspending) {
      Task Next = Stack.pop_back_val();
      const State &Entry = state(Next.X);
      if (Next.Attempt == Fresh ? !Entry.Stable : Next.Attempt == Entry.Attempt)
        evaluate(Next.X);
    }
  }

  bool isOutdated(Task T) { return States[T.X].Attempt != T.Attempt; }

  const Value &read(Task Reader, Unknown Y) {
    State &Entry = state(Y);
    if (!Entry.Stable && !Suspending && !isOutdated(Reader)) {
      Stack.push_back({Y, Fresh});
      if (Depth < MaxDepth)
        drain(Stack.size() - 1);
      else
        Suspending = true;
    }
    if (!Suspending && !isOutdated(Reader) &&
        (Entry.Readers.empty() ||
         Entry.Readers.back().Attempt != Reader.Attempt))
      addReader(Entry, Reader);
    return Entry.Current;
  }

  void addReader(State &Entry, Task Reader) {
    // A value that never changes would otherwise collect every attempt.
    if (Entry.Readers.size() == Entry.Readers.capacity()) {
      llvm::erase_if(Entry.Readers, [&](Task T) { return isOutdated(T); });
      Entry.Readers.reserve(2 * Entry.Readers.size());
    }
    Entry.Readers.push_back(Reader);
  }

  void evaluate(Unknown X) {
    if (Result.Stats.Evaluations == Options.MaxEvaluations) {
      Result.Complete = false;
      Suspending = true;
      return;
    }
    State &Entry = States[X];
    Entry.Stable = true;
    Entry.Attempt = ++Result.Stats.Evaluations;
    Task Self{X, Entry.Attempt};
    Stack.push_back(Self);
    if (Scratch.size() == Depth)
      Scratch.push_back(Bottom);
    Value &New = Scratch[Depth++];
    auto Read = [&](Unknown Y) -> const Value & { return read(Self, Y); };
    S.evaluate(X, Read, New);
    --Depth;
    if (!Suspending)
      Stack.pop_back();
    if (Suspending || isOutdated(Self)) {
      ++Result.Stats.Aborted;
      return trace(X, Step::Aborted);
    }
    if (!accumulate(S, X, Entry.Current, New))
      return trace(X, Step::Unchanged);
    ++Result.Stats.Updates;
    destabiliseReaders(Entry);
    trace(X, Step::Changed);
  }

  void destabiliseReaders(State &Entry) {
    for (Task Reader : llvm::reverse(Entry.Readers)) {
      if (isOutdated(Reader))
        continue;
      States[Reader.X].Stable = false;
      States[Reader.X].Attempt = Fresh;
      Stack.push_back({Reader.X, Fresh});
    }
    Entry.Readers.clear();
  }

  void trace(Unknown X, typename Step::Outcome Outcome) {
    if (!Options.Trace)
      return;
    std::vector<Unknown> Waiting;
    for (Task T : llvm::reverse(Stack))
      Waiting.push_back(T.X);
    Options.Trace({X, Outcome, States[X].Current, Waiting});
  }

  System &S;
  SolverOptions<Value> Options;
  const Value Bottom;
  // Deques, because evaluations under way hold references into both.
  std::deque<State> States;
  std::deque<Value> Scratch;
  SmallVector<Task, 0> Stack;
  unsigned Depth = 0;
  bool Suspending = false;
  Solution<Value> Result;
};

/// Solves \p Roots and the unknowns that they depend on, and no others.
template <class System>
Solution<ValueOf<System>>
solveLocally(System &S, ArrayRef<Unknown> Roots,
             const SolverOptions<ValueOf<System>> &Options = {}) {
  RecursiveSolver<System> Solver(S, Options);
  for (Unknown Root : Roots)
    Solver.demand(Root);
  return std::move(Solver).finish();
}

} // namespace fixopt

#endif
