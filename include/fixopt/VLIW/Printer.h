// print<fixopt-vliw>.
#ifndef FIXOPT_VLIW_PRINTER_H
#define FIXOPT_VLIW_PRINTER_H

#include "fixopt/Analysis/Report.h"
#include "fixopt/VLIW/Machine.h"

namespace fixopt::vliw {

/// The schedule of each function, as a report with a section for each block
/// and a row for each word. A fact is "unit: operation". Leaves \p M as it is.
Expected<std::vector<Report>> reportSchedules(llvm::Module &M,
                                              llvm::ModuleAnalysisManager &AM,
                                              const Machine &Target);

/// For the machine -fixopt-vliw-machine: assembly, or with -fixopt-format=json
/// or dot, the reports.
Error printModule(llvm::Module &M, llvm::ModuleAnalysisManager &AM,
                  raw_ostream &OS);

} // namespace fixopt::vliw

#endif
