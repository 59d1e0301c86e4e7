// The table of algebraic rules.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_PEEPHOLE_RULES_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_PEEPHOLE_RULES_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

/// A rule returns null if it does not apply, the instruction itself if it has
/// changed that in place, and otherwise the value to use instead. The builder
/// inserts before the instruction. No rule may undo another.
struct PeepholeRule {
  /// As a remark shows it.
  const char *Description;
  SmallVector<unsigned, 4> Opcodes;
  llvm::Value *(*Apply)(llvm::Instruction &, llvm::IRBuilderBase &);
};

/// Asks the debug counter. A rule that changes the instruction in place must do
/// so first; for any other rule the pass does.
[[nodiscard]] bool mayApplyRule(const llvm::Instruction &I);

ArrayRef<PeepholeRule> arithmeticRules();
ArrayRef<PeepholeRule> bitRules();
ArrayRef<PeepholeRule> comparisonRules();
ArrayRef<PeepholeRule> structureRules();

} // namespace fixopt

#endif
