#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/ValueAnalysis.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

class ValueRewriter {
public:
  ValueRewriter(Program &P, const ValueAnalysis &Values, unsigned &Growth)
      : P(P), Values(Values), Growth(Growth) {}

  bool Changed = false;

  void visit(Expr *&E) {
    for (auto [Var, Value] : E->Bindings)
      if (Value->Kind == Expr::Lambda)
        Named.insert(Var);
    forEachChild(*E, [&](Expr *&Child) { visit(Child); });
    if (Expr *Better = improve(*E)) {
      E = Better;
      Changed = true;
    }
  }

private:
  static constexpr unsigned MaxCopy = 40;

  Expr *improve(Expr &E) {
    if (E.is(Op::Force) && Values.isNever(E.Operands[0], AbstractValue::Thunk))
      return P.value(E.Operands[0]);
    if (E.Kind == Expr::Primitive && isStructural(E.Operator) &&
        all_of(E.Operands, [&](Atom Operand) {
          return Values.isAlways(Operand, AbstractValue::Integer);
        }))
      return P.primitive(Op::Sign, E.Operands);
    if (!E.callee() || Named.contains(E.callee()))
      return nullptr;
    const Expr *Only = onlyClosedFunction(E.callee());
    if (!Only)
      return nullptr;
    Growth -= sizeOf(Only);
    Variable *Copy = P.variableLike(*E.callee());
    return P.let(Copy, P.clone(Only), P.apply(Copy, E.arguments()));
  }

  /// A function without free variables means the same wherever it is written.
  const Expr *onlyClosedFunction(const Variable *Var) const {
    ArrayRef<unsigned> Set = Values.valuesOf(Var);
    if (Set.size() != 1 || Values[Set[0]].Kind != AbstractValue::Function ||
        Values[Set[0]].Given)
      return nullptr;
    const Expr *Lambda = Values[Set[0]].Origins[0];
    DenseSet<const Variable *> Bound;
    return sizeOf(Lambda, MaxCopy) <= std::min(MaxCopy, Growth) &&
                   isClosed(*Lambda, Bound)
               ? Lambda
               : nullptr;
  }

  static bool isClosed(const Expr &E, DenseSet<const Variable *> &Bound) {
    forEachBinder(E, [&](const Variable *Var) { Bound.insert(Var); });
    bool Closed = all_of(E.Operands, [&](Atom Operand) {
      return !Operand.Var || Bound.contains(Operand.Var);
    });
    forEachChild(E, [&](const Expr *Child) {
      Closed = Closed && isClosed(*Child, Bound);
    });
    return Closed;
  }

  Program &P;
  const ValueAnalysis &Values;
  unsigned &Growth;
  DenseSet<const Variable *> Named;
};

} // namespace

bool applyValues(Program &P, const ValueAnalysis &Values, unsigned &Growth) {
  ValueRewriter Rewriter(P, Values, Growth);
  Rewriter.visit(P.Main);
  return Rewriter.Changed;
}

} // namespace fixopt::ml
