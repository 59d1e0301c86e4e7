// The pipeline in which only our passes optimise.
#ifndef FIXOPT_LIB_PLUGIN_STANDALONE_H
#define FIXOPT_LIB_PLUGIN_STANDALONE_H

#include "llvm/IR/PassManager.h"
#include "llvm/Pass.h"
#include "llvm/Passes/OptimizationLevel.h"

namespace fixopt {

void addStandalonePipeline(
    llvm::ModulePassManager &Passes, llvm::OptimizationLevel Level,
    llvm::ThinOrFullLTOPhase Phase = llvm::ThinOrFullLTOPhase::None);

} // namespace fixopt

#endif
