// The sizes for which a nest is planned.
//
// Loops whose lengths differ only by a constant, as n and n - 2 do, have one
// *size*. A *scenario* gives a value to each size that the source leaves open.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SIZES_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_SIZES_H

#include "Frame.h"

namespace fixopt {

struct Scenario {
  SmallVector<double, 4> Sizes;
  /// Whether conditions on data hold always, or never.
  bool ConditionsHold = true;
};

class Sizes {
public:
  Sizes(const Nest &N, const TripCounts &Trips);

  /// Open sizes are such that the arrays outgrow the first caches, or with
  /// \p IsHuge all of them.
  Scenario typical(bool IsHuge) const;
  /// The longest run of the loop at \p Depth around a statement of the source.
  double tripsOf(unsigned Statement, unsigned Depth,
                 const Scenario &Case) const;
  const TripCount &hintOf(unsigned Statement, unsigned Depth) const {
    return Trips[Statement][Depth];
  }
  /// The length of the longest loop of a size.
  const Polynomial &extentOf(unsigned Size) const { return All[Size].Extent; }

private:
  struct Size {
    Polynomial Extent;
    /// What is known of it, or 0.
    double Hint;
    /// The most loops that one of its arrays moves with; 0 for a time loop.
    unsigned Rank;
  };

  const TripCounts &Trips;
  SmallVector<Size, 4> All;
  /// As Trips: a position in All, or NoNode if the length cannot be tested.
  std::vector<SmallVector<unsigned, 4>> SizeOf;
};

} // namespace fixopt

#endif
