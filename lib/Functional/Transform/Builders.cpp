#include "Builders.h"

#include "fixopt/Functional/Representation.h"

using namespace llvm;

namespace fixopt::ml {

static bool callsInFull(const Expr &E, const Variable *Name, size_t Arity) {
  return E.callee() == Name && E.arguments().size() == Arity;
}

BuilderKind classifyBuilder(const Expr &E, const Uses &Usages) {
  static constexpr unsigned MaxSize = 100;
  const Variable *Name = E.callee();
  const Expr *Lambda = Usages[Name].Definition;
  if (!Usages[Name].IsRecursive || Name->Pinned ||
      !callsInFull(E, Name, Lambda->Params.size()) ||
      sizeOf(Lambda, MaxSize) > MaxSize)
    return BuilderKind::None;

  unsigned Cells = 0, Unexplained = 0;
  bool Backwards = false;
  forEachNode(Lambda->Body, [&](const Expr &Part) {
    Unexplained +=
        count_if(Part.Operands, [&](Atom A) { return A.Var == Name; });
  });
  for (SmallVector<const Expr *> Work{Lambda->Body}; !Work.empty();) {
    const Expr *End = Work.pop_back_val();
    const Variable *Rest = nullptr;
    for (; End->isLet(); End = End->Body) {
      auto [Var, Value] = End->Bindings[0];
      if (Rest)
        Backwards |=
            Value->Kind != Expr::Construct && !isTotalPrimitive(*Value);
      else if (callsInFull(*Value, Name, Lambda->Params.size()))
        Rest = Var;
    }
    if (Rest) {
      if (End->Kind != Expr::Construct || End->Con->Name != "::" ||
          End->Operands[1].Var != Rest || Usages[Rest].Count != 1)
        return BuilderKind::None;
      ++Cells;
      --Unexplained;
    } else if (End->Kind == Expr::Apply) {
      if (!callsInFull(*End, Name, Lambda->Params.size()))
        return BuilderKind::None;
      --Unexplained;
    }
    for (const Case &Arm : End->Cases)
      Work.push_back(Arm.Body);
  }
  if (!Cells || Unexplained)
    return BuilderKind::None;
  return Backwards ? BuilderKind::Backwards : BuilderKind::InOrder;
}

namespace {

struct LoopMaker {
  Program &P;
  const Variable *Builder;
  Atom Step;
  bool CountsCells;
  Variable *Loop = P.variableLike(*Builder), *Accumulator = P.variable("acc"),
           *Cells = P.variable("cells");

  Expr *goOn(const Expr &Call, Atom Folded, Atom Count) const {
    Expr *Next = P.apply(Loop, Call.arguments());
    Next->Operands.push_back(Folded);
    if (CountsCells)
      Next->Operands.push_back(Count);
    return Next;
  }

  Expr *foldElement(Atom Element, const Expr &Call) const {
    Variable *Folded = P.variable("acc"), *More = P.variable("cells"),
             *IsFull = P.variable("full");
    Expr *Next = P.let(Folded, P.apply(Step, {Accumulator, Element}),
                       goOn(Call, Folded, More));
    if (!CountsCells)
      return Next;
    Block B(P);
    B.bind(IsFull, P.primitive(Op::Eq, {Cells, Atom::integer(MLMaxHoles)}));
    B.bind(More, P.primitive(Op::Add, {Cells, Atom::integer(1)}));
    return B.finish(P.branch(
        IsFull, P.primitive(Op::Raise, P.string("Stack_overflow")), Next));
  }

  /// \p Pending is the recursive call that has been taken out on the way here.
  void rewrite(Expr *&E, const Expr *Pending = nullptr) const {
    if (E->isLet() && E->Bindings[0].Value->callee() == Builder) {
      Pending = std::exchange(E, E->Body)->Bindings[0].Value;
      rewrite(E, Pending);
    } else if (E->isLet()) {
      rewrite(E->Body, Pending);
    } else if (Pending) {
      E = foldElement(E->Operands[0], *Pending);
    } else if (E->Kind == Expr::Match) {
      for (Case &Arm : E->Cases)
        rewrite(Arm.Body);
    } else if (E->Kind == Expr::Apply) {
      E = goOn(*E, Accumulator, Cells);
    } else if (E->Kind == Expr::Value && E->Operands[0].isInteger()) {
      E = P.value(Accumulator);
    } else if (!E->is(Op::Raise)) {
      Variable *List = P.variable("list");
      E = P.let(
          List, E,
          P.apply(P.Library.at("List.fold_left"), {Step, Accumulator, List}));
    }
  }
};

} // namespace

Expr *foldOverBuilder(Program &P, const Uses &Usages, const Expr &Call,
                      Atom Step, Atom Start, bool MayNotEnd) {
  LoopMaker Maker{P, Call.callee(), Step, MayNotEnd};
  Expr *Copy = P.clone(Usages[Call.callee()].Definition);
  Copy->Params.push_back(Maker.Accumulator);
  if (MayNotEnd)
    Copy->Params.push_back(Maker.Cells);
  Maker.rewrite(Copy->Body);
  Expr *Loop =
      P.let(Maker.Loop, Copy, Maker.goOn(Call, Start, Atom::integer(0)));
  Loop->Kind = Expr::LetRec;
  return Loop;
}

} // namespace fixopt::ml
