// The text of the passes that exist only inside our pipelines. Each prints a
// name that is parsed back into the same pass, so that the output of
// -print-pipeline-passes can be edited and given to -passes=.
#ifndef FIXOPT_LIB_PLUGIN_PIPELINETEXT_H
#define FIXOPT_LIB_PLUGIN_PIPELINETEXT_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/PassManager.h"
#include "llvm/Pass.h"

namespace fixopt {

/// Gives the name in -passes= of a pass's class.
using PassNamer = function_ref<StringRef(StringRef)>;

/// The function passes in brackets after a name, if it has brackets.
using InnerPasses = std::optional<llvm::FunctionPassManager>;

inline void printWithInner(raw_ostream &OS, StringRef Name,
                           llvm::FunctionPassManager &Inner, PassNamer Namer) {
  OS << Name << '(';
  Inner.printPipeline(OS, Namer);
  OS << ')';
}

/// As LLVM names its own pipelines for these phases.
inline constexpr std::pair<llvm::ThinOrFullLTOPhase, StringRef> PhaseNames[] = {
    {llvm::ThinOrFullLTOPhase::None, ""},
    {llvm::ThinOrFullLTOPhase::ThinLTOPreLink, "<thinlto-pre-link>"},
    {llvm::ThinOrFullLTOPhase::ThinLTOPostLink, "<thinlto>"},
    {llvm::ThinOrFullLTOPhase::FullLTOPreLink, "<lto-pre-link>"},
    {llvm::ThinOrFullLTOPhase::FullLTOPostLink, "<lto>"}};

inline std::string withPhase(StringRef Name, llvm::ThinOrFullLTOPhase Phase) {
  for (auto [Known, Parameter] : PhaseNames)
    if (Known == Phase)
      return (Name + Parameter).str();
  llvm_unreachable("every phase has a name");
}

/// The phase for which withPhase(\p Name) gives \p Text, if there is one.
inline std::optional<llvm::ThinOrFullLTOPhase> phaseIn(StringRef Text,
                                                       StringRef Name) {
  if (Text.consume_front(Name))
    for (auto [Phase, Parameter] : PhaseNames)
      if (Text == Parameter)
        return Phase;
  return std::nullopt;
}

} // namespace fixopt

#endif
