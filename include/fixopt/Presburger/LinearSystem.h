// Conjunctions of linear constraints over the integers.
#ifndef FIXOPT_PRESBURGER_LINEARSYSTEM_H
#define FIXOPT_PRESBURGER_LINEARSYSTEM_H

#include "fixopt/Support/Budget.h"
#include "fixopt/Support/LLVM.h"

#include "llvm/ADT/DynamicAPInt.h"

#include <optional>
#include <vector>

namespace fixopt {

using Integer = llvm::DynamicAPInt;
/// One coefficient for each variable, and then the constant.
using LinearRow = SmallVector<Integer, 12>;

enum class Satisfiability { Sat, Unsat, Unknown };

struct LinearSystem {
  unsigned Variables = 0;
  /// Each row is zero.
  std::vector<LinearRow> Equalities;
  /// Each row is at least zero.
  std::vector<LinearRow> Inequalities;
};

/// Decides by the Omega test, after cheaper ones. The work is taken from
/// \p Steps; when those run out, the answer is Unknown. For Sat, \p Model gets
/// a value for each variable.
Satisfiability decide(const LinearSystem &System, Budget &Steps,
                      std::vector<Integer> *Model = nullptr);
Satisfiability decide(const LinearSystem &System, uint64_t &Steps,
                      std::vector<Integer> *Model = nullptr);

/// Fourier-Motzkin elimination. The result has the same columns, those of
/// \p Eliminated all zero, and only inequalities. Every integer solution of
/// \p System satisfies it. There is none if \p Steps runs out.
std::optional<LinearSystem> project(const LinearSystem &System,
                                    ArrayRef<unsigned> Eliminated,
                                    Budget &Steps);
std::optional<LinearSystem> project(const LinearSystem &System,
                                    ArrayRef<unsigned> Eliminated,
                                    uint64_t &Steps);

} // namespace fixopt

#endif
