// What a loop's metadata asks of the nest passes.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_LOOPPROPERTIES_H
#define FIXOPT_LIB_ANALYSIS_NEST_LOOPPROPERTIES_H

#include "fixopt/Analysis/Loop/NaturalLoop.h"

namespace fixopt {

enum class LoopRequest {
  None,
  /// From -O1 or -fno-unroll-loops: anything but unrolling.
  NoUnrolling,
  /// LLVM's vectoriser has made this loop.
  Finished,
  /// The programmer has said what is to become of it.
  Pragma
};

[[nodiscard]] LoopRequest requestOf(const NaturalLoop &Loop);

} // namespace fixopt

#endif
