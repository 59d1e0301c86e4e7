// Makes the lines of a function's instructions fit the text that is shown.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_LINES_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_LINES_H

#include "fixopt/Support/LLVM.h"

namespace llvm {
class AsmParserContext;
class Function;
class Module;
} // namespace llvm

namespace fixopt::explore {

/// Replaces the debug information by the lines of the IR file \p Path itself.
void attachOwnLines(llvm::Module &M, StringRef Path,
                    const llvm::AsmParserContext &Places);

/// Gives inlined code the line of its call, and included code none.
void keepOwnLines(llvm::Function &F);

} // namespace fixopt::explore

#endif
