// What SMT-LIB's terms mean, as linear terms and formulas.
#ifndef FIXOPT_TOOLS_PRESBURGER_VALUES_H
#define FIXOPT_TOOLS_PRESBURGER_VALUES_H

#include "fixopt/Presburger/Formula.h"

namespace fixopt::smtlib {

using presburger::Formula;
using presburger::FormulaPool;
using presburger::LinearTerm;

enum class Sort { Int, Bool };
inline StringRef sortName(Sort S) { return S == Sort::Int ? "Int" : "Bool"; }

struct Value {
  Sort Type = Sort::Int;
  LinearTerm Number;
  Formula Truth;

  Value() = default;
  Value(LinearTerm Number) : Number(std::move(Number)) {}
  Value(Formula Truth) : Type(Sort::Bool), Truth(Truth) {}

  bool operator<(const Value &Other) const {
    return Truth != Other.Truth ? Truth < Other.Truth : Number < Other.Number;
  }
};

/// A quotient or a choice between numbers is not linear. It gets an auxiliary
/// variable, and a definition that exactly one value of that satisfies.
class Encoder {
public:
  FormulaPool Pool;

  /// A Bool is true if its variable is positive.
  Value variable(unsigned Variable, Sort Type);
  Formula equal(const Value &A, const Value &B);
  Value ifThenElse(Formula Condition, const Value &Then, const Value &Else);
  /// Rounded so that the remainder is not negative.
  LinearTerm quotient(const LinearTerm &Dividend, const Integer &Divisor);

  /// Also binds the auxiliary variables that depend on \p Bound.
  Formula exists(ArrayRef<unsigned> Bound, Formula Body);
  /// \p F and the definitions of its auxiliary variables.
  Formula withDefinitions(Formula F);
  /// That \p Result, a new variable, has the value of \p V when the declared
  /// variables have those of \p Model.
  Formula evaluation(const Value &V, unsigned Result, ArrayRef<Integer> Model);

private:
  /// In rising order, so each comes after those that its definition uses.
  std::vector<unsigned> auxiliariesOf(Formula F) const;

  DenseMap<unsigned, Formula> Definitions;
  std::map<std::pair<LinearTerm, Integer>, unsigned> Quotients;
  std::map<std::tuple<Formula, LinearTerm, LinearTerm>, unsigned> Choices;
};

} // namespace fixopt::smtlib

#endif
