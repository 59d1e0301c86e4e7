// Estimates the cycles of an innermost loop, from strides, reuse, cache sizes
// and what LLVM's vectoriser will make of it.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_COSTMODEL_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_COSTMODEL_H

#include "Legality.h"

namespace llvm {
class TargetTransformInfo;
} // namespace llvm

namespace fixopt {

class CostModel {
public:
  CostModel(const Nest &N, const Legality &Rules,
            const llvm::TargetTransformInfo &Target);

  /// Of statements that have exactly the loops of \p Path, the last of which
  /// have the \p Shapes. \p IsAlone says that no loop stands beside them.
  double cyclesOf(StatementSet Set, Legality::Path Path,
                  ArrayRef<LoopShape> Shapes, bool IsAlone) const;
  /// Shapes worth trying for the loops of a permutable \p Band.
  SmallVector<SmallVector<LoopShape, 4>>
  shapesFor(StatementSet Set, Legality::Path Band, Freedom Allowed) const;
  /// Exact if that is constant, and otherwise a guess that is large.
  double tripsOf(unsigned Statement, unsigned Counter) const {
    return Trips.at({Statement, Counter});
  }
  /// Whether LLVM will unroll the loop away when it is innermost.
  bool isTiny(StatementSet Set, unsigned Counter) const;

  /// The same for the original nest, which runs without the tests for overlap.
  CostModel untested() const {
    CostModel Copy = *this;
    Copy.IsTested = false;
    return Copy;
  }

private:
  bool IsTested = true;
  class Estimate;

  const Nest &N;
  const Legality &Rules;
  unsigned VectorBytes;
  DenseMap<std::pair<unsigned, unsigned>, double> Trips;
};

/// How many values a counter takes in one statement, over the whole nest.
std::optional<Nest::Bound> extentOf(const Nest &N, const Nest::Statement &S,
                                    unsigned Counter);

} // namespace fixopt

#endif
