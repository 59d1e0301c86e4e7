// Attributes that follow from a function's body.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_ATTRIBUTES_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_ATTRIBUTES_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

namespace fixopt {

/// Adds nounwind, willreturn, norecurse, memory effects and captures(none),
/// from the attributes that its callees have so far.
bool inferAttributes(const ControlFlow &Flow);

} // namespace fixopt

#endif
