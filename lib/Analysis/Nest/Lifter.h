// The stages of lifting. Each returns false, with the reason, where it fails.
//
// The lifter walks the nest's blocks in the order of the source. Loops and
// affine conditions become the domain of what they enclose, stores become
// statements, and every phi that is no induction variable becomes a scalar that
// is written on its incoming edges. It lists the constructs that it understands
// and refuses all others; Screening.h does so for single instructions.
//
// What it cannot prove it assumes, and the argument is an induction over the
// run of the original: if the assumptions hold and the run has followed the
// model so far, then its next step does too. So whatever is known at a place
// rests only on assumptions that were made before the walk got there.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_LIFTER_H
#define FIXOPT_LIB_ANALYSIS_NEST_LIFTER_H

#include "AffineForms.h"

#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/ADT/MapVector.h"

namespace llvm {
class MemoryLocation;
} // namespace llvm

namespace fixopt {

/// A read as the code has it. It becomes part of the statements that use it,
/// unless its cell may be written in between.
struct PendingRead : Nest::Context {
  unsigned Position, Expression;
};

/// A loop with its counter, before it is split into phases.
struct CountedLoop {
  Nest::Context Outer;
  /// The counter's first value.
  Polynomial Start;
  unsigned Counter = NoNode;
  /// What the loop's test says of the counter.
  Constraints Bounds;
  SmallVector<std::pair<llvm::PHINode *, AffineForm>, 1> Inductions;
};

/// Walks the blocks in order, and makes statements and expressions.
class Lifter {
public:
  Lifter(Nest &N, const ControlFlow &Flow, const Dominance &After,
         llvm::AAResults &Aliases, LiftOptions Options, bool MayUsePhases)
      : N(N), Flow(Flow), After(After), Aliases(Aliases), Options(Options),
        MayUsePhases(MayUsePhases), Forms(N, Here) {}

  bool run();
  Refusal Failure;

private:
  using Statement = Nest::Statement;
  using Access = Nest::Access;
  using PhaseList = SmallVector<Phase, 0>;
  /// A phi of a loop's header, with its scalar.
  using CarriedValue = std::pair<llvm::PHINode *, unsigned>;
  using LiveOutScalars = llvm::SmallMapVector<llvm::Instruction *, unsigned, 4>;
  /// An access to memory, before it has an array.
  struct MemoryUse {
    llvm::Instruction *I;
    llvm::Value *Base;
    Polynomial Offset;
    Nest::Context Where;
    /// Bounds on the offsets of all bytes that it touches.
    Polynomial First, Last;
    /// I, or its copy for one phase. This is what may become an invariant.
    llvm::Instruction *Instance;
    unsigned PhaseNumber = NoNode;
    /// Its array and subscripts, once all accesses are known.
    Access Cell;
  };

  bool fail(const llvm::Instruction &At, const Twine &Why);

  // Control flow.
  /// \p From is the block before \p Block, and afterwards the one before \p
  /// Stop.
  bool liftSequence(llvm::BasicBlock *Block, llvm::BasicBlock *Stop,
                    llvm::BasicBlock *&From);
  /// Lifts both arms, and returns where they meet. That clears \p From.
  /// A branch that the current phase decides just leads to its successor.
  llvm::BasicBlock *liftFork(llvm::BranchInst &Branch, llvm::BasicBlock *&From);
  bool liftArm(llvm::BranchInst &Branch, bool Holds, llvm::BasicBlock *Join);
  bool addGuard(llvm::Value *Condition, bool Holds, Grounds &Given,
                unsigned Levels = 16);
  bool decideOnce(llvm::Value *Condition);
  bool assignPhis(llvm::BasicBlock &From, llvm::BasicBlock &Join);
  llvm::PHINode *recurrenceMergedBy(llvm::PHINode &Phi,
                                    llvm::BasicBlock &Guard) const;
  unsigned scalarFor(llvm::PHINode &Phi, const NaturalLoop &Loop);
  bool liftLoop(const NaturalLoop &Loop, llvm::BranchInst &Test);
  Polynomial addCounter(const NaturalLoop &Loop);
  bool addBound(llvm::CmpInst::Predicate Predicate, llvm::Value *Left,
                llvm::Value *Right, bool IsRotated, const Polynomial &Start);
  bool assumeExactTest(llvm::CmpInst::Predicate Predicate, llvm::Value *Operand,
                       const AffineForm &Form, bool IsRotated,
                       const Polynomial &Start, const Nest::Context &Around);
  bool liftBody(const NaturalLoop &Loop, llvm::BranchInst &Test);
  bool liftIteration(const NaturalLoop &Loop, llvm::BranchInst &Test,
                     ArrayRef<CarriedValue> Carried);
  SmallVector<llvm::Instruction *> liveOutsOf(const NaturalLoop &Loop) const;
  bool keepLiveOuts(const NaturalLoop &Loop,
                    ArrayRef<llvm::Instruction *> LiveOuts,
                    ArrayRef<CarriedValue> Carried, const Nest::Context &Outer,
                    LiveOutScalars &Kept);
  void leaveLoop(const LiveOutScalars &Kept, const Nest::Context &Outer);
  /// Whether \p P may be part of a domain, with \p Given extended to that end.
  bool isLinear(const Polynomial &P, Grounds &Given) const;

  // Buffers that change roles.
  /// None if the loop is to be lifted as it is. Completes \p Steps.
  PhaseList findPhases(const NaturalLoop &Loop, CountedLoop &Steps);
  PhaseList phasesFor(const NaturalLoop &Loop, const CountedLoop &Steps,
                      unsigned Period);
  bool enterPhase(const CountedLoop &Steps, llvm::MutableArrayRef<Phase> Phases,
                  unsigned Index);
  void findStandIns(const NaturalLoop &Loop, Phase &Own);
  llvm::Value *foldInPhase(llvm::Instruction &I, Grounds &Given);
  llvm::Value *foldRemainder(llvm::Instruction &I, Grounds &Given);
  /// The one successor that a branch has in the current phase, or null.
  llvm::BasicBlock *takenInPhase(const llvm::Instruction &Terminator) const;
  bool liftPhases(const NaturalLoop &Loop, llvm::BranchInst &Test,
                  const CountedLoop &Steps, llvm::MutableArrayRef<Phase> Phases,
                  ArrayRef<CarriedValue> Carried);
  void forgetBody(const NaturalLoop &Loop);
  /// How far apart the planes of an array such as u[t % 2][i] seem to be.
  SmallVector<Polynomial, 2>
  distancesBetweenPhases(ArrayRef<unsigned> Members) const;

  // Values.
  /// Whether the program, and not a copy of ours, has \p U.
  bool isInProgram(const llvm::User *U) const;
  void addIndex(llvm::PHINode &Phi, const AffineForm &Form);
  bool liftInstructions(llvm::BasicBlock &Block);
  bool liftAccess(llvm::Instruction &I);
  std::optional<unsigned> expressionOf(llvm::Value *V);
  unsigned addScalar(llvm::Value &Origin, ArrayRef<unsigned> Scope);
  unsigned addRead(Access Cell);
  bool addWrite(Access Cell, llvm::Value *V);

  // Memory.
  bool addUse(llvm::Instruction &I, const AffineForm &Address);
  bool areApart(const llvm::MemoryLocation &A,
                const llvm::MemoryLocation &B) const;
  bool mayOverwrite(const MemoryUse &Store, const llvm::Value *Base,
                    const llvm::Instruction &Other) const;
  bool areApartWhateverTheirTypes(const llvm::Value *A,
                                  const llvm::Value *B) const;
  bool assignArrays();
  bool delinearise(ArrayRef<unsigned> Members, ArrayRef<Polynomial> Strides);
  bool findSubscripts(ArrayRef<unsigned> Members);
  bool separateArrays(ArrayRef<SmallVector<unsigned>> Members);
  void separateArraysOfOtherTypes(ArrayRef<SmallVector<unsigned>> Members);

  // Invariants.
  bool findPrerequisites();
  bool mayRunBefore(const MemoryUse &Store, const Nest::Invariant &Fixed) const;

  // Scalars.
  bool isTouchedBetween(const Statement &Final, unsigned First, unsigned Last,
                        unsigned Depth) const;
  void moveScalarIntoCell(unsigned Scalar);
  bool isOverwrittenBeforeUse(const PendingRead &Read,
                              const Statement &User) const;
  bool isUsed(const PendingRead &Read) const;
  void settleReads();
  void removeIdleStatements();

  Nest &N;
  const ControlFlow &Flow;
  const Dominance &After;
  llvm::AAResults &Aliases;
  LiftOptions Options;
  bool MayUsePhases;
  Nest::Context Here;
  AffineForms Forms;
  unsigned Position = 0;
  /// The phase that the walk is in, if any.
  unsigned PhaseNumber = NoNode;
  llvm::SmallPtrSet<const llvm::BasicBlock *, 16> Visited;
  DenseMap<const llvm::Value *, unsigned> Expressions;
  std::vector<PendingRead> Reads;
  std::vector<MemoryUse> Uses;
  /// Loads from addresses that are not affine.
  SmallVector<llvm::LoadInst *> Lookups;
  /// The scalar that each phi at the end of a conditional reads.
  DenseMap<const llvm::PHINode *, unsigned> MergedWith;
  /// Those of them that each arm assigns: `if (c) v = a; else v = b;`.
  DenseMap<const llvm::PHINode *, unsigned> Merges;
  /// The scalars of loop phis that are set before the loop's guard:
  /// `s = 0; if (n > 0) do s += x; while (...);`.
  DenseMap<const llvm::PHINode *, unsigned> Started;
  /// Whether the arm being entered leads straight to a loop.
  bool GuardsLoop = false;
  /// For the counter of a rotated loop: the domain in which it runs at least
  /// once.
  DenseMap<unsigned, std::optional<Constraints>> SureToRun;
};

} // namespace fixopt

#endif
