// Comparisons whose outcome follows from a branch that dominates them, as in
// `if (p < q) { if (q < p) ... }`. Unlike intervals and relations, this covers
// operands of every type: pointers, floating-point numbers and wide integers.
#ifndef FIXOPT_LIB_ANALYSIS_VALUE_IMPLICATIONS_H
#define FIXOPT_LIB_ANALYSIS_VALUE_IMPLICATIONS_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// Two floating-point numbers are less, equal, greater or unordered, and the
/// predicate of a comparison has one bit for each. These are the bits of \p
/// Test, if it compares the same two numbers as \p Model, read in that one's
/// order.
[[nodiscard]] std::optional<unsigned>
relationsAccepted(const llvm::Value &Test, const llvm::FCmpInst &Model);

class Implications {
public:
  explicit Implications(const ControlFlow &Flow);

  /// The outcome that \p Compare has where it stands, unless it is poison.
  [[nodiscard]] std::optional<bool> decide(const llvm::CmpInst &Compare) const {
    return decideIn(Flow.index(Compare), Compare);
  }
  /// The same where \p Block uses it, which may be after further branches.
  [[nodiscard]] std::optional<bool>
  decideIn(unsigned Block, const llvm::CmpInst &Compare) const;

private:
  /// \p Test has the outcome \p Holds in all blocks that \p Block dominates.
  struct Fact {
    const llvm::CmpInst *Test;
    bool Holds;
    unsigned Block;
  };

  void add(const llvm::Value *Condition, bool Holds, unsigned Block,
           unsigned Depth);

  const ControlFlow &Flow;
  /// Under each operand of the test, with the blocks in dominator order.
  DenseMap<const llvm::Value *, SmallVector<Fact, 2>> Facts;
};

} // namespace fixopt

#endif
