// May this be copied or inlined here? The one test of legality for every pass
// that duplicates code, or that gives LLVM's inliner a call to act on.
#ifndef FIXOPT_LIB_ANALYSIS_SEMANTICS_COPYING_H
#define FIXOPT_LIB_ANALYSIS_SEMANTICS_COPYING_H

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Where a copy goes.
enum class CopyInto {
  /// To other paths of its own function, as in unrolling and jump threading.
  SameFunction,
  /// With all of its function, to a new one.
  Clone,
  /// With all of its function, into a caller.
  Caller
};

[[nodiscard]] bool mayCopy(const llvm::Instruction &I, CopyInto Where);
[[nodiscard]] bool mayCopy(const llvm::BasicBlock &Block, CopyInto Where);
/// Also asks whether this is the body that runs.
[[nodiscard]] bool mayCopy(const llvm::Function &F, CopyInto Where);

/// Whether \p Call, which must be direct, suits its callee: in attributes,
/// convention and target features. The body must pass mayCopy() as well.
[[nodiscard]] bool mayInlineAt(llvm::CallBase &Call,
                               llvm::FunctionAnalysisManager &AM);

/// Whether the two are compiled for the same processor and features.
[[nodiscard]] bool hasSameTarget(const llvm::Function &A,
                                 const llvm::Function &B);

/// Whether \p Caller may name \p Target where it calls through a pointer now.
/// The compiler treats some functions specially once it sees their names.
[[nodiscard]] bool mayCallByName(const llvm::Function &Caller,
                                 const llvm::Function &Target);
/// The same for one call. LLVM deletes a direct call that does not fit its
/// callee, though it may have worked.
[[nodiscard]] bool mayCallByName(const llvm::CallBase &Call,
                                 const llvm::Function &Target);

} // namespace fixopt

#endif
