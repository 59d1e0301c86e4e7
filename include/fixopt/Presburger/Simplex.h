// Linear programming over the rationals, and the least integer point.
//
// The *unknowns* of a problem are its variables, which may have any sign, and
// the values of its inequalities, which are *restricted*: they may not be
// negative. A *tableau* picks as many unknowns as there are variables for its
// columns, and has a row that gives each other unknown in terms of those. Its
// *sample* is the point where all columns are zero. A *pivot* exchanges a row
// and a column, and so moves the sample to a neighbouring vertex.
//
// With the inequalities s = x - 1 and t = 2y - x, two pivots lead from
//
//          x   y   1                s    t    1
//     s    1   0  -1      to   x    1    0    1
//     t   -1   2   0           y   1/2  1/2  1/2
//
// No restricted row is negative at the sample (1, 1/2), so the problem is
// feasible. Both columns are restricted and can only raise y, so 1/2 is its
// minimum; nothing limits them, so y has no maximum. The least integer point
// is (1, 1).
//
// Sources: Detlefs, Nelson and Saxe, "Simplify: a theorem prover for program
// checking" (2005), for the tableau; Bland, "New finite pivoting rules for the
// simplex method" (1977); Feautrier, "Parametric integer programming" (1988),
// for the lexicographic dual method.
#ifndef FIXOPT_PRESBURGER_SIMPLEX_H
#define FIXOPT_PRESBURGER_SIMPLEX_H

#include "fixopt/Presburger/Solutions.h"

#include <memory>

namespace fixopt {

/// How a search for a best point ended. Unknown means that the steps ran out.
enum class Optimality { Optimal, Unbounded, Empty, Unknown };

struct Optimum {
  Optimality Outcome = Optimality::Unknown;
  /// In lowest terms. Has a meaning only if the outcome is Optimal.
  Fraction Value;
};

/// A stack of constraints on rational variables. Each question starts from the
/// vertex at which the last one ended, so a series of them is cheap. One that
/// runs out of steps may be asked again.
class Simplex {
public:
  explicit Simplex(const LinearSystem &System);
  explicit Simplex(unsigned Variables);
  Simplex(Simplex &&) noexcept;
  Simplex &operator=(Simplex &&) noexcept;
  ~Simplex();

  /// Demands that \p Row is at least zero.
  void addInequality(const LinearRow &Row);
  /// Demands that \p Row is zero.
  void addEquality(const LinearRow &Row);

  enum class Snapshot : size_t {};
  Snapshot snapshot() const;
  /// Takes back the constraints that were added since \p Earlier.
  void rollback(Snapshot Earlier);

  /// Whether there is a rational solution. For Sat, \p Sample gets one.
  Satisfiability check(Budget &Steps, std::vector<Fraction> *Sample = nullptr);
  /// The objective is a row like any other, with a constant.
  Optimum minimum(const LinearRow &Objective, Budget &Steps);
  Optimum maximum(const LinearRow &Objective, Budget &Steps);
  /// Whether \p Row is at least zero in every rational solution, so that adding
  /// it would change nothing. No answer if the steps run out.
  std::optional<bool> isRedundant(const LinearRow &Row, Budget &Steps);

private:
  struct State;
  std::unique_ptr<State> Self;
};

/// Drops the inequalities that follow over the rationals from the constraints
/// that stay; of two equal ones, the first stays. A system without rational
/// solutions becomes -1 >= 0. There is no result if the steps run out.
std::optional<LinearSystem> withoutRedundantRows(const LinearSystem &System,
                                                 Budget &Steps);

/// Finds the integer solution with the least first variable, among those the
/// one with the least second variable, and so on. Variables may be negative.
/// Unbounded means that there are integer solutions, but none is the least.
/// \p Least is set only for Optimal.
Optimality findLexicographicMinimum(const LinearSystem &System, Budget &Steps,
                                    std::vector<Integer> &Least);

/// The same for callers that bound their variables: Sat comes with the least
/// solution, and an unbounded problem gives Unknown, like a lack of steps.
Satisfiability lexicographicMinimum(const LinearSystem &System, Budget &Steps,
                                    std::vector<Integer> &Least);

} // namespace fixopt

#endif
