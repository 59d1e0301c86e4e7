// From a core program to optimised IR, and on to an executable.
#ifndef FIXOPT_TOOLS_ML_NATIVE_H
#define FIXOPT_TOOLS_ML_NATIVE_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

struct NativeOptions {
  StringRef SourceName;
  bool Optimize;
  bool RunPasses;
  bool CountAllocations;
};

Error printLLVM(const Program &P, const NativeOptions &Options,
                raw_ostream &OS);
/// An earlier file at \p Path is replaced only by a complete executable.
Error buildExecutable(const Program &P, const NativeOptions &Options,
                      StringRef Path);

} // namespace fixopt::ml

#endif
