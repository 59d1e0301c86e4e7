// Run-time assertions that end the program with a message.
#ifndef FIXOPT_LIB_TRANSFORM_CHECKING_ASSERTIONS_H
#define FIXOPT_LIB_TRANSFORM_CHECKING_ASSERTIONS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

/// A place just after \p V has been computed, or null if there is none.
llvm::Instruction *positionAfter(llvm::Value &V);

/// Adds a call that reports \p Claim, with its place, unless \p Holds.
void insertAssertion(llvm::IRBuilderBase &Builder, llvm::Value *Holds,
                     const Twine &Claim);

} // namespace fixopt

#endif
