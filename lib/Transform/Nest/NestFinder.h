// Goes through a function's nests, outermost first, and plans each. It changes
// no IR: a pass applies the plans, and a printer shows them.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_NESTFINDER_H
#define FIXOPT_LIB_TRANSFORM_NEST_NESTFINDER_H

#include "NestPlan.h"

namespace fixopt {

/// What fixopt-loop-nest may do.
Freedom freedomOfLoopNest();

/// Why no nest of \p F is looked at, or null if they are.
const char *whyNestsStay(const llvm::Function &F);

struct FoundNest {
  /// Of its loop, or of the first of several in a row.
  llvm::BasicBlock *Header;
  std::variant<NestPlan, Refusal> Outcome;
};

class NestFinder {
public:
  NestFinder(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
             Freedom Allowed);

  /// Nothing once all the loops that the function had at first have been seen.
  /// A nest that has no model is followed by the nests inside it.
  std::optional<FoundNest> next();
  /// To be called whenever the function has changed.
  void forgetAnalyses();

private:
  std::variant<NestPlan, Refusal> tryLoops(ArrayRef<NaturalLoop> Loops);
  bool isOurs(const NaturalLoop &Loop) const;
  bool mayExtend(ArrayRef<NaturalLoop> Row, const NaturalLoop &Next) const;

  llvm::Function &F;
  llvm::FunctionAnalysisManager &AM;
  Freedom Allowed;
  /// The headers of the original loops that are still to be looked at.
  llvm::SmallPtrSet<const llvm::BasicBlock *, 16> Waiting;
  /// These three are of the function as it is now. So many of its loops, in the
  /// order of their headers, have been passed.
  size_t Passed = 0;
  std::optional<Dominance> After;
  std::optional<SourceNames> Names;
};

} // namespace fixopt

#endif
