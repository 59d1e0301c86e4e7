// From a file of any kind to machine IR.
#ifndef FIXOPT_TOOLS_VLIW_INPUT_H
#define FIXOPT_TOOLS_VLIW_INPUT_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

struct InputOptions {
  /// Whether fixopt<O2> runs. Unless said, it does for C and not for IR.
  std::optional<bool> Optimize;
  std::vector<std::string> ClangArguments;
};

/// C by its name; bitcode, assembly and IR by their contents.
Expected<Program> readProgram(StringRef Path, const Machine &Target,
                              const InputOptions &Options);

} // namespace fixopt::vliw

#endif
