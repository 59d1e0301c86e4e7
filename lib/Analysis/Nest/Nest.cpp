#include "fixopt/Analysis/Nest/Nest.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/ADT/SmallBitVector.h"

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
  SmallVector<unsigned, 16> Found{S.Value};
  append_range(Found, make_first_range(S.Conditions));
  SmallBitVector Seen(Expressions.size());
  for (unsigned Next = 0; Next < Found.size(); ++Next)
    if (!Seen[Found[Next]]) {
      Seen.set(Found[Next]);
      Found.append(Expressions[Found[Next]].Operands);
    }
  // An expression is always made after its operands.
  Found.assign(Seen.set_bits_begin(), Seen.set_bits_end());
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

// Each counter, from the inside out, gives way to one of its bounds.
std::optional<Polynomial> Nest::lowerBound(Polynomial P, const Context &Where) {
  for (unsigned Depth = Where.Counters.size(); Depth--;) {
    unsigned Counter = Where.Counters[Depth];
    Polynomial Factor = P.coefficientOf(Counter);
    if (P.degreeIn(Counter) > 1 || hasCounter(Factor))
      return std::nullopt;
    if (Factor.isZero())
      continue;
    int64_t Sign = Factor.terms().back().second > 0 ? 1 : -1;
    if (!require(Factor * Sign, {}))
      return std::nullopt;
    // The last that fits is the tightest guard.
    auto Bounds = reverse(Where.Domain);
    auto Bound = find_if(Bounds, [&](const Polynomial &C) {
      return C.coefficientOf(Counter).constantTerm() * Sign > 0 &&
             none_of(ArrayRef(Where.Counters).drop_front(Depth + 1),
                     [&](unsigned Inner) { return C.degreeIn(Inner); });
    });
    if (Bound == Bounds.end())
      return std::nullopt;
    // Bound is Scale * Sign * Counter + Rest.
    int64_t Scale = Bound->coefficientOf(Counter).constantTerm() * Sign;
    Polynomial Rest = Bound->coefficientOf(Counter, 0), Share;
    for (const Polynomial::Term &T : Factor.terms())
      Share = Share + Polynomial::of(
                          {T.first, T.second % Scale ? 0 : T.second / Scale});
    if (Share * Scale == Factor)
      P = P.coefficientOf(Counter, 0) - Share * Rest * Sign;
    else if (Sign < 0 && implies(Where.Domain, Polynomial::symbol(Counter)))
      P = P.substitute(Counter, Rest);
    else
      return std::nullopt;
  }
  return hasCounter(P) ? std::nullopt : std::optional(P);
}

std::optional<Polynomial> Nest::upperBound(const Polynomial &P,
                                           const Context &Where) {
  std::optional<Polynomial> Negated = lowerBound(P * -1, Where);
  return Negated ? std::optional(*Negated * -1) : std::nullopt;
}

bool Nest::require(const Polynomial &P, const Context &Where) {
  if (std::optional<int64_t> Number = P.asConstant();
      Number && (*Number >= 0 || Where.Domain.empty()))
    return *Number >= 0;
  Constraints Known = Where.Domain;
  Known.append(Assumptions);
  for (auto [Index, S] : enumerate(Symbols))
    if (!S.IsCounter &&
        any_of(concat<const Polynomial>(Where.Domain, ArrayRef(P)),
               [&, Index = Index](const Polynomial &C) {
                 return C.degreeIn(Index);
               })) {
      unsigned Width =
          std::min(S.V->getType()->getIntegerBitWidth(), ParameterBits);
      Known.append({Polynomial::symbol(Index) - minIntN(Width),
                    Polynomial(maxIntN(Width)) - Polynomial::symbol(Index)});
    }
  if (implies(Known, P))
    return true;
  std::optional<Polynomial> Least = lowerBound(P, Where);
  if (!Least || Least->asConstant())
    return Least && Least->constantTerm() >= 0;
  if (!is_contained(Assumptions, *Least))
    Assumptions.push_back(*Least);
  return true;
}

} // namespace fixopt
