// Programs from text, and what they do.
#ifndef FIXOPT_TEST_FUNCTIONAL_PROGRAMS_H
#define FIXOPT_TEST_FUNCTIONAL_PROGRAMS_H

#include "fixopt/Functional/Frontend.h"
#include "fixopt/Functional/Interpreter.h"

namespace fixopt::ml {

inline std::unique_ptr<Program> compile(StringRef Source, bool ByNeed = false) {
  llvm::ExitOnError Require(Source.str() + "\n");
  return Require(
      translate(Require(TextFile::decode("test.ml", Source)), ByNeed));
}

/// The output, and after a '!' the exception.
inline std::string behaviour(const Program &P, const RunOptions &Options = {}) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  if (std::optional<std::string> Exception = interpret(P, OS, Options))
    OS << '!' << *Exception;
  return Text;
}

} // namespace fixopt::ml

#endif
