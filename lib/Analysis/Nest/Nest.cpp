#include "fixopt/Analysis/Nest/Nest.h"

using namespace llvm;

namespace fixopt {

unsigned Nest::addCounter(Symbol Model) {
  Model.IsCounter = true;
  Symbols.push_back(Model);
  return Symbols.size() - 1;
}

unsigned Nest::add(Expression New) {
  Expressions.push_back(std::move(New));
  return Expressions.size() - 1;
}

bool Nest::hasCounter(const Polynomial &P) const {
  return any_of(P.terms(), [&](const Polynomial::Term &T) {
    return any_of(T.first,
                  [&](unsigned Index) { return Symbols[Index].IsCounter; });
  });
}

SmallVector<unsigned, 16> Nest::expressionsOf(const Statement &S) const {
  SmallVector<unsigned, 16> Found;
  SmallVector<bool, 512> IsSeen(Expressions.size());
  auto Note = [&](unsigned Index) {
    if (!std::exchange(IsSeen[Index], true))
      Found.push_back(Index);
  };
  Note(S.Value);
  for_each(make_first_range(S.Conditions), Note);
  for (unsigned Next = 0; Next < Found.size(); ++Next)
    for_each(Expressions[Found[Next]].Operands, Note);
  // An expression is always made after its operands.
  std::sort(Found.begin(), Found.end());
  return Found;
}

SmallVector<const Nest::Access *, 8>
Nest::accessesOf(const Statement &S) const {
  SmallVector<const Access *, 8> Found{&S.Target};
  for (unsigned Index : expressionsOf(S))
    if (Expressions[Index].What == Expression::Read)
      Found.push_back(&Expressions[Index].Cell);
  return Found;
}

SmallVector<const Nest::Access *, 8>
Nest::accessesInOrder(const Statement &S) const {
  SmallVector<const Access *, 8> Found = accessesOf(S);
  std::rotate(Found.begin(), Found.begin() + 1, Found.end());
  return Found;
}

Nest::Access Nest::cellOf(unsigned Scalar) const {
  Access Cell{Scalar, Arrays[Scalar].Type};
  append_range(Cell.Subscripts,
               map_range(Arrays[Scalar].Scope, Polynomial::symbol));
  Cell.Subscripts.emplace_back();
  return Cell;
}

void Nest::substitute(Statement &S, unsigned Symbol,
                      const Polynomial &Replacement) {
  auto Apply = [&](Polynomial &P) { P = P.substitute(Symbol, Replacement); };
  auto ApplyToCell = [&](Access &Cell) {
    Apply(Cell.Offset);
    for_each(Cell.Subscripts, Apply);
  };
  SmallDenseMap<unsigned, unsigned, 16> Copies;
  for (unsigned Index : expressionsOf(S)) {
    Expression Copy = Expressions[Index];
    Apply(Copy.Number);
    ApplyToCell(Copy.Cell);
    for (unsigned &Operand : Copy.Operands)
      Operand = Copies.at(Operand);
    Copies[Index] = add(std::move(Copy));
  }
  S.Value = Copies.at(S.Value);
  for (auto &Condition : S.Conditions)
    Condition.first = Copies.at(Condition.first);
  ApplyToCell(S.Target);
  for_each(S.Domain, Apply);
}

void Nest::forEachAccess(unsigned Array, function_ref<void(Access &)> Change) {
  for (Statement &S : Statements)
    if (S.Target.Array == Array)
      Change(S.Target);
  for (Expression &E : Expressions)
    if (E.What == Expression::Read && E.Cell.Array == Array)
      Change(E.Cell);
}

} // namespace fixopt
