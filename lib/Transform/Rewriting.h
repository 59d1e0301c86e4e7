// Small rewrites that several passes share.
#ifndef FIXOPT_LIB_TRANSFORM_REWRITING_H
#define FIXOPT_LIB_TRANSFORM_REWRITING_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

/// Erases instructions, given in program order, and keeps what debug records
/// can still say. Any use that remains gets poison.
void eraseInstructions(ArrayRef<llvm::Instruction *> Dead);

/// Moves \p I to where it may run without having been asked for, and so drops
/// its promises.
void speculateBefore(llvm::Instruction &I, llvm::Instruction &Position);

/// Whether the uses of \p V may get an equal value instead.
bool canReplaceUses(const llvm::Value &V);

/// The type of so many consecutive bytes of \p Vector: a lane or a vector.
llvm::Type *lanesOf(llvm::Type *Vector, uint64_t Bytes);

/// The same bytes as another type. Both must satisfy isPlainBytes().
llvm::Value *reinterpret(llvm::IRBuilderBase &Builder, llvm::Value *V,
                         llvm::Type *To);

/// What a load of \p To would find \p Offset bytes into a stored \p Whole.
llvm::Value *extractBytes(llvm::IRBuilderBase &Builder, llvm::Value *Whole,
                          uint64_t Offset, llvm::Type *To);

/// The integer or vector \p Whole with \p Part stored \p Offset bytes into it.
/// In a vector, the part must fill whole lanes.
llvm::Value *insertBytes(llvm::IRBuilderBase &Builder, llvm::Value *Whole,
                         uint64_t Offset, llvm::Value *Part);

} // namespace fixopt

#endif
