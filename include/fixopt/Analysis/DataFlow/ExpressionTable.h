// Finds instructions by what they compute.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_EXPRESSIONTABLE_H
#define FIXOPT_ANALYSIS_DATAFLOW_EXPRESSIONTABLE_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Instruction.h"

namespace fixopt {

/// Whether the result depends on the operands alone.
bool isPureExpression(const llvm::Instruction &I);

class ExpressionTable {
public:
  void insert(llvm::Instruction &I);
  /// The latest instruction that does to \p Operands what \p Model does to its
  /// own, and that \p Accept takes. Only a bounded number are tried.
  llvm::Instruction *find(const llvm::Instruction &Model,
                          ArrayRef<llvm::Value *> Operands,
                          function_ref<bool(llvm::Instruction &)> Accept) const;

private:
  DenseMap<uint64_t, SmallVector<llvm::Instruction *, 1>> Buckets;
};

} // namespace fixopt

#endif
