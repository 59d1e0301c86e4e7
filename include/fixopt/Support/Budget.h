#ifndef FIXOPT_SUPPORT_BUDGET_H
#define FIXOPT_SUPPORT_BUDGET_H

#include <cstdint>

namespace fixopt {

/// Steps of work that an analysis may still do.
class Budget {
public:
  explicit Budget(uint64_t Steps) : Left(Steps) {}
  /// False once the steps have run out.
  bool spend(uint64_t Steps = 1) {
    Exhausted |= Steps > Left;
    Left = Exhausted ? 0 : Left - Steps;
    return !Exhausted;
  }
  bool isExhausted() const { return Exhausted; }

private:
  uint64_t Left;
  bool Exhausted = false;
};

} // namespace fixopt

#endif
