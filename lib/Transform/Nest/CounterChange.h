// Expresses a statement in new counters.
//
// Each new counter is an affine function of the old ones. If that function has
// an old counter with the factor 1 or -1, it is solved for that counter, which
// then disappears: c = 2*t + i turns a[i - 1] into a[c - 2*t - 1]. Otherwise
// the equation joins the domain. A change that is triangular with such factors
// leaves no old counter.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_COUNTERCHANGE_H
#define FIXOPT_LIB_TRANSFORM_NEST_COUNTERCHANGE_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

class CounterChange {
public:
  explicit CounterChange(const Nest::Statement &S)
      : Domain(S.Domain), Left(S.Counters) {}

  /// Makes the symbol \p New stand for \p Row, which is in the old counters.
  void bind(unsigned New, const Polynomial &Row);
  /// From now on, \p Value takes the place of a counter, old or new.
  void replace(unsigned Counter, const Polynomial &Value);
  [[nodiscard]] Polynomial rewrite(Polynomial P) const;
  /// A copy of \p S with expressions of its own. \p Adjust sees each access
  /// before it is rewritten.
  [[nodiscard]] Nest::Statement
  apply(Nest &N, Nest::Statement S,
        function_ref<void(Nest::Access &)> Adjust) const;

  Constraints Domain;
  /// The old counters that have not been solved for.
  SmallVector<unsigned, 4> Left;

private:
  /// No value mentions a counter that has one.
  SmallVector<std::pair<unsigned, Polynomial>, 4> Values;
};

/// The factor of a symbol that occurs only linearly.
inline int64_t factorOf(const Polynomial &P, unsigned Symbol) {
  for (const Polynomial::Term &T : P.terms())
    if (T.first.size() == 1 && T.first[0] == Symbol)
      return T.second;
  return 0;
}

} // namespace fixopt

#endif
