// One statement of a nest as lines of C.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CSTATEMENTS_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CSTATEMENTS_H

#include "CVariables.h"

namespace fixopt {

/// What the parts of one printed function share.
struct CFunction {
  CFunction(const Nest &N, ArrayRef<const Nest::Statement *> Statements,
            const SourceNames &Source)
      : N(N), C(*N.First->getModule()), Numbers(N, C),
        Operations(*N.First->getParent(), C, Numbers),
        Variables(N, Statements, Source, C, Operations, Out) {}

  const Nest &N;
  CSyntax C;
  CWriter Out;
  CPolynomials Numbers;
  COperations Operations;
  CVariables Variables;
};

/// With its conditions, but not its domain.
void printStatement(const Nest::Statement &S, CFunction &Into);

} // namespace fixopt

#endif
