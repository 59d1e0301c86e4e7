// What --stats-json writes.
#ifndef FIXOPT_TOOLS_VLIW_STATISTICS_H
#define FIXOPT_TOOLS_VLIW_STATISTICS_H

#include "fixopt/VLIW/Backend.h"
#include "fixopt/VLIW/Simulator.h"

namespace fixopt::vliw {

struct Statistics {
  static constexpr unsigned FormatVersion = 1;

  std::vector<ProcedureStats> Procedures;
  std::optional<RunResult> Run;

  void print(const Program &Code, const Machine &Target, raw_ostream &OS) const;
};

} // namespace fixopt::vliw

#endif
