// What the dense analyses call a variable.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_VARIABLES_H
#define FIXOPT_ANALYSIS_DATAFLOW_VARIABLES_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// Numbers the stack slots whose address is not taken, and then the SSA values
/// that cross a block boundary.
class Variables {
public:
  explicit Variables(const ControlFlow &Flow);

  unsigned size() const { return Values.size(); }
  const llvm::Value *operator[](unsigned Variable) const {
    return Values[Variable];
  }
  bool isSlot(unsigned Variable) const { return Variable < SlotCount; }
  /// The variable that is this SSA value, or NoNode.
  unsigned ofValue(const llvm::Value *V) const {
    unsigned Variable = Numbers.lookup_or(V, NoNode);
    return isSlot(Variable) ? NoNode : Variable;
  }
  /// The slot that \p I loads, or NoNode.
  unsigned loadedBy(const llvm::Instruction &I) const;
  /// The slot that \p I stores to or begins afresh, or NoNode.
  unsigned overwrittenBy(const llvm::Instruction &I) const;
  /// Either of the variables that \p I can define, or NoNode.
  unsigned definedBy(const llvm::Instruction &I) const {
    return std::min(overwrittenBy(I), ofValue(&I));
  }

private:
  unsigned slotAt(const llvm::Value *Pointer) const;

  std::vector<const llvm::Value *> Values;
  DenseMap<const llvm::Value *, unsigned> Numbers;
  unsigned SlotCount;
};

} // namespace fixopt

#endif
