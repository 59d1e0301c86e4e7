// The polynomials of a nest as rows of numbers, for the integer solver.
//
// A row *of a statement* has a column for each of its counters, one for each
// parameter, and the constant. A row *of a pair* speaks of two instances: it
// has the first one's counters, the second one's, the parameters and the
// constant. A product of parameters counts as one more parameter, which can
// only add solutions.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_ENCODING_H
#define FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_ENCODING_H

#include "fixopt/Analysis/Nest/Nest.h"
#include "fixopt/Support/Budget.h"

namespace fixopt {

/// Makes rows of statements.
struct RowEncoding {
  const Nest &N;
  SmallVector<Polynomial::Monomial, 4> Parameters;

  /// Gives a column to each term of \p Polynomials that has no counter.
  void addParametersOf(ArrayRef<Polynomial> Polynomials);
  /// Nothing if a term has no column.
  std::optional<LinearRow> rowOf(const Polynomial &P,
                                 ArrayRef<unsigned> Counters) const;
  /// Two opposite inequalities, which pin a counter, become an equality. A
  /// constraint that has no row is left out, which can only add solutions.
  LinearSystem domainOf(const Nest::Context &Where) const;
  /// What the nest's simple assumptions say about the parameters that have
  /// columns, as inequalities without counters.
  std::vector<LinearRow> assumptions(Budget &Steps) const;
};

/// Makes rows of a pair out of rows of its two statements.
struct PairLayout {
  /// How many columns there are of each kind.
  size_t FirstCounters, SecondCounters, Parameters;

  unsigned variables() const {
    return FirstCounters + SecondCounters + Parameters;
  }
  LinearRow ofFirst(const LinearRow &Row) const;
  LinearRow ofSecond(const LinearRow &Row) const;
  /// \p Second at the second instance, minus \p First at the first.
  LinearRow gap(const LinearRow &First, const LinearRow &Second) const;
  /// The gap between the two counters at \p Depth.
  LinearRow distance(unsigned Depth) const;
  /// Says in \p Pairs that each instance is in its domain, and that the
  /// assumptions hold.
  void addDomains(LinearSystem &Pairs, const LinearSystem &First,
                  const LinearSystem &Second,
                  ArrayRef<LinearRow> Assumptions) const;
};

/// Factor * Row + Constant.
LinearRow scaled(LinearRow Row, int64_t Factor, int64_t Constant = 0);

inline size_t rowCount(const LinearSystem &System) {
  return System.Equalities.size() + System.Inequalities.size();
}

/// One question to the solver, paid for from \p Steps. The answer is Unknown if
/// those run out, or if it takes more than -fixopt-omega-budget.
Satisfiability askSolver(const LinearSystem &System, Budget &Steps,
                         std::vector<Integer> *Model = nullptr);

} // namespace fixopt

#endif
