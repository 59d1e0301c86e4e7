// Optimisation remarks. They cost almost nothing unless somebody listens.
#ifndef FIXOPT_ANALYSIS_REMARKS_H
#define FIXOPT_ANALYSIS_REMARKS_H

#include "fixopt/Support/LLVM.h"

namespace llvm {
class Instruction;
} // namespace llvm

namespace fixopt {

bool wantsRemarks(const llvm::Instruction &At);
/// \p Pass must outlive the compilation, as a literal does.
void remarkApplied(const char *Pass, StringRef Kind,
                   const llvm::Instruction &At, const Twine &Message);
void remarkMissed(const char *Pass, StringRef Kind, const llvm::Instruction &At,
                  const Twine &Message);

} // namespace fixopt

#endif
