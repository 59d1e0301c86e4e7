// Core programs as text.
#ifndef FIXOPT_FUNCTIONAL_PRINTER_H
#define FIXOPT_FUNCTIONAL_PRINTER_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

/// Gives each variable of a program a name of its own. The first of the
/// user's variables keeps its name; others become x/2, x/3 and so on.
class Names {
public:
  explicit Names(const Program &P);

  std::string of(Atom Operand) const;
  /// Text for a value, operator, constructor or application.
  std::string ofSimple(const Expr &E) const;
  std::string ofData(const Constructor *Con, ArrayRef<Atom> Fields) const;
  /// The variables in the order of their binders.
  ArrayRef<Variable *> variables() const { return Order; }

private:
  std::string list(ArrayRef<Atom> Operands, StringRef Separator) const;

  std::vector<Variable *> Order;
  DenseMap<const Variable *, unsigned> Suffixes;
};

void printCore(const Program &P, raw_ostream &OS);

} // namespace fixopt::ml

#endif
