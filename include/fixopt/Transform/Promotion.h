// SSA construction alone, for analyses that need that form.
#ifndef FIXOPT_TRANSFORM_PROMOTION_H
#define FIXOPT_TRANSFORM_PROMOTION_H

#include "fixopt/Analysis/Report.h"

namespace fixopt {

/// Turns the slots that are only loaded and stored into SSA values. Returns
/// how many there were.
unsigned promoteSlots(const ControlFlow &Flow);

/// Calls \p Use with \p F or, if that has such slots, with a copy in which they
/// are promoted. The copy is erased afterwards.
void withSSAForm(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
                 function_ref<void(llvm::Function &)> Use);

using FunctionReporter = void(llvm::Function &, llvm::FunctionAnalysisManager &,
                              Report &);

/// If \p F has such slots, \p Fill reports on a copy in which they are
/// promoted.
void reportInSSAForm(FunctionReporter &Fill, llvm::Function &F,
                     llvm::FunctionAnalysisManager &AM, Report &Out);

template <FunctionReporter &Fill>
void inSSAForm(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
               Report &Out) {
  reportInSSAForm(Fill, F, AM, Out);
}

} // namespace fixopt

#endif
