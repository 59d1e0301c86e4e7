// Descriptions of all the solutions of a linear system.
#ifndef FIXOPT_PRESBURGER_SOLUTIONS_H
#define FIXOPT_PRESBURGER_SOLUTIONS_H

#include "fixopt/Presburger/LinearSystem.h"

namespace fixopt {

/// The points that are one particular solution plus an integer combination of
/// the basis, whose vectors are linearly independent.
struct IntegerSolutions {
  std::vector<Integer> Particular;
  std::vector<std::vector<Integer>> Basis;
};

/// Solves the equalities of \p System alone. For Sat, \p All gets the result.
Satisfiability solveEqualities(const LinearSystem &System, Budget &Steps,
                               IntegerSolutions &All);
Satisfiability solveEqualities(const LinearSystem &System, uint64_t &Steps,
                               IntegerSolutions &All);

/// In lowest terms, with a positive denominator.
struct Fraction {
  Integer Numerator, Denominator;
};

/// A closed interval. An end that is missing is infinite.
struct RationalBounds {
  std::optional<Fraction> Lower, Upper;
};

/// Decides \p System over the rationals. For Sat, \p Bounds gets exactly the
/// values that \p Variable takes in its solutions.
Satisfiability boundOverRationals(const LinearSystem &System, unsigned Variable,
                                  Budget &Steps, RationalBounds &Bounds);
Satisfiability boundOverRationals(const LinearSystem &System, unsigned Variable,
                                  uint64_t &Steps, RationalBounds &Bounds);

} // namespace fixopt

#endif
