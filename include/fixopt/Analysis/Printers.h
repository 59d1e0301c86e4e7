// The functions that fill in each printer's report.
#ifndef FIXOPT_ANALYSIS_PRINTERS_H
#define FIXOPT_ANALYSIS_PRINTERS_H

#include "fixopt/Analysis/Report.h"

namespace fixopt {

#define FUNCTION_PRINTER(NAME, FUNCTION)                                       \
  void FUNCTION(llvm::Function &, llvm::FunctionAnalysisManager &, Report &);
#define MODULE_PRINTER(NAME, FUNCTION)                                         \
  void FUNCTION(llvm::Module &, llvm::ModuleAnalysisManager &, Report &);
#include "fixopt/Analysis/Printers.def"

/// Whether a table of so many cells is within the budget of \p Out. If it is
/// not, \p Out says so.
bool fitsDenseBudget(uint64_t Cells, Report &Out);

} // namespace fixopt

#endif
