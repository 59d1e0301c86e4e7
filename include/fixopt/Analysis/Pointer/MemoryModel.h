// What instructions do to places in memory: the one source of alias answers for
// our passes.
#ifndef FIXOPT_ANALYSIS_POINTER_MEMORYMODEL_H
#define FIXOPT_ANALYSIS_POINTER_MEMORYMODEL_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

#include "llvm/Analysis/AliasAnalysis.h"

namespace fixopt {

struct PointerFacts;

/// A pointer without its constant offsets.
struct Address {
  llvm::Value *Base = nullptr;
  int64_t Offset = 0;

  static Address of(llvm::Value *Pointer, const llvm::DataLayout &Layout);
};

/// A known number of bytes at an address.
struct Place : Address {
  int64_t Size = 0;
  /// At least the same bytes, as alias analyses take them.
  llvm::MemoryLocation Location;

  /// What a plain load reads, or a plain store, memset or memcpy writes.
  static std::optional<Place> accessedBy(llvm::Instruction &I);

  bool contains(const Place &Other) const {
    return Base == Other.Base && Offset <= Other.Offset &&
           Other.Offset + Other.Size <= Offset + Size;
  }
  /// The same bytes of another base.
  Place movedTo(Address Start) const;
};

/// Answers are cached by pointer, so nothing may be erased while this lives.
class MemoryModel {
public:
  MemoryModel(llvm::Function &F, llvm::FunctionAnalysisManager &AM);

  /// The block's instructions that touch memory or may throw, in order.
  ArrayRef<llvm::Instruction *> accesses(unsigned Block);
  /// To be called after adding to a block.
  void forget(unsigned Block) { Listed.reset(Block); }

  llvm::ModRefInfo effectOn(llvm::Instruction &I, const Place &P);
  /// Drops what holds only within one trip round a loop.
  Place acrossBlocks(Place P) const;
  /// Whether nobody can read the object once the function has ended.
  bool diesWithFunction(const llvm::Value *Object);

private:
  const ControlFlow &Flow;
  llvm::FunctionAnalysisManager &AM;
  /// Many functions are too simple ever to need LLVM's analyses.
  std::optional<llvm::BatchAAResults> Aliases;
  std::shared_ptr<const PointerFacts> WholeModule;
  std::vector<SmallVector<llvm::Instruction *, 0>> Accesses;
  BitVector Listed;
  DenseMap<const llvm::Value *, bool> Private;
  bool HasRepeatedScopes = false;
};

} // namespace fixopt

#endif
