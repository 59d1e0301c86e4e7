// Machine integers until they overflow.
//
// Each algorithm is a template over its type of number, and computes through a
// Work. It first runs on int64_t. An overflow is noted in the Work, which then
// refuses further steps, so the algorithm winds up as if its budget had run
// out. Whatever it returns is thrown away, and it runs again on Integer.
#ifndef FIXOPT_LIB_PRESBURGER_ARITHMETIC_H
#define FIXOPT_LIB_PRESBURGER_ARITHMETIC_H

#include "fixopt/Presburger/LinearSystem.h"

#include <numeric>

namespace fixopt::presburger {

/// The budget of one computation, and its checked operations. INT64_MIN counts
/// as an overflow, so negation and division need no check. An operation that
/// overflows gives 1, which keeps divisors positive until the next step.
class Work {
public:
  explicit Work(Budget &Steps) : Steps(Steps) {}

  /// False if the computation must stop.
  [[nodiscard]] bool spend(uint64_t Cost) {
    return !Overflowed && Steps.spend(Cost);
  }
  uint64_t stepsLeft() const { return Steps.left(); }
  bool hasOverflowed() const { return Overflowed; }

  /// Calls \p Task with a Work that has at most \p Limit of the steps.
  template <typename Function> auto withShare(uint64_t Limit, Function Task) {
    return Steps.withShare(Limit, [&](Budget &Share) {
      Work Part(Share);
      auto Result = Task(Part);
      Overflowed |= Part.Overflowed;
      return Result;
    });
  }

  int64_t add(int64_t A, int64_t B) {
    int64_t Sum;
    bool Wrapped = __builtin_add_overflow(A, B, &Sum);
    return checked(Sum, Wrapped);
  }
  int64_t mul(int64_t A, int64_t B) {
    int64_t Product;
    bool Wrapped = __builtin_mul_overflow(A, B, &Product);
    return checked(Product, Wrapped);
  }
  void assign(int64_t &To, int64_t From) { To = checked(From, false); }
  void assign(int64_t &To, const Integer &From) {
    To = From > INT64_MIN && From <= INT64_MAX ? int64_t(From)
                                               : checked(0, true);
  }

  static Integer add(const Integer &A, const Integer &B) { return A + B; }
  static Integer mul(const Integer &A, const Integer &B) { return A * B; }
  // Assigning a plain number to an Integer would cut it down to an int.
  static void assign(Integer &To, int64_t From) { To = Integer(From); }
  static void assign(Integer &To, const Integer &From) { To = From; }

private:
  int64_t checked(int64_t Result, bool Wrapped) {
    if (LLVM_LIKELY(!Wrapped && Result != INT64_MIN))
      return Result;
    Overflowed = true;
    return 1;
  }

  Budget &Steps;
  bool Overflowed = false;
};

/// Stands in for a plain count of steps, and brings it up to date at its end.
class BorrowedSteps {
public:
  explicit BorrowedSteps(uint64_t &Count) : Count(Count), Steps(Count) {}
  BorrowedSteps(const BorrowedSteps &) = delete;
  ~BorrowedSteps() { Count = Steps.left(); }
  operator Budget &() { return Steps; }

private:
  uint64_t &Count;
  Budget Steps;
};

template <typename Number> struct NumberKind {
  using Type = Number;
};
template <typename Kind> using NumberOf = typename Kind::Type;

/// Calls \p Task with the NumberKind to use, and a Work.
template <typename Function> auto computeExactly(Budget &Steps, Function Task) {
  Work OnWords(Steps);
  auto Result = Task(NumberKind<int64_t>(), OnWords);
  if (OnWords.hasOverflowed()) {
    Work OnIntegers(Steps);
    Result = Task(NumberKind<Integer>(), OnIntegers);
  }
  return Result;
}

// What LLVM offers for Integer, for machine integers too.
inline int64_t abs(int64_t A) { return A < 0 ? -A : A; }
inline int64_t gcd(int64_t A, int64_t B) { return std::gcd(A, B); }
inline int64_t floorDiv(int64_t A, int64_t B) {
  return A / B - (A % B != 0 && (A < 0) != (B < 0));
}
/// Never negative; \p B must be positive.
inline int64_t mod(int64_t A, int64_t B) { return A % B + (A % B < 0 ? B : 0); }

template <typename Number> int sign(const Number &A) {
  return A > 0 ? 1 : A < 0 ? -1 : 0;
}

} // namespace fixopt::presburger

#endif
