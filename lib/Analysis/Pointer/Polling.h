// Loops that wait for a flag which a signal handler or another thread sets.
//
// Without volatile or atomic that is a data race. But it is common, and works
// as long as the compiler fears that the loop's own stores may change the flag.
// Better alias facts would hoist the load, and the loop would never end.
#ifndef FIXOPT_LIB_ANALYSIS_POINTER_POLLING_H
#define FIXOPT_LIB_ANALYSIS_POINTER_POLLING_H

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"

namespace fixopt {

/// Whether some loop has an exit that depends on nothing that changes, except
/// for memory that code elsewhere can reach. Or whether one tests a variable
/// that a handler, a thread or another file may assign.
[[nodiscard]] bool pollsSharedMemory(const ControlFlow &Flow,
                                     const PointsTo &Facts);

} // namespace fixopt

#endif
