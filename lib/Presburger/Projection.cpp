// Fourier-Motzkin elimination, over the integers and the rationals.
#include "Rows.h"

#include "fixopt/Presburger/Solutions.h"

#include "llvm/ADT/Sequence.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

/// Removes one of \p Variables by means of an equality, if one occurs in any.
static bool substituteOne(LinearSystem &System, ArrayRef<unsigned> Variables) {
  LinearRow *Best = nullptr;
  unsigned Column = 0;
  for (LinearRow &Row : System.Equalities)
    for (unsigned Variable : Variables)
      if (Row[Variable] != 0 &&
          (!Best || abs(Row[Variable]) < abs((*Best)[Column]))) {
        Best = &Row;
        Column = Variable;
      }
  if (!Best)
    return false;
  LinearRow Pivot = std::move(*Best);
  System.Equalities.erase(System.Equalities.begin() +
                          (Best - System.Equalities.data()));
  for (Rows *Part : {&System.Equalities, &System.Inequalities})
    for (LinearRow &Row : *Part)
      if (Row[Column] != 0)
        cancel(Row, Pivot, Column);
  return true;
}

static void splitEqualities(LinearSystem &System) {
  for (const LinearRow &Row : System.Equalities) {
    System.Inequalities.push_back(Row);
    negate(System.Inequalities.emplace_back(Row));
  }
  System.Equalities.clear();
}

static Progress eliminate(LinearSystem &System, ArrayRef<unsigned> Variables,
                          Domain Over, uint64_t &Steps) {
  while (true) {
    // Tidying finds the equalities again, once each, and drops the inequalities
    // that are parallel to them.
    splitEqualities(System);
    if (Progress State = tidy(System, Over, Steps); State != Progress::Done)
      return State;
    if (substituteOne(System, Variables))
      continue;

    auto Counts = countOccurrences(System);
    auto Rank = [&](unsigned Variable) {
      return std::pair(!Counts[Variable].exact(), Counts[Variable].growth());
    };
    std::optional<unsigned> Best;
    for (unsigned Variable : Variables)
      if (Counts[Variable].any() && (!Best || Rank(Variable) < Rank(*Best)))
        Best = Variable;
    if (!Best) {
      splitEqualities(System);
      return Progress::Done;
    }
    if (!addShadow(System, takeBounds(System, *Best), *Best, Shadow::Real,
                   Steps))
      return Progress::OutOfSteps;
  }
}

std::optional<LinearSystem> fixopt::project(const LinearSystem &System,
                                            ArrayRef<unsigned> Eliminated,
                                            uint64_t &Steps) {
  LinearSystem Result = System;
  Progress State = eliminate(Result, Eliminated, Domain::Integers, Steps);
  if (State == Progress::OutOfSteps)
    return std::nullopt;
  if (State == Progress::Contradiction) {
    Result = {System.Variables, {}, {LinearRow(System.Variables + 1)}};
    Result.Inequalities[0].back() = -1;
  }
  return Result;
}

static bool isLess(const Fraction &A, const Fraction &B) {
  return A.Numerator * B.Denominator < B.Numerator * A.Denominator;
}

Satisfiability fixopt::boundOverRationals(const LinearSystem &System,
                                          unsigned Variable, uint64_t &Steps,
                                          RationalBounds &Bounds) {
  auto Others = to_vector(seq(System.Variables));
  erase(Others, Variable);
  LinearSystem Line = System;
  if (Progress State = eliminate(Line, Others, Domain::Rationals, Steps);
      State != Progress::Done)
    return failure(State);

  Bounds = {};
  auto &[Lower, Upper] = Bounds;
  for (const LinearRow &Row : Line.Inequalities) {
    bool IsLower = Row[Variable] > 0;
    Fraction End{IsLower ? -Row.back() : Row.back(), abs(Row[Variable])};
    if (IsLower && (!Lower || isLess(*Lower, End)))
      Lower = End;
    else if (!IsLower && (!Upper || isLess(End, *Upper)))
      Upper = End;
  }
  return Lower && Upper && isLess(*Upper, *Lower) ? Satisfiability::Unsat
                                                  : Satisfiability::Sat;
}

std::optional<LinearSystem> fixopt::project(const LinearSystem &System,
                                            ArrayRef<unsigned> Eliminated,
                                            Budget &Steps) {
  uint64_t Left = Steps.left();
  std::optional<LinearSystem> Result = project(System, Eliminated, Left);
  Steps.spend(Steps.left() - Left + !Result);
  return Result;
}
