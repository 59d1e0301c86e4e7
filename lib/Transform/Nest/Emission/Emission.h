// Turns loop code into IR, beside the original nest.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_EMISSION_EMISSION_H
#define FIXOPT_LIB_TRANSFORM_NEST_EMISSION_EMISSION_H

#include "Transform/Nest/Generation/LoopCode.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

struct EmissionOptions {
  /// Conditions from before the nest, for each outcome of which it gets a copy.
  SmallVector<llvm::Value *, 2> Unswitched;
  /// Copies of each innermost loop's body.
  unsigned Unroll = 1;
  /// False only where assumptionsFollowFromAccesses() has shown them.
  bool TestsAssumptions = true;
  /// How often a profile has seen the hottest block run for each start of the
  /// nest, or 0.
  double ProfiledIterations = 0;
};

/// The new nest runs if the assumptions hold, and the original otherwise. It
/// leaves stack slots to promote, and perhaps unreachable blocks.
void replaceNest(const Nest &N, ArrayRef<LoopCode> Code,
                 const EmissionOptions &Options);

/// The values that a nest's symbols and invariants have before it.
class NestValues {
public:
  NestValues(const Nest &N, llvm::IRBuilderBase &Builder)
      : N(N), Builder(Builder), Symbols(N.Symbols.size()) {}

  /// Itself, or its copy if it was computed inside.
  llvm::Value *outside(llvm::Value *V) const;
  /// Modulo the width of an integer type, which is i64 unless it is given.
  llvm::Value *evaluate(const Polynomial &P, llvm::Type *Type = nullptr) const;
  /// Whether all are at least zero. Their values must fit in 64 bits.
  llvm::Value *holds(ArrayRef<Polynomial> Tests) const;

  const Nest &N;
  llvm::IRBuilderBase &Builder;
  /// As 64-bit integers; null until they are known.
  std::vector<llvm::Value *> Symbols;
  DenseMap<llvm::Value *, llvm::Value *> Copies;
};

/// Returns the value of each of the nest's results. New blocks go before
/// \p Next, which need not be in the nest's function.
SmallVector<llvm::Value *> emitLoops(NestValues &Values,
                                     ArrayRef<LoopCode> Code,
                                     const EmissionOptions &Options,
                                     llvm::BasicBlock &Next);

/// Loop metadata with these properties.
llvm::MDNode *loopProperties(llvm::LLVMContext &Context,
                             ArrayRef<llvm::Metadata *> Properties);

} // namespace fixopt

#endif
