#include "Target.h"

#include "Script.h"

using namespace fixopt;

static Error consume(TextFile &File) {
  constexpr uint64_t Steps = 2000;
  return smtlib::runScript(File, {presburger::Engine::Automatic, Steps, false},
                           llvm::nulls(), llvm::nulls());
}
