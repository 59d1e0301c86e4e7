// What evaluating an expression can do besides returning: print, raise an
// exception, or go on for ever. Running out of stack or memory does not count.
#ifndef FIXOPT_FUNCTIONAL_EFFECTS_H
#define FIXOPT_FUNCTIONAL_EFFECTS_H

#include "fixopt/Functional/Uses.h"
#include "fixopt/Functional/ValueAnalysis.h"

namespace fixopt::ml {

/// Whether nobody can tell in which order two computations ran, or how they
/// were interleaved: one does nothing, or both can only fail in one same way.
inline bool commute(EffectSet A, EffectSet B) {
  return !A || !B || (A == B && (A == Diverges || A == DividesByZero));
}

class Effects {
public:
  Effects(const Program &P, const Uses &Usages, const ValueAnalysis &Values);

  /// Of an expression that was there at construction, as it was then.
  EffectSet of(const Expr *E) const { return Table.lookup_or(E, AnyEffect); }

private:
  friend class EffectConstraints;
  DenseMap<const Expr *, EffectSet> Table;
};

} // namespace fixopt::ml

#endif
