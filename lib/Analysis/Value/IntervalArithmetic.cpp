// Operations on intervals. Each works on pairs of ranges of one sign, in exact
// arithmetic, and then wraps or clamps. All are monotone.
#include "fixopt/Analysis/Value/Interval.h"

#include "llvm/IR/Instructions.h"
#include "llvm/IR/Intrinsics.h"
#include "llvm/Support/KnownBits.h"

using namespace llvm;

namespace fixopt {

using Range = Interval::Range;

template <class Operation>
static Interval uniteOverPairs(const Interval &A, const Interval &B,
                               bool IsSigned, Operation Apply) {
  Interval Result;
  for (Range X : A.ranges(IsSigned))
    for (Range Y : B.ranges(IsSigned))
      Result = Result.unite(Apply(X, Y));
  return Result;
}

/// For an operation that is monotone in each operand.
template <class Operation>
static Range corners(Range X, Range Y, Operation Apply) {
  auto [Low, High] = std::minmax({Apply(X.Low, Y.Low), Apply(X.Low, Y.High),
                                  Apply(X.High, Y.Low), Apply(X.High, Y.High)});
  return {Low, High};
}

/// Only unsigned products can overflow, and they are then far out of range.
static Wide saturatingProduct(Wide X, Wide Y) {
  Wide Product;
  return __builtin_mul_overflow(X, Y, &Product) ? Wide(1) << 126 : Product;
}

/// The results of an operation that can overflow, before it does.
static SmallVector<Range, 4> exactResults(Instruction::BinaryOps Opcode,
                                          const Interval &A, const Interval &B,
                                          bool IsSigned) {
  assert(is_contained({Instruction::Add, Instruction::Sub, Instruction::Mul,
                       Instruction::Shl},
                      Opcode) &&
         "no other operation overflows");
  assert((B.isEmpty() || A.isEmpty() || A.width() == B.width()) &&
         "both operands are of one type");
  SmallVector<Range, 4> Results;
  for (Range X : A.ranges(IsSigned))
    for (Range Y : B.ranges(IsSigned && Opcode != Instruction::Shl))
      if (Opcode == Instruction::Add)
        Results.push_back({X.Low + Y.Low, X.High + Y.High});
      else if (Opcode == Instruction::Sub)
        Results.push_back({X.Low - Y.High, X.High - Y.Low});
      else if (Opcode == Instruction::Mul)
        Results.push_back(corners(X, Y, saturatingProduct));
      else
        Results.push_back(corners(X, {Wide(1) << Y.Low, Wide(1) << Y.High},
                                  saturatingProduct));
  return Results;
}

static Interval overflowing(Instruction::BinaryOps Opcode, const Interval &A,
                            const Interval &B, NoWrap Flags) {
  Interval Result;
  for (Range R : exactResults(Opcode, A, B, /*IsSigned=*/true))
    Result = Result.unite(
        Flags.Signed ? Interval::clamped(A.width(), true, R.Low, R.High)
                     : Interval::wrapped(A.width(), R.Low, R.High));
  if (!Flags.Unsigned)
    return Result;
  Interval Unsigned;
  for (Range R : exactResults(Opcode, A, B, /*IsSigned=*/false))
    Unsigned =
        Unsigned.unite(Interval::clamped(A.width(), false, R.Low, R.High));
  return Result.intersect(Unsigned);
}

static Interval validShifts(const Interval &Amount) {
  return Amount.intersect(
      Interval::clamped(Amount.width(), false, 0, Amount.width() - 1));
}

NoWrap provenNoWrap(Instruction::BinaryOps Opcode, const Interval &A,
                    const Interval &B) {
  if (A.isEmpty() || B.isEmpty())
    return {};
  auto Fits = [&](bool IsSigned) {
    Range Limits = Interval::limits(A.width(), IsSigned);
    return all_of(
        exactResults(Opcode, A, Opcode == Instruction::Shl ? validShifts(B) : B,
                     IsSigned),
        [&](Range R) { return Limits.Low <= R.Low && R.High <= Limits.High; });
  };
  return {Fits(true), Fits(false)};
}

static Range negated(Range R) { return {-R.High, -R.Low}; }

static Range remainders(Range X, Range Y) {
  if (X.High < Y.Low)
    return X;
  if (Y.Low == Y.High && X.Low / Y.Low == X.High / Y.Low)
    return {X.Low % Y.Low, X.High % Y.Low};
  return {0, std::min(X.High, Y.High - 1)};
}

static Interval dividing(const Interval &A, const Interval &B, bool IsSigned,
                         bool WantsRemainder) {
  Interval Divisor =
      refineInterval(B, CmpInst::ICMP_NE, Interval::wrapped(B.width(), 0, 0));
  return uniteOverPairs(A, Divisor, IsSigned, [&](Range X, Range Y) {
    Range Magnitude = Y.Low < 0 ? negated(Y) : Y;
    Range R = !WantsRemainder ? corners(X, Y, std::divides<>())
              : X.Low < 0     ? negated(remainders(negated(X), Magnitude))
                              : remainders(X, Magnitude);
    return Interval::clamped(A.width(), IsSigned, R.Low, R.High);
  });
}

static Interval bitwise(Instruction::BinaryOps Opcode, const Interval &A,
                        const Interval &B) {
  return uniteOverPairs(A, B, /*IsSigned=*/false, [&](Range X, Range Y) {
    // The bits above the first in which the bounds differ are known.
    auto Unknown = [](Range R) {
      return maskTrailingOnes<uint64_t>(bit_width(uint64_t(R.Low ^ R.High)));
    };
    uint64_t FreeX = Unknown(X), FreeY = Unknown(Y);
    Range R;
    if (Opcode == Instruction::And)
      R = {X.Low & ~FreeX & Y.Low & ~FreeY,
           std::min({(X.High | FreeX) & (Y.High | FreeY), X.High, Y.High})};
    else if (Opcode == Instruction::Or)
      R = {std::max({(X.Low & ~FreeX) | (Y.Low & ~FreeY), X.Low, Y.Low}),
           X.High | FreeX | Y.High | FreeY};
    else
      R = {(X.Low ^ Y.Low) & ~(FreeX | FreeY), (X.Low ^ Y.Low) | FreeX | FreeY};
    return Interval::clamped(A.width(), false, R.Low, R.High);
  });
}

static Interval shiftedRight(const Interval &A, const Interval &B,
                             bool IsSigned) {
  Interval Result;
  for (Range X : A.ranges(IsSigned))
    for (Range Y : validShifts(B).ranges(/*IsSigned=*/false)) {
      Range R = corners(
          X, Y, [](Wide Number, Wide Amount) { return Number >> Amount; });
      Result =
          Result.unite(Interval::clamped(A.width(), IsSigned, R.Low, R.High));
    }
  return Result;
}

Interval applyBinary(Instruction::BinaryOps Opcode, const Interval &A,
                     const Interval &B, NoWrap Flags) {
  if (A.isEmpty() || B.isEmpty())
    return {};
  switch (Opcode) {
  case Instruction::Add:
  case Instruction::Sub:
  case Instruction::Mul:
    return overflowing(Opcode, A, B, Flags);
  case Instruction::Shl:
    return overflowing(Opcode, A, validShifts(B), Flags);
  case Instruction::UDiv:
  case Instruction::SDiv:
    return dividing(A, B, Opcode == Instruction::SDiv,
                    /*WantsRemainder=*/false);
  case Instruction::URem:
  case Instruction::SRem:
    return dividing(A, B, Opcode == Instruction::SRem, /*WantsRemainder=*/true);
  case Instruction::LShr:
  case Instruction::AShr:
    return shiftedRight(A, B, Opcode == Instruction::AShr);
  case Instruction::And:
  case Instruction::Or:
  case Instruction::Xor:
    return bitwise(Opcode, A, B);
  default:
    return Interval::full(A.width());
  }
}

Interval applyCast(Instruction::CastOps Opcode, const Interval &A,
                   unsigned Width) {
  Interval Result;
  for (Range R : A.ranges(Opcode == Instruction::SExt))
    Result = Result.unite(Interval::wrapped(Width, R.Low, R.High));
  return Result;
}

static Interval saturating(Instruction::BinaryOps Opcode, const Interval &A,
                           const Interval &B, bool IsSigned) {
  Interval Result;
  Range Limits = Interval::limits(A.width(), IsSigned);
  for (Range R : exactResults(Opcode, A, B, IsSigned))
    Result = Result.unite(
        Interval::wrapped(A.width(), std::clamp(R.Low, Limits.Low, Limits.High),
                          std::clamp(R.High, Limits.Low, Limits.High)));
  return Result;
}

std::optional<Interval> applyIntrinsic(Intrinsic::ID Id, const Interval &A,
                                       const Interval &B) {
  auto Choose = [&](bool IsSigned, bool Larger) {
    return uniteOverPairs(A, B, IsSigned, [&](Range X, Range Y) {
      Range R = corners(
          X, Y, [&](Wide P, Wide Q) { return (P < Q) == Larger ? Q : P; });
      return Interval::clamped(A.width(), IsSigned, R.Low, R.High);
    });
  };
  switch (Id) {
  case Intrinsic::smin:
  case Intrinsic::smax:
    return Choose(true, Id == Intrinsic::smax);
  case Intrinsic::umin:
  case Intrinsic::umax:
    return Choose(false, Id == Intrinsic::umax);
  case Intrinsic::sadd_sat:
  case Intrinsic::uadd_sat:
    return saturating(Instruction::Add, A, B, Id == Intrinsic::sadd_sat);
  case Intrinsic::ssub_sat:
  case Intrinsic::usub_sat:
    return saturating(Instruction::Sub, A, B, Id == Intrinsic::ssub_sat);
  case Intrinsic::abs:
    return uniteOverPairs(A, A, /*IsSigned=*/true, [&](Range X, Range) {
      Range R = X.Low < 0 ? negated(X) : X;
      return Interval::wrapped(A.width(), R.Low, R.High);
    });
  case Intrinsic::ctpop:
  case Intrinsic::ctlz:
  case Intrinsic::cttz:
    return A.isEmpty() ? A : Interval::clamped(A.width(), false, 0, A.width());
  default:
    return std::nullopt;
  }
}

Interval refineInterval(const Interval &A, CmpInst::Predicate Predicate,
                        const Interval &B) {
  assert(CmpInst::isIntPredicate(Predicate) && "intervals hold integers");
  if (A.isEmpty() || B.isEmpty())
    return {};
  if (Predicate == CmpInst::ICMP_EQ)
    return A.intersect(B);
  if (Predicate == CmpInst::ICMP_NE)
    return refineInterval(A, CmpInst::ICMP_ULT, B)
        .unite(refineInterval(A, CmpInst::ICMP_UGT, B));
  bool IsSigned = CmpInst::isSigned(Predicate);
  Range Allowed = Interval::limits(A.width(), IsSigned);
  if (ICmpInst::isLT(Predicate) || ICmpInst::isLE(Predicate))
    Allowed.High = B.bounds(IsSigned).High - ICmpInst::isLT(Predicate);
  else
    Allowed.Low = B.bounds(IsSigned).Low + ICmpInst::isGT(Predicate);
  return A.intersect(
      Interval::clamped(A.width(), IsSigned, Allowed.Low, Allowed.High));
}

Interval applyComparison(CmpInst::Predicate Predicate, const Interval &A,
                         const Interval &B) {
  bool MayHold = !refineInterval(A, Predicate, B).isEmpty();
  bool MayFail =
      !refineInterval(A, CmpInst::getInversePredicate(Predicate), B).isEmpty();
  return Interval::clamped(1, /*IsSigned=*/false, !MayFail, MayHold);
}

} // namespace fixopt
