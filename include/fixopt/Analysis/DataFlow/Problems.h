// The classic bit-vector problems. Each numbers its facts, and names them.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_PROBLEMS_H
#define FIXOPT_ANALYSIS_DATAFLOW_PROBLEMS_H

#include "fixopt/Analysis/DataFlow/Framework.h"
#include "fixopt/Analysis/DataFlow/Terms.h"

#include "llvm/ADT/SmallPtrSet.h"

namespace fixopt {

template <class SetLattice, Direction D> class BitVectorProblem {
public:
  using Lattice = SetLattice;
  static constexpr Direction Flow = D;
  const Lattice &lattice() const { return Sets; }
  unsigned factCount() const { return Count; }
  void setBoundary(BitVector &State) const { State.reset(); }

protected:
  void setFactCount(unsigned Facts) { Sets = Lattice(Count = Facts); }

private:
  Lattice Sets{0};
  unsigned Count = 0;
};

/// Which assignments may have made each variable's value.
class ReachingDefinitions
    : public BitVectorProblem<MaySetLattice, Direction::Forward> {
public:
  ReachingDefinitions(const ControlFlow &Graph, const Variables &Vars);
  void setBoundary(BitVector &State) const;
  void transfer(const llvm::Instruction &I, BitVector &State) const;
  void transferEdge(const llvm::BasicBlock &, const llvm::BasicBlock &To,
                    BitVector &State) const;
  std::string describe(unsigned Fact, const SourceNames &Names) const;

private:
  const Variables &Vars;
  /// By variable. The first of each, without an instruction, is "undefined".
  std::vector<std::pair<unsigned, const llvm::Instruction *>> Facts;
  std::vector<unsigned> FirstFact;
  DenseMap<const llvm::Instruction *, unsigned> FactOf;
};

/// Which variables may still be read. Under true liveness a read counts only if
/// it serves an effect or a variable that is live itself.
class LiveVariables
    : public BitVectorProblem<MaySetLattice, Direction::Backward> {
public:
  LiveVariables(const Variables &Vars, bool Truly) : Vars(Vars), Truly(Truly) {
    setFactCount(Vars.size());
  }
  void transfer(const llvm::Instruction &I, BitVector &State);
  void transferEdge(const llvm::BasicBlock &From, const llvm::BasicBlock &To,
                    BitVector &State);
  std::string describe(unsigned Fact, const SourceNames &Names) const {
    return Names.of(Vars[Fact]);
  }

private:
  const Variables &Vars;
  bool Truly;
  llvm::SmallPtrSet<const llvm::Value *, 32> LiveTemporaries;
  SmallVector<unsigned> PhiInputs;
};

/// Forward: terms evaluated on every path here. Backward: terms that every path
/// from here evaluates. In both, with no change to their value in between.
template <Direction D>
class TermProblem : public BitVectorProblem<MustSetLattice, D> {
public:
  explicit TermProblem(const Terms &Table)
      : Table(Table),
        Swept(Table, Table.size(), [](unsigned Term) { return Term; }) {
    this->setFactCount(Table.size());
  }
  void transfer(const llvm::Instruction &I, BitVector &State) const;
  void transferEdge(const llvm::BasicBlock &, const llvm::BasicBlock &To,
                    BitVector &State) const;
  /// Empty for a leaf, which is no expression.
  std::string describe(unsigned Fact, const SourceNames &Names) const {
    return Table.leafValue(Fact) ? "" : Table.print(Fact, Names);
  }

private:
  const Terms &Table;
  SweptFacts Swept;
};
using AvailableExpressions = TermProblem<Direction::Forward>;
using VeryBusyExpressions = TermProblem<Direction::Backward>;

/// Which variables are sure to hold the value of which terms.
class VariableValues
    : public BitVectorProblem<MustSetLattice, Direction::Forward> {
public:
  /// The result is useless if \p Steps runs out.
  VariableValues(const ControlFlow &Graph, const Variables &Vars,
                 const Terms &Table, Budget &Steps);
  void transfer(const llvm::Instruction &I, BitVector &State);
  void transferEdge(const llvm::BasicBlock &From, const llvm::BasicBlock &To,
                    BitVector &State);
  std::string describe(unsigned Fact, const SourceNames &Names) const;

private:
  /// A variable and the term that it holds.
  using Holding = std::pair<const llvm::Value *, unsigned>;
  void prepareAssignment(Holding New, const BitVector &State);
  void overwrite(const llvm::Instruction &I, BitVector &State);
  void finishAssignments(BitVector &State);

  const Variables &Vars;
  const Terms &Table;
  std::vector<Holding> Facts;
  DenseMap<Holding, unsigned> FactOf;
  DenseMap<const llvm::Value *, SmallVector<unsigned, 2>> FactsOfVariable;
  std::vector<SmallVector<unsigned, 1>> FactsOfTerm;
  SweptFacts Swept;
  SmallVector<unsigned> Gained;
};

/// Which assignments every path has made, and could have put off until here.
class DelayableAssignments
    : public BitVectorProblem<MustSetLattice, Direction::Forward> {
public:
  DelayableAssignments(const ControlFlow &Graph, const Variables &Vars,
                       const Terms &Table);
  void transfer(const llvm::Instruction &I, BitVector &State) const;
  void transferEdge(const llvm::BasicBlock &From, const llvm::BasicBlock &To,
                    BitVector &State) const;
  std::string describe(unsigned Fact, const SourceNames &Names) const {
    return Names.of(Facts[Fact].first) + " = " +
           Table.print(Facts[Fact].second, Names);
  }

private:
  void stopDelaying(const llvm::Value *Variable, BitVector &State) const;

  const Terms &Table;
  std::vector<std::pair<const llvm::Value *, unsigned>> Facts;
  DenseMap<const llvm::Instruction *, unsigned> FactOf;
  DenseMap<const llvm::Value *, SmallVector<unsigned, 2>> FactsOfVariable;
  std::vector<SmallVector<unsigned, 1>> FactsOfTerm;
  SweptFacts Swept;
};

} // namespace fixopt

#endif
