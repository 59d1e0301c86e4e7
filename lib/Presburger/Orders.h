// Pieces of the lexicographic order, in a space with as many inputs as outputs.
#ifndef FIXOPT_LIB_PRESBURGER_ORDERS_H
#define FIXOPT_LIB_PRESBURGER_ORDERS_H

#include "fixopt/Presburger/Relation.h"

namespace fixopt::presburger {

/// The output minus the input at \p Depth.
inline LinearRow growthAt(RelationSpace Space, unsigned Depth) {
  LinearRow Growth(Space.variables() + 1);
  Growth[Space.Parameters + Depth] = -1;
  Growth[Space.Parameters + Space.Inputs + Depth] = 1;
  return Growth;
}

inline LinearSystem agreeingBefore(RelationSpace Space, unsigned Depth) {
  LinearSystem Pairs{Space.variables(), {}, {}};
  for (unsigned Outer = 0; Outer < Depth; ++Outer)
    Pairs.Equalities.push_back(growthAt(Space, Outer));
  return Pairs;
}

inline LinearSystem firstGrowingAt(RelationSpace Space, unsigned Depth) {
  LinearSystem Pairs = agreeingBefore(Space, Depth);
  Pairs.Inequalities.emplace_back(growthAt(Space, Depth)).back() = -1;
  return Pairs;
}

} // namespace fixopt::presburger

#endif
