// The part of fixopt-cse that forwards whole blocks of memory.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_COPYFORWARDING_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_COPYFORWARDING_H

#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Where a local is filled with known bytes and then copied, writes those bytes
/// straight to the destination. Says whether anything has changed.
bool forwardCopies(llvm::Function &F, llvm::FunctionAnalysisManager &AM);

} // namespace fixopt

#endif
