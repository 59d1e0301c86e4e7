// The rewrites of fixopt-simplify-cfg that trade code for branches.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_BRANCHREMOVAL_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_BRANCHREMOVAL_H

#include "llvm/IR/BasicBlock.h"

namespace fixopt {

/// Sends each predecessor that decides the block's branch straight to the
/// target.
bool threadJumps(llvm::BasicBlock &Block);

/// Copies a block that only assembles and returns the result, for each
/// predecessor that gets that result from a call.
bool duplicateReturn(llvm::BasicBlock &Block);

/// Turns a branch round one or two very short arms into selects.
bool convertToSelects(llvm::BasicBlock &Block);

} // namespace fixopt

#endif
