// Sets of a nest's statements.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_STATEMENTSET_H
#define FIXOPT_LIB_TRANSFORM_NEST_STATEMENTSET_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// Bit i stands for statement i.
using StatementSet = uint64_t;

inline StatementSet only(unsigned Statement) {
  assert(Statement < 64 && "the lifter limits the number of statements");
  return StatementSet(1) << Statement;
}

inline StatementSet allStatementsOf(const Nest &N) {
  return llvm::maskTrailingOnes<StatementSet>(N.Statements.size());
}

inline SmallVector<unsigned, 8> membersOf(StatementSet Set) {
  SmallVector<unsigned, 8> Members;
  for (; Set; Set &= Set - 1)
    Members.push_back(llvm::countr_zero(Set));
  return Members;
}

} // namespace fixopt

#endif
