// Reads the formats of printf and its kin.
#ifndef FIXOPT_LIB_ANALYSIS_POINTER_FORMATS_H
#define FIXOPT_LIB_ANALYSIS_POINTER_FORMATS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/InstrTypes.h"

namespace fixopt {

/// Whether the argument \p Format of \p Call is a constant format that does
/// nothing with the pointers after it but print the strings that they lead to.
[[nodiscard]] bool onlyPrintsStrings(const llvm::CallBase &Call,
                                     unsigned Format);

} // namespace fixopt

#endif
