// The difference between two listings.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_DIFF_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_DIFF_H

#include "fixopt/Support/LLVM.h"

#include <vector>

namespace fixopt::explore {

struct Edit {
  /// ' ' for a common line, '-', '+', or '@' where common lines are left out.
  char Kind;
  /// In the old listing for '-', and otherwise in the new one.
  unsigned Index;
};

/// Empty if the listings are equal. Lines that occur once in each are matched
/// first; in SSA form that is nearly all, and it takes n log n steps.
std::vector<Edit> difference(ArrayRef<StringRef> Old, ArrayRef<StringRef> New);

} // namespace fixopt::explore

#endif
