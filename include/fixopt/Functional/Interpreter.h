// The big-step semantics of the core language.
#ifndef FIXOPT_FUNCTIONAL_INTERPRETER_H
#define FIXOPT_FUNCTIONAL_INTERPRETER_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

/// The root of a value that a variable received.
struct Observation {
  const Variable *Var;
  /// The constructor application or lambda that made it; null for an integer
  /// or a string.
  const Expr *Origin;
  std::optional<int64_t> Int;
};

struct RunOptions {
  /// How much of the calling thread's stack may be used before the program
  /// ends with Stack_overflow.
  size_t StackBytes = size_t(4) << 20;
  function_ref<void(const Observation &)> Observe;
};

/// Runs \p P, and returns the exception that ended it, if one did.
std::optional<std::string> interpret(const Program &P, raw_ostream &Output,
                                     const RunOptions &Options = {});

} // namespace fixopt::ml

#endif
