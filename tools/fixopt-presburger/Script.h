// Runs the commands of an SMT-LIB script.
#ifndef FIXOPT_TOOLS_PRESBURGER_SCRIPT_H
#define FIXOPT_TOOLS_PRESBURGER_SCRIPT_H

#include "fixopt/Presburger/Formula.h"
#include "fixopt/Support/TextFile.h"

namespace fixopt::smtlib {

struct ScriptOptions {
  presburger::Engine Using;
  /// For each question.
  uint64_t Steps;
  bool PrintSteps;
};

/// Answers go to \p Out and notes to \p Notes. Stops at the first error.
Error runScript(const TextFile &File, const ScriptOptions &Options,
                raw_ostream &Out, raw_ostream &Notes);

} // namespace fixopt::smtlib

#endif
