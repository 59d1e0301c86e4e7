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
/// The same, and the cached points-to facts.
llvm::PreservedAnalyses preservedWithPointsTo(Change What);

/// Whether each pointer that a function pass leaves in place keeps its meaning,
/// and the function its effects. It may move, merge, add and erase
/// instructions.
template <class Pass> inline constexpr bool PreservesPointsTo = false;

/// Whether passes that work on a whole module may rewrite this function.
bool mayOptimize(const llvm::Function &F);

llvm::FunctionAnalysisManager &
functionAnalyses(llvm::Module &M, llvm::ModuleAnalysisManager &AM);

template <class Pass> struct FunctionTransform : llvm::PassInfoMixin<Pass> {
  static StringRef name() { return Pass::Name; }
  llvm::PreservedAnalyses run(llvm::Function &F,
                              llvm::FunctionAnalysisManager &AM) {
    Change Made = mayOptimize(F) ? Pass::transform(F, AM) : Change::None;
    return PreservesPointsTo<Pass> ? preservedWithPointsTo(Made)
                                   : preservedAfter(Made);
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

// Not among these are tail-rec, which merges the slots of several calls, and
// the nest passes, which access other memory than the program did.
template <> inline constexpr bool PreservesPointsTo<SSAPass> = true;
template <> inline constexpr bool PreservesPointsTo<CSEPass> = true;
template <> inline constexpr bool PreservesPointsTo<CopyPropPass> = true;
template <> inline constexpr bool PreservesPointsTo<DCEPass> = true;
template <> inline constexpr bool PreservesPointsTo<ConstPropPass> = true;
template <> inline constexpr bool PreservesPointsTo<SimplifyCFGPass> = true;
template <> inline constexpr bool PreservesPointsTo<PeepholePass> = true;
template <> inline constexpr bool PreservesPointsTo<CheckElimPass> = true;
template <> inline constexpr bool PreservesPointsTo<PREPass> = true;
template <> inline constexpr bool PreservesPointsTo<SinkPass> = true;
template <> inline constexpr bool PreservesPointsTo<RotatePass> = true;
template <> inline constexpr bool PreservesPointsTo<FullUnrollPass> = true;
template <> inline constexpr bool PreservesPointsTo<StrengthReducePass> = true;
template <> inline constexpr bool PreservesPointsTo<LayoutPass> = true;

} // namespace fixopt

#endif
