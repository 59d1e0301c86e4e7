#include "CounterChange.h"

using namespace llvm;

namespace fixopt {

static void substituteIn(Polynomial &P, unsigned Symbol,
                         const Polynomial &Value) {
  if (P.degreeIn(Symbol))
    P = P.substitute(Symbol, Value);
}

void CounterChange::bind(unsigned New, const Polynomial &Row) {
  Polynomial Zero = Polynomial::symbol(New) - rewrite(Row);
  for (unsigned Old : reverse(Left))
    if (int64_t Factor = factorOf(Zero, Old); std::abs(Factor) == 1)
      return replace(Old, Polynomial::symbol(Old) - Zero * Factor);
  Domain.append({Zero, Zero * -1});
}

void CounterChange::replace(unsigned Counter, const Polynomial &Value) {
  Polynomial Final = rewrite(Value);
  assert(!Final.degreeIn(Counter) && "a counter is replaced by others");
  for (Polynomial &C : Domain)
    substituteIn(C, Counter, Final);
  erase_if(Domain, [](const Polynomial &C) {
    return C.asConstant().value_or(-1) >= 0;
  });
  for (Polynomial &Earlier : make_second_range(Values))
    substituteIn(Earlier, Counter, Final);
  Values.emplace_back(Counter, std::move(Final));
  erase(Left, Counter);
}

Polynomial CounterChange::rewrite(Polynomial P) const {
  for (const auto &[Counter, Value] : Values)
    substituteIn(P, Counter, Value);
  return P;
}

Nest::Statement
CounterChange::apply(Nest &N, Nest::Statement S,
                     function_ref<void(Nest::Access &)> Adjust) const {
  auto RewriteCell = [&](Nest::Access &Cell) {
    Adjust(Cell);
    Cell.Offset = rewrite(std::move(Cell.Offset));
    for (Polynomial &Subscript : Cell.Subscripts)
      Subscript = rewrite(std::move(Subscript));
  };
  SmallDenseMap<unsigned, unsigned, 16> Copies;
  for (unsigned Index : N.expressionsOf(S)) {
    Nest::Expression Copy = N.Expressions[Index];
    Copy.Number = rewrite(std::move(Copy.Number));
    if (Copy.What == Nest::Expression::Read)
      RewriteCell(Copy.Cell);
    for (unsigned &Operand : Copy.Operands)
      Operand = Copies.at(Operand);
    Copies[Index] = N.add(std::move(Copy));
  }
  S.Value = Copies.at(S.Value);
  for (unsigned &Condition : make_first_range(S.Conditions))
    Condition = Copies.at(Condition);
  RewriteCell(S.Target);
  S.Domain = Domain;
  return S;
}

} // namespace fixopt
