// A call that we make direct, or point at a copy, is one that clang alone would
// not have inlined. This says when it must stay that way.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_NEWCALLS_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_NEWCALLS_H

#include "Analysis/Semantics/StackBudget.h"

namespace fixopt {

class NewCalls {
public:
  /// The module may always be linked with others later.
  explicit NewCalls(const CallGraph &Graph)
      : Graph(Graph), Stack(Graph, /*IsLinkedLater=*/true) {}

  /// Whether \p Caller, which called \p Target through a pointer, may take it
  /// in.
  [[nodiscard]] bool mayInline(const llvm::Function &Caller,
                               const llvm::Function &Target);
  /// Whether \p Call may become direct and be inlined, whatever it calls.
  [[nodiscard]] bool mayResolve(const llvm::CallBase &Call);
  /// Whether a clone of \p Call's callee may be inlined there. LLVM inlines the
  /// only call of an internal function however large its frame is.
  [[nodiscard]] bool mayInlineClone(const llvm::CallBase &Call) const;
  /// Whether \p F may be left without calls. It is then deleted, although
  /// assembly may name it.
  [[nodiscard]] bool mayLoseCalls(const llvm::Function &F);
  /// Points \p Call at \p Copy, a clone of its callee.
  void redirect(llvm::CallBase &Call, llvm::Function &Copy);

private:
  const llvm::Function &originalOf(const llvm::Function &F) const {
    return *Originals.lookup_or(&F, &F);
  }

  const CallGraph &Graph;
  StackBudget Stack;
  std::optional<llvm::SmallPtrSet<const llvm::Value *, 4>> NamedByAssembly;
  DenseMap<const llvm::Function *, bool> HasMovableBody;
  /// Copies are newer than the call graph, and are judged by their originals.
  DenseMap<const llvm::Function *, const llvm::Function *> Originals;
};

} // namespace fixopt

#endif
