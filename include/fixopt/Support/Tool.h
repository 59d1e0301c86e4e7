// What every command does alike.
#ifndef FIXOPT_SUPPORT_TOOL_H
#define FIXOPT_SUPPORT_TOOL_H

#include "fixopt/Support/LLVM.h"
#include "llvm/Support/CommandLine.h"

namespace fixopt {

const char *version();
void printVersion(raw_ostream &OS);

/// Takes a name such as "stats" away from LLVM's own option, so that the
/// command can declare one of that name afterwards.
void releaseOptionName(StringRef Name);

/// Parses the command line. --help lists only the options in \p Category.
void parseToolOptions(int Argc, const char *const *Argv,
                      llvm::cl::OptionCategory &Category, StringRef Overview);

/// Reports \p Outcome, or a failure to write standard output, and returns the
/// exit status.
int finishTool(Error Outcome);

} // namespace fixopt

#endif
