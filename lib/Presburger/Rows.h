// The row operations that deciding, projecting and solving equations share.
#ifndef FIXOPT_LIB_PRESBURGER_ROWS_H
#define FIXOPT_LIB_PRESBURGER_ROWS_H

#include "Budget.h"

#include "fixopt/Presburger/LinearSystem.h"

namespace fixopt::presburger {

using Rows = std::vector<LinearRow>;
using Point = std::vector<Integer>;

enum class Domain { Integers, Rationals };
enum class Progress { Done, Contradiction, OutOfSteps };

/// The answer when work stopped before it was done.
inline Satisfiability failure(Progress State) {
  return State == Progress::Contradiction ? Satisfiability::Unsat
                                          : Satisfiability::Unknown;
}

/// Memory stays bounded whatever the budget: a shadow that would hold more
/// numbers than this counts as running out of steps.
constexpr uint64_t MaxShadowCells = uint64_t(1) << 22;

/// The steps for one operation on each of \p Count rows. Very wide rows count
/// as several.
inline uint64_t rowCost(const LinearSystem &System, uint64_t Count) {
  return Count * (1 + System.Variables / 32);
}

Integer evaluate(const LinearRow &Row, const Point &Values);
void negate(LinearRow &Row);
/// Row += Factor * Other.
void addMultiple(LinearRow &Row, const Integer &Factor, const LinearRow &Other);
/// Cancels \p Column in \p Row, scaled by a positive number, with \p Other.
void cancel(LinearRow &Row, const LinearRow &Other, unsigned Column);

/// Divides an equation by its gcd. False if that shows it to have no solution.
bool normaliseEquality(LinearRow &Row, Domain Over);

/// Divides the inequalities by their gcds, and keeps only the strongest of
/// parallel ones. Two that leave no room between them become an equality.
Progress tidy(LinearSystem &System, Domain Over, uint64_t &Steps);

/// The old value of the variable is its new value plus that of the row.
struct Substitution {
  unsigned Variable;
  LinearRow Shift;
};

/// Removes all equalities by changes of variables that keep the integer points
/// in one-to-one correspondence. \p Applied sees each change.
Progress eliminateEqualities(LinearSystem &System, uint64_t &Steps,
                             function_ref<void(Substitution &&)> Applied);

/// How a variable occurs in the inequalities.
struct Occurrences {
  int64_t Lower = 0, Upper = 0;
  bool UnitLower = true, UnitUpper = true;

  bool any() const { return Lower || Upper; }
  /// Whether every integer point of the real shadow has one above it.
  bool exact() const { return UnitLower || UnitUpper; }
  /// The change in the number of rows when the variable is eliminated.
  int64_t growth() const { return Lower * Upper - Lower - Upper; }
};
SmallVector<Occurrences, 16> countOccurrences(const LinearSystem &System);

/// Removes and returns the inequalities that mention \p Variable.
Rows takeBounds(LinearSystem &System, unsigned Variable);

/// The real shadow has the points with a rational value between the bounds; the
/// dark one only those where the bounds are so far apart that an integer fits.
enum class Shadow { Real, Dark };
/// Adds a row for each pair of a lower and an upper bound. False if out of
/// steps.
bool addShadow(LinearSystem &System, const Rows &Bounds, unsigned Variable,
               Shadow Kind, uint64_t &Steps);

} // namespace fixopt::presburger

#endif
