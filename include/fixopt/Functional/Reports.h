// The analyses as text. They speak of the user's variables.
#ifndef FIXOPT_FUNCTIONAL_REPORTS_H
#define FIXOPT_FUNCTIONAL_REPORTS_H

#include "fixopt/Functional/Optimizer.h"

namespace fixopt::ml {

Error printValues(const Program &P, raw_ostream &OS);
void printEffects(const Program &P, raw_ostream &OS);
/// \p P must be evaluated by need.
void printStrictness(const Program &P, raw_ostream &OS);
/// \p P must be free of dead code.
void printEscapes(const Program &P, raw_ostream &OS);
void printFusionStep(const Program &P, const FusionStep &Step, raw_ostream &OS);

} // namespace fixopt::ml

#endif
