// All integer solutions of linear equations.
#include "Rows.h"

#include "fixopt/Presburger/Solutions.h"

using namespace fixopt;
using namespace fixopt::presburger;

Satisfiability fixopt::solveEqualities(const LinearSystem &System,
                                       Budget &Steps, IntegerSolutions &All) {
  unsigned Count = System.Variables;
  Work W(Steps);
  if (!W.spend(rowCost(System, Count)))
    return Satisfiability::Unknown;
  Conjunction<Integer> Rows(Count);
  for (const LinearRow &Row : System.Equalities)
    Rows.Equalities.append(Row);
  // The column operations that make the equations triangular also turn these
  // rows of the identity into each variable's value in the remaining ones.
  for (unsigned I = 0; I < Count; ++I)
    Rows.Inequalities.appendZeros()[I] = 1;
  if (Progress State = Rows.eliminateEqualities(W); State != Progress::Done)
    return failure(State);

  auto Column = [&](unsigned Index) {
    std::vector<Integer> Entries;
    for (ArrayRef<Integer> Row : Rows.Inequalities)
      Entries.push_back(Row[Index]);
    return Entries;
  };
  All = {Column(Count), {}};
  for (unsigned I = 0; I < Count; ++I)
    if (std::vector<Integer> Direction = Column(I); !isZero(Direction))
      All.Basis.push_back(std::move(Direction));
  return Satisfiability::Sat;
}

Satisfiability fixopt::solveEqualities(const LinearSystem &System,
                                       uint64_t &Steps, IntegerSolutions &All) {
  return solveEqualities(System, BorrowedSteps(Steps), All);
}
