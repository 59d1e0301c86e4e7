// The interprocedural transformations, for pipelines that share one analysis
// between them or want to know which functions have changed.
#ifndef FIXOPT_TRANSFORM_INTERPROCEDURAL_H
#define FIXOPT_TRANSFORM_INTERPROCEDURAL_H

#include "fixopt/Analysis/Interprocedural/ProgramIntervals.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/PassManager.h"

namespace fixopt {

/// Each transformation adds the functions that it changes. None of them
/// invalidates analyses.
using ChangedFunctions = llvm::SmallSetVector<llvm::Function *, 8>;

bool hasIndirectCalls(const llvm::Function &F);
bool hasIndirectCalls(const llvm::Module &M);
/// \p NowDirect gets the calls that have become direct.
void devirtualize(llvm::Module &M, const PointsTo &Facts,
                  ChangedFunctions &Changed,
                  SmallVectorImpl<llvm::WeakVH> *NowDirect = nullptr);

/// \p Unblocked gets the functions in which a loop may now keep memory in
/// registers.
void annotateAliases(llvm::Module &M, const PointerFacts &Facts,
                     llvm::FunctionAnalysisManager &AM,
                     ChangedFunctions &Changed,
                     ChangedFunctions *Unblocked = nullptr);

/// Afterwards \p Facts is out of date. With \p IsLinkedLater, what other
/// modules may inline is left for link time.
void moveHeapToStack(const CallGraph &Graph, const PointsTo &Facts,
                     const ProgramIntervals &Ranges, ChangedFunctions &Changed,
                     bool IsLinkedLater = false);

/// Removes the checks that \p Ranges decides. \p Unblocked gets the functions
/// in which a loop has lost a branch. With \p Everywhere, those that \p Ranges
/// does not help are tried as well.
void applyIntervals(llvm::Module &M, const ProgramIntervals &Ranges,
                    ChangedFunctions &Changed,
                    ChangedFunctions *Unblocked = nullptr,
                    bool Everywhere = false);

/// With \p OnlyFunctions, only for function-valued arguments.
bool specialize(llvm::Module &M, llvm::FunctionAnalysisManager &AM,
                bool OnlyFunctions);

/// Callees first. \p Simplify runs on each function before it is inlined
/// itself.
bool inlineCalls(llvm::Module &M, llvm::FunctionAnalysisManager &AM,
                 function_ref<void(llvm::Function &)> Simplify = nullptr);

/// Inlines those of \p Calls that the cost model accepts.
void inlineSelected(ArrayRef<llvm::WeakVH> Calls,
                    llvm::FunctionAnalysisManager &AM);

bool removeDeadFunctions(llvm::Module &M, llvm::FunctionAnalysisManager &AM);

} // namespace fixopt

#endif
