#include "Frame.h"

#include "Transform/Nest/CounterChange.h"

using namespace llvm;

namespace fixopt {

Frame::Frame(const Nest &N) : FirstNew(N.Symbols.size()) {
  for (auto [Index, S] : enumerate(N.Statements)) {
    Placement &Own = Placements.emplace_back(Placement{unsigned(Index)});
    for (auto [Depth, Counter] : enumerate(S.Counters))
      Own.Loops.push_back(
          {Counter, Polynomial::symbol(Counter), unsigned(Depth)});
  }
}

unsigned Frame::addCounter(unsigned Name) {
  Names.push_back(Name);
  return FirstNew + Names.size() - 1;
}

unsigned Frame::nameOf(unsigned Counter) const {
  return Counter < FirstNew || Counter == NoNode ? Counter
                                                 : Names[Counter - FirstNew];
}

Polynomial Frame::inSource(Polynomial P, unsigned Position) const {
  Polynomial Result;
  for (const Loop &L : Placements[Position].Loops)
    if (int64_t Factor = factorOf(P, L.Counter)) {
      Result = Result + L.Row * Factor;
      P = P.coefficientOf(L.Counter, 0);
    }
  return Result + P;
}

void Frame::toSource(ScheduleTree &Tree) const {
  SmallVector<unsigned> Members;
  Tree.collectStatements(Members);
  for (ScheduleRow &Row : Tree.Band) {
    SmallVector<Polynomial, 2> Of(Placements.size());
    for (unsigned Member : Members)
      Of[Placements[Member].Statement] = inSource(Row.Of.front(), Member);
    Row.Of = std::move(Of);
    Row.Counter = nameOf(Row.Counter);
  }
  if (Tree.isLeaf())
    Tree.Statement = Placements[Tree.Statement].Statement;
  for (ScheduleTree &Child : Tree.Children)
    toSource(Child);
}

/// The view's loops that take the place of \p Scope for one of its users, if
/// they depend on nothing else.
static std::optional<SmallVector<unsigned, 2>>
scopeIn(const Frame::Placement &User, const Nest::Statement &S,
        ArrayRef<unsigned> Scope) {
  SmallVector<unsigned, 2> New;
  size_t Covered = 0;
  for (const Frame::Loop &L : User.Loops) {
    if (Covered == Scope.size())
      break;
    if (any_of(S.Counters, [&](unsigned Counter) {
          return factorOf(L.Row, Counter) && !is_contained(Scope, Counter);
        }))
      return std::nullopt;
    New.push_back(L.Counter);
    Covered += L.Depth != NoNode;
  }
  return New;
}

std::optional<Nest> Frame::viewOf(const Nest &N) const {
  Nest View = N;
  for (unsigned Name : Names)
    View.addCounter(Name == NoNode ? Nest::Symbol() : N.Symbols[Name]);
  BitVector IsRescoped(N.Arrays.size());
  for (const Placement &Own : Placements)
    for (const Nest::Access *Cell : N.accessesOf(N.Statements[Own.Statement])) {
      auto Scope = scopeIn(Own, N.Statements[Own.Statement],
                           N.Arrays[Cell->Array].Scope);
      if (!Scope ||
          (IsRescoped[Cell->Array] && *Scope != View.Arrays[Cell->Array].Scope))
        return std::nullopt;
      IsRescoped.set(Cell->Array);
      View.Arrays[Cell->Array].Scope = std::move(*Scope);
    }
  for (auto [New, Own] : zip(View.Statements, Placements)) {
    const Nest::Statement &S = N.Statements[Own.Statement];
    CounterChange Change(S);
    for (const Loop &L : Own.Loops)
      if (L.Row == Polynomial::symbol(L.Counter))
        erase(Change.Left, L.Counter);
      else
        Change.bind(L.Counter, L.Row);
    if (!Change.Left.empty())
      return std::nullopt;
    New = Change.apply(View, S, [&](Nest::Access &Cell) {
      if (View.Arrays[Cell.Array].isScalar())
        Cell.Subscripts = View.cellOf(Cell.Array).Subscripts;
    });
    New.Counters.clear();
    for (const Loop &L : Own.Loops)
      New.Counters.push_back(L.Counter);
  }
  return View;
}

} // namespace fixopt
