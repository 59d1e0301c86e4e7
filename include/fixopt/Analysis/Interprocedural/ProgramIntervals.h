// Intervals across calls, and through memory whose every store is known.
#ifndef FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMINTERVALS_H
#define FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMINTERVALS_H

#include "fixopt/Analysis/Interprocedural/CallGraph.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Analysis/Value/Intervals.h"

namespace fixopt {

/// A descending iteration. It starts from knowing nothing of arguments, results
/// and memory, so that every round is sound and it may stop after any.
class ProgramIntervals {
public:
  ProgramIntervals(const CallGraph &Graph, const PointsTo &Facts);

  /// The domain that knows these facts within one function.
  IntervalDomain domain() const {
    return IntervalDomain::toleratingOverflow(
        [this](llvm::Value &V, ArrayRef<Interval>) { return of(V); });
  }
  /// Of an argument, a call or a load.
  Interval of(const llvm::Value &V) const {
    return Known.lookup_or(&V, IntervalDomain::unknown(V.getType()));
  }
  /// Whether anything is known in \p F that it does not show itself.
  bool helps(const llvm::Function &F) const { return Helped.contains(&F); }

private:
  class Solver;

  DenseMap<const llvm::Value *, Interval> Known;
  llvm::SmallPtrSet<const llvm::Function *, 16> Helped;
};

} // namespace fixopt

#endif
