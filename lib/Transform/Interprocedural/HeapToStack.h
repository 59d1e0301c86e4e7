// Heap-to-stack, for a pipeline that knows what follows it.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_HEAPTOSTACK_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_HEAPTOSTACK_H

#include "StackCandidates.h"
#include "fixopt/Transform/Interprocedural.h"

namespace fixopt {

void applyStackPlan(const StackPlan &Plan, ChangedFunctions &Changed);

} // namespace fixopt

#endif
