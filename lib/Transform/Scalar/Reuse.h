// Replaces redundant computations by values that are there already.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_REUSE_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_REUSE_H

#include "fixopt/Analysis/DataFlow/Availability.h"

namespace fixopt {

/// Erasing waits for finish(), since alias answers are cached by pointer.
class Reuser {
public:
  Reuser(const ControlFlow &Flow, Availability &Known)
      : Flow(Flow), Known(Known) {}

  void replace(llvm::Instruction &I, Source Found);

  /// Replaces the targets of the entries in \p Served. The computation is added
  /// at the end of the exits in \p Insertions; the other paths must have it.
  void replace(const AvailabilityRegion &Region, const BitVector &Served,
               ArrayRef<unsigned> Insertions);

  /// A phi can lose its purpose when its source round a loop is replaced too.
  /// Says whether any has.
  bool foldMerges() { return foldPhis(Merges); }

  /// Says whether anything has changed.
  bool finish();

private:
  llvm::Value *obtain(Source Found, ArrayRef<llvm::Instruction *> Targets,
                      llvm::Instruction &Position);
  llvm::Instruction *compute(const Computation &Wanted,
                             ArrayRef<llvm::Instruction *> Targets,
                             llvm::Instruction &Position);
  bool foldPhis(llvm::MutableArrayRef<llvm::PHINode *> Phis);
  void retire(llvm::Instruction &I, llvm::Value *Replacement);

  const ControlFlow &Flow;
  Availability &Known;
  std::vector<llvm::Instruction *> Dead;
  SmallVector<llvm::PHINode *> Merges;
};

/// Whether the computation may go by other names in the blocks before.
bool dependsOnPhi(llvm::Instruction &I);

/// Whether \p I costs so little that a phi in its place would be a loss.
bool isTooCheapToMerge(const llvm::Instruction &I);

} // namespace fixopt

#endif
