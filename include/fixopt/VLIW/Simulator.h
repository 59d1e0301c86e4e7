// Runs scheduled code cycle by cycle.
//
// A word reads its registers and memory before it changes any. A result can be
// read once its latency has passed; to read it sooner, or to overtake it with
// another write, is a hazard. Jumps and stores take effect after their word.
#ifndef FIXOPT_VLIW_SIMULATOR_H
#define FIXOPT_VLIW_SIMULATOR_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

struct RunOptions {
  uint64_t MaxCycles = UINT64_MAX;
  /// With the program's name first.
  std::vector<std::string> Arguments;
};

struct RunResult {
  int ExitStatus = 0;
  uint64_t Cycles = 0, Operations = 0, LibraryCalls = 0;
};

Expected<RunResult> simulate(const Program &Code, const Machine &Target,
                             const RunOptions &Options, raw_ostream &Out,
                             raw_ostream &Err);

} // namespace fixopt::vliw

#endif
