// fixopt for programs that link it instead of loading FixOpt.so.
#ifndef FIXOPT_PLUGIN_PLUGIN_H
#define FIXOPT_PLUGIN_PLUGIN_H

#include "fixopt/Support/LLVM.h"

namespace llvm {
template <typename IRUnitT, typename... ExtraArgTs> class AnalysisManager;
class Module;
class PassBuilder;
class PassInstrumentationCallbacks;
class TargetMachine;
} // namespace llvm

namespace fixopt {

/// Registers every pass, printer and analysis, and the hooks of both modes.
void registerPlugin(llvm::PassBuilder &Builder);

/// Calls \p Use with LLVM's analyses and ours. \p Target may be null.
void withAnalyses(
    llvm::TargetMachine *Target,
    llvm::function_ref<void(llvm::AnalysisManager<llvm::Module> &)> Use);

/// Runs \p Pipeline, which is written as for opt, under the eyes of \p
/// Watchers. They serve for one run only.
Error runPipeline(llvm::Module &M, llvm::TargetMachine *Target,
                  StringRef Pipeline,
                  llvm::PassInstrumentationCallbacks &Watchers);

/// Runs fixopt<O2>. \p Target may be null.
void optimizeStandalone(llvm::Module &M, llvm::TargetMachine *Target);

} // namespace fixopt

#endif
