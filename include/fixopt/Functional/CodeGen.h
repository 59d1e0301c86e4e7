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

/// To be called last. Tail calls are `musttail` so that passes respect them,
/// but LLVM 22 for x86-64 then loses the arguments that go on the stack. In the
/// tailcc convention a plain `tail` is guaranteed too, and is compiled rightly.
void finishTailCalls(llvm::Module &M);

} // namespace fixopt::ml

#endif
