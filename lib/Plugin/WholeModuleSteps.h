// Interprocedural passes as steps that share one points-to analysis. To the
// instrumentation, each step is the pass of the same name.
#ifndef FIXOPT_LIB_PLUGIN_WHOLEMODULESTEPS_H
#define FIXOPT_LIB_PLUGIN_WHOLEMODULESTEPS_H

#include "fixopt/Transform/Interprocedural.h"

#include "llvm/Pass.h"

namespace fixopt {

inline bool isLinkedLater(llvm::ThinOrFullLTOPhase Phase) {
  return Phase == llvm::ThinOrFullLTOPhase::ThinLTOPreLink ||
         Phase == llvm::ThinOrFullLTOPhase::FullLTOPreLink;
}

class WholeModuleSteps {
public:
  static constexpr const char *Name = "fixopt-whole-module";

  WholeModuleSteps(llvm::Module &M, llvm::ModuleAnalysisManager &AM);

  /// See Outlining.h.
  void specializeNests();
  /// Also inlines what has become direct.
  bool devirtualize();
  void annotateAliases();
  /// Heap-to-stack and intervals. No step may follow. Where \p LLVMFollows,
  /// what a function shows by itself is left to LLVM.
  void applyFacts(bool LLVMFollows, llvm::ThinOrFullLTOPhase Phase);
  /// Runs \p Passes on the functions in which the steps have opened up
  /// something.
  void simplifyGainers(llvm::FunctionPassManager &Passes);
  llvm::PreservedAnalyses preserved() const {
    return HasChanged ? llvm::PreservedAnalyses::none()
                      : llvm::PreservedAnalyses::all();
  }

private:
  template <class Pass> bool step(function_ref<void(ChangedFunctions &)> Work);
  const PointerFacts &facts() {
    return Facts ? *Facts : Facts.emplace(M, chosenPointsTo());
  }

  llvm::Module &M;
  llvm::ModuleAnalysisManager &AM;
  llvm::FunctionAnalysisManager &Functions;
  std::optional<PointerFacts> Facts;
  ChangedFunctions Gainers;
  bool HasChanged = false;
};

} // namespace fixopt

#endif
