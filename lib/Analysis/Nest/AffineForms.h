// Integers and addresses of a nest as polynomials in its symbols.
//
// IR arithmetic wraps, so a form tells a value only modulo the width of its
// type. That is enough to add, multiply and truncate it, and to compute an
// address. To compare or extend a value takes the integer itself, which is had
// in one of two ways:
//
// - from flags. After `add nsw i32 %i, 1` the result is i + 1 or poison, and a
//   program that branches on poison, or loads through it, is undefined.
// - from premises. After a plain `add i32 %i, 1` it is i + 1 wherever that fits
//   in 32 bits, which exactly() turns into a test before the nest.
//
// No query changes what the nest assumes. A form carries its grounds, and they
// count only once the lifter uses the form and calls adopt().
#ifndef FIXOPT_LIB_ANALYSIS_NEST_AFFINEFORMS_H
#define FIXOPT_LIB_ANALYSIS_NEST_AFFINEFORMS_H

#include "fixopt/Analysis/Loop/Induction.h"
#include "fixopt/Analysis/Nest/Nest.h"

#include "llvm/ADT/SmallPtrSet.h"

namespace fixopt {

/// Premises, and the values inside the nest that must be computed before it.
struct Grounds : Nest::Premises {
  SmallVector<llvm::Value *, 2> Hoists;

  using Premises::add;
  void add(const Grounds &More);
  /// Adds the answer of Nest::premisesFor(), and says whether there was one.
  [[nodiscard]] bool addIfAny(const std::optional<Premises> &More);
};

/// A value is poison, or equals Base + Number modulo the width of its type.
struct AffineForm {
  /// Modest, in the sense of ExactArithmetic.h.
  Polynomial Number;
  /// Only for a pointer.
  llvm::Value *Base = nullptr;
  /// Read as signed, the value, or its distance from Base, is Number itself.
  bool IsExact = false;
  /// A pointer that lies in the same object as Base.
  bool IsInBounds = false;
  Grounds Given;
};

/// What is known of every K-th iteration of a loop; see LiftPhases.cpp.
struct Phase {
  /// For some instructions, a value that they equal. It is from before the nest
  /// wherever that is possible, and one of their operands otherwise.
  DenseMap<const llvm::Value *, llvm::Value *> StandIns;
  /// The answers of AffineForms::instanceOf().
  DenseMap<const llvm::Value *, llvm::Value *> Instances;
  /// What the stand-ins rest on.
  Grounds Given;
};

class AffineForms {
public:
  /// Where the lifter has met an instruction that may trap.
  struct Place {
    Nest::Context Where;
    /// How many assumptions and accesses to memory came before it.
    unsigned Assumptions, Accesses;
  };

  AffineForms(Nest &N, const Nest::Context &Here)
      : N(N), Here(Here), Inside(N.Blocks.begin(), N.Blocks.end()),
        Layout(N.First->getDataLayout()) {}

  bool isInside(const llvm::Value *V) const {
    return isa<llvm::Instruction>(V) &&
           Inside.contains(cast<llvm::Instruction>(V)->getParent());
  }
  /// The form holds in the current context.
  [[nodiscard]] std::optional<AffineForm> of(llvm::Value *V);
  /// With the grounds on which Number is the integer itself, in one of its two
  /// readings.
  [[nodiscard]] std::optional<AffineForm>
  exactly(AffineForm Form, llvm::Type *Type, bool IsSigned,
          const Nest::Context &Where) const;
  [[nodiscard]] std::optional<AffineForm> exactly(llvm::Value *V,
                                                  bool IsSigned);
  /// What a header's phi gains in each iteration, if that is always the same.
  [[nodiscard]] std::optional<AffineForm> stepOf(llvm::PHINode &Phi,
                                                 const NaturalLoop &Loop);
  /// Makes \p Given part of what the nest assumes.
  void adopt(const Grounds &Given);

  void define(llvm::Value *V, std::optional<AffineForm> Form) {
    Defined[V] = std::move(Form);
  }
  void undefine(const llvm::Value *V) { Defined.erase(V); }
  /// To be called on leaving a context, since forms rest on what holds in it.
  void forget() { Known.clear(); }

  bool isInvariant(const llvm::Value *V) const {
    return !isInside(V) || Hoisted.contains(V);
  }
  /// Whether \p V can be had before the nest, and is the same throughout it if
  /// the nest writes nothing that \p V reads.
  [[nodiscard]] bool canBeInvariant(llvm::Value *V, unsigned Levels = 8);
  /// Adds such a value to the nest's invariants, after its operands.
  void hoist(llvm::Value *V);
  void notePlace(llvm::Instruction &I, unsigned Accesses);
  const Place &placeOf(const llvm::Instruction &I) const {
    return Places.at(&I);
  }

  /// From now on all answers are for \p Own, or for no phase if it is null.
  void setPhase(Phase *Own) {
    Current = Own;
    forget();
  }
  bool isInPhase() const { return Current; }
  llvm::Value *standIn(const llvm::Value *V) const {
    return Current ? Current->StandIns.lookup(V) : nullptr;
  }
  /// The value from before the nest that \p V is or equals, or null.
  llvm::Value *fixedValue(llvm::Value *V) const;
  /// The same, or else the invariant that it equals.
  llvm::Value *invariantValue(llvm::Value *V) const;
  /// What would have to be invariant for \p V to be the same throughout the
  /// phase. That is \p V itself unless it depends on a stand-in, and otherwise
  /// a copy with the stand-ins as operands. Null if it is sure to vary.
  llvm::Value *instanceOf(llvm::Value *V, unsigned Levels = 8);
  /// The program's own instruction of which \p V is a copy, or else \p V.
  template <class T> const T *originalOf(const T *V) const {
    return cast<T>(Originals.lookup_or(V, V));
  }
  /// Hands \p New, which is in no block, over to the nest.
  void keep(llvm::Instruction *New);
  /// Where those are, or null.
  llvm::BasicBlock *scratchBlock() const { return Scratch; }

private:
  std::optional<AffineForm> compute(llvm::Value *V);
  std::optional<AffineForm> ofOperation(llvm::Instruction &I);
  std::optional<AffineForm> offsetOf(llvm::GEPOperator &Step);
  AffineForm asParameter(llvm::Value *V);
  bool mayTrap(const llvm::Instruction &I) const;
  const std::optional<Constraints> &needsOf(const llvm::Instruction &I);
  llvm::Value *firstAlike(llvm::Value *V);

  Nest &N;
  const Nest::Context &Here;
  llvm::SmallPtrSet<const llvm::BasicBlock *, 16> Inside;
  const llvm::DataLayout &Layout;
  DenseMap<const llvm::Value *, std::optional<AffineForm>> Defined, Known;
  DenseMap<const llvm::Value *, unsigned> Parameters;
  DenseMap<const llvm::Instruction *, Place> Places;
  DenseMap<const llvm::Instruction *, std::optional<Constraints>> Needs;
  /// The answers of firstAlike(), and those that are their own.
  DenseMap<const llvm::Value *, llvm::Value *> Alike;
  SmallVector<llvm::Instruction *> Distinct;
  llvm::SmallPtrSet<const llvm::Value *, 8> Hoisted;
  unsigned Depth = 0;
  Phase *Current = nullptr;
  DenseMap<const llvm::Value *, const llvm::Value *> Originals;
  llvm::BasicBlock *Scratch = nullptr;
};

} // namespace fixopt

#endif
