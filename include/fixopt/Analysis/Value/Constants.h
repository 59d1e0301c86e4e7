// Conditional constant propagation: the domain, and its dense form.
#ifndef FIXOPT_ANALYSIS_VALUE_CONSTANTS_H
#define FIXOPT_ANALYSIS_VALUE_CONSTANTS_H

#include "fixopt/Analysis/DataFlow/Framework.h"
#include "fixopt/Analysis/DataFlow/Variables.h"
#include "fixopt/Analysis/Value/SparseValues.h"

namespace llvm {
class TargetLibraryInfo;
} // namespace llvm

namespace fixopt {

using ConstantValue = Flat<llvm::Constant *>;

/// Folds \p I on these operands, but only to the very result that the machine
/// would compute. Null otherwise.
llvm::Constant *foldExactly(llvm::Instruction &I,
                            ArrayRef<llvm::Constant *> Operands,
                            const llvm::TargetLibraryInfo *Library);

/// An undefined value counts as unknown.
class ConstantDomain {
public:
  using Lattice = FlatLattice<llvm::Constant *>;
  using Value = ConstantValue;
  /// What is known of an argument, a call or a load, given its operands.
  using Surroundings = std::function<Value(llvm::Value &, ArrayRef<Value>)>;
  static constexpr StringRef Name = "constants";

  explicit ConstantDomain(const llvm::TargetLibraryInfo *Library,
                          Surroundings Outside = nullptr)
      : Library(Library), Outside(std::move(Outside)) {}

  static bool tracks(const llvm::Type *Type) {
    return Type->isSingleValueType() || Type->isAggregateType();
  }
  static bool isBottom(const Value &V) { return V.isBottom(); }
  static Value unknown(llvm::Type *) { return Value::top(); }
  static Value reached() { return Value::top(); }

  Value ofSource(llvm::Value &Source) const;
  Value transfer(llvm::Instruction &I, ArrayRef<Value> Operands) const;
  static Value refine(Value V, llvm::CmpInst::Predicate Predicate, Value Other);
  static Value refineByCases(Value V, ArrayRef<llvm::ConstantInt *> Cases,
                             bool IsOneOf);
  static Value refineOperand(llvm::Instruction &I, Value Operand, Value Result);

private:
  const llvm::TargetLibraryInfo *Library;
  Surroundings Outside;
};

/// The sparse solution, which the passes use.
using Constants = FunctionValues<ConstantDomain>;

/// The same domain in the monotone framework: a value for every variable at
/// every point, and none at all where the point cannot be reached.
class ConstantProblem {
public:
  using Environment = MapLattice<const llvm::Value *, ConstantDomain::Lattice>;
  using Lattice = LiftedLattice<Environment>;
  using State = Lattice::Value;
  static constexpr Direction Flow = Direction::Forward;

  ConstantProblem(const Variables &Vars, const llvm::TargetLibraryInfo *Library)
      : Vars(Vars), Domain(Library) {}

  const Lattice &lattice() const { return States; }
  void setBoundary(State &S) const;
  void transfer(const llvm::Instruction &I, State &S) const;
  void transferEdge(const llvm::BasicBlock &From, const llvm::BasicBlock &To,
                    State &S) const;

private:
  ConstantValue valueOf(llvm::Value *V, const State &S) const;
  void assume(llvm::Value *V, ConstantValue Refined,
              const llvm::BasicBlock &From, State &S) const;
  void assumeCondition(llvm::Value *Condition, bool Holds,
                       const llvm::BasicBlock &From, State &S) const;

  const Variables &Vars;
  ConstantDomain Domain;
  Lattice States;
  /// For each edge of a switch, the cases that take it; for its default, the
  /// others.
  mutable DenseMap<
      std::pair<const llvm::BasicBlock *, const llvm::BasicBlock *>,
      SmallVector<llvm::ConstantInt *, 1>>
      CasesOfEdge;
};

} // namespace fixopt

#endif
