#include "fixopt/Functional/Effects.h"
#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Solver/GraphOrders.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

/// Works from the last statement to the first, so that a definition is judged
/// when all its uses have been seen.
class DeadCodeRemover {
public:
  DeadCodeRemover(Program &P, const Effects *Known, bool OnlyPrelude)
      : P(P), Known(Known), OnlyPrelude(OnlyPrelude), Live(P.variableCount()) {}

  bool Changed = false;

  void clean(Expr *&E) {
    if (E->Kind == Expr::LetRec && E->Bindings.size() > 1)
      E = splitGroup(*E);
    if (E->isLet())
      return cleanLet(E);
    forEachChild(*E, [&](Expr *&Child) { clean(Child); });
    if (E->Cases.size() == 1 && !OnlyPrelude &&
        none_of(E->Cases[0].Fields, [&](Variable *F) { return Live[F->Id]; }))
      return replace(E, E->Cases[0].Body);
    for (const Atom &Operand : E->Operands)
      if (Operand.Var)
        Live.set(Operand.Var->Id);
  }

private:
  void replace(Expr *&E, Expr *New) {
    E = New;
    Changed = true;
  }

  bool isSilent(const Expr *E) const {
    if (Known && !Known->of(E))
      return true;
    if (E->Kind == Expr::Primitive || E->Kind == Expr::Apply)
      return isTotalPrimitive(*E);
    bool Silent = true;
    if (E->Kind != Expr::Lambda)
      forEachChild(
          *E, [&](const Expr *Child) { Silent = Silent && isSilent(Child); });
    return Silent;
  }

  void cleanLet(Expr *&E) {
    clean(E->Body);
    if (none_of(E->Bindings, [&](const Binding &Bound) {
          return Live[Bound.Var->Id] || Bound.Var->Pinned ||
                 (OnlyPrelude && !Bound.Var->FromPrelude) ||
                 !isSilent(Bound.Value);
        }))
      return replace(E, E->Body);
    auto &[Var, Value] = E->Bindings[0];
    bool IsSingle = E->Bindings.size() == 1;
    if (IsSingle)
      Live.reset(Var->Id);
    for (Binding &Bound : E->Bindings)
      clean(Bound.Value);
    if (IsSingle && !Live[Var->Id])
      E->Kind = Expr::Let;
    // A call whose result is returned at once is a tail call.
    if (E->Kind == Expr::Let && E->Body->Kind == Expr::Value &&
        E->Body->Operands[0].Var == Var && !OnlyPrelude)
      replace(E, Value);
  }

  Expr *splitGroup(Expr &Group) {
    DenseMap<const Variable *, unsigned> Indices;
    for (auto [I, Bound] : enumerate(Group.Bindings))
      Indices[Bound.Var] = I;
    std::vector<Digraph::Edge> Mentions;
    for (unsigned I = 0; I < Group.Bindings.size(); ++I)
      forEachNode(Group.Bindings[I].Value, [&](const Expr &E) {
        for (const Atom &Operand : E.Operands)
          if (auto Found = Indices.find(Operand.Var); Found != Indices.end())
            Mentions.emplace_back(I, Found->second);
      });
    StrongComponents Components(Digraph(Group.Bindings.size(), Mentions));
    if (Components.size() == 1)
      return &Group;
    Changed = true;
    Expr *Result = Group.Body;
    for (unsigned C = 0; C < Components.size(); ++C) {
      Expr *Part = P.make(Expr::LetRec);
      for (unsigned I : Components.members(C))
        Part->Bindings.push_back(Group.Bindings[I]);
      Part->Body = std::exchange(Result, Part);
    }
    return Result;
  }

  Program &P;
  const Effects *Known;
  bool OnlyPrelude;
  BitVector Live;
};

} // namespace

bool removeDeadCode(Program &P, const Effects *Known) {
  DeadCodeRemover Remover(P, Known, false);
  Remover.clean(P.Main);
  return Remover.Changed;
}

void removeUnusedPrelude(Program &P) {
  DeadCodeRemover(P, nullptr, true).clean(P.Main);
}

} // namespace fixopt::ml
