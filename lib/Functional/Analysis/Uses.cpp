#include "fixopt/Functional/Uses.h"

using namespace llvm;

namespace fixopt::ml {

Uses::Uses(const Program &P) { visit(*P.Main, 0); }

void Uses::visit(Expr &E, unsigned Depth) {
  Depth += E.isFunction();
  forEachBinder(E, [&](Variable *Var) { Table[Var].Depth = Depth; });
  for (const Binding &Bound : E.Bindings) {
    Table[Bound.Var].Definition = Bound.Value;
    Table[Bound.Var].IsRecursive = E.Kind == Expr::LetRec;
  }
  for (const Atom &Operand : E.Operands) {
    if (!Operand.Var)
      continue;
    Usage &Entry = Table[Operand.Var];
    ++Entry.Count;
    Entry.Forces += E.is(Op::Force);
    Entry.IsRepeated |= Entry.Depth != Depth;
  }
  if (const Variable *Callee = E.callee()) {
    Usage &Entry = Table[Callee];
    if (Entry.Definition && Entry.Definition->isFunction()) {
      Entry.Calls += E.arguments().size() >= Entry.Definition->Params.size();
      Entry.ExactCalls +=
          E.arguments().size() == Entry.Definition->Params.size();
    }
  }
  forEachChild(E, [&](Expr *Child) { visit(*Child, Depth); });
}

} // namespace fixopt::ml
