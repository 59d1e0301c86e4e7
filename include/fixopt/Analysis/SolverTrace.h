// What each strategy does on one constraint system, step by step.
#ifndef FIXOPT_ANALYSIS_SOLVERTRACE_H
#define FIXOPT_ANALYSIS_SOLVERTRACE_H

#include "fixopt/Analysis/Solving.h"

#include <map>

namespace fixopt {

struct SolverTrace {
  /// Of a worklist, only so many entries are kept.
  static constexpr size_t MaxWaiting = 16;
  /// A run's steps end once their values have so many facts.
  static constexpr size_t MaxFacts = 50'000;

  struct Subject {
    std::string Name;
    /// The block that it belongs to.
    unsigned Section = 0;
    unsigned Line = 0;
  };
  struct Step {
    Unknown Evaluated;
    /// "unchanged", "changed" or "aborted".
    StringRef Outcome;
    /// Its value afterwards, as an index into Values.
    unsigned Value;
    size_t Waiting;
    std::vector<Unknown> Next;
  };
  struct Run {
    StringRef Name;
    SolverStats Stats;
    /// False if it was stopped for taking far longer than is usual.
    bool Complete = true;
    std::vector<Step> Steps;
  };

  StringRef Chosen;
  std::vector<Subject> Unknowns;
  std::vector<std::vector<std::string>> Values;
  std::vector<Run> Runs;
};

/// Solves \p S by every strategy, and records the first \p MaxSteps of each.
/// \p Describe takes an unknown and its value, and returns facts as text.
template <class System, class Describer>
SolverTrace traceStrategies(System &S, unsigned MaxSteps, Describer Describe) {
  static constexpr StringRef Outcomes[] = {"unchanged", "changed", "aborted"};
  // The slow strategies are quadratic.
  uint64_t MaxEvaluations = 20'000 + 20 * uint64_t(S.influences().size());
  SolverTrace Trace;
  std::map<std::vector<std::string>, unsigned> Numbers;
  for (const StrategyInfo &Info : allStrategies()) {
    if (Info.Kind == chosenStrategy())
      Trace.Chosen = Info.Name;
    SolverTrace::Run Run{Info.Name};
    DenseMap<Unknown, unsigned> Current;
    size_t Facts = 0;
    auto Record = [&](const TraceStep<ValueOf<System>> &Step) {
      if (Facts > SolverTrace::MaxFacts)
        return;
      auto [Value, IsFirst] = Current.try_emplace(Step.Evaluated);
      if (IsFirst || Step.Result == Step.Changed) {
        auto [It, IsNew] = Numbers.try_emplace(
            Describe(Step.Evaluated, Step.After), Numbers.size());
        if (IsNew)
          Trace.Values.push_back(It->first);
        Value->second = It->second;
        Facts += It->first.size();
      }
      Run.Steps.push_back({Step.Evaluated, Outcomes[Step.Result], Value->second,
                           Step.Worklist.size(),
                           Step.Worklist.take_front(SolverTrace::MaxWaiting)});
    };
    Run.Stats = solve(S, {Info.Kind, MaxSteps, true, Record}).Stats;
    // Tracing lists the worklist at every step, so the rest runs without it.
    if (Run.Stats.Evaluations == MaxSteps) {
      auto Solved = solve(S, {Info.Kind, MaxEvaluations});
      Run.Stats = Solved.Stats;
      Run.Complete = Solved.Stats.Evaluations < MaxEvaluations;
    }
    Trace.Runs.push_back(std::move(Run));
  }
  return Trace;
}

} // namespace fixopt

#endif
