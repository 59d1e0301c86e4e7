// In `let x = match ... in match x with ...`, the second match moves into the
// ends of the first, where it can meet the constructors that it takes apart.
// Its cases become local functions, so that they are shared and not copied.
#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/Uses.h"

using namespace llvm;

namespace fixopt::ml {

static void findEnds(Expr *&E, SmallVectorImpl<Expr **> &Ends) {
  if (E->isLet())
    return findEnds(E->Body, Ends);
  for (Case &Arm : E->Cases)
    findEnds(Arm.Body, Ends);
  if (E->Kind != Expr::Match && !E->is(Op::Raise))
    Ends.push_back(&E);
}

static bool isWorthwhile(ArrayRef<Expr **> Ends, const Expr &Outer) {
  static constexpr size_t MaxCopiedCases = 64;
  auto Count = [&](Expr::Form Kind) {
    return count_if(Ends, [&](Expr **End) { return (*End)->Kind == Kind; });
  };
  // Two calls may lead to one join, which would then have two ways to go on.
  return Count(Expr::Construct) && Count(Expr::Apply) <= 1 &&
         Ends.size() * Outer.Cases.size() <= MaxCopiedCases;
}

static Expr *moveInto(Program &P, const Expr &Let, ArrayRef<Expr **> Ends) {
  Block B(P);
  Expr &Outer = *Let.Body;
  for (Case &Arm : Outer.Cases) {
    Variable *Join = P.variable("join");
    SmallVector<Variable *, 2> Params = Arm.Fields;
    SmallVector<Atom> Arguments;
    for (Variable *&Field : Arm.Fields)
      Arguments.push_back(Field = P.variableLike(*Field));
    if (Params.empty()) {
      Params.push_back(P.variable("_"));
      Arguments.push_back(P.unit());
    }
    B.bind(Join, P.lambda(Params, Arm.Body));
    Arm.Body = P.apply(Join, Arguments);
  }
  auto [Subject, Inner] = Let.Bindings[0];
  for (Expr **End : Ends) {
    Expr *Copy = P.clone(&Outer);
    Copy->Operands[0] = P.variableLike(*Subject);
    *End = P.let(Copy->Operands[0].Var, *End, Copy);
  }
  return B.finish(Inner);
}

static bool visit(Program &P, const Uses &Usages, Expr *&E) {
  bool Changed = false;
  forEachChild(*E, [&](Expr *&Child) { Changed |= visit(P, Usages, Child); });
  if (E->Kind != Expr::Let || E->Body->Cases.size() < 2)
    return Changed;
  auto &[Var, Value] = E->Bindings[0];
  if (Value->Kind != Expr::Match || E->Body->Operands[0].Var != Var ||
      Usages[Var].Count != 1)
    return Changed;
  SmallVector<Expr **> Ends;
  findEnds(Value, Ends);
  if (!isWorthwhile(Ends, *E->Body))
    return Changed;
  E = moveInto(P, *E, Ends);
  return true;
}

bool mergeNestedMatches(Program &P) { return visit(P, Uses(P), P.Main); }

} // namespace fixopt::ml
