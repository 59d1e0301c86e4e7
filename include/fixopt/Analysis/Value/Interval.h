// Intervals of machine integers of up to 64 bits, signed and unsigned at once.
//
// A value is one range of non-negative numbers and one of negative numbers.
// That says exactly as much as a signed and an unsigned interval together, and
// within each range the two orders agree.
#ifndef FIXOPT_ANALYSIS_VALUE_INTERVAL_H
#define FIXOPT_ANALYSIS_VALUE_INTERVAL_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/InstrTypes.h"

namespace fixopt {

/// Holds every signed and unsigned 64-bit number, and their sums.
__extension__ using Wide = __int128;

class Interval {
public:
  struct Range {
    Wide Low, High;
  };
  static constexpr unsigned MaxWidth = 64;

  /// The empty set.
  Interval() = default;
  static Interval full(unsigned Width);
  static Interval of(const llvm::APInt &Number);
  /// The numbers from \p Low to \p High, modulo 2^Width.
  static Interval wrapped(unsigned Width, Wide Low, Wide High);
  /// Those of them that the signed, or unsigned, type can hold.
  static Interval clamped(unsigned Width, bool IsSigned, Wide Low, Wide High);
  static Range limits(unsigned Width, bool IsSigned);

  bool isEmpty() const { return Width == 0; }
  /// Zero for the empty set.
  unsigned width() const { return Width; }
  /// The one or two ranges, in ascending order.
  SmallVector<Range, 2> ranges(bool IsSigned) const;
  /// Not for the empty set.
  Range bounds(bool IsSigned) const;
  bool isNonNegative() const {
    return !isEmpty() && Halves[Negative].isEmpty();
  }
  bool isFull() const { return !isEmpty() && contains(full(Width)); }
  std::optional<llvm::APInt> single() const;

  bool contains(const Interval &Other) const;
  Interval unite(const Interval &Other) const;
  Interval intersect(const Interval &Other) const;
  bool operator==(const Interval &Other) const {
    return contains(Other) && Other.contains(*this);
  }

  /// As in "[0, 41]", "[1, max]" or "[-9, -1] or [5, 5]".
  std::string toString() const;

private:
  friend class IntervalLattice;
  struct Half {
    int64_t Low = 1, High = 0;
    bool isEmpty() const { return Low > High; }
  };
  enum { NonNegative, Negative };
  Half extremes(unsigned Side) const;
  void normalise();

  std::array<Half, 2> Halves;
  uint8_t Width = 0;
};

/// Widening moves a bound that grows to the next threshold, or to the end of
/// its range. Narrowing improves only the bounds that lie on one of those.
class IntervalLattice {
public:
  using Value = Interval;

  explicit IntervalLattice(ArrayRef<int64_t> Thresholds = {})
      : Thresholds(Thresholds) {}
  Value bottom() const { return {}; }
  bool leq(const Value &A, const Value &B) const { return B.contains(A); }
  bool join(Value &Into, const Value &Other) const;
  bool widen(Value &Into, const Value &Other) const;
  bool narrow(Value &Into, const Value &Lower) const;

private:
  SmallVector<int64_t, 0> Thresholds;
};

/// Which overflows give poison.
struct NoWrap {
  bool Signed = false, Unsigned = false;
};

/// The operations leave out the results that are poison or undefined behaviour.
Interval applyBinary(llvm::Instruction::BinaryOps Opcode, const Interval &A,
                     const Interval &B, NoWrap Flags = {});
Interval applyCast(llvm::Instruction::CastOps Opcode, const Interval &A,
                   unsigned Width);
/// Minimum, maximum, absolute value, saturating arithmetic and bit counts. For
/// any other intrinsic there is no answer. Unary ones ignore \p B.
std::optional<Interval> applyIntrinsic(llvm::Intrinsic::ID Id,
                                       const Interval &A, const Interval &B);
/// The numbers of \p A that compare so with some number of \p B.
Interval refineInterval(const Interval &A, llvm::CmpInst::Predicate Predicate,
                        const Interval &B);
Interval applyComparison(llvm::CmpInst::Predicate Predicate, const Interval &A,
                         const Interval &B);
/// Which overflows cannot happen in an addition, subtraction, product or shift.
NoWrap provenNoWrap(llvm::Instruction::BinaryOps Opcode, const Interval &A,
                    const Interval &B);

} // namespace fixopt

#endif
