// Functions that only hand on a fresh allocation, such as xmalloc.
#ifndef FIXOPT_ANALYSIS_POINTER_WRAPPERS_H
#define FIXOPT_ANALYSIS_POINTER_WRAPPERS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/InstrTypes.h"

namespace fixopt {

class AllocationWrappers {
public:
  /// Whether \p Call gives null or memory that holds no pointer and that
  /// nothing else points to. It may call the library, or a wrapper.
  bool allocates(const llvm::CallBase &Call) {
    return allocates(Call, MaxDepth);
  }

  /// If \p Call does no more than the library's allocation when that succeeds,
  /// that allocation: itself, or a call whose arguments are constants or its
  /// wrapper's parameters. Otherwise null.
  const llvm::CallBase *equivalentAllocation(const llvm::CallBase &Call);

private:
  static constexpr unsigned MaxDepth = 4;
  bool allocates(const llvm::CallBase &Call, unsigned Depth);
  bool isWrapper(const llvm::Function &F, unsigned Depth);

  DenseMap<const llvm::Function *, bool> Known;
};

} // namespace fixopt

#endif
