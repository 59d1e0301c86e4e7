// Where the same floating-point operations, in new loops, could round
// differently. The IR leaves two things to the code generator:
//
// - llvm.fmuladd rounds once if the target can fuse it, and twice otherwise.
// - The x87 unit keeps a float or a double in 80 bits, and rounds it only when
//   it goes to memory.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_ROUNDING_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_ROUNDING_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// Whether \p I is a multiply-add that the target cannot fuse. LLVM's constant
/// folder does fuse it, and could get at it in the new loops though not in the
/// old.
[[nodiscard]] bool roundsTwice(const llvm::Instruction &I);

/// Why a new nest might not give the results of \p N bit for bit, if so.
[[nodiscard]] std::optional<Refusal> findRoundingHazard(const Nest &N);

/// Whether \p F, or a function that it may yet be inlined into, \p Fits.
[[nodiscard]] bool mayEndUpIn(const llvm::Function &F,
                              function_ref<bool(const llvm::Function &)> Fits);

} // namespace fixopt

#endif
