#include "fixopt/Functional/Escape.h"

#include "fixopt/Solver/Solve.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

/// An unknown is true if its variable or result must be a pointer. Variables
/// come first, by number, and then procedures.
class BoxingConstraints {
public:
  using Lattice = BooleanLattice;

  BoxingConstraints(const Program &P, const ClosureLayout &Layout,
                    const ValueAnalysis &Values)
      : Layout(Layout), FirstResult(P.variableCount()),
        Shapes(FirstResult + Layout.procedures().size()) {
    auto Offer = [&](Unknown X, const void *Key, ArrayRef<unsigned> Set,
                     unsigned MaxArity) {
      const Constructor *Con = Values.onlyConstructor(Set);
      if (Con && Con->Arity <= MaxArity)
        Shapes[X] = {Key, Con};
    };
    forEachNode(P.Main, [&](const Expr &E) {
      if (E.Kind == Expr::Lambda && Layout.of(&E).Kind == Procedure::Closure)
        return;
      for (const Variable *Param : E.Params)
        Offer(Param->Id, Param, Values.valuesOf(Param), Unboxing::MaxFields);
      for (auto [Var, Value] : E.Bindings)
        Offer(Var->Id, Var, Values.valuesOf(Var), Unboxing::MaxFields);
      if (E.Kind == Expr::Lambda)
        Offer(result(Layout.of(&E)), &Layout.of(&E), Values.resultsOf(&E),
              Unboxing::MaxResults);
    });
    Layout.forEachStep(
        [&](const Expr &E, Continuation Next) { step(E, Next); });
    Receivers = Digraph(Shapes.size(), Flows);
    Senders = Receivers.reversed();
  }

  const Lattice &lattice() const { return Truth; }
  const Digraph &influences() const { return Senders; }
  template <class Reader> void evaluate(Unknown X, Reader &Read, uint8_t &Out) {
    Out = !Shapes[X].second || any_of(Receivers.successors(X), Read);
  }

  ArrayRef<std::pair<const void *, const Constructor *>> shapes() const {
    return Shapes;
  }

private:
  Unknown result(const Procedure &Function) const {
    return FirstResult + Function.Index;
  }
  void escape(Unknown X) { Shapes[X].second = nullptr; }
  /// The shapes can differ only in code that never runs, but must compile.
  void flow(Unknown From, Unknown To) {
    if (Shapes[From].second != Shapes[To].second)
      escape(From);
    Flows.emplace_back(From, To);
  }

  void step(const Expr &E, Continuation Next) {
    Unknown Target = Next.Binds ? Next.Binds->Id : result(*Next.In);
    const Procedure *Callee = Layout.directCallee(E);
    for (auto [I, Operand] : enumerate(E.Operands)) {
      if (!Operand.Var)
        continue;
      Unknown Source = Operand.Var->Id;
      if (Layout.owner(Operand.Var) != Next.In)
        escape(Source);
      if (E.Kind == Expr::Value)
        flow(Source, Target);
      else if (Callee && I)
        flow(Source, Callee->Lambda->Params[I - 1]->Id);
      else if (E.Kind != Expr::Match)
        escape(Source);
    }
    if (E.Kind != Expr::Apply || (Callee && Callee->Kind == Procedure::Join))
      return;
    if (Callee)
      flow(result(*Callee), Target);
    if (Next.Binds)
      return;
    if (Callee)
      flow(Target, result(*Callee));
    else
      escape(Target);
  }

  const ClosureLayout &Layout;
  Unknown FirstResult;
  std::vector<std::pair<const void *, const Constructor *>> Shapes;
  std::vector<Digraph::Edge> Flows;
  Digraph Receivers, Senders;
  Lattice Truth;
};

} // namespace

Unboxing::Unboxing(const Program &P, const ClosureLayout &Layout,
                   const ValueAnalysis &Values) {
  BoxingConstraints System(P, Layout, Values);
  Solution<uint8_t> Boxed = solve(System);
  for (auto [X, Shape] : enumerate(System.shapes()))
    if (!Boxed[X])
      Shapes.insert(Shape);
}

} // namespace fixopt::ml
