// Intervals as sets and as a lattice.
#include "fixopt/Analysis/Value/Interval.h"

using namespace llvm;

namespace fixopt {

Interval::Range Interval::limits(unsigned Width, bool IsSigned) {
  Wide Count = Wide(1) << Width;
  return IsSigned ? Range{-Count / 2, Count / 2 - 1} : Range{0, Count - 1};
}

Interval::Half Interval::extremes(unsigned Side) const {
  return Side == Negative ? Half{minIntN(Width), -1} : Half{0, maxIntN(Width)};
}

void Interval::normalise() {
  if (Halves[0].isEmpty() && Halves[1].isEmpty())
    *this = {};
}

Interval Interval::full(unsigned Width) {
  assert(0 < Width && Width <= MaxWidth && "the bounds have 64 bits");
  Interval Result;
  Result.Width = Width;
  Result.Halves = {Result.extremes(NonNegative), Result.extremes(Negative)};
  return Result;
}

Interval Interval::of(const APInt &Number) {
  return clamped(Number.getBitWidth(), true, Number.getSExtValue(),
                 Number.getSExtValue());
}

Interval Interval::clamped(unsigned Width, bool IsSigned, Wide Low, Wide High) {
  Interval Result = full(Width);
  for (unsigned Side : {NonNegative, Negative}) {
    Half &H = Result.Halves[Side];
    Wide Shift = Side == Negative && !IsSigned ? Wide(1) << Width : 0;
    Wide From = std::max<Wide>(Low, H.Low + Shift),
         To = std::min<Wide>(High, H.High + Shift);
    H = From <= To ? Half{int64_t(From - Shift), int64_t(To - Shift)} : Half();
  }
  Result.normalise();
  return Result;
}

Interval Interval::wrapped(unsigned Width, Wide Low, Wide High) {
  assert(Low <= High && "a range that wraps is given before it does");
  Wide Count = Wide(1) << Width, Length;
  if (__builtin_sub_overflow(High, Low, &Length) || Length >= Count)
    return full(Width);
  Low &= Count - 1;
  Interval Result = clamped(Width, false, Low, Low + Length);
  return Low + Length < Count
             ? Result
             : Result.unite(clamped(Width, false, 0, Low + Length - Count));
}

SmallVector<Interval::Range, 2> Interval::ranges(bool IsSigned) const {
  SmallVector<Range, 2> Result;
  for (unsigned Side : {unsigned(IsSigned), unsigned(!IsSigned)}) {
    Wide Shift = Side == Negative && !IsSigned ? Wide(1) << Width : 0;
    if (!Halves[Side].isEmpty())
      Result.push_back({Halves[Side].Low + Shift, Halves[Side].High + Shift});
  }
  return Result;
}

Interval::Range Interval::bounds(bool IsSigned) const {
  assert(!isEmpty() && "the empty set has no bounds");
  SmallVector<Range, 2> Parts = ranges(IsSigned);
  return {Parts.front().Low, Parts.back().High};
}

std::optional<APInt> Interval::single() const {
  if (Halves[0].isEmpty() == Halves[1].isEmpty())
    return std::nullopt;
  const Half &Only = Halves[Halves[0].isEmpty()];
  return Only.Low == Only.High
             ? std::optional(APInt(Width, Only.Low, /*isSigned=*/true))
             : std::nullopt;
}

bool Interval::contains(const Interval &Other) const {
  auto Holds = [](Half Outer, Half Inner) {
    return Inner.isEmpty() ||
           (Outer.Low <= Inner.Low && Inner.High <= Outer.High);
  };
  return Holds(Halves[0], Other.Halves[0]) && Holds(Halves[1], Other.Halves[1]);
}

Interval Interval::unite(const Interval &Other) const {
  assert((isEmpty() || Other.isEmpty() || Width == Other.Width) &&
         "both are of one type");
  Interval Result = *this;
  Result.Width = std::max(Width, Other.Width);
  for (auto [Own, Theirs] : zip(Result.Halves, Other.Halves))
    if (Own.isEmpty())
      Own = Theirs;
    else if (!Theirs.isEmpty())
      Own = {std::min(Own.Low, Theirs.Low), std::max(Own.High, Theirs.High)};
  return Result;
}

Interval Interval::intersect(const Interval &Other) const {
  assert((isEmpty() || Other.isEmpty() || Width == Other.Width) &&
         "both are of one type");
  Interval Result = *this;
  for (auto [Own, Theirs] : zip(Result.Halves, Other.Halves))
    Own = {std::max(Own.Low, Theirs.Low), std::min(Own.High, Theirs.High)};
  Result.normalise();
  return Result;
}

std::string Interval::toString() const {
  if (isEmpty())
    return "empty";
  if (Width == 1)
    return isFull() ? "[0, 1]" : isNonNegative() ? "[0, 0]" : "[1, 1]";
  auto Name = [&](Wide Bound) -> std::string {
    return Bound == minIntN(Width)   ? "min"
           : Bound == maxIntN(Width) ? "max"
                                     : std::to_string(int64_t(Bound));
  };
  SmallVector<Range, 2> Parts = ranges(/*IsSigned=*/true);
  if (Parts.front().High + 1 == Parts.back().Low)
    Parts = {bounds(/*IsSigned=*/true)};
  std::string Text;
  for (Range Part : Parts)
    Text += (Text.empty() ? "[" : " or [") + Name(Part.Low) + ", " +
            Name(Part.High) + "]";
  return Text;
}

bool IntervalLattice::join(Interval &Into, const Interval &Other) const {
  if (Into.contains(Other))
    return false;
  Into = Into.unite(Other);
  return true;
}

bool IntervalLattice::widen(Interval &Into, const Interval &Other) const {
  Interval Before = Into;
  if (!join(Into, Other))
    return false;
  for (unsigned Side : {0, 1}) {
    Interval::Half Old = Before.Halves[Side], &New = Into.Halves[Side],
                   Next = Into.extremes(Side);
    if (Old.isEmpty())
      continue;
    for (int64_t Threshold : Thresholds) {
      if (Threshold <= New.Low)
        Next.Low = std::max(Next.Low, Threshold);
      if (Threshold >= New.High)
        Next.High = std::min(Next.High, Threshold);
    }
    New = {New.Low < Old.Low ? Next.Low : Old.Low,
           New.High > Old.High ? Next.High : Old.High};
  }
  return true;
}

bool IntervalLattice::narrow(Interval &Into, const Interval &Lower) const {
  Interval Before = Into, Target = Into.intersect(Lower);
  for (unsigned Side = 0; Side < 2 && !Into.isEmpty(); ++Side) {
    Interval::Half &Own = Into.Halves[Side], New = Target.Halves[Side],
                   Ends = Into.extremes(Side);
    if (New.isEmpty() || Own.Low == Ends.Low ||
        is_contained(Thresholds, Own.Low))
      Own.Low = New.Low;
    if (New.isEmpty() || Own.High == Ends.High ||
        is_contained(Thresholds, Own.High))
      Own.High = New.High;
  }
  Into.normalise();
  return !Into.contains(Before);
}

} // namespace fixopt
