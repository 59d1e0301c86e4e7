// From the core language to LLVM IR.
#ifndef FIXOPT_FUNCTIONAL_CODEGEN_H
#define FIXOPT_FUNCTIONAL_CODEGEN_H

#include "fixopt/Functional/Core.h"

namespace llvm {
class Module;
} // namespace llvm

namespace fixopt::ml {

struct CodeGenOptions {
  bool UnboxTuples = true;
  /// Makes the program report what it allocated when it ends.
  bool CountAllocations = false;
};

/// Adds the program to \p M, as the function fixopt_ml_main. It needs the
/// run-time support. \p P must be free of dead code.
void generateCode(const Program &P, llvm::Module &M,
                  const CodeGenOptions &Options);

} // namespace fixopt::ml

#endif
