// When two accesses to one array touch the same bytes.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_MEETING_H
#define FIXOPT_LIB_ANALYSIS_NEST_DEPENDENCE_MEETING_H

#include "Encoding.h"

namespace fixopt {

/// An access, with its subscripts as rows of its statement.
struct EncodedAccess {
  EncodedAccess(const RowEncoding &Encoding, const Nest::Access &Cell,
                const Nest::Context &Where);

  /// One that has no row may equal anything.
  SmallVector<std::optional<LinearRow>, 3> Subscripts;
  int64_t Size;
};

/// The constraints on a pair of instances, without their domains. Nothing if
/// one subscript alone shows that the accesses never meet.
std::optional<LinearSystem> meetingOf(const PairLayout &Layout,
                                      const EncodedAccess &First,
                                      const EncodedAccess &Second);

/// How many loops, from the outermost on, are around both.
unsigned sharedDepth(const Nest::Context &A, const Nest::Context &B);

/// \p Number, unless it is too large to be of use as a distance.
std::optional<int64_t> asDistance(const std::optional<Integer> &Number);

} // namespace fixopt

#endif
