// Gets rid of scalars where it can: they tie statements to their loops.
#include "Lifter.h"

#include "fixopt/Analysis/Nest/Dependences.h"

using namespace llvm;

namespace fixopt {

bool Lifter::isTouchedBetween(const Statement &Final, unsigned First,
                              unsigned Last, unsigned Depth) const {
  auto Touches = [&](const Access &Other, const Nest::Context &Where,
                     unsigned At) {
    return First < At && At <= Last && At != Final.Position &&
           mayMeet(N, Final.Target, Final, Other, Where, Depth);
  };
  return any_of(N.Statements,
                [&](const Statement &S) {
                  return Touches(S.Target, S, S.Position);
                }) ||
         any_of(Reads, [&](const PendingRead &R) {
           return Touches(N.Expressions[R.Expression].Cell, R, R.Position);
         });
}

// A scalar can live in a cell that nothing else uses meanwhile, and that is
// overwritten when the scalar has served. An accumulator then becomes the array
// element that it was meant for.
void Lifter::moveScalarIntoCell(unsigned Scalar) {
  const SmallVector<unsigned, 2> Scope = N.Arrays[Scalar].Scope;
  SmallVector<const Statement *, 2> Writes;
  for (const Statement &S : N.Statements)
    if (S.Target.Array == Scalar)
      Writes.push_back(&S);
  if (Scope.empty() || Writes.size() != 2 ||
      Writes[0]->Counters.size() != Scope.size() ||
      Writes[1]->Counters.size() <= Scope.size())
    return;
  const Statement &Start = *Writes[0], &Update = *Writes[1];
  unsigned LastUse = Update.Position, LastInLoop = 0;
  for (const PendingRead &Read : Reads)
    if (N.Expressions[Read.Expression].Cell.Array == Scalar &&
        (Read.Counters.size() > Scope.size() || isUsed(Read)))
      LastUse = std::max(LastUse, Read.Position);
  for (const Statement &S : N.Statements)
    if (is_contained(S.Counters, Update.Counters.back()))
      LastInLoop = S.Position;

  for (const Statement &Final : N.Statements) {
    const Access &Cell = Final.Target;
    if (!N.Arrays[Cell.Array].Base || Cell.Type != N.Arrays[Scalar].Type ||
        !Cell.Offset.degreeIn(Scope.back()) ||
        Final.Conditions != Start.Conditions)
      continue;
    bool IsAfter = Final.Position > LastUse &&
                   Final.Counters == Start.Counters &&
                   Final.Domain == Start.Domain;
    // LLVM leaves the store beside the phi, in a loop that is sure to run.
    bool IsBeside = Final.Value == Update.Value &&
                    Final.Counters == Update.Counters &&
                    Final.Domain == Update.Domain &&
                    Update.Counters.size() == Scope.size() + 1 &&
                    !Cell.Offset.degreeIn(Update.Counters.back()) &&
                    SureToRun.lookup(Update.Counters.back()) == Start.Domain;
    if ((!IsAfter && !IsBeside) ||
        isTouchedBetween(Final, Start.Position,
                         IsAfter ? Final.Position
                                 : std::max(LastUse, LastInLoop),
                         Scope.size()))
      continue;
    unsigned Duplicate = IsBeside ? Update.Position : NoNode;
    N.forEachAccess(Scalar, [Home = Cell](Access &Own) { Own = Home; });
    erase_if(N.Statements,
             [&](const Statement &S) { return S.Position == Duplicate; });
    return;
  }
}

bool Lifter::isUsed(const PendingRead &Read) const {
  return any_of(N.Statements, [&](const Statement &S) {
    return is_contained(N.expressionsOf(S), Read.Expression);
  });
}

bool Lifter::isOverwrittenBeforeUse(const PendingRead &Read,
                                    const Statement &User) const {
  // A user in a further loop evaluates the read on each of that loop's trips.
  unsigned Further = User.Counters.size() > Read.Counters.size()
                         ? User.Counters[Read.Counters.size()]
                         : NoNode;
  return any_of(N.Statements, [&](const Statement &S) {
    return S.Position > Read.Position &&
           (S.Position < User.Position || is_contained(S.Counters, Further)) &&
           mayMeet(N, N.Expressions[Read.Expression].Cell, Read, S.Target, S,
                   Read.Counters.size());
  });
}

// From the last read to the first, since a statement that saves one evaluates
// the conditions around it, and so uses earlier ones.
void Lifter::settleReads() {
  for (const PendingRead &Read : reverse(Reads)) {
    unsigned Array = N.Expressions[Read.Expression].Cell.Array;
    auto IsLaterWrite = [&](const Statement &S) {
      return S.Position > Read.Position && S.Target.Array == Array;
    };
    if (none_of(N.Statements, IsLaterWrite) ||
        none_of(N.Statements, [&](const Statement &S) {
          return S.Position > Read.Position &&
                 is_contained(N.expressionsOf(S), Read.Expression) &&
                 isOverwrittenBeforeUse(Read, S);
        }))
      continue;
    Nest::Expression Original = N.Expressions[Read.Expression];
    Value *Origin = N.Arrays[Original.Cell.Array].Base
                        ? Original.Cell.Origin
                        : N.Arrays[Original.Cell.Array].Origin;
    unsigned Saved = addScalar(*Origin, Read.Counters);
    N.Arrays[Saved].Type = Original.Type;
    N.Expressions[Read.Expression].Cell = N.cellOf(Saved);
    auto Place = partition_point(N.Statements, [&](const Statement &S) {
      return S.Position < Read.Position;
    });
    N.Statements.insert(Place, {Read, Read.Position, N.cellOf(Saved),
                                N.add(std::move(Original))});
  }
}

void Lifter::removeIdleStatements() {
  for (size_t Before = 0;
       std::exchange(Before, N.Statements.size()) != N.Statements.size();) {
    BitVector IsRead(N.Arrays.size());
    for (unsigned Scalar : make_second_range(N.Results))
      IsRead.set(Scalar);
    for (const Statement &S : N.Statements)
      for (const Access *Cell : N.accessesOf(S))
        if (Cell->Array != S.Target.Array)
          IsRead.set(Cell->Array);
    erase_if(N.Statements, [&](const Statement &S) {
      const Nest::Expression &Source = N.Expressions[S.Value];
      return (Source.What == Nest::Expression::Read &&
              Source.Cell.isSameCell(S.Target)) ||
             (N.Arrays[S.Target.Array].isScalar() && !IsRead[S.Target.Array]);
    });
  }
}

} // namespace fixopt
