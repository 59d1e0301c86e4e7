// A loop nest, or several in a row, as statements over integer points.
//
// Each statement writes one cell. It runs once for each point of its domain, in
// the order of its counters, and statements that share a loop take turns in the
// order of the list. Scalars are arrays too. All of this holds only under the
// nest's assumptions, which whoever rewrites it has to test at run time.
#ifndef FIXOPT_ANALYSIS_NEST_NEST_H
#define FIXOPT_ANALYSIS_NEST_NEST_H

#include "fixopt/Analysis/Loop/NaturalLoop.h"
#include "fixopt/Analysis/Loop/Polynomial.h"
#include "fixopt/Presburger/LinearSystem.h"

#include "llvm/IR/Instructions.h"

#include <memory>

namespace fixopt {

/// Polynomials that are all at least zero. Counters appear only linearly, with
/// constant factors.
using Constraints = SmallVector<Polynomial, 4>;

struct Nest {
  /// Parameters stay within this many bits, signed; that too is an assumption.
  static constexpr unsigned ParameterBits = 32;

  struct Symbol {
    /// A parameter, read as signed, or the phi that a counter is named after.
    llvm::Value *V = nullptr;
    bool IsCounter = false;
    /// Of a counter: its loop, and whether it is the negated phi.
    llvm::BasicBlock *Header = nullptr;
    bool IsNegated = false;
    /// Of a parameter: whether a proof has used that it fits in ParameterBits.
    /// That must then be tested, even if the parameter has cancelled out.
    bool IsRangeUsed = false;
    /// Of a counter: how many iterations of the source's loop one of its steps
    /// stands for. If that is more than one, as where two buffers change roles,
    /// it counts from zero, and V gives it a name but not a value.
    unsigned Period = 1;
  };

  /// What an assumption is for.
  enum class Purpose {
    /// Arithmetic, the program's or our own, stays within its type.
    NoWrap,
    /// The limit of a loop that counts up by one in 64 bits, compared as
    /// unsigned, is less than 2^63.
    UnsignedLimit,
    /// A loop that tests at its bottom would also pass a test at its top, and
    /// one that tests for equality meets its limit.
    LoopShape,
    /// A stride or a guarded value has the sign that it seems to have.
    Sign,
    /// A subscript stays within its row.
    WithinRow,
    /// The nest is large enough to gain. Later proofs may rest on this too.
    Profit,
    /// Made through require(), which names no purpose.
    Unstated
  };

  /// What a fact rests on. Queries return premises and change nothing. Whoever
  /// uses the fact passes them to assume().
  struct Premises {
    /// Polynomials in the parameters that must be at least zero.
    SmallVector<std::pair<Polynomial, Purpose>, 0> Inequalities;
    /// Parameters that must fit in ParameterBits.
    SmallVector<unsigned, 2> Ranges;

    void add(const Premises &More);
  };

  struct Bound {
    Polynomial Value;
    Premises Given;
  };

  /// The bytes from Base + min(Firsts) to Base + max(Lasts).
  struct Extent {
    llvm::Value *Base = nullptr;
    SmallVector<Polynomial, 2> Firsts, Lasts;

    bool operator==(const Extent &Other) const {
      return Base == Other.Base && Firsts == Other.Firsts &&
             Lasts == Other.Lasts;
    }
  };

  struct Array {
    /// Null for a scalar, and for the array that a scalar was expanded into.
    llvm::Value *Base = nullptr;
    /// Of a scalar. Each trip of the loops in Scope has one of its own.
    llvm::Type *Type = nullptr;
    SmallVector<unsigned, 2> Scope;
    /// The phi or other value that a scalar stands for.
    llvm::Value *Origin = nullptr;
    /// Of an expanded scalar: how many cells it has.
    std::optional<Polynomial> Length;
    /// Of memory: the first and the last byte, from Base, of each access.
    SmallVector<Polynomial, 2> Firsts, Lasts;
    bool IsWritten = false;

    bool isScalar() const { return !Base && !Length; }
  };

  struct Access {
    unsigned Array = 0;
    llvm::Type *Type = nullptr;
    /// In bytes.
    Polynomial Offset;
    int64_t Size = 1;
    /// Accesses meet only where all are equal, but for the last, which is in
    /// bytes. A scalar has its scope's counters, and then zero.
    SmallVector<Polynomial, 3> Subscripts;
    /// The load or store, if there was one.
    llvm::Instruction *Origin = nullptr;

    bool isSameCell(const Access &Other) const {
      return Array == Other.Array && Type == Other.Type &&
             Offset == Other.Offset && Subscripts == Other.Subscripts;
    }
  };

  struct Expression {
    enum Kind {
      /// V, from before the nest.
      Outside,
      /// Number as an integer of Type, or as an offset from the pointer V.
      Index,
      /// What the instruction V makes of Operands. It may read memory that the
      /// nest never writes.
      Operation,
      Read
    } What;
    llvm::Value *V = nullptr;
    llvm::Type *Type = nullptr;
    Polynomial Number;
    SmallVector<unsigned, 2> Operands;
    Access Cell;
  };

  /// Where something runs.
  struct Context {
    /// Outermost first.
    SmallVector<unsigned, 4> Counters;
    Constraints Domain;
    /// Conditions that are not affine, each with the outcome needed. One is
    /// evaluated only if those before it hold.
    SmallVector<std::pair<unsigned, bool>, 1> Conditions;
  };

  struct Statement : Context {
    /// Its place among the statements, and the reads that lifting has met.
    unsigned Position = 0;
    Access Target;
    unsigned Value = 0;
  };

  /// A value in the nest that no trip changes, and that its shape depends on.
  struct Invariant {
    llvm::Instruction *I;
    /// What must hold of the parameters for the nest to compute it at all.
    Constraints Needs;
    /// An earlier invariant with the same value, or null. This one then need
    /// not be computed.
    llvm::Instruction *SameAs = nullptr;
    /// Whether it is a load, a division or a call that is safe only if the
    /// original nest gets to it, with the same operands. That is certain once
    /// Needs and the two prerequisites below have been tested.
    bool MayTrap = false;
    /// So many of the nest's first assumptions.
    unsigned AssumedBefore = 0;
    /// Pairs of an earlier invariant load and a store that may run before this
    /// instruction does, which must not overlap.
    SmallVector<std::pair<Extent, Extent>, 0> Apart;
  };

  /// The nest is entered along one edge, and left along one.
  llvm::BasicBlock *Entering = nullptr, *First = nullptr, *Exiting = nullptr,
                   *Exit = nullptr;
  SmallVector<llvm::BasicBlock *, 8> Blocks;

  std::vector<Symbol> Symbols;
  std::vector<Array> Arrays;
  std::vector<Expression> Expressions;
  std::vector<Statement> Statements;
  /// The values that are used after the nest, each with its scalar.
  SmallVector<std::pair<llvm::Instruction *, unsigned>, 2> Results;

  /// Operands first.
  SmallVector<Invariant, 2> Invariants;
  /// Polynomials in the parameters, all assumed to be at least zero.
  Constraints Assumptions;
  /// Pairs of arrays that are assumed not to overlap.
  SmallVector<std::pair<unsigned, unsigned>, 4> Disjoint;
  /// The first purpose for which each assumption was made.
  std::map<Polynomial, Purpose> Purposes;
  /// False if unrolling was switched off for its loops by a compiler flag.
  bool MayUnroll = true;
  /// Further pairs that are assumed not to overlap, and that LLVM takes to be
  /// apart by their types alone.
  SmallVector<std::pair<unsigned, unsigned>, 4> DisjointByType;
  /// Owns the instructions that the model names and the program does not have,
  /// such as the size of a swapped buffer in one of its roles. They never run.
  /// If some are invariants, their block is the last of Blocks.
  std::shared_ptr<llvm::Module> Scratch;

  unsigned addCounter(Symbol Model);
  unsigned add(Expression New);
  bool hasCounter(const Polynomial &P) const;
  /// Each expression that \p S evaluates, once, operands first.
  SmallVector<unsigned, 16> expressionsOf(const Statement &S) const;
  /// The target, and then the reads.
  SmallVector<const Access *, 8> accessesOf(const Statement &S) const;
  /// The reads, and then the target.
  SmallVector<const Access *, 8> accessesInOrder(const Statement &S) const;
  /// The access to a scalar.
  Access cellOf(unsigned Scalar) const;
  /// Replaces a symbol everywhere in one statement, which gets expressions of
  /// its own.
  void substitute(Statement &S, unsigned Symbol, const Polynomial &Replacement);
  /// Calls \p Change with every access to an array.
  void forEachAccess(unsigned Array, function_ref<void(Access &)> Change);

  /// A bound in the parameters alone on \p P within \p Where.
  [[nodiscard]] std::optional<Bound> least(Polynomial P,
                                           const Context &Where) const;
  [[nodiscard]] std::optional<Bound> greatest(const Polynomial &P,
                                              const Context &Where) const;
  /// What it takes, beyond the assumptions so far, for \p P to be at least zero
  /// within \p Where. Nothing if no test before the nest could show that.
  [[nodiscard]] std::optional<Premises>
  premisesFor(const Polynomial &P, const Context &Where, Purpose Why) const;
  void assume(const Premises &Given);
  /// premisesFor() and assume() in one. On failure nothing is assumed.
  [[nodiscard]] bool tryToAssume(const Polynomial &P, const Context &Where,
                                 Purpose Why);

  /// least() or greatest(), and assume(), in one: the bound may rest on further
  /// assumptions, which are added.
  std::optional<Polynomial> lowerBound(Polynomial P, const Context &Where);
  std::optional<Polynomial> upperBound(const Polynomial &P,
                                       const Context &Where);
  /// Proves or assumes that \p P is at least zero within \p Where. False if it
  /// plainly is not.
  bool require(const Polynomial &P, const Context &Where);
};

/// Why a nest has no model, or is left as it is.
struct Refusal {
  const llvm::Instruction *At = nullptr;
  std::string Why;
};

} // namespace fixopt

#endif
