// A stack slot has one address for all the objects of an allocation site. Some
// promises in the IR hold only while each object has its own.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_ADDRESSREUSE_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_ADDRESSREUSE_H

#include "fixopt/Analysis/Interprocedural/CallGraph.h"

namespace fixopt {

class AddressReuse {
public:
  /// With \p IsLinkedLater, other modules may still inline from this one.
  AddressReuse(const CallGraph &Graph, const PointsTo &Facts,
               bool IsLinkedLater);

  /// Why the objects of \p Allocation cannot share an address, or empty.
  StringRef obstacleTo(const llvm::CallBase &Allocation) const;

private:
  const CallGraph &Graph;
  const PointsTo &Facts;
  /// Functions that inlining may put into a loop that is marked parallel.
  BitVector MayRunInParallel;
  BitVector InvariantObjects;
};

} // namespace fixopt

#endif
