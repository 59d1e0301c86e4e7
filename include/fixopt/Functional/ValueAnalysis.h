// Which expressions can have made the value of each variable.
//
// A value is described by the expression that builds it, whose operands are
// variables again. Read as rules, the sets are a regular tree grammar.
#ifndef FIXOPT_FUNCTIONAL_VALUEANALYSIS_H
#define FIXOPT_FUNCTIONAL_VALUEANALYSIS_H

#include "fixopt/Functional/Core.h"
#include "fixopt/Functional/Lattices.h"

namespace fixopt::ml {

struct AbstractValue {
  enum Form { Integer, String, Data, Function, Thunk };
  Form Kind;
  /// What builds it; none for a literal. Only a coarse analysis has several.
  SmallVector<const Expr *, 1> Origins;
  Atom Literal;
  /// The arguments that a function has already.
  unsigned Given = 0;
};

class ValueAnalysis {
public:
  /// Coarse has one integer, one string, and one value for all cells of a
  /// nested constructor application, such as a list literal.
  enum Precision { Exact, Coarse };
  static constexpr uint64_t DefaultBudget = 20'000'000;

  ValueAnalysis(const Program &P, Precision Mode,
                uint64_t Budget = DefaultBudget);

  /// False if the budget ran out. The sets are then empty, and the questions
  /// below them get their safe answers.
  bool isComplete() const { return Complete; }
  const AbstractValue &operator[](unsigned Index) const {
    return Values[Index];
  }
  ArrayRef<unsigned> valuesOf(const Variable *Var) const { return lookup(Var); }
  ArrayRef<unsigned> resultsOf(const Expr *Lambda) const {
    return lookup(Lambda);
  }

  /// Whether every value of \p Operand, or none, is of this kind.
  bool isAlways(Atom Operand, AbstractValue::Form Kind) const;
  bool isNever(Atom Operand, AbstractValue::Form Kind) const;
  /// Whether a function or a thunk can be anywhere inside it.
  bool mayHoldCode(Atom Operand) const;
  /// The constructor of all values in \p Set, or null.
  const Constructor *onlyConstructor(ArrayRef<unsigned> Set) const;
  /// The bodies that giving \p Function so many arguments can enter.
  SmallVector<const Expr *> bodiesEntered(const Variable *Function,
                                          unsigned Arguments) const;

private:
  friend class ValueConstraints;
  ArrayRef<unsigned> lookup(const void *Key) const;

  std::vector<AbstractValue> Values;
  /// For variables, and for the results of lambdas.
  DenseMap<const void *, unsigned> Unknowns;
  std::vector<IndexSet> Sets;
  bool Complete = false;
};

} // namespace fixopt::ml

#endif
