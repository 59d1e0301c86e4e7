// Which calls are worth a copy of their function, and the copy that is
// specialised to function arguments.
#ifndef FIXOPT_FUNCTIONAL_INLINING_H
#define FIXOPT_FUNCTIONAL_INLINING_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

/// What is known of the arguments of a call. Later ones promise more.
enum class ArgumentKnowledge { None, Data, Function };

/// The size of the copy, if \p Lambda should be inlined.
std::optional<unsigned> inliningCost(const Expr &Lambda,
                                     ArgumentKnowledge Knowledge);
std::optional<unsigned> specializationCost(const Expr &Lambda);

/// The parameters that a recursive function only ever passes on unchanged.
/// None if it is used in any other way than in full calls.
BitVector findStaticParameters(const Binding &Function);

/// Unfolds \p Call once: a copy of \p Function that has the \p Fixed arguments
/// built in, and in which recursive calls are folded into calls of the copy.
Expr *specialize(Program &P, const Binding &Function, const Expr &Call,
                 const BitVector &Fixed);

} // namespace fixopt::ml

#endif
