#include "Inlining.h"

using namespace llvm;

namespace fixopt::ml {

// The largest bodies to copy, in nodes.
static constexpr unsigned Small = 10, ForKnownData = 20, ForFusion = 60,
                          ForKnownFunction = 300;

static bool callsCombinator(const Expr &Lambda) {
  bool Found = false;
  forEachNode(Lambda.Body, [&](const Expr &E) {
    Found |= E.callee() && E.callee()->Pinned;
  });
  return Found;
}

std::optional<unsigned> inliningCost(const Expr &Lambda,
                                     ArgumentKnowledge Knowledge) {
  unsigned Size = sizeOf(Lambda.Body, ForKnownFunction);
  unsigned Limit = Knowledge == ArgumentKnowledge::Function ? ForKnownFunction
                   : Knowledge == ArgumentKnowledge::Data   ? ForKnownData
                                                            : Small;
  if (Size <= Limit || (Size <= ForFusion && callsCombinator(Lambda)))
    return Size;
  return std::nullopt;
}

std::optional<unsigned> specializationCost(const Expr &Lambda) {
  return inliningCost(Lambda, ArgumentKnowledge::Function);
}

BitVector findStaticParameters(const Binding &Function) {
  ArrayRef<Variable *> Params = Function.Value->Params;
  BitVector Static(Params.size(), true);
  forEachNode(Function.Value, [&](const Expr &E) {
    for (auto [I, Operand] : enumerate(E.Operands))
      if (Operand.Var == Function.Var &&
          (I || E.Kind != Expr::Apply || E.arguments().size() < Params.size()))
        Static.reset();
    if (E.callee() == Function.Var)
      for (auto [I, Argument] :
           enumerate(E.arguments().take_front(Params.size())))
        if (Argument.Var != Params[I])
          Static.reset(I);
  });
  return Static;
}

Expr *specialize(Program &P, const Binding &Function, const Expr &Call,
                 const BitVector &Fixed) {
  Variable *Name = P.variableLike(*Function.Var);
  auto Fold = [&](Expr &Site) {
    SmallVector<Atom, 2> Operands{Name};
    // A function needs some parameter.
    if (Fixed.all())
      Operands.push_back(P.unit());
    for (auto [I, Argument] : enumerate(Site.arguments()))
      if (I >= Fixed.size() || !Fixed[I])
        Operands.push_back(Argument);
    Site.Operands = std::move(Operands);
  };
  Expr *Copy = P.clone(Function.Value);
  forEachNode(Copy, [&](Expr &E) {
    if (E.callee() == Function.Var)
      Fold(E);
  });

  Block B(P);
  SmallVector<Variable *, 2> Kept;
  for (auto [I, Param] : enumerate(Copy->Params))
    if (Fixed[I])
      B.bind(Param, P.value(Call.arguments()[I]));
    else
      Kept.push_back(Param);
  if (Kept.empty())
    Kept.push_back(P.variable("_"));
  Copy->Params = std::move(Kept);
  Expr *Definition = P.make(Expr::LetRec);
  Definition->Bindings.push_back({Name, Copy});
  B.append(Definition);
  Expr *First = P.make(Expr::Apply, Call.Operands);
  Fold(*First);
  return B.finish(First);
}

} // namespace fixopt::ml
