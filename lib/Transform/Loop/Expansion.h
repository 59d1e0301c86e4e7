// Turns polynomials back into instructions.
#ifndef FIXOPT_LIB_TRANSFORM_LOOP_EXPANSION_H
#define FIXOPT_LIB_TRANSFORM_LOOP_EXPANSION_H

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Loop/Polynomial.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

using SymbolValues = function_ref<llvm::Value *(unsigned)>;

/// Builds \p P in Horner form, without no-wrap flags. \p Type is an integer or
/// floating-point type, and every symbol's value has it.
llvm::Value *expand(const Polynomial &P, llvm::Type *Type, SymbolValues ValueOf,
                    llvm::IRBuilderBase &Builder);

/// How many multiplications expand() makes.
unsigned multiplicationsIn(const Polynomial &P);

/// Rewrites sums of products in Horner form where that saves multiplications.
bool applyHornerForm(const ControlFlow &Flow, const char *Pass);

} // namespace fixopt

#endif
