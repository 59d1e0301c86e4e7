// How each variable is defined and used, at the time of construction.
#ifndef FIXOPT_FUNCTIONAL_USES_H
#define FIXOPT_FUNCTIONAL_USES_H

#include "fixopt/Functional/Core.h"

namespace fixopt::ml {

struct Usage {
  /// Null for a parameter or a field.
  Expr *Definition = nullptr;
  bool IsRecursive = false;
  unsigned Count = 0;
  /// Uses that call it with all its arguments, and with no more.
  unsigned Calls = 0, ExactCalls = 0;
  unsigned Forces = 0;
  /// Whether some use can run several times for one definition.
  bool IsRepeated = false;
  /// The functions around its binder.
  unsigned Depth = 0;
};

class Uses {
public:
  explicit Uses(const Program &P);

  /// A variable that is newer than the table has no uses in it.
  const Usage &operator[](const Variable *Var) const {
    auto Found = Table.find(Var);
    return Found == Table.end() ? Unknown : Found->second;
  }

private:
  void visit(Expr &E, unsigned Depth);

  DenseMap<const Variable *, Usage> Table;
  Usage Unknown;
};

} // namespace fixopt::ml

#endif
