// Where partial redundancy elimination inserts a computation.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_PREPLACEMENT_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_PREPLACEMENT_H

#include "fixopt/Analysis/DataFlow/Availability.h"

namespace fixopt {

struct Placement {
  /// The entries at which the value will be at hand.
  BitVector Served;
  /// The exits that get the computation.
  SmallVector<unsigned, 4> Insertions;
};

/// A block's start is served if the value is available there, or is very busy
/// and comes in along some edge that has it. The other edges into those blocks
/// get the computation, which is as late as it can go and lengthens no path.
///
/// \p FirstBarrier gives a block's first instruction that may not come back.
/// There is no placement unless it serves the region's first target.
std::optional<Placement> placeComputation(
    const AvailabilityRegion &Region, const ControlFlow &Flow,
    function_ref<const llvm::Instruction *(unsigned)> FirstBarrier);

} // namespace fixopt

#endif
