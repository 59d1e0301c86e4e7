// What the nest optimiser can show of its work.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_PRINTERS_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_PRINTERS_H

#include "fixopt/Analysis/Report.h"
#include "fixopt/Transform/Passes.h"

namespace fixopt {

#define FUNCTION_PRINTER(NAME, FUNCTION)                                       \
  void FUNCTION(llvm::Function &, llvm::FunctionAnalysisManager &, Report &);
#define MODULE_PRINTER(NAME, FUNCTION)                                         \
  void FUNCTION(llvm::Module &, llvm::ModuleAnalysisManager &, Report &);
#include "Printers.def"

/// For tests of print<fixopt-schedule>. It writes that C to the file that
/// -fixopt-printed-file names, and makes the program call it for each nest.
struct CallPrintedPass : ModuleTransform<CallPrintedPass> {
  static constexpr const char *Name = "fixopt-call-printed";
  static bool transform(llvm::Module &, llvm::ModuleAnalysisManager &);
};

} // namespace fixopt

#endif
