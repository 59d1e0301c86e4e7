// The shape in which loop transformations want their loops.
#ifndef FIXOPT_LIB_TRANSFORM_LOOP_LOOPFORM_H
#define FIXOPT_LIB_TRANSFORM_LOOP_LOOPFORM_H

#include "fixopt/Analysis/Loop/NaturalLoop.h"

namespace fixopt {

/// Gives each loop a preheader and one latch, where its edges can be split.
/// After a change, the function's analyses have been invalidated.
bool normaliseLoops(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
                    const char *Pass);

/// Moves invariant work that is safe to do early into the preheaders.
bool hoistInvariants(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
                     const char *Pass);

} // namespace fixopt

#endif
