// The tableau behind every use of the simplex method. Simplex.h has the terms.
#ifndef FIXOPT_LIB_PRESBURGER_TABLEAU_H
#define FIXOPT_LIB_PRESBURGER_TABLEAU_H

#include "Table.h"

#include "fixopt/Presburger/Simplex.h"

namespace fixopt::presburger {

/// Unknowns are numbered: first the variables, then the rows as they were
/// added. Running out of steps leaves the tableau valid; an overflow does not.
template <typename Number> class Tableau {
public:
  explicit Tableau(unsigned Variables);

  unsigned unknowns() const { return Unknowns.size(); }
  size_t cells() const { return size_t(Entries.size()) * Entries.width(); }

  /// Adds a restricted unknown for a row over the variables, and returns it.
  unsigned add(Work &W, ArrayRef<Number> Row);
  void removeLast(Work &W);
  void setRestricted(unsigned Unknown, bool Restricted) {
    Unknowns[Unknown].Restricted = Restricted;
  }

  /// The value at the sample. Only `value` gives it in lowest terms.
  Number numerator(unsigned Unknown) const;
  Number denominator(unsigned Unknown) const;
  Fraction value(unsigned Unknown) const;
  std::optional<unsigned> firstFractionalVariable() const;

  /// Moves the sample to a solution.
  Satisfiability makeFeasible(Work &W);
  /// Minimises an unknown that is not restricted. With \p OnlySign, the first
  /// negative value counts as the optimum.
  Optimality minimise(Work &W, unsigned Unknown, bool OnlySign = false);
  /// Moves the sample to the lexicographically least rational solution.
  Optimality minimiseVariables(Work &W);
  /// If \p Variable is still a column, puts its lower bound \p Unknown there
  /// instead. With a bound in each column, minimiseVariables need not search
  /// for a first solution.
  void startFromBound(Work &W, unsigned Unknown, unsigned Variable);

  /// Keeps \p Variable, which must be a fraction at the sample, at or beyond
  /// the next integer in one direction.
  void round(Work &W, unsigned Variable, bool Up);

private:
  struct Place {
    unsigned Index;
    bool InRow, Restricted;
  };

  RowRef<Number> appendRow();
  void pivot(Work &W, unsigned Row, unsigned Column);
  bool payForPivot(Work &W, unsigned Column) const;
  Number entry(unsigned Unknown, unsigned Column) const;
  int lexicographicSign(unsigned Column) const;
  bool isLexicographicallyCheaper(Work &W, ArrayRef<Number> Row, unsigned A,
                                  unsigned B) const;
  std::optional<unsigned> violatedRow() const;
  std::optional<unsigned> mostViolatedRow(Work &W) const;
  std::optional<unsigned> blockingRow(Work &W, unsigned Column,
                                      int Direction) const;
  Optimality descend(Work &W, function_ref<int(unsigned Column)> Slope);

  unsigned Variables;
  /// Each row has an entry for each column, a constant and a denominator.
  Table<Number> Entries;
  SmallVector<Place, 0> Unknowns;
  SmallVector<unsigned, 0> OfRow, OfColumn;
};

extern template class Tableau<int64_t>;
extern template class Tableau<Integer>;

} // namespace fixopt::presburger

#endif
