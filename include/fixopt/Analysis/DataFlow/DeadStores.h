// Writes to memory that nothing can read.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_DEADSTORES_H
#define FIXOPT_ANALYSIS_DATAFLOW_DEADSTORES_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Stores, memsets and memcpys that every path overwrites, or whose object it
/// ends, before anything may read them.
std::vector<llvm::Instruction *>
findDeadStores(llvm::Function &F, llvm::FunctionAnalysisManager &AM);

/// Stack and heap objects that are only written and freed, each followed by all
/// the instructions that use it.
std::vector<llvm::Instruction *> findUnreadObjects(llvm::Function &F);

} // namespace fixopt

#endif
