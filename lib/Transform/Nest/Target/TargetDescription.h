// All that the nest optimiser knows of the processor.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_TARGET_TARGETDESCRIPTION_H
#define FIXOPT_LIB_TRANSFORM_NEST_TARGET_TARGETDESCRIPTION_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Instruction.h"

namespace llvm {
class IntrinsicInst;
class TargetTransformInfo;
} // namespace llvm

namespace fixopt {

/// Times are in cycles of a core that runs out of order. What LLVM does not
/// tell has a default, and options override both.
class TargetDescription {
public:
  TargetDescription(const llvm::Function &F,
                    const llvm::TargetTransformInfo &Info);

  /// The width that LLVM's vectoriser will use, or 0 if there are no vectors.
  unsigned VectorBytes;
  /// Floating-point scalars count as vectors.
  unsigned VectorRegisters, IntegerRegisters;
  unsigned LineBytes;
  /// From the first data cache to the last.
  uint64_t CacheBytes[3];

  /// How many simple instructions \p I takes for \p Lanes values at once, where
  /// an addition of scalars is 1. Nothing if it has no vector form. A load is
  /// taken to be a look-up, with an address of its own for each lane.
  std::optional<double> workOf(const llvm::Instruction &I,
                               unsigned Lanes) const;
  /// From the operand at \p Operand to the result, for scalars.
  double latencyOf(const llvm::Instruction &I, unsigned Operand) const;
  /// Whether a vector of \p Element can be stored under a mask.
  bool hasMaskedStore(llvm::Type *Element) const;
  /// Whether LLVM may load eight numbers from eight addresses at once.
  bool hasGather() const;

  void print(raw_ostream &Out) const;

private:
  double registersFor(llvm::Type *Kind, unsigned Lanes) const;
  double workOfDivider(llvm::Type *Kind, unsigned Lanes, bool IsRoot) const;
  std::optional<double> workOfArithmetic(const llvm::Instruction &I,
                                         unsigned Lanes) const;
  std::optional<double> workOfIntrinsic(const llvm::IntrinsicInst &Call,
                                        unsigned Lanes) const;
  double workOfCall(const llvm::Function *Callee) const;
  bool fusesMultiplyAdd(llvm::Type *Kind) const;

  const llvm::TargetTransformInfo &Info;
  llvm::LLVMContext &Context;
  const llvm::DataLayout &Layout;
  bool IsX86;
  /// The answers of workOfCall().
  mutable DenseMap<const llvm::Function *, double> CallWork;
};

} // namespace fixopt

#endif
