// The memory that some statements touch, in numbers, for the cost model.
//
// Each parameter in an address is given a value of about 20,000. Then every
// access has a stride in bytes for each loop, and a row of unknown length is a
// long one.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_REFERENCES_H
#define FIXOPT_LIB_TRANSFORM_NEST_SCHEDULING_REFERENCES_H

#include "Transform/Nest/StatementSet.h"

namespace fixopt {

struct Reference {
  /// The array, or a number beyond all arrays for a table look-up.
  unsigned Array;
  llvm::Type *Type;
  int64_t Size;
  /// By the depth of the loop around the statements.
  SmallVector<double, 6> Strides;
  double Offset = 0;
  bool IsRead = false, IsWritten = false;
  /// Whether it is made only under a condition on data.
  bool IsConditional = true;
  /// Whether its address is not affine, and its strides are guesses.
  bool IsLookup = false;
};

/// All statements of \p Set have the same loops. Each element comes once. With
/// \p IsHopeful, an index that is loaded or computed stays near its last value.
SmallVector<Reference, 8> referencesOf(const Nest &N, StatementSet Set,
                                       bool IsHopeful);

/// The expressions of \p S that it evaluates whatever its conditions give.
SmallVector<unsigned, 16> certainExpressionsOf(const Nest &N,
                                               const Nest::Statement &S);

} // namespace fixopt

#endif
