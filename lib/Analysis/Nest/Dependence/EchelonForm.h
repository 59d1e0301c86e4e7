// What follows from linear equations alone, by Gaussian elimination.
//
// Most questions about dependences need no more than this: if a[i][j] meets
// a[i' - 1][j'], the equations i = i' - 1 and j = j' fix both distances.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_ECHELONFORM_H
#define FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_ECHELONFORM_H

#include "fixopt/Presburger/LinearSystem.h"
#include "fixopt/Support/Budget.h"

namespace fixopt {

class EchelonForm {
public:
  /// The work is polynomial, so it is charged to \p Steps but never cut short.
  explicit EchelonForm(Budget &Steps) : Steps(Steps) {}

  /// Adds that \p Row is zero.
  void add(LinearRow Row);
  /// True only if the equations have no integer solution.
  bool isContradictory() const { return IsContradictory; }

  /// Removes from \p Row the variables that the equations determine. In every
  /// solution, its new value is its old one times the result, which is
  /// positive.
  Integer reduce(LinearRow &Row) const;
  /// The value of \p Row, if the equations fix it.
  std::optional<Integer> valueOf(LinearRow Row) const;

private:
  /// Each row is zero in the pivot columns of the rows before it, and positive
  /// in its own.
  struct Equation {
    LinearRow Row;
    unsigned Pivot;
  };

  Budget &Steps;
  SmallVector<Equation, 6> Equations;
  bool IsContradictory = false;
};

/// The greatest common divisor of the coefficients, or zero if all are zero.
Integer divisorOf(const LinearRow &Row);

} // namespace fixopt

#endif
