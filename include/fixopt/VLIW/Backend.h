// All stages after instruction selection, and what they report.
#ifndef FIXOPT_VLIW_BACKEND_H
#define FIXOPT_VLIW_BACKEND_H

#include "fixopt/VLIW/Allocation.h"
#include "fixopt/VLIW/Scheduling.h"

namespace fixopt::vliw {

struct BackendOptions {
  AllocationOptions Allocation;
  bool Peepholes = true, Layout = true, Pipeline = true, AcrossBranches = true;
  unsigned Unroll = 2;
  /// Also find the shortest schedule of each small block.
  bool CompareExhaustive = false;
};

struct ProcedureStats {
  RegisterSet Registers;
  std::array<unsigned, 2> MostLive{};
  /// Stores to slots and loads from them, saves around calls included.
  unsigned Spills = 0, Reloads = 0;
  unsigned Moves = 0, Calls = 0, Words = 0, Unrolled = 0, Speculated = 0;
  std::vector<PipelinedLoop> Loops;
  unsigned SmallBlocks = 0, ListWords = 0, ShortestWords = 0;
};

/// Takes \p Code on to the stage \p Goal. Fails only if an allocation does not
/// pass its check. The result has an entry for each procedure.
Expected<std::vector<ProcedureStats>> compile(Program &Code, Stage Goal,
                                              const Machine &Target,
                                              const BackendOptions &Options);

/// One graph for each procedure of selected code.
void printInterferenceGraphs(const Program &Code, raw_ostream &OS);
/// One graph for each procedure of allocated code, with its blocks as clusters.
void printDependenceGraphs(const Program &Code, const Machine &Target,
                           raw_ostream &OS);

} // namespace fixopt::vliw

#endif
