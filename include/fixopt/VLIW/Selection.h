// Instruction selection: from LLVM IR to machine IR in SSA form.
#ifndef FIXOPT_VLIW_SELECTION_H
#define FIXOPT_VLIW_SELECTION_H

#include "fixopt/VLIW/MachineIR.h"

namespace llvm {
class Module;
template <typename IRUnitT, typename... ExtraArgTs> class AnalysisManager;
} // namespace llvm

namespace fixopt::vliw {

/// Leaves \p M as it is. \p AM must know our analyses.
Expected<Program> selectInstructions(llvm::Module &M,
                                     llvm::AnalysisManager<llvm::Module> &AM,
                                     const Machine &Target);

} // namespace fixopt::vliw

#endif
