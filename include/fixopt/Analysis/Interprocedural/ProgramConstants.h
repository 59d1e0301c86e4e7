// Constants across calls: of arguments, results and internal globals.
#ifndef FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMCONSTANTS_H
#define FIXOPT_ANALYSIS_INTERPROCEDURAL_PROGRAMCONSTANTS_H

#include "fixopt/Analysis/Interprocedural/ProgramModel.h"

namespace fixopt {

enum class CallApproach {
  /// One context for each function; calls go through copy-constant summaries.
  Summaries,
  /// A context for each tuple of constant inputs that occurs.
  Functional,
  /// A context for each string of the last k call sites.
  CallStrings
};

/// -fixopt-ipcp-approach.
CallApproach chosenCallApproach();

/// What holds in every context of an argument, a call or a load of a global.
using ConstantsByValue = DenseMap<const llvm::Value *, llvm::Constant *>;
ConstantsByValue
findProgramConstants(const ProgramModel &Model,
                     CallApproach Approach = chosenCallApproach());

/// The domain that knows these facts within one function.
ConstantDomain domainWith(const ConstantsByValue &Known,
                          const llvm::TargetLibraryInfo *Library);

} // namespace fixopt

#endif
