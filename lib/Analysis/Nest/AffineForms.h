// Integers and addresses of a nest as polynomials in its symbols.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_AFFINEFORMS_H
#define FIXOPT_LIB_ANALYSIS_NEST_AFFINEFORMS_H

#include "fixopt/Analysis/Loop/Induction.h"
#include "fixopt/Analysis/Nest/Nest.h"

#include "llvm/ADT/SmallPtrSet.h"

namespace fixopt {

/// A value equals Base + Number, modulo the width of its type.
struct AffineForm {
  Polynomial Number;
  /// Only for a pointer.
  llvm::Value *Base = nullptr;
  /// Read as signed, it is Number itself.
  bool IsExact = false;
};

class AffineForms {
public:
  AffineForms(Nest &N, const Nest::Context &Here)
      : N(N), Here(Here), Inside(N.Blocks.begin(), N.Blocks.end()),
        Layout(N.First->getDataLayout()) {}

  bool isInside(const llvm::Value *V) const {
    return isa<llvm::Instruction>(V) &&
           Inside.contains(cast<llvm::Instruction>(V)->getParent());
  }
  /// Any assumption that this needs is made for the current context.
  std::optional<AffineForm> of(llvm::Value *V);
  /// The integer itself, in one of its two readings.
  std::optional<Polynomial> exactly(const AffineForm &Form, llvm::Type *Type,
                                    bool IsSigned, const Nest::Context &Where);
  std::optional<Polynomial> exactly(llvm::Value *V, bool IsSigned);
  /// What a header's phi gains on each trip, if that is always the same.
  std::optional<AffineForm> stepOf(llvm::PHINode &Phi, const NaturalLoop &Loop);

  void define(llvm::Value *V, std::optional<AffineForm> Form) {
    Defined[V] = std::move(Form);
  }
  /// To be called on leaving a context, since forms rest on what holds in it.
  void forget() { Known.clear(); }
  bool isInvariant(const llvm::Value *V) const {
    return !isInside(V) || Hoisted.contains(V);
  }
  /// Whether \p V is the same throughout the nest, and can be had before it.
  bool makeInvariant(llvm::Value *V);
  /// Where a load or a division is, for makeInvariant().
  void notePlace(llvm::Instruction &I) { Places.try_emplace(&I, Here); }

private:
  /// Each loop of a nest may load the same pointer or size for itself.
  llvm::Value *firstAlike(llvm::Value *V) const {
    return Alike.lookup_or(V, V);
  }
  DenseMap<const llvm::Value *, llvm::Value *> Alike;

  std::optional<AffineForm> compute(llvm::Value *V);
  std::optional<AffineForm> ofOperation(llvm::Instruction &I);
  std::optional<AffineForm> offsetOf(llvm::GEPOperator &Step);
  bool canBeInvariant(llvm::Value *V, unsigned Depth) const;

  Nest &N;
  const Nest::Context &Here;
  llvm::SmallPtrSet<const llvm::BasicBlock *, 16> Inside;
  const llvm::DataLayout &Layout;
  DenseMap<const llvm::Value *, std::optional<AffineForm>> Defined, Known;
  DenseMap<const llvm::Value *, unsigned> Parameters;
  DenseMap<const llvm::Instruction *, Nest::Context> Places;
  llvm::SmallPtrSet<const llvm::Value *, 8> Hoisted;
  unsigned Depth = 0;
};

} // namespace fixopt

#endif
