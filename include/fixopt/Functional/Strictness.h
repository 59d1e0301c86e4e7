// Strictness, by abstract evaluation of programs that are evaluated by need.
//
// A question is an expression and those of its variables that are less than
// fully defined; its answer says how much of the result can be defined. The
// local solver tabulates only the questions that arise. An exception counts as
// undefined. Whatever a function of unknown origin returns is taken as defined.
#ifndef FIXOPT_FUNCTIONAL_STRICTNESS_H
#define FIXOPT_FUNCTIONAL_STRICTNESS_H

#include "fixopt/Functional/Lattices.h"
#include "fixopt/Functional/Uses.h"

namespace fixopt::ml {

enum class StrictnessDomain {
  /// Nothing or All, for the root alone. On integers this is the first-order
  /// analysis.
  Top,
  /// All three points. Total strictness is its upper two.
  Combined
};

struct StrictnessQuestion {
  const Expr *Body;
  SmallVector<std::pair<const Variable *, Definedness>, 2> Assumptions;
};

/// Past a budget of work, the answer is Definedness::All.
std::vector<Definedness>
answerStrictness(const Program &P, const Uses &Usages, StrictnessDomain Domain,
                 ArrayRef<StrictnessQuestion> Questions);

} // namespace fixopt::ml

#endif
