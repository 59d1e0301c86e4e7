// fixopt-loop-nest, for a caller that may add functions to the module.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_NESTPASSES_H
#define FIXOPT_LIB_TRANSFORM_NEST_NESTPASSES_H

#include "fixopt/Transform/Passes.h"

namespace fixopt {

/// Appends to \p Outlined the new functions that \p F now calls. They still
/// have stack slots to promote.
Change optimizeAndOutlineNests(llvm::Function &F,
                               llvm::FunctionAnalysisManager &AM,
                               SmallVectorImpl<llvm::Function *> &Outlined);

} // namespace fixopt

#endif
