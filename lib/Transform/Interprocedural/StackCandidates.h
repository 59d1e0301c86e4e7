// Which allocations may move to the stack.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_STACKCANDIDATES_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_STACKCANDIDATES_H

#include "fixopt/Analysis/Interprocedural/ProgramIntervals.h"

namespace fixopt {

struct StackPlan {
  struct Move {
    llvm::CallBase *Call;
    /// Their product is the size that the program asks for.
    SmallVector<llvm::Value *, 2> SizeFactors;
    uint64_t MaxBytes;
    llvm::Align Alignment;
    bool IsZeroed;
    bool Repeats;
    /// Inlining would carry the slot into a recursion, so it must not happen.
    bool PinsFunction;
  };
  SmallVector<Move> Moves;
  /// They free nothing but moved objects.
  SmallVector<llvm::CallBase *> Frees;
};

enum class LaterInlining { NotExpected, WithinModule, AcrossModules };

StackPlan planHeapToStack(const CallGraph &Graph, const PointsTo &Facts,
                          const ProgramIntervals &Ranges, LaterInlining Later);

} // namespace fixopt

#endif
