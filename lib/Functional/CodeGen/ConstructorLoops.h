// Tail calls modulo a constructor. In `x :: f rest`, the cell can be made
// first, with a hole that the call fills later. The call is then a jump.
#ifndef FIXOPT_FUNCTIONAL_CONSTRUCTORLOOPS_H
#define FIXOPT_FUNCTIONAL_CONSTRUCTORLOOPS_H

#include "fixopt/Functional/ClosureLayout.h"

namespace fixopt::ml {

class ConstructorLoops {
public:
  ConstructorLoops(const ClosureLayout &Layout, const Uses &Usages);

  /// Whether the result of \p Function goes into a hole.
  bool fillsHoles(const Procedure &Function) const {
    return Fills[Function.Index];
  }
  /// Whether \p Let binds a recursive call that becomes a jump. Its body is
  /// then some lets without effect, and the constructor.
  bool isSite(const Expr &Let) const {
    const Procedure *Host = Sites.lookup(&Let);
    return Host && fillsHoles(*Host);
  }

private:
  void findSites(const Expr *E, const Procedure &Host);

  const ClosureLayout &Layout;
  const Uses &Usages;
  BitVector Fills;
  DenseMap<const Expr *, const Procedure *> Sites;
};

} // namespace fixopt::ml

#endif
