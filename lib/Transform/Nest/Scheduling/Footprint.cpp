#include "Footprint.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

Stream::Stream(ArrayRef<const Reference *> Members, double LineBytes)
    : Strides(Members.front()->Strides), LineBytes(LineBytes),
      MemberCount(Members.size()) {
  SmallVector<double, 16> Distances;
  for (double Stride : Strides)
    Distances.push_back(std::abs(Stride));
  for (const Reference *R : Members) {
    IsWritten |= R->IsWritten;
    IsConditional &= R->IsConditional;
    ElementBytes = std::max<double>(ElementBytes, R->Size);
  }
  // A small multiple of a row is a step among rows, as in a skewed loop.
  constexpr double MaxStep = 14;
  sort(Distances);
  for (double Distance : Distances)
    if (Distance > (Units.size() == 1 ? LineBytes : MaxStep * Units.back()))
      Units.push_back(Distance);
  for (double Stride : Strides)
    Steps.push_back(inDimensions(Stride));
  Vector Low(Units.size()), High(Units.size());
  for (const Reference *R : Members)
    for (auto [Least, Most, Own] :
         zip(Low, High, inDimensions(R->Offset - Members.front()->Offset))) {
      Least = std::min(Least, Own);
      Most = std::max(Most, Own);
    }
  for (auto [Least, Most] : zip(Low, High))
    Spread.push_back(Most - Least);
}

Stream::Vector Stream::inDimensions(double Bytes) const {
  Vector Result(Units.size());
  for (size_t Dimension = Units.size(); --Dimension;) {
    Result[Dimension] = std::round(Bytes / Units[Dimension]);
    Bytes -= Result[Dimension] * Units[Dimension];
  }
  Result[0] = Bytes;
  return Result;
}

double Stream::widthOf(ArrayRef<double> Counts) const {
  double Bytes = Spread[0] + ElementBytes;
  for (auto [Step, Count] : zip(Steps, Counts))
    Bytes += std::abs(Step[0]) * (Count - 1);
  return Bytes;
}

double Stream::strideOf(size_t Depth, double RowBytes) const {
  double Bytes = Strides[Depth];
  if (Units.size() > 1 && RowBytes < Units[1])
    Bytes -= Steps[Depth][1] * (Units[1] - RowBytes);
  return std::abs(Bytes);
}

Stream::Box Stream::touchedBy(ArrayRef<double> Counts, double RowBytes) const {
  auto BoxOf = [&](bool IsSpread) {
    double Rows = 1, Run = 0;
    bool IsDense = true;
    for (size_t Dimension = 0; Dimension < Units.size(); ++Dimension) {
      double Gaps = IsSpread ? Spread[Dimension] : 0, Points = 1 + Gaps;
      for (auto [Step, Count] : zip(Steps, Counts))
        if (Step[Dimension]) {
          Gaps += std::abs(Step[Dimension]) * (Count - 1);
          Points *= Count;
        }
      if (!Dimension) {
        Run = Gaps + ElementBytes;
        continue;
      }
      // Rows that are touched from end to end join into one run.
      double Unit =
          Dimension == 1 ? std::min(Units[1], RowBytes) : Units[Dimension];
      IsDense &= Run + LineBytes >= Unit;
      if (IsDense)
        Run += Gaps * Unit;
      else
        Rows *= std::min(Gaps + 1, Points);
    }
    double RunLines = 1 + (Run - ElementBytes) / LineBytes;
    return Box{Rows * RunLines, RunLines};
  };
  // Members that lie far apart are better counted one by one.
  Box Together = BoxOf(true), Apart = BoxOf(false);
  Apart.Lines *= MemberCount;
  return Together.Lines <= Apart.Lines ? Together : Apart;
}

SmallVector<Stream, 4> streamsOf(const Nest &N, ArrayRef<Reference> References,
                                 double LineBytes) {
  SmallVector<SmallVector<const Reference *, 4>, 4> Groups;
  for (const Reference &R : References) {
    if (!R.IsLookup && N.Arrays[R.Array].isScalar())
      continue;
    auto *Own = find_if(Groups, [&](const auto &Group) {
      return Group[0]->Array == R.Array && Group[0]->Strides == R.Strides;
    });
    (Own == Groups.end() ? Groups.emplace_back() : *Own).push_back(&R);
  }
  SmallVector<Stream, 4> Streams;
  for (ArrayRef<const Reference *> Group : Groups)
    Streams.emplace_back(Group, LineBytes);
  return Streams;
}

} // namespace fixopt
