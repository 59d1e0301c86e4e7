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
  /// The readers of memory that a write kills all together, as there are many.
  enum Sweep { NoReaders, ReadersOfUnknownObjects, AllReaders };
  bool isSweptBy(unsigned Term, Sweep Extent) const {
    return Table[Term].FirstSweep != NoReaders &&
           Extent >= Table[Term].FirstSweep;
  }
  /// Calls \p Kill with the terms whose value \p I may change, other than those
  /// in the sweep that it returns.
  Sweep forEachKilled(const llvm::Instruction &I,
                      function_ref<void(unsigned)> Kill) const;
  std::string print(unsigned Term, const SourceNames &Names) const;

private:
  struct Entry {
    const llvm::Value *Example;
    SmallVector<unsigned, 2> Operands;
    /// The leaves below it, and the objects that its loads read.
    SmallVector<const llvm::Value *, 2> Inputs, Objects;
    unsigned Size = 1;
    Sweep FirstSweep = NoReaders;
  };
  class Builder;

  const Variables &Vars;
  std::vector<Entry> Table;
  DenseMap<const llvm::Value *, unsigned> Leaves, Evaluated, Stored;
  DenseMap<const llvm::Value *, SmallVector<unsigned, 2>> Mentions, Readers;
};

/// For facts about terms, those that each sweep kills.
class SweptFacts {
public:
  SweptFacts() = default;
  SweptFacts(const Terms &Table, unsigned Count,
             function_ref<unsigned(unsigned)> TermOf);
  void remove(Terms::Sweep Extent, BitVector &State) const {
    State.reset(Masks[Extent]);
  }

private:
  BitVector Masks[Terms::AllReaders + 1];
};

} // namespace fixopt

#endif
