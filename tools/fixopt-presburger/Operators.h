// The functions of SMT-LIB's theories Core and Ints.
#ifndef FIXOPT_TOOLS_PRESBURGER_OPERATORS_H
#define FIXOPT_TOOLS_PRESBURGER_OPERATORS_H

#include "Syntax.h"
#include "Values.h"

namespace fixopt::smtlib {

constexpr unsigned MaxDigits = 2000;

bool isOperator(StringRef Name);

Error checkSort(const Source &Input, const Expression &Where, Sort Found,
                Sort Wanted);

/// Checks a call of an operator against the values of its arguments.
Error checkOperands(const Source &Input, const Expression &Call,
                    ArrayRef<Value> Arguments);

/// The sort of a call that has been checked.
Sort resultSort(const Expression &Call, ArrayRef<Value> Arguments);

/// The value of a call that has been checked. Fails if it is not linear.
Expected<Value> applyOperator(const Source &Input, Encoder &Terms,
                              const Expression &Call,
                              ArrayRef<Value> Arguments);

} // namespace fixopt::smtlib

#endif
