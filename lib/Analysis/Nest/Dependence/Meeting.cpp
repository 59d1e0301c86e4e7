#include "Meeting.h"

#include "EchelonForm.h"

using namespace llvm;

namespace fixopt {

EncodedAccess::EncodedAccess(const RowEncoding &Encoding,
                             const Nest::Access &Cell,
                             const Nest::Context &Where)
    : Size(Cell.Size) {
  for (const Polynomial &Subscript : Cell.Subscripts)
    Subscripts.push_back(Encoding.rowOf(Subscript, Where.Counters));
}

/// Adds that Least <= Gap <= Most, divided by the coefficients' common divisor.
/// For elements of one size that are a whole number of them apart, that leaves
/// one value and so an equality. False if it leaves none.
static bool addRange(LinearSystem &System, LinearRow Gap, int64_t Least,
                     int64_t Most) {
  Integer Divisor = divisorOf(Gap);
  if (Divisor == 0)
    return Least <= Gap.back() && Gap.back() <= Most;
  Integer Low = ceilDiv(Least - Gap.back(), Divisor),
          High = floorDiv(Most - Gap.back(), Divisor);
  if (Low > High)
    return false;
  if (Divisor != 1)
    for (Integer &Entry : drop_end(Gap))
      if (Entry != 0)
        Entry /= Divisor;
  Gap.back() = -Low;
  if (Low == High) {
    System.Equalities.push_back(std::move(Gap));
  } else {
    System.Inequalities.push_back(Gap);
    System.Inequalities.emplace_back(scaled(std::move(Gap), -1)).back() = High;
  }
  return true;
}

std::optional<LinearSystem> meetingOf(const PairLayout &Layout,
                                      const EncodedAccess &First,
                                      const EncodedAccess &Second) {
  assert(First.Subscripts.size() == Second.Subscripts.size() &&
         "the accesses to an array share one shape");
  LinearSystem Meeting;
  Meeting.Variables = Layout.variables();
  Meeting.Equalities.reserve(First.Subscripts.size());
  for (auto [Index, A, B] : enumerate(First.Subscripts, Second.Subscripts)) {
    // The last subscript is in bytes, of which it is enough to share one.
    bool IsLast = Index + 1 == First.Subscripts.size();
    if (A && B &&
        !addRange(Meeting, Layout.gap(*A, *B), IsLast ? 1 - Second.Size : 0,
                  IsLast ? First.Size - 1 : 0))
      return std::nullopt;
  }
  return Meeting;
}

unsigned sharedDepth(const Nest::Context &A, const Nest::Context &B) {
  return mismatch(A.Counters, B.Counters).first - A.Counters.begin();
}

std::optional<int64_t> asDistance(const std::optional<Integer> &Number) {
  return Number && abs(*Number) < (int64_t(1) << 48)
             ? std::optional(int64_t(*Number))
             : std::nullopt;
}

} // namespace fixopt
