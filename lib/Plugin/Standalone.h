// The pipeline in which only our passes optimise.
#ifndef FIXOPT_LIB_PLUGIN_STANDALONE_H
#define FIXOPT_LIB_PLUGIN_STANDALONE_H

#include "PipelineText.h"

#include "llvm/Passes/OptimizationLevel.h"

namespace fixopt {

void addStandalonePipeline(
    llvm::ModulePassManager &Passes, llvm::OptimizationLevel Level,
    llvm::ThinOrFullLTOPhase Phase = llvm::ThinOrFullLTOPhase::None);

/// Adds the part of this pipeline that prints as \p Name, if there is one.
bool parseStandalonePass(StringRef Name, InnerPasses &Inner,
                         llvm::FunctionPassManager &Passes);
bool parseStandalonePass(StringRef Name, InnerPasses &Inner,
                         llvm::ModulePassManager &Passes);

} // namespace fixopt

#endif
