// What is certain about the bytes in registers and in constant memory.
#ifndef FIXOPT_LIB_ANALYSIS_VALUE_BYTES_H
#define FIXOPT_LIB_ANALYSIS_VALUE_BYTES_H

#include "llvm/IR/Function.h"

namespace fixopt {

/// Whether any bytes at all come back unchanged from a value of \p Carrier that
/// \p F loads, merges and stores. Only such a type may carry bytes that the
/// program has not given that type itself.
///
/// The language reference promises this of floating-point types too, but the
/// x87 unit quiets a signalling NaN as it loads it, code generators widen half
/// and bfloat, and folding normalises an x86_fp80.
[[nodiscard]] bool keepsEveryBit(llvm::Type *Carrier, const llvm::Function &F);

/// What a load of \p Loaded always finds \p Offset bytes after \p Pointer, or
/// null if that is not certain.
[[nodiscard]] llvm::Constant *loadFromConstant(llvm::Constant &Pointer,
                                               uint64_t Offset,
                                               llvm::Type *Loaded,
                                               const llvm::DataLayout &Layout);

} // namespace fixopt

#endif
