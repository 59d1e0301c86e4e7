#include "ConstructorLoops.h"

using namespace llvm;

namespace fixopt::ml {

static bool mentions(const Expr &E, const Variable *Var) {
  return any_of(E.Operands, [&](Atom Operand) { return Operand.Var == Var; });
}

static bool endsInConstructorOf(const Expr *E, const Variable *Result) {
  for (; E->Kind == Expr::Let; E = E->Body) {
    const Expr &Value = *E->Bindings[0].Value;
    if (Value.Kind != Expr::Construct && !isTotalPrimitive(Value))
      return false;
  }
  return E->Kind == Expr::Construct && mentions(*E, Result);
}

void ConstructorLoops::findSites(const Expr *E, const Procedure &Host) {
  for (; E->isLet(); E = E->Body) {
    auto [Var, Value] = E->Bindings[0];
    if (Layout.directCallee(*Value) == &Host && Usages[Var].Count == 1 &&
        endsInConstructorOf(E->Body, Var)) {
      Sites[E] = &Host;
      Fills.set(Host.Index);
    }
  }
  for (const Case &Arm : E->Cases)
    findSites(Arm.Body, Host);
}

ConstructorLoops::ConstructorLoops(const ClosureLayout &Layout,
                                   const Uses &Usages)
    : Layout(Layout), Usages(Usages), Fills(Layout.procedures().size()) {
  for (const Procedure &Each : Layout.procedures())
    if (!Each.Returns.Binds)
      findSites(Each.Body, *Each.Returns.In);

  // Filling a hole turns the other tail calls into plain calls. That must not
  // happen to one that may lead back here.
  std::vector<std::pair<const Procedure *, const Procedure *>> TailCalls;
  BitVector JumpsOut(Fills.size());
  Layout.forEachStep([&](const Expr &E, Continuation Next) {
    const Procedure *Callee = Layout.directCallee(E);
    if (E.Kind != Expr::Apply || Next.Binds ||
        (Callee && Callee->Returns.In == Next.In))
      return;
    TailCalls.emplace_back(Next.In, Callee);
    JumpsOut.set(Next.In->Index);
  });
  for (auto [Caller, Callee] : TailCalls)
    if (!Callee || JumpsOut[Callee->Index])
      Fills.reset(Caller->Index);
}

} // namespace fixopt::ml
