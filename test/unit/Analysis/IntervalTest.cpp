// Every operation on intervals, against concrete arithmetic at four bits.
#include "Interpreter.h"
#include "LatticeLaws.h"

#include "fixopt/Analysis/Value/Intervals.h"

using namespace llvm;
using namespace fixopt;

namespace {

constexpr unsigned Width = 4;
using Abstract = function_ref<Interval(const Interval &, const Interval &)>;
using Exact = function_ref<Concrete(const APInt &, const APInt &)>;

Interval range(int64_t Low, int64_t High, unsigned Bits = Width) {
  return Interval::clamped(Bits, true, Low, High);
}

/// All 1,369 values of the lattice, each with its members.
struct Sample {
  Interval Set;
  uint16_t Members = 0;
};
std::vector<Sample> allIntervals() {
  std::vector<Interval> Halves[2] = {{Interval()}, {Interval()}};
  for (int Low = 0; Low < 8; ++Low)
    for (int High = Low; High < 8; ++High) {
      Halves[0].push_back(range(Low, High));
      Halves[1].push_back(range(Low - 8, High - 8));
    }
  std::vector<Sample> All;
  for (const Interval &Positive : Halves[0])
    for (const Interval &Negative : Halves[1]) {
      Sample &S = All.emplace_back(Sample{Positive.unite(Negative)});
      for (unsigned Number = 0; Number < 16; ++Number)
        S.Members |= S.Set.contains(Interval::of(APInt(Width, Number)))
                     << Number;
    }
  return All;
}

/// For every pair of intervals: the result holds each concrete result, and is
/// exact on single numbers if \p ExactOnNumbers.
void checkSound(Abstract Apply, Exact Compute, bool ExactOnNumbers = true) {
  static const std::vector<Sample> All = allIntervals();
  Interval Results[16][16];
  for (unsigned X = 0; X < 16; ++X)
    for (unsigned Y = 0; Y < 16; ++Y) {
      if (Concrete Result = Compute(APInt(Width, X), APInt(Width, Y)))
        Results[X][Y] = Interval::of(*Result);
      if (ExactOnNumbers && !Results[X][Y].isEmpty())
        ASSERT_TRUE(Apply(Interval::of(APInt(Width, X)),
                          Interval::of(APInt(Width, Y))) == Results[X][Y])
            << X << ", " << Y;
    }
  for (const Sample &A : All) {
    Interval Column[16];
    for (unsigned X = 0; X < 16; ++X)
      for (unsigned Y = 0; Y < 16 && A.Members >> X & 1; ++Y)
        Column[Y] = Column[Y].unite(Results[X][Y]);
    for (const Sample &B : All) {
      Interval Claimed = Apply(A.Set, B.Set);
      for (unsigned Y = 0; Y < 16; ++Y)
        if (B.Members >> Y & 1 && !Claimed.contains(Column[Y]))
          FAIL() << A.Set.toString() << " and " << B.Set.toString() << " give "
                 << Claimed.toString();
    }
  }

  std::mt19937 Random(1);
  auto Any = [&] { return All[Random() % All.size()].Set; };
  for (unsigned Trial = 0; Trial < 20'000; ++Trial) {
    Interval A = Any(), B = Any(), InA = A.intersect(Any()),
             InB = B.intersect(Any());
    ASSERT_TRUE(Apply(A, B).contains(Apply(InA, InB)))
        << "not monotone on " << A.toString() << " and " << B.toString();
  }
}

class BinaryOperation : public testing::TestWithParam<Instruction::BinaryOps> {
};

TEST_P(BinaryOperation, IsSoundAndMonotone) {
  Instruction::BinaryOps Code = GetParam();
  bool MayWrap = is_contained(
      {Instruction::Add, Instruction::Sub, Instruction::Mul, Instruction::Shl},
      Code);
  for (unsigned Flags = 0; Flags < (MayWrap ? 4 : 1); ++Flags)
    checkSound(
        [&](const Interval &A, const Interval &B) {
          return applyBinary(Code, A, B, {bool(Flags & 1), bool(Flags & 2)});
        },
        [&](const APInt &A, const APInt &B) {
          return computeBinary(Code, A, B, Flags & 1, Flags & 2);
        });
  // As a set of two-bit numbers: which overflows may happen.
  if (MayWrap)
    checkSound(
        [&](const Interval &A, const Interval &B) {
          NoWrap Proven = provenNoWrap(Code, A, B);
          Interval Possible = Proven.Signed ? range(0, 0, 2) : range(0, 1, 2);
          return A.isEmpty() || B.isEmpty() ? Interval()
                 : Proven.Unsigned
                     ? Possible
                     : Possible.unite(range(-2, Proven.Signed ? -2 : -1, 2));
        },
        [&](const APInt &A, const APInt &B) {
          return computeBinary(Code, A, B, false, false)
                     ? Concrete(APInt(
                           2, !computeBinary(Code, A, B, true, false) +
                                  2 * !computeBinary(Code, A, B, false, true)))
                     : Concrete();
        },
        /*ExactOnNumbers=*/false);
}

INSTANTIATE_TEST_SUITE_P(Intervals, BinaryOperation,
                         testing::Values(Instruction::Add, Instruction::Sub,
                                         Instruction::Mul, Instruction::UDiv,
                                         Instruction::SDiv, Instruction::URem,
                                         Instruction::SRem, Instruction::Shl,
                                         Instruction::LShr, Instruction::AShr,
                                         Instruction::And, Instruction::Or,
                                         Instruction::Xor));

TEST(Intervals, Comparisons) {
  for (CmpInst::Predicate P : ICmpInst::predicates()) {
    checkSound([&](const Interval &A,
                   const Interval &B) { return applyComparison(P, A, B); },
               [&](const APInt &A, const APInt &B) {
                 return APInt(1, ICmpInst::compare(A, B, P));
               });
    checkSound([&](const Interval &A,
                   const Interval &B) { return refineInterval(A, P, B); },
               [&](const APInt &A, const APInt &B) {
                 return ICmpInst::compare(A, B, P) ? A : Concrete();
               });
  }
}

TEST(Intervals, Intrinsics) {
  auto Check = [](Intrinsic::ID Id, Exact Compute, bool IsExact = true) {
    checkSound([&](const Interval &A,
                   const Interval &B) { return *applyIntrinsic(Id, A, B); },
               Compute, IsExact);
  };
  Check(Intrinsic::smin, APIntOps::smin);
  Check(Intrinsic::smax, APIntOps::smax);
  Check(Intrinsic::umin, APIntOps::umin);
  Check(Intrinsic::umax, APIntOps::umax);
  Check(Intrinsic::sadd_sat, [](auto &A, auto &B) { return A.sadd_sat(B); });
  Check(Intrinsic::uadd_sat, [](auto &A, auto &B) { return A.uadd_sat(B); });
  Check(Intrinsic::ssub_sat, [](auto &A, auto &B) { return A.ssub_sat(B); });
  Check(Intrinsic::usub_sat, [](auto &A, auto &B) { return A.usub_sat(B); });
  Check(Intrinsic::abs, [](auto &A, auto &) { return A.abs(); });
  Check(
      Intrinsic::ctpop,
      [](auto &A, auto &) { return APInt(Width, A.popcount()); }, false);
  Check(
      Intrinsic::ctlz,
      [](auto &A, auto &) { return APInt(Width, A.countl_zero()); }, false);
  Check(
      Intrinsic::cttz,
      [](auto &A, auto &) { return APInt(Width, A.countr_zero()); }, false);
}

TEST(Intervals, CastsAndSwitches) {
  LLVMContext Context;
  for (const Sample &A : allIntervals())
    for (unsigned X = 0; X < 16; ++X) {
      APInt Number(Width, X);
      if (!(A.Members >> X & 1))
        continue;
      ASSERT_TRUE(applyCast(Instruction::ZExt, A.Set, 6)
                      .contains(Interval::of(Number.zext(6))));
      ASSERT_TRUE(applyCast(Instruction::SExt, A.Set, 6)
                      .contains(Interval::of(Number.sext(6))));
      for (unsigned Narrow : {1, 2, 3})
        ASSERT_TRUE(applyCast(Instruction::Trunc, A.Set, Narrow)
                        .contains(Interval::of(Number.trunc(Narrow))));
      for (unsigned Mask = X; Mask < 1 << 16; Mask += 1237) {
        SmallVector<ConstantInt *> Cases;
        for (int Case = -8; Case < 8; ++Case)
          if (Mask >> (Case & 15) & 1)
            Cases.push_back(ConstantInt::get(Context, APInt(Width, Case & 15)));
        ASSERT_TRUE(IntervalDomain::refineByCases(A.Set, Cases, Mask >> X & 1)
                        .contains(Interval::of(Number)));
      }
    }
}

TEST(Intervals, StayExactAtSixtyFourBits) {
  Interval Top = Interval::of(APInt::getAllOnes(64)),
           Sign = Interval::of(APInt::getSignMask(64));
  EXPECT_EQ(applyBinary(Instruction::Mul, Top, Top).toString(), "[1, 1]");
  EXPECT_TRUE(applyBinary(Instruction::Mul, Top, Top, {false, true}).isEmpty());
  EXPECT_EQ(applyBinary(Instruction::Mul, Sign, Sign).toString(), "[0, 0]");
  EXPECT_EQ(applyBinary(Instruction::Add, Sign, Top).toString(), "[max, max]");
  EXPECT_TRUE(
      applyBinary(Instruction::Shl, Interval::full(64), Interval::full(64))
          .isFull());
  EXPECT_TRUE(applyBinary(Instruction::Xor, Interval::full(64), Top).isFull());
}

TEST(Intervals, WorkedExamples) {
  EXPECT_EQ(applyBinary(Instruction::Mul, range(-1, 2, 32), range(-3, 4, 32))
                .toString(),
            "[-6, 8]");
  Interval Growing = range(1, 5, 32);
  IntervalLattice().widen(Growing, range(3, 7, 32));
  EXPECT_EQ(Growing.toString(), "[1, max]");
}

TEST(LatticeLaws, Interval) {
  std::vector<Interval> Samples;
  for (auto [Index, S] : enumerate(allIntervals()))
    if (Index % 29 == 0)
      Samples.push_back(S.Set);
  checkLatticeLaws(IntervalLattice(), Samples);
  checkLatticeLaws(IntervalLattice({-3, 2, 5}), Samples);
}

} // namespace
