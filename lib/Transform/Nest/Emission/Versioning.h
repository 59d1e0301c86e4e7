// The parts of replaceNest(), for code that puts the new loops elsewhere.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_VERSIONING_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_VERSIONING_H

#include "Emission.h"
#include "TestPlan.h"

namespace fixopt {

/// A new path around a nest, whose loops are marked as a fallback.
class Bypass {
public:
  explicit Bypass(const Nest &N);

  /// Leads from the builder's place to what follows the nest.
  void finish(ArrayRef<llvm::Value *> Results);

  /// It starts in an empty block, where the nest used to be entered.
  llvm::IRBuilder<> Builder;
  /// The only block that leads into the nest, and the only one that follows it.
  llvm::BasicBlock *Fallback, *Join;

private:
  /// One for each of the nest's results.
  SmallVector<llvm::PHINode *> Merges;
};

/// Leaves the builder where all tests have passed.
void emitTests(NestValues &Values, ArrayRef<TestStep> Steps,
               llvm::BasicBlock &Fallback);

} // namespace fixopt

#endif
