// Which tuples need never be in the heap.
//
// A value escapes if it is stored, captured, compared, or handed to unknown
// code. A variable or result that does not escape, and whose values all have
// one constructor, is kept as its fields. Functions that tail-call each other
// agree on the form of their result, so that these calls stay jumps.
#ifndef FIXOPT_FUNCTIONAL_ESCAPE_H
#define FIXOPT_FUNCTIONAL_ESCAPE_H

#include "fixopt/Functional/ClosureLayout.h"
#include "fixopt/Functional/ValueAnalysis.h"

namespace fixopt::ml {

class Unboxing {
public:
  /// More results than this would not be returned in registers.
  static constexpr unsigned MaxResults = 3, MaxFields = 8;

  /// Unboxes nothing.
  Unboxing() = default;
  Unboxing(const Program &P, const ClosureLayout &Layout,
           const ValueAnalysis &Values);

  /// The constructor whose fields stand for the value, or null.
  const Constructor *of(const Variable *Var) const {
    return Shapes.lookup(Var);
  }
  const Constructor *ofResult(const Procedure &Function) const {
    return Shapes.lookup(&Function);
  }

private:
  DenseMap<const void *, const Constructor *> Shapes;
};

} // namespace fixopt::ml

#endif
