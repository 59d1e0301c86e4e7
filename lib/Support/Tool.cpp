#include "fixopt/Support/Tool.h"

#include "llvm/Config/llvm-config.h"

using namespace llvm;

namespace fixopt {

const char *version() { return FIXOPT_VERSION; }

void printVersion(raw_ostream &OS) {
  OS << "fixopt " << version() << " (LLVM " LLVM_VERSION_STRING ")\n";
}

void releaseOptionName(StringRef Name) {
  if (cl::Option *Theirs = cl::getRegisteredOptions().lookup(Name))
    Theirs->removeArgument();
}

void parseToolOptions(int Argc, const char *const *Argv,
                      cl::OptionCategory &Category, StringRef Overview) {
  cl::HideUnrelatedOptions(Category);
  cl::SetVersionPrinter(printVersion);
  cl::ParseCommandLineOptions(Argc, Argv, Overview);
}

int finishTool(Error Outcome) {
  outs().flush();
  if (std::error_code Failure = outs().error()) {
    outs().clear_error();
    Outcome = joinErrors(
        std::move(Outcome),
        createStringError("error: cannot write output: " + Failure.message()));
  }
  if (!Outcome)
    return 0;
  errs() << toString(std::move(Outcome)) << '\n';
  return 1;
}

} // namespace fixopt
