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
  uint64_t left() const { return Left; }

  /// Calls \p Task with a budget of at most \p Limit of these steps, and pays
  /// for what it took. A task that exhausts its share leaves the rest usable.
  template <typename Function> auto withShare(uint64_t Limit, Function Task) {
    uint64_t Granted = Limit < Left ? Limit : Left;
    Budget Share(Granted);
    auto Result = Task(Share);
    Left -= Granted - Share.Left;
    Exhausted |= Share.Exhausted && Left == 0;
    return Result;
  }

private:
  uint64_t Left;
  bool Exhausted = false;
};

} // namespace fixopt

#endif
