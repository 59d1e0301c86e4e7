// The prelude functions whose laws the optimiser knows. Each ends on finite
// data, and has no effect but those of its function argument.
#ifndef FIXOPT_FUNCTIONAL_COMBINATORS_H
#define FIXOPT_FUNCTIONAL_COMBINATORS_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

struct Combinator {
  /// Its name in the prelude, and in the names of rules.
  llvm::StringLiteral Name, Short;
  unsigned Arity;
  /// How many arguments it gives to its first argument; zero if that is data.
  unsigned FunctionArity;
  /// The argument that it takes apart.
  unsigned Consumed;
};

ArrayRef<Combinator> allCombinators();
/// What \p E calls, if that is a pinned combinator with all its arguments.
const Combinator *combinatorCalled(const Expr &E);

} // namespace fixopt::ml

#endif
