// Which heap objects live no longer than the call that makes them.
#ifndef FIXOPT_ANALYSIS_POINTER_ESCAPE_H
#define FIXOPT_ANALYSIS_POINTER_ESCAPE_H

#include "fixopt/Analysis/Pointer/Effects.h"
#include "fixopt/Support/Budget.h"

namespace fixopt {

enum class Fate {
  Local,
  /// Code outside the module can reach it.
  Escapes,
  HeldByGlobal,
  Returned,
  /// A caller can reach it through an argument.
  HeldByCaller,
  /// It is still in use when its loop makes the next.
  Coexists
};

StringRef describe(Fate What);

class EscapeAnalysis {
public:
  explicit EscapeAnalysis(const PointsTo &Facts)
      : Facts(Facts), Shared(findSharedObjects(Facts)) {}

  /// Of the object that \p Allocation makes. Ask function by function.
  Fate fateOf(const llvm::CallBase &Allocation, const ControlFlow &Flow);
  /// Whether it lies on a cycle, in the function last asked about.
  bool repeats(const llvm::CallBase &Allocation,
               const ControlFlow &Flow) const {
    return Flow.reaches(Allocation.getParent()) &&
           OnCycle[Flow.index(Allocation)];
  }

private:
  BitVector reachableFrom(ArrayRef<SetId> Roots) const;
  bool isFreedBeforeNext(const llvm::CallBase &Allocation,
                         const ControlFlow &Flow) const;
  BitVector carriedInto(unsigned Loop, const ControlFlow &Flow) const;
  bool staysInOneTrip(const llvm::CallBase &Allocation,
                      const ControlFlow &Flow) const;

  const PointsTo &Facts;
  BitVector Shared;
  // Of the function last asked about.
  const llvm::Function *Current = nullptr;
  BitVector Returned, Passed, OnCycle;
  bool IsReducible = false, ReturnsTwice = false;
  mutable Budget Steps{0};
  // Of the loop last asked about.
  mutable unsigned LastLoop = NoNode;
  mutable BitVector Carried;
};

} // namespace fixopt

#endif
