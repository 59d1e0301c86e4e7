// What the IR around a nest suggests about its sizes: array types, objects,
// callers and profiles. None of it is a proof, since programs walk past the end
// of a row, and other files have callers too.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SIZEHINTS_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SIZEHINTS_H

#include "fixopt/Analysis/Nest/Nest.h"

#include "llvm/IR/ConstantRange.h"

namespace fixopt {

/// Part of an address, in bytes, whose greatest and least values are at most
/// Room apart. In `double a[][12]`, a[i][j] has the part 8 * j with room 88.
struct ConfinedOffset {
  Polynomial Part;
  int64_t Room;
};

/// One for each row, struct or object of known size that \p Cell lies within.
SmallVector<ConfinedOffset, 2> confinedOffsets(const Nest &N,
                                               const Nest::Context &Where,
                                               const Nest::Access &Cell);

/// The values of the integer \p V, given the constants that callers pass. The
/// full range if any caller passes something else.
llvm::ConstantRange rangeFromCallers(const llvm::Value &V);

/// The average iterations in a run of the nest's loop at \p Header, if a
/// profile has recorded them.
std::optional<double> profiledTrips(const Nest &N,
                                    const llvm::BasicBlock &Header);

} // namespace fixopt

#endif
