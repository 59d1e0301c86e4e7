// The row operations that deciding, projecting and solving equations share.
#ifndef FIXOPT_LIB_PRESBURGER_ROWS_H
#define FIXOPT_LIB_PRESBURGER_ROWS_H

#include "Table.h"

namespace fixopt::presburger {

enum class Domain { Integers, Rationals };
enum class Progress { Done, Contradiction, OutOfSteps };

/// The answer when work stopped before it was done.
inline Satisfiability failure(Progress State) {
  return State == Progress::Contradiction ? Satisfiability::Unsat
                                          : Satisfiability::Unknown;
}

/// The steps for one operation on each of \p Count rows. Very wide rows count
/// as several.
template <typename System>
uint64_t rowCost(const System &Rows, uint64_t Count) {
  return Count * (1 + Rows.Variables / 32);
}

/// Whether the coefficients of one are those of the other, negated.
template <typename Number>
bool areOpposite(ArrayRef<Number> A, ArrayRef<Number> B) {
  return std::equal(A.begin(), A.end() - 1, B.begin(),
                    [](const Number &X, const Number &Y) { return X == -Y; });
}

/// How a variable occurs in the inequalities.
struct Occurrences {
  unsigned Lower = 0, Upper = 0;
  bool UnitLower = true, UnitUpper = true;

  bool any() const { return Lower || Upper; }
  /// Whether every integer point of the real shadow has one above it.
  bool exact() const { return UnitLower || UnitUpper; }
  /// The change in the number of rows when the variable is eliminated.
  int64_t growth() const { return int64_t(Lower) * Upper - Lower - Upper; }
};
using OccurrenceCounts = SmallVector<Occurrences, 24>;

/// The real shadow has the points with a rational value between the bounds; the
/// dark one only those where the bounds are so far apart that an integer fits.
enum class Shadow { Real, Dark };

/// Planes on which lie all the solutions that are still in question.
template <typename Number> struct Cover {
  /// The planes Row = 0, Row = 1, ..., Row = Count - 1.
  struct Planes {
    ArrayRef<Number> Row;
    Number Count;
  };
  SmallVector<Planes, 4> Families;
  Number Size{0};
};

/// A LinearSystem to work on. One of the size that loop nests give needs no
/// allocation, and so takes some kilobytes.
template <typename Number> class Conjunction {
public:
  using Bounds = Table<Number, 160>;

  explicit Conjunction(unsigned Variables)
      : Variables(Variables), Equalities(Variables + 1),
        Inequalities(Variables + 1) {}
  /// From a LinearSystem, or a Conjunction over any type of number.
  template <typename System>
  Conjunction(Work &W, const System &Given) : Conjunction(Given.Variables) {
    for (const auto &Row : Given.Equalities)
      Equalities.load(W, Row);
    for (const auto &Row : Given.Inequalities)
      Inequalities.load(W, Row);
  }

  /// Divides the inequalities by their gcds, and keeps only the strongest of
  /// parallel ones. Two that leave no room between them become an equality.
  Progress tidy(Work &W, Domain Over);

  /// Removes all equalities by changes of variables that keep the integer
  /// points in one-to-one correspondence. \p Applied sees each change: the old
  /// value of the variable is its new value plus that of the row.
  Progress eliminateEqualities(
      Work &W, function_ref<void(unsigned, ArrayRef<Number>)> Applied = {});

  /// Removes an equality, after it has cancelled \p Variable in all other rows.
  void substitute(Work &W, unsigned Equality, unsigned Variable);
  /// Turns each equality into two inequalities.
  void splitEqualities();

  OccurrenceCounts countOccurrences() const;

  /// Moves the inequalities that mention \p Variable to the end of \p Taken,
  /// and adds a row for each pair of a lower and an upper bound among them.
  /// False if out of steps.
  bool castShadow(Work &W, unsigned Variable, Shadow Kind, Bounds &Taken);
  /// Covers the solutions that the dark shadow misses, along the lower bounds
  /// of
  /// \p Variable or its upper ones, whichever takes fewer planes.
  Cover<Number> splinters(Work &W, unsigned Variable) const;

  unsigned Variables;
  Table<Number, 96> Equalities;
  /// Once the members above have run, others may only append to these.
  Table<Number, 640> Inequalities;

private:
  Progress normalise(Work &W, unsigned Row, Domain Over);

  /// For each inequality that is in lowest terms, a hash of its coefficients,
  /// which changes its sign with them. Zero or missing for the others.
  SmallVector<uint64_t, 64> Directions;
};

extern template class Conjunction<int64_t>;
extern template class Conjunction<Integer>;

// For callers that have machine integers to begin with. They mean the same as
// their namesakes in LinearSystem.h.
Satisfiability decide(const Conjunction<int64_t> &System, Budget &Steps,
                      std::vector<Integer> *Model = nullptr);
std::optional<LinearSystem> project(const Conjunction<int64_t> &System,
                                    ArrayRef<unsigned> Eliminated,
                                    Budget &Steps);

} // namespace fixopt::presburger

#endif
