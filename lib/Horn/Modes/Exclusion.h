// Which clauses of a predicate cannot both succeed for one call.
#ifndef FIXOPT_HORN_MODES_EXCLUSION_H
#define FIXOPT_HORN_MODES_EXCLUSION_H

#include "fixopt/Horn/Program.h"
#include "fixopt/Horn/Sharing.h"

namespace fixopt::horn {

/// For each of \p Clauses, whether a later one may succeed too, for a call that
/// \p OnCall describes. Clauses exclude each other by the terms that they match
/// bound arguments against, and by their tests on ground arguments.
BitVector findOverlaps(TermStore &Terms, ArrayRef<const Clause *> Clauses,
                       const Sharing &OnCall);

} // namespace fixopt::horn

#endif
