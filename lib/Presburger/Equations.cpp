#include "Rows.h"

#include "fixopt/Presburger/Solutions.h"

using namespace fixopt;
using namespace fixopt::presburger;

Satisfiability fixopt::solveEqualities(const LinearSystem &System,
                                       uint64_t &Steps, IntegerSolutions &All) {
  unsigned Count = System.Variables;
  if (!spend(Steps, rowCost(System, Count)))
    return Satisfiability::Unknown;
  // The column operations that make the equations triangular also turn these
  // rows of the identity into each variable's value in the remaining ones.
  LinearSystem Work{Count, System.Equalities,
                    Rows(Count, LinearRow(Count + 1))};
  Rows &Transformation = Work.Inequalities;
  for (unsigned I = 0; I < Count; ++I)
    Transformation[I][I] = 1;
  if (Progress State = eliminateEqualities(Work, Steps, [](Substitution &&) {});
      State != Progress::Done)
    return failure(State);

  auto Column = [&](unsigned Index) {
    Point Entries;
    for (const LinearRow &Row : Transformation)
      Entries.push_back(Row[Index]);
    return Entries;
  };
  All = {Column(Count), {}};
  for (unsigned I = 0; I < Count; ++I)
    if (Point Vector = Column(I); Vector != Point(Count))
      All.Basis.push_back(std::move(Vector));
  return Satisfiability::Sat;
}
