#include "EchelonForm.h"

using namespace llvm;

namespace fixopt {

Integer divisorOf(const LinearRow &Row) {
  Integer Divisor(0);
  for (const Integer &Entry : drop_end(Row))
    if (Entry != 0 && (Divisor = gcd(Divisor, abs(Entry))) == 1)
      break;
  return Divisor;
}

void EchelonForm::add(LinearRow Row) {
  reduce(Row);
  Integer Divisor = divisorOf(Row);
  IsContradictory |= (Divisor == 0 ? Row.back() : Row.back() % Divisor) != 0;
  if (Divisor == 0 || IsContradictory)
    return;
  // The smallest pivot scales other rows least.
  std::optional<unsigned> Pivot;
  for (unsigned Column = 0; Column + 1 < Row.size(); ++Column)
    if (Row[Column] != 0 && (!Pivot || abs(Row[Column]) < abs(Row[*Pivot])))
      Pivot = Column;
  if (Row[*Pivot] < 0)
    Divisor = -Divisor;
  if (Divisor != 1)
    for (Integer &Entry : Row)
      if (Entry != 0)
        Entry /= Divisor;
  Steps.spend();
  Equations.push_back({std::move(Row), *Pivot});
}

Integer EchelonForm::reduce(LinearRow &Row) const {
  Integer Scale(1);
  Steps.spend();
  for (const auto &[Other, Pivot] : Equations) {
    if (Row[Pivot] == 0)
      continue;
    Steps.spend();
    Integer Factor = Row[Pivot];
    if (Other[Pivot] != 1) {
      Scale *= Other[Pivot];
      for (Integer &Entry : Row)
        Entry *= Other[Pivot];
    }
    for (size_t Column = 0; Column < Row.size(); ++Column)
      if (Other[Column] != 0)
        Row[Column] -= Factor * Other[Column];
  }
  return Scale;
}

std::optional<Integer> EchelonForm::valueOf(LinearRow Row) const {
  Integer Scale = reduce(Row);
  if (any_of(drop_end(Row), [](const Integer &Entry) { return Entry != 0; }) ||
      Row.back() % Scale != 0)
    return std::nullopt;
  return Row.back() / Scale;
}

} // namespace fixopt
