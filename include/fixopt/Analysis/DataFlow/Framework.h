// The monotone framework: one value for each block, and effects on
// instructions and edges. A problem supplies
//
//   using Lattice = ...;
//   static constexpr Direction Flow;
//   const Lattice &lattice() const;
//   void setBoundary(Value &) const;     // at the entry, or at every exit
//   void transfer(const Instruction &, Value &);                 // not phis
//   void transferEdge(const BasicBlock &From, const BasicBlock &To, Value &);
//
// Phis are assignments on edges. Blocks are always walked whole, so a problem
// may keep what never crosses a block boundary to itself.
#ifndef FIXOPT_ANALYSIS_DATAFLOW_FRAMEWORK_H
#define FIXOPT_ANALYSIS_DATAFLOW_FRAMEWORK_H

#include "fixopt/Analysis/Loop/ControlFlow.h"
#include "fixopt/Analysis/Solving.h"

namespace fixopt {

enum class Direction { Forward, Backward };

/// The unknowns are the values with which the flow leaves each block.
template <class Problem> class MonotoneSystem {
  static constexpr bool IsForward = Problem::Flow == Direction::Forward;

public:
  using Lattice = typename Problem::Lattice;
  using Value = typename Lattice::Value;
  /// For each block, the values with which the flow can enter it.
  using EntryValues = std::vector<std::vector<Value>>;

  MonotoneSystem(Problem &P, const ControlFlow &Graph)
      : P(P), Graph(Graph), Bottom(P.lattice().bottom()), Carried(Bottom) {
    std::vector<Digraph::Edge> Edges;
    for (Unknown X = 0; X < Graph.size(); ++X)
      for (unsigned Source : sources(renumber(X)))
        Edges.emplace_back(renumber(Source), X);
    Influences = Digraph(Graph.size(), Edges);
  }

  const Lattice &lattice() const { return P.lattice(); }
  const Digraph &influences() const { return Influences; }
  /// Between blocks and unknowns, which are numbered along the flow.
  unsigned renumber(unsigned Index) const {
    return IsForward ? Index : Graph.size() - 1 - Index;
  }

  template <class Reader>
  void evaluate(Unknown X, Reader &Read, Value &Result) {
    enter(renumber(X), Read, Result);
    walk(renumber(X), Result, [](const llvm::Instruction *, const Value &) {});
  }

  /// Carries \p State through a block. \p Visit sees it before each instruction
  /// in program order, and with null at the block's end.
  template <class Visitor>
  void walk(unsigned Block, Value &State, Visitor Visit) {
    const llvm::BasicBlock &Code = *Graph.block(Block);
    auto Body = llvm::make_range(Code.getFirstNonPHIIt(), Code.end());
    if constexpr (IsForward) {
      for (const llvm::Instruction &I : Body) {
        Visit(&I, State);
        P.transfer(I, State);
      }
      Visit(nullptr, State);
    } else {
      Visit(nullptr, State);
      for (const llvm::Instruction &I : llvm::reverse(Body)) {
        P.transfer(I, State);
        Visit(&I, State);
      }
    }
  }

  EntryValues entryValues(const Solution<Value> &Solved) {
    EntryValues Entries(Graph.size(), {Bottom});
    auto Read = [&](Unknown Y) -> const Value & { return Solved[Y]; };
    for (unsigned Block = 0; Block < Graph.size(); ++Block)
      enter(Block, Read, Entries[Block].front());
    return Entries;
  }

  /// Follows every path of an acyclic function and merges nothing, but for
  /// equal values. The result is useless if \p Steps runs out.
  EntryValues followAllPaths(Budget &Steps) {
    EntryValues Entries(Graph.size()), Exits(Graph.size());
    for (Unknown X = 0; X < Graph.size(); ++X) {
      unsigned Block = renumber(X);
      std::vector<Value> &Distinct = Entries[Block];
      if (sources(Block).empty())
        P.setBoundary(Distinct.emplace_back(Bottom));
      for (unsigned Source : sources(Block))
        for (Value State : Exits[Source]) {
          if (!Steps.spend(Distinct.size() + Graph.block(Block)->size()))
            return Entries;
          crossEdge(Source, Block, State);
          if (llvm::none_of(Distinct, [&](const Value &Known) {
                return equivalent(lattice(), Known, State);
              }))
            Distinct.push_back(std::move(State));
        }
      for (Value &State : Exits[Block] = Distinct)
        walk(Block, State, [](const llvm::Instruction *, const Value &) {});
    }
    return Entries;
  }

private:
  ArrayRef<unsigned> sources(unsigned Block) const {
    return IsForward ? Graph.predecessors(Block) : Graph.successors(Block);
  }
  void crossEdge(unsigned Source, unsigned Block, Value &State) {
    P.transferEdge(*Graph.block(IsForward ? Source : Block),
                   *Graph.block(IsForward ? Block : Source), State);
  }
  template <class Reader>
  void enter(unsigned Block, Reader &Read, Value &State) {
    State = Bottom;
    if (sources(Block).empty())
      P.setBoundary(State);
    for (unsigned Source : sources(Block)) {
      Carried = Read(renumber(Source));
      crossEdge(Source, Block, Carried);
      lattice().join(State, Carried);
    }
  }

  Problem &P;
  const ControlFlow &Graph;
  const Value Bottom;
  Value Carried;
  Digraph Influences;
};

} // namespace fixopt

#endif
