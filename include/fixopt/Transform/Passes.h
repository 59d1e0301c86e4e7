// The classes of all transformations. docs/passes.md says what each does.
#ifndef FIXOPT_TRANSFORM_PASSES_H
#define FIXOPT_TRANSFORM_PASSES_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/PassManager.h"

namespace fixopt {

/// How much a pass has changed.
enum class Change { None, Instructions, Blocks };

inline Change &operator|=(Change &Total, Change More) {
  return Total = std::max(Total, More);
}
inline Change changeIf(bool Changed, Change What = Change::Instructions) {
  return Changed ? What : Change::None;
}
llvm::PreservedAnalyses preservedAfter(Change What);

/// Whether passes that work on a whole module may rewrite this function.
bool mayOptimize(const llvm::Function &F);

llvm::FunctionAnalysisManager &
functionAnalyses(llvm::Module &M, llvm::ModuleAnalysisManager &AM);

template <class Pass> struct FunctionTransform : llvm::PassInfoMixin<Pass> {
  static StringRef name() { return Pass::Name; }
  llvm::PreservedAnalyses run(llvm::Function &F,
                              llvm::FunctionAnalysisManager &AM) {
    return preservedAfter(mayOptimize(F) ? Pass::transform(F, AM)
                                         : Change::None);
  }
};

template <class Pass> struct ModuleTransform : llvm::PassInfoMixin<Pass> {
  static StringRef name() { return Pass::Name; }
  llvm::PreservedAnalyses run(llvm::Module &M,
                              llvm::ModuleAnalysisManager &AM) {
    return Pass::transform(M, AM) ? llvm::PreservedAnalyses::none()
                                  : llvm::PreservedAnalyses::all();
  }
};

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments name classes.
#define FUNCTION_PASS(NAME, CLASS)                                             \
  struct CLASS : FunctionTransform<CLASS> {                                    \
    static constexpr const char *Name = NAME;                                  \
    static Change transform(llvm::Function &,                                  \
                            llvm::FunctionAnalysisManager &);                  \
  };
#define MODULE_PASS(NAME, CLASS)                                               \
  struct CLASS : ModuleTransform<CLASS> {                                      \
    static constexpr const char *Name = NAME;                                  \
    static bool transform(llvm::Module &, llvm::ModuleAnalysisManager &);      \
  };
// NOLINTEND(bugprone-macro-parentheses)
#include "fixopt/Transform/Passes.def"

} // namespace fixopt

#endif
