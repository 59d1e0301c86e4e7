// Deforestation of a user's own producers, such as
//
//   let rec range a b = if a > b then [] else a :: range (a + 1) b
//
// A copy of the function carries the accumulator of a left fold. It returns
// that for [], and takes a step of the fold for each cell that it would make.
#ifndef FIXOPT_FUNCTIONAL_BUILDERS_H
#define FIXOPT_FUNCTIONAL_BUILDERS_H

#include "fixopt/Functional/Uses.h"

namespace fixopt::ml {

enum class BuilderKind {
  None,
  InOrder,
  /// It computes each element after the rest of the list.
  Backwards
};

/// Whether \p E is a full call of a function whose recursive calls all give its
/// result, or the tail of that.
BuilderKind classifyBuilder(const Expr &E, const Uses &Usages);

/// The loop that folds \p Step over what \p Call would return. If \p MayNotEnd,
/// it overflows the stack where building the list would have.
Expr *foldOverBuilder(Program &P, const Uses &Usages, const Expr &Call,
                      Atom Step, Atom Start, bool MayNotEnd);

} // namespace fixopt::ml

#endif
