// The one interface between an analysis and every solver.
//
// A system has one constraint X >= f(...) for each unknown X = 0, 1, ...:
//
//   using Lattice = ...;                     // see Lattices.h
//   const Lattice &lattice() const;
//   template <class Reader>                  // Read(Y) is a const Value &
//   void evaluate(Unknown X, Reader &Read, Value &Result);
//   const Digraph &influences() const;       // Y -> X where X may read Y
//   bool widensAt(Unknown X) const;          // optional; must cut every cycle
//   const Lattice &latticeAt(Unknown X);     // optional; the one to widen with
//
// evaluate() overwrites Result, which holds some earlier value so that its
// storage is reused. solveLocally() needs no influences(), and lets evaluate()
// name new unknowns. There, a read may run other evaluations, and so change
// what an earlier read returned: copy a value before iterating over it.
#ifndef FIXOPT_SOLVER_CONSTRAINTSYSTEM_H
#define FIXOPT_SOLVER_CONSTRAINTSYSTEM_H

#include "fixopt/Solver/Digraph.h"
#include "fixopt/Solver/Lattices.h"

namespace fixopt {

using Unknown = unsigned;

template <class System> using ValueOf = typename System::Lattice::Value;

enum class Strategy {
  Naive,
  RoundRobin,
  Lifo,
  Fifo,
  Rpo,
  Scc,
  Recursive,
  Sweep
};

struct StrategyInfo {
  Strategy Kind;
  StringRef Name, Description;
};
ArrayRef<StrategyInfo> allStrategies();
std::optional<Strategy> findStrategy(StringRef Name);

struct SolverStats {
  /// Right-hand sides evaluated, aborted ones included.
  uint64_t Evaluations = 0;
  uint64_t Updates = 0;
  /// Zero for a strategy that does not work in rounds.
  uint64_t Rounds = 0;
  uint64_t Aborted = 0;
};

/// One evaluation, as a trace sees it.
template <class Value> struct TraceStep {
  Unknown Evaluated;
  enum Outcome { Unchanged, Changed, Aborted } Result;
  const Value &After;
  /// What waits after this step, next first.
  ArrayRef<Unknown> Worklist;
};

template <class Value> struct SolverOptions {
  Strategy Kind = Strategy::Sweep;
  uint64_t MaxEvaluations = UINT64_MAX;
  /// Whether a descending phase follows widening.
  bool Narrow = true;
  function_ref<void(const TraceStep<Value> &)> Trace;
};

template <class Value> struct Solution {
  std::vector<Value> Values;
  /// The unknowns that were solved: all, except with solveLocally().
  BitVector Reached;
  SolverStats Stats;
  /// False if the budget ran out; the values then mean nothing.
  bool Complete = true;

  const Value &operator[](Unknown X) const { return Values[X]; }
};

template <class S, class = void> inline constexpr bool ChoosesWidening = false;
template <class S>
inline constexpr bool ChoosesWidening<S, std::void_t<decltype(&S::widensAt)>> =
    true;

template <class S, class = void> inline constexpr bool HasLatticeAt = false;
template <class S>
inline constexpr bool HasLatticeAt<S, std::void_t<decltype(&S::latticeAt)>> =
    true;

template <class System> decltype(auto) wideningLattice(System &S, Unknown X) {
  if constexpr (HasLatticeAt<System>)
    return S.latticeAt(X);
  else
    return S.lattice();
}

/// Adds \p New to the value of \p X, and says whether that grew.
template <class System>
bool accumulate(System &S, Unknown X, ValueOf<System> &Into,
                const ValueOf<System> &New) {
  if constexpr (ChoosesWidening<System>)
    if (S.widensAt(X))
      return widenOrJoin(wideningLattice(S, X), Into, New);
  return S.lattice().join(Into, New);
}

/// Evaluates every constraint once more, and lists the unknowns whose
/// constraint \p Candidate breaks or that read an unsolved unknown.
template <class System>
std::vector<Unknown>
findViolations(System &S, const Solution<ValueOf<System>> &Candidate) {
  const ValueOf<System> Bottom = S.lattice().bottom();
  ValueOf<System> Result = Bottom;
  bool Escaped = false;
  auto Read = [&](Unknown Y) -> const ValueOf<System> & {
    if (Y < Candidate.Reached.size() && Candidate.Reached[Y])
      return Candidate[Y];
    Escaped = true;
    return Bottom;
  };
  std::vector<Unknown> Violated;
  for (Unknown X : Candidate.Reached.set_bits()) {
    Escaped = false;
    S.evaluate(X, Read, Result);
    if (Escaped || !S.lattice().leq(Result, Candidate[X]))
      Violated.push_back(X);
  }
  return Violated;
}

} // namespace fixopt

#endif
