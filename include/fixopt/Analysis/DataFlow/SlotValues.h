// Sparse reaching definitions for stack slots whose address is not taken.
//
// This is SSA form without the rewriting: each load has one definition. Merges
// lie on the iterated dominance frontier of the stores, and exist only once
// something asks for them, so the form is pruned without a liveness analysis.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_SLOTVALUES_H
#define FIXOPT_ANALYSIS_DATAFLOW_SLOTVALUES_H

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Solver/SharedFrontiers.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// Whether \p Slot is only loaded and stored, whole and as its own type.
bool isVariableSlot(const llvm::AllocaInst &Slot);
std::vector<llvm::AllocaInst *> findVariableSlots(llvm::Function &F);

class SlotValues {
public:
  struct Definition {
    unsigned Slot;
    /// Where it is a merge, or NoNode.
    unsigned MergeBlock = NoNode;
    /// Null for a merge, and for the undefined contents of a fresh slot.
    llvm::StoreInst *Store = nullptr;
    /// Of a merge: one definition for each of ControlFlow's predecessors.
    SmallVector<unsigned, 2> Inputs;
    /// Of a merge: one of the loads that read it, if any does.
    llvm::Instruction *Reader = nullptr;

    bool isMerge() const { return MergeBlock != NoNode; }
  };

  /// Only with \p AnyBlock may definitionAtEntry() be asked where no load is.
  explicit SlotValues(const ControlFlow &Flow, bool AnyBlock = false);

  ArrayRef<llvm::AllocaInst *> slots() const { return Slots; }
  ArrayRef<Definition> definitions() const { return Definitions; }
  /// What a load reads, or a store or lifetime start makes; otherwise NoNode.
  unsigned definitionOf(const llvm::Instruction &I) const {
    return Accesses.empty() ? NoNode : Accesses.lookup_or(&I, NoNode);
  }
  /// The value that a definition other than a merge leaves in its slot.
  llvm::Value *valueOf(const Definition &D) const;
  /// May add merges.
  unsigned definitionAtEntry(unsigned Slot, unsigned Block);

private:
  /// What a block does to one slot. Both may be NoNode.
  struct Site {
    unsigned Block, LastStore = NoNode, Merge = NoNode;
    bool IsJoin = false;
  };
  struct SlotSites {
    std::vector<Site> Sites;
    /// The first and last position in the dominator order that is asked about.
    unsigned FirstAsked = NoNode, LastAsked = 0;
    /// From each position in the dominator order on, the nearest dominating
    /// site.
    std::vector<std::pair<unsigned, unsigned>> Scopes;
  };

  void addJoins(SlotSites &Table);
  void indexSites(SlotSites &Table);
  unsigned lookUp(unsigned Slot, unsigned Block, bool AtEntry);

  const ControlFlow &Flow;
  std::vector<llvm::AllocaInst *> Slots;
  std::vector<Definition> Definitions;
  DenseMap<const llvm::Instruction *, unsigned> Accesses;
  std::vector<SlotSites> Tables;
  std::optional<SharedFrontiers> Frontiers;
  std::vector<unsigned> SiteAtBlock, MergesToFill;
};

} // namespace fixopt

#endif
