// Availability of one expression or load, on demand.
//
// A search goes backwards from where the value is wanted, translating it
// through phis, until each path meets the value or something that kills it.
// What it has passed is the only part of the function that the constraints need
// to cover.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_AVAILABILITY_H
#define FIXOPT_ANALYSIS_DATAFLOW_AVAILABILITY_H

#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "fixopt/Analysis/Pointer/MemoryModel.h"
#include "fixopt/Analysis/Solving.h"

#include "llvm/ADT/SmallPtrSet.h"

namespace fixopt {

/// What is computed, in terms of the values at some block.
struct Computation {
  /// Of a pure expression.
  SmallVector<llvm::Value *, 3> Operands;
  /// Of a load.
  Place Loaded;

  static Computation of(llvm::Instruction &I);
  bool operator==(const Computation &Other) const {
    return Operands == Other.Operands && Loaded.Base == Other.Loaded.Base &&
           Loaded.Offset == Other.Loaded.Offset;
  }
};

/// Where a wanted value can be had.
struct Source {
  /// Null if nowhere.
  llvm::Value *Holder = nullptr;
  /// For a load: where its bytes start in the holder.
  int64_t Offset = 0;
  /// The holder itself computed or loaded it, and so shares its promises.
  bool IsOccurrence = false;
};

struct AvailabilityRegion {
  /// The start of a block through which the search has gone, or where it began.
  struct Entry {
    unsigned Block;
    Computation Wanted;
    /// The occurrence in this block that the search began at.
    llvm::Instruction *Target = nullptr;
    /// One for each predecessor.
    SmallVector<unsigned, 2> Exits;
  };
  /// The end of a block. With no source and no entry, the value is killed
  /// there.
  struct Exit {
    unsigned Block;
    /// None if it has no name in this block.
    std::optional<Computation> Wanted;
    Source Found;
    /// The entry of this block, if the value passes through it.
    unsigned Through = NoNode;

    bool isKilled() const { return !Found.Holder && Through == NoNode; }
  };

  SmallVector<Entry, 8> Entries;
  SmallVector<Exit, 8> Exits;
};

class Availability {
public:
  Availability(llvm::Function &F, llvm::FunctionAnalysisManager &AM);
  ~Availability();

  /// Whether \p I is a pure expression or a plain load.
  static bool handles(llvm::Instruction &I);

  /// Makes an occurrence known. Loads and stores need no telling.
  void add(llvm::Instruction &I);
  /// For an occurrence that has been replaced, but is not erased yet.
  void retire(llvm::Instruction &I);
  const ExpressionTable &expressions() const { return Table; }

  struct LocalResult {
    Source Found;
    /// Nothing between the start of the block and the instruction kills it.
    bool IsExposed = false;
  };
  /// Looks in the instruction's own block, and for an expression also in the
  /// blocks that dominate it.
  LocalResult findNearby(llvm::Instruction &I);

  /// Searches from exposed occurrences of one computation, in different blocks.
  /// With \p Full it gives up at the first path without the value.
  std::optional<AvailabilityRegion>
  search(ArrayRef<llvm::Instruction *> Targets, bool Full);

private:
  class Search;

  LocalResult scanMemory(llvm::Instruction &Load, Place Wanted,
                         ArrayRef<llvm::Instruction *> Before, Budget &Steps);
  llvm::Value *translate(llvm::Value *V, unsigned From, unsigned To,
                         unsigned Depth) const;

  const ControlFlow &Flow;
  MemoryModel Memory;
  ExpressionTable Table;
  llvm::SmallPtrSet<const llvm::Instruction *, 32> Retired;
  bool GaveUp = false;
};

/// Whether a value of this type is exactly its bytes in memory.
bool isPlainBytes(llvm::Type *Type, const llvm::DataLayout &Layout);

} // namespace fixopt

#endif
