// Tells, from the shape of the code alone, whether a loop may have buffers that
// change roles. This only chooses which loops LiftPhases.cpp looks at; nothing
// rests on its answers.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_ROTATION_H
#define FIXOPT_LIB_ANALYSIS_NEST_ROTATION_H

#include "fixopt/Analysis/Loop/NaturalLoop.h"

namespace fixopt {

/// Two buffers, or the previous, present and next state of a wave equation.
inline constexpr unsigned MaxPeriod = 3;

/// What depends on some values of a loop.
struct Influence {
  /// The address of a load or a store.
  bool OnAddress = false;
  /// Whether an inner loop runs, as in `if (t % 2) for (...)`.
  bool OnInnerLoop = false;

  explicit operator bool() const { return OnAddress || OnInnerLoop; }
};

[[nodiscard]] Influence influenceOf(ArrayRef<const llvm::Value *> Values,
                                    const NaturalLoop &Loop);

/// The influence of all that looks periodic in \p Loop: variables that are
/// swapped or toggled, and remainders of its counter. A loop without an inner
/// loop has none.
[[nodiscard]] Influence influenceOfRotation(const NaturalLoop &Loop);

/// The m for which the result of \p I depends only on its first operand modulo
/// m, as for `x % m` and `x & (m - 1)`. For srem, that operand must not be
/// negative. Zero for any other instruction.
[[nodiscard]] int64_t modulusOf(const llvm::Instruction &I);

} // namespace fixopt

#endif
