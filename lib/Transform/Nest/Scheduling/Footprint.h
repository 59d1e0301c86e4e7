// How many cache lines some loops touch.
//
// References to one array that move alike form a *stream*, such as the five
// points of a stencil or the fields of a struct. The stream's strides give it
// dimensions: bytes, rows, planes. Some iterations of the loops then touch a
// box in those dimensions, and each of its rows takes whole lines.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_FOOTPRINT_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_FOOTPRINT_H

#include "References.h"

namespace fixopt {

class Stream {
public:
  struct Box {
    double Lines;
    /// The lines of one stretch of consecutive addresses.
    double RunLines;
  };

  Stream(ArrayRef<const Reference *> Members, double LineBytes);

  /// For so many iterations of each loop, by its depth, if rows are no further
  /// apart than \p RowBytes.
  Box touchedBy(ArrayRef<double> Counts, double RowBytes) const;
  /// The bytes of a row that so many iterations cover.
  double widthOf(ArrayRef<double> Counts) const;
  /// The bytes that the loop at \p Depth steps over, with such rows.
  double strideOf(size_t Depth, double RowBytes) const;

  SmallVector<double, 6> Strides;
  bool IsWritten = false, IsConditional = true;

private:
  using Vector = SmallVector<double, 4>;
  Vector inDimensions(double Bytes) const;

  double LineBytes, ElementBytes = 1;
  /// The bytes of one step in each dimension, rising from 1.
  Vector Units{1};
  /// The step of each loop, and the distance between the outermost members.
  SmallVector<Vector, 6> Steps;
  Vector Spread;
  double MemberCount;
};

/// The streams of all references but those to scalars.
SmallVector<Stream, 4> streamsOf(const Nest &N, ArrayRef<Reference> References,
                                 double LineBytes);

} // namespace fixopt

#endif
