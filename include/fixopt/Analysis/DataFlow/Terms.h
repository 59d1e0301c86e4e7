// Expressions over variables, as the source wrote them.
//
// Unoptimised IR computes a + b from two loads of stack slots. Here that is one
// term, which a store to either slot kills.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_TERMS_H
#define FIXOPT_ANALYSIS_DATAFLOW_TERMS_H

#include "fixopt/Analysis/DataFlow/Variables.h"
#include "fixopt/Analysis/SourceNames.h"

namespace fixopt {

class Terms {
public:
  Terms(const ControlFlow &Flow, const Variables &Vars);

  unsigned size() const { return Table.size(); }
  /// The operation or load that \p I evaluates, or NoNode.
  unsigned evaluatedBy(const llvm::Instruction &I) const {
    return Evaluated.lookup_or(&I, NoNode);
  }
  /// What a store to a variable stores, or NoNode.
  unsigned storedBy(const llvm::Instruction &I) const {
    return Stored.lookup_or(&I, NoNode);
  }
  /// The term that is just this slot, constant or SSA variable, or NoNode.
  unsigned leaf(const llvm::Value *V) const {
    return Leaves.lookup_or(V, NoNode);
  }
  /// Null unless the term is a leaf.
  const llvm::Value *leafValue(unsigned Term) const {
    return Table[Term].Operands.empty() ? Table[Term].Example : nullptr;
  }
  /// Calls \p Kill with every term whose value \p I may change.
  void forEachKilled(const llvm::Instruction &I,
                     function_ref<void(unsigned)> Kill) const;
  std::string print(unsigned Term, const SourceNames &Names) const;

private:
  struct Entry {
    const llvm::Value *Example;
    SmallVector<unsigned, 2> Operands;
    /// The leaves below it, and the objects that its loads read.
    SmallVector<const llvm::Value *, 2> Inputs, Objects;
    unsigned Size = 1;
  };
  class Builder;

  const Variables &Vars;
  std::vector<Entry> Table;
  DenseMap<const llvm::Value *, unsigned> Leaves, Evaluated, Stored;
  DenseMap<const llvm::Value *, SmallVector<unsigned, 2>> Mentions;
  std::vector<unsigned> MemoryReaders;
};

} // namespace fixopt

#endif
