// The steps that boost mode adds to LLVM's pipeline.
#ifndef FIXOPT_LIB_PLUGIN_BOOST_H
#define FIXOPT_LIB_PLUGIN_BOOST_H

#include "PipelineText.h"

#include "llvm/Analysis/CGSCCPassManager.h"
#include "llvm/Passes/OptimizationLevel.h"

namespace fixopt {

/// Before LLVM's inliner: makes calls direct, so that it can inline them.
void addBoostBeforeInlining(llvm::ModulePassManager &Passes,
                            llvm::OptimizationLevel Level);

/// When a function's calls are inlined, but its loops still as they were
/// written. \p SoFar is the start of the simplification that LLVM is about to
/// add to \p Passes. Only a pass over the call graph may add functions, so that
/// start moves to \p Passes now, and our passes follow it there.
void addBoostAfterFunctionInlining(llvm::CGSCCPassManager &Passes,
                                   llvm::FunctionPassManager &SoFar);

/// After the inliner: shares one points-to analysis between our interprocedural
/// passes, and lets LLVM simplify once more the functions in which they gained.
void addBoostAfterInlining(llvm::ModulePassManager &Passes,
                           llvm::OptimizationLevel Level,
                           llvm::ThinOrFullLTOPhase Phase,
                           llvm::FunctionPassManager Simplification);

/// Adds the step that prints as \p Name, if there is one.
bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    llvm::FunctionPassManager &Passes);
bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    llvm::CGSCCPassManager &Passes);
bool parseBoostPass(StringRef Name, InnerPasses &Inner,
                    llvm::ModulePassManager &Passes);

} // namespace fixopt

#endif
