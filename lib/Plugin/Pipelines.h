// Which passes run in each mode, and in what order.
#ifndef FIXOPT_LIB_PLUGIN_PIPELINES_H
#define FIXOPT_LIB_PLUGIN_PIPELINES_H

#include "llvm/IR/PassManager.h"
#include "llvm/Passes/OptimizationLevel.h"

namespace fixopt {

/// Only our passes, after the lowering that a language needs.
void addStandalonePipeline(llvm::ModulePassManager &Passes,
                           llvm::OptimizationLevel Level);

/// Boost mode: after LLVM's inliner and simplification, before its loop passes.
void addBoostAfterInlining(llvm::ModulePassManager &Passes,
                           llvm::OptimizationLevel Level);

} // namespace fixopt

#endif
