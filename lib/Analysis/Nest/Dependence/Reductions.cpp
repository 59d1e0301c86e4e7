// Recognises updates whose order is free, such as integer sums.
#include "fixopt/Analysis/Nest/Dependences.h"

using namespace llvm;

namespace fixopt {

/// Whether two instances of \p Cell touch either the same bytes or none in
/// common. Updates of elements that overlap in part do not commute: the carry
/// out of a byte goes to the next in one element, and is lost in the other.
static bool meetsItselfOnlyWhole(const Nest &N, const Nest::Access &Cell) {
  return all_of(Cell.Offset.terms(), [&](const Polynomial::Term &T) {
    return T.second % Cell.Size == 0 || !N.hasCounter(Polynomial::of(T));
  });
}

bool isReduction(const Nest &N, const Nest::Statement &S) {
  const Nest::Expression &Root = N.Expressions[S.Value];
  auto *Combination = Root.What == Nest::Expression::Operation
                          ? dyn_cast<BinaryOperator>(Root.V)
                          : nullptr;
  if (!Combination || !Root.Type->isIntegerTy() ||
      !Combination->isAssociative() || !Combination->isCommutative() ||
      !meetsItselfOnlyWhole(N, S.Target))
    return false;
  const unsigned *Own = find_if(Root.Operands, [&](unsigned Operand) {
    return N.Expressions[Operand].What == Nest::Expression::Read &&
           N.Expressions[Operand].Cell.isSameCell(S.Target);
  });
  if (Own == Root.Operands.end() ||
      is_contained(make_first_range(S.Conditions), S.Value) ||
      count_if(N.accessesOf(S), [&](const Nest::Access *Cell) {
        return Cell->Array == S.Target.Array;
      }) != 2)
    return false;
  unsigned Uses = 0;
  for (unsigned Index : N.expressionsOf(S))
    Uses += count(N.Expressions[Index].Operands, *Own) +
            count(N.Expressions[Index].Operands, S.Value);
  return Uses == 1 && !is_contained(make_first_range(S.Conditions), *Own);
}

} // namespace fixopt
