// Work, counted in steps.
#ifndef FIXOPT_LIB_PRESBURGER_BUDGET_H
#define FIXOPT_LIB_PRESBURGER_BUDGET_H

#include <cstdint>

namespace fixopt::presburger {

/// Takes \p Cost from \p Steps. False, and nothing is left, if it is too much.
[[nodiscard]] inline bool spend(uint64_t &Steps, uint64_t Cost) {
  bool Enough = Cost <= Steps;
  Steps = Enough ? Steps - Cost : 0;
  return Enough;
}

} // namespace fixopt::presburger

#endif
