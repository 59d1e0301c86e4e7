// The pipeline in which only our passes optimise.
#ifndef FIXOPT_LIB_PLUGIN_STANDALONE_H
#define FIXOPT_LIB_PLUGIN_STANDALONE_H

#include "llvm/IR/PassManager.h"
#include "llvm/Passes/OptimizationLevel.h"

namespace fixopt {

void addStandalonePipeline(llvm::ModulePassManager &Passes,
                           llvm::OptimizationLevel Level);

} // namespace fixopt

#endif
