// Copies a block for one of its edges.
#ifndef FIXOPT_LIB_TRANSFORM_DUPLICATION_H
#define FIXOPT_LIB_TRANSFORM_DUPLICATION_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/BasicBlock.h"

namespace fixopt {

/// Whether \p Block may be duplicated for one of its predecessors.
bool canDuplicate(const llvm::BasicBlock &Block);

/// For a block, the successor of the duplicated one that dominates it and had
/// no other predecessor; null if there is none, or if that is not known.
using SuccessorAbove = function_ref<llvm::BasicBlock *(llvm::BasicBlock *)>;

/// Gives \p From its own copy of its successor \p Block, and repairs SSA form.
/// The copy jumps to \p KnownTarget, if there is one.
llvm::BasicBlock *duplicateForEdge(llvm::BasicBlock &From,
                                   llvm::BasicBlock &Block,
                                   llvm::BasicBlock *KnownTarget = nullptr,
                                   SuccessorAbove Above = nullptr);

} // namespace fixopt

#endif
