#include "fixopt/Functional/ClosureLayout.h"

#include "fixopt/Functional/Lattices.h"
#include "fixopt/Solver/RecursiveSolver.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace fixopt::ml {

ClosureLayout::ClosureLayout(const Program &P, const Uses &Usages)
    : Usages(Usages) {
  Procedure &Main = Procedures.emplace_back();
  Main.Kind = Procedure::Lifted;
  Main.Body = P.Main;
  Main.Returns.In = &Main;
  collect(P.Main, nullptr, Main);
  findJoins();
  findCaptures();
}

void ClosureLayout::collect(const Expr *E, const Variable *Name,
                            Procedure &Around) {
  Procedure *Own = &Around;
  if (E->Kind == Expr::Lambda) {
    bool OnlyCalled = Name && Usages[Name].Count == Usages[Name].ExactCalls &&
                      E->isFunction();
    Procedures.push_back({OnlyCalled ? Procedure::Lifted : Procedure::Closure,
                          unsigned(Procedures.size()), E, E->Body, Name});
    Own = ByLambda[E] = &Procedures.back();
    Own->Returns.In = Own;
  }
  forEachBinder(*E, [&](const Variable *Var) { Binders[Var] = Own; });
  for (auto [Var, Value] : E->Bindings)
    collect(Value, Var, *Own);
  for (const Case &Arm : E->Cases)
    collect(Arm.Body, nullptr, *Own);
  if (E->Body)
    collect(E->Body, nullptr, *Own);
}

const Procedure *ClosureLayout::named(const Variable *Var) const {
  return ByLambda.lookup(Usages[Var].Definition);
}

const Procedure *ClosureLayout::directCallee(const Expr &E) const {
  const Procedure *Callee = named(E.callee());
  return Callee && Callee->Lambda->Params.size() == E.arguments().size()
             ? Callee
             : nullptr;
}

static void visitSteps(const Expr *E, Continuation Next,
                       function_ref<void(const Expr &, Continuation)> Visit) {
  for (; E->isLet(); E = E->Body)
    for (auto [Var, Value] : E->Bindings)
      visitSteps(Value, {Var, Next.In}, Visit);
  Visit(*E, Next);
  for (const Case &Arm : E->Cases)
    visitSteps(Arm.Body, Next, Visit);
}

void ClosureLayout::forEachStep(
    function_ref<void(const Expr &, Continuation)> Visit) const {
  for (const Procedure &Each : Procedures)
    visitSteps(Each.Body, Each.Returns, Visit);
}

Continuation ClosureLayout::resolve(Continuation Next) const {
  while (Next.In->Kind == Procedure::Join)
    Next = {Next.Binds ? Next.Binds : Next.In->Returns.Binds,
            Next.In->Returns.In};
  return Next;
}

void ClosureLayout::findJoins() {
  std::vector<SmallVector<Continuation, 2>> Sites(Procedures.size());
  forEachStep([&](const Expr &E, Continuation Next) {
    if (const Procedure *Callee = directCallee(E))
      Sites[Callee->Index].push_back(Next);
  });
  for (bool Changed = true; std::exchange(Changed, false);)
    for (Procedure &Candidate : reverse(drop_begin(Procedures))) {
      if (Candidate.Kind != Procedure::Lifted)
        continue;
      SmallVector<Continuation, 2> Distinct;
      for (Continuation &Site : Sites[Candidate.Index]) {
        Site = resolve(Site);
        if (!(Site == Candidate.Returns) && Distinct.size() < 2 &&
            !is_contained(Distinct, Site))
          Distinct.push_back(Site);
      }
      if (Distinct.size() != 1 || Distinct[0].In == &Candidate)
        continue;
      Candidate.Kind = Procedure::Join;
      Candidate.Returns = Distinct[0];
      Changed = true;
    }
  for (Procedure &Each : Procedures)
    Each.Returns = resolve(Each.Returns);
}

namespace {

/// The unknowns are the captures of each procedure, as variable numbers.
struct CaptureConstraints {
  using Lattice = IndexSetLattice;

  const ClosureLayout &Layout;
  /// What the code of each procedure mentions, and the closures it makes.
  std::vector<SmallVector<const Variable *>> Mentions;
  std::vector<SmallVector<const Procedure *>> Creations;
  DenseMap<unsigned, const Variable *> ById{0};
  Lattice Sets;

  const Lattice &lattice() const { return Sets; }

  template <class Reader>
  void evaluate(Unknown X, Reader &Read, IndexSet &Out) {
    Out.clear();
    for (const Variable *Var : Mentions[X]) {
      const Procedure *Named = Layout.named(Var);
      if (Named && Named->Kind == Procedure::Lifted)
        append_range(Out, Read(Named->Index));
      else if (!Named || Named->isThunk() ||
               (Named->Kind == Procedure::Closure &&
                !Read(Named->Index).empty()))
        Out.push_back(Var->Id);
    }
    for (const Procedure *Made : Creations[X])
      append_range(Out, Read(Made->Index));
    Lattice::normalize(Out);
    const Procedure &Own = Layout.procedures()[X];
    erase_if(Out, [&](unsigned Id) {
      const Variable *Var = ById.lookup(Id);
      return Layout.owner(Var) == &Own || Var == Own.Name;
    });
  }
};

} // namespace

void ClosureLayout::findCaptures() {
  CaptureConstraints System{*this};
  System.Mentions.resize(Procedures.size());
  System.Creations.resize(Procedures.size());
  forEachStep([&](const Expr &E, Continuation Next) {
    if (E.Kind == Expr::Lambda && of(&E).Kind == Procedure::Closure)
      System.Creations[Next.In->Index].push_back(&of(&E));
    for (const Atom &Operand : E.Operands)
      if (Operand.Var && !isGlobal(Operand.Var)) {
        System.Mentions[Next.In->Index].push_back(Operand.Var);
        System.ById[Operand.Var->Id] = Operand.Var;
      }
  });
  Solution<IndexSet> Solved =
      solveLocally(System, to_vector(seq<Unknown>(Procedures.size())));
  for (Procedure &Each : Procedures)
    for (unsigned Id : Solved[Each.Index])
      Each.Captures.push_back(System.ById.lookup(Id));
}

} // namespace fixopt::ml
