// Which objects each function, with all that it calls, may write and read.
#ifndef FIXOPT_ANALYSIS_POINTER_EFFECTS_H
#define FIXOPT_ANALYSIS_POINTER_EFFECTS_H

#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Interprocedural/CallGraph.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"

#include "llvm/Support/ModRef.h"

namespace fixopt {

/// Whether a sanitizer watches the function's memory accesses. Its user wants
/// to hear of the invalid ones, so nothing may assume that there are none.
bool isSanitized(const llvm::Function &F);

/// One access that an instruction makes itself.
struct DirectAccess {
  const llvm::Value *Pointer;
  int64_t Size;
  llvm::ModRefInfo How;
};

/// Lists the accesses of a load, a store or a library call. False if it may
/// also run other code, or see what another thread has done.
bool listAccesses(const llvm::Instruction &I,
                  SmallVectorImpl<DirectAccess> &Accesses);

class Effects {
public:
  /// Sets of whole objects.
  struct Summary {
    SetId Written = EmptySet, Read = EmptySet;
    /// Unknown code or another thread may run, and so do anything.
    bool IsOpaque = false;
  };

  Effects(const CallGraph &Graph, const PointsTo &Facts);

  Summary of(const llvm::Function &F) const;
  Summary of(const llvm::Instruction &I) const;
  /// What \p I may do to \p Size bytes at any of \p Where.
  llvm::ModRefInfo effectOn(const llvm::Instruction &I, SetId Where,
                            int64_t Size) const;

private:
  class System;

  const PointsTo &Facts;
  /// By object.
  std::vector<Summary> Summaries;
};

/// The objects that globals or outsiders lead to, which any thread may reach.
BitVector findSharedObjects(const PointsTo &Facts);

} // namespace fixopt

#endif
