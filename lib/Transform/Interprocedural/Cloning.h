// Internal copies of functions, within a budget.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_CLONING_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_CLONING_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Module.h"

namespace fixopt {

class Cloner {
public:
  explicit Cloner(const llvm::Module &M);

  /// Whether a direct call may go to a copy of its callee instead.
  static bool canRedirect(const llvm::CallBase &Call);
  /// Null if \p F may not be copied, or not within the budget. A copy costs
  /// nothing if the original
  /// \p WillDie.
  llvm::Function *clone(llvm::Function &F, StringRef Suffix, bool WillDie);

private:
  uint64_t Left;
  /// None for a function that may not be copied.
  DenseMap<const llvm::Function *, std::optional<unsigned>> Sizes;
};

} // namespace fixopt

#endif
