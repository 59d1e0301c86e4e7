// Solves a domain of values over the ValueGraph. A domain supplies
//
//   using Lattice = ...;                  // and lattice(), isBottom(Value)
//   static bool tracks(const Type *);
//   Value reached();                      // anything but bottom
//   Value ofSource(llvm::Value &);
//   Value transfer(Instruction &, ArrayRef<Value> Operands);
//   Value refine(Value, Predicate, Value Other);
//   Value refineByCases(Value, ArrayRef<ConstantInt *>, bool IsOneOf);
//   Value refineOperand(Instruction &, Value Operand, Value Result);
//
// and, if its lattice widens, latticeWith(ArrayRef<ConstantInt *> Thresholds).
// Untracked operands arrive as bottom.
#ifndef FIXOPT_ANALYSIS_VALUE_SPARSEVALUES_H
#define FIXOPT_ANALYSIS_VALUE_SPARSEVALUES_H

#include "fixopt/Analysis/Solving.h"
#include "fixopt/Analysis/Value/ValueGraph.h"

namespace fixopt {

/// The constants that the cycles through a loop separator are tested against.
SmallVector<llvm::ConstantInt *, 4> findThresholds(const ValueGraph &Graph,
                                                   unsigned Separator);

template <class Domain> class SparseValueSystem {
  using Kind = ValueGraph::Kind;

public:
  using Lattice = typename Domain::Lattice;
  using Value = typename Lattice::Value;

  SparseValueSystem(const ValueGraph &Graph, Domain &D) : Graph(Graph), D(D) {}

  Lattice lattice() const { return Lattice(); }
  const Digraph &influences() const { return Graph.influences(); }

  template <class Reader>
  void evaluate(Unknown X, Reader &Read, Value &Result) {
    const ValueGraph::Node &Node = Graph[X];
    ArrayRef<unsigned> Operands = Graph.operands(X);
    Result = Value();
    if (Node.What == Kind::Merge) {
      for (; !Operands.empty(); Operands = Operands.drop_front(2))
        if (Operands[0] != NoNode && !D.isBottom(Read(Operands[0])))
          lattice().join(Result, Read(Operands[1]));
      return;
    }
    if (Node.What == Kind::Operation && !D.tracks(Node.Subject->getType()))
      return;
    SmallVector<Value, 4> In;
    for (unsigned Operand : Operands)
      In.push_back(Operand == NoNode ? Value() : Read(Operand));
    Result = apply(X, In);
  }

protected:
  const ValueGraph &Graph;
  Domain &D;

private:
  Value apply(Unknown X, ArrayRef<Value> In) {
    const ValueGraph::Node &Node = Graph[X];
    switch (Node.What) {
    case Kind::Start:
      return D.reached();
    case Kind::Source:
      return D.ofSource(*Node.Subject);
    case Kind::Operation:
      return D.transfer(*cast<llvm::Instruction>(Node.Subject), In);
    default:
      break;
    }
    if (llvm::any_of(In, D.isBottom))
      return Value();
    switch (Node.What) {
    case Kind::Compared:
      return D.refine(In[0], Node.Predicate, In[1]);
    case Kind::OneOf:
    case Kind::NoneOf:
      return D.refineByCases(In[0], Graph.cases(X), Node.What == Kind::OneOf);
    case Kind::Inverted:
      return D.refineOperand(*cast<llvm::Instruction>(Node.Subject), In[0],
                             In[1]);
    default:
      return In[0];
    }
  }
};

/// Widens at loop separators alone, each with its own thresholds.
template <class Domain>
class WideningValueSystem : public SparseValueSystem<Domain> {
public:
  using SparseValueSystem<Domain>::SparseValueSystem;
  bool widensAt(Unknown X) const { return this->Graph[X].IsLoopSeparator; }
  const typename Domain::Lattice &latticeAt(Unknown X) {
    auto [It, IsNew] = Lattices.try_emplace(X);
    if (IsNew)
      It->second = Domain::latticeWith(findThresholds(this->Graph, X));
    return It->second;
  }

private:
  DenseMap<Unknown, typename Domain::Lattice> Lattices;
};

/// A solved analysis. Bottom means that a value is never computed, or poison.
template <class Domain> class SparseValues {
public:
  using Value = typename Domain::Lattice::Value;

  SparseValues(const ValueGraph &Graph, Domain D) : Graph(Graph) {
    std::conditional_t<HasWidening<typename Domain::Lattice>,
                       WideningValueSystem<Domain>, SparseValueSystem<Domain>>
        System(Graph, D);
    Solved = solveAnalysis(System, Graph.flow().function(), Domain::Name);
  }

  const ValueGraph &graph() const { return Graph; }
  const SolverStats &stats() const { return Solved.Stats; }

  Value ofNode(unsigned Node, llvm::Type *Type) const {
    return Node == NoNode || !Solved.Complete ? Domain::unknown(Type)
                                              : Solved[Node];
  }
  Value of(const llvm::Value *V) const {
    return ofNode(Graph.nodeOf(V), V->getType());
  }
  /// With what the branches on the way to the use have shown.
  Value atUse(const llvm::Use &U) const {
    return ofNode(Graph.nodeOfUse(U), U->getType());
  }
  Value atEntry(const llvm::Value *V, unsigned Block) const {
    return ofNode(Graph.refinedAt(Graph.nodeOf(V), Block), V->getType());
  }
  bool reaches(unsigned Block) const { return holds(Graph.nodeOfBlock(Block)); }
  bool takesEdge(unsigned From, unsigned To) const {
    return holds(Graph.nodeOfEdge(From, To));
  }

private:
  bool holds(unsigned Node) const {
    return !Solved.Complete || !Domain::isBottom(Solved[Node]);
  }

  const ValueGraph &Graph;
  Solution<Value> Solved;
};

/// A function's graph and solution in one object.
template <class Domain>
class FunctionValues : private SlotValues,
                       private ValueGraph,
                       public SparseValues<Domain> {
public:
  FunctionValues(const ControlFlow &Flow, Domain D)
      : SlotValues(Flow), ValueGraph(Flow, *this, Domain::tracks),
        SparseValues<Domain>(static_cast<const ValueGraph &>(*this),
                             std::move(D)) {}
  FunctionValues(const FunctionValues &) = delete;
};

} // namespace fixopt

#endif
