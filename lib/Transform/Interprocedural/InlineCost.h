// Which of the calls that may be inlined are worth it.
#ifndef FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_INLINECOST_H
#define FIXOPT_LIB_TRANSFORM_INTERPROCEDURAL_INLINECOST_H

#include "fixopt/Analysis/Loop/Temperature.h"

#include "fixopt/Analysis/Interprocedural/CallGraph.h"
#include "llvm/IR/InstrTypes.h"

namespace fixopt {

class InlineAdvisor {
public:
  /// Without \p Graph, the calls must have been chosen with the stack in mind.
  InlineAdvisor(llvm::FunctionAnalysisManager &AM, const CallGraph *Graph)
      : AM(AM), Graph(Graph) {}

  /// The callee's body must not change afterwards, unless forget() is told.
  /// \p Heat is how often the call runs for each run of its function.
  bool shouldInline(llvm::CallBase &Call, double Heat);
  /// To be called before \p Call is inlined.
  void noteGrowth(llvm::CallBase &Call);
  void forget(const llvm::Function &F) { Profiles.erase(&F); }

private:
  struct Profile {
    unsigned Size = 0;
    /// Without the blocks that all but never run.
    unsigned WarmSize = 0;
    uint64_t FrameBytes = 0;
    bool IsLeaf = true, IsViable = false, HasDynamicFrame = false;
    bool RepeatsByTailCall = false;
  };

  Profile profileOf(llvm::Function &F);
  bool isProfitable(llvm::CallBase &Call, double Heat);

  llvm::FunctionAnalysisManager &AM;
  const CallGraph *Graph;
  DenseMap<const llvm::Function *, Profile> Profiles;
  /// How often a function's oldest large part has been inlined. Each time it is
  /// copied and simplified again, which a long chain of calls cannot afford.
  DenseMap<const llvm::Function *, unsigned> Layers;
};

} // namespace fixopt

#endif
