// Fourier-Motzkin elimination, over the integers and the rationals.
#include "Rows.h"

#include "fixopt/Presburger/Solutions.h"

#include "llvm/ADT/Sequence.h"

using namespace fixopt;
using namespace fixopt::presburger;

/// Removes one of \p Variables by means of an equality, if one occurs in any.
template <typename Number>
static bool substituteOne(Work &W, Conjunction<Number> &System,
                          ArrayRef<unsigned> Variables) {
  std::optional<std::pair<unsigned, unsigned>> Best;
  Number Smallest(0);
  for (unsigned Equality : llvm::seq(System.Equalities.size()))
    for (unsigned Variable : Variables)
      if (Number Size = abs(System.Equalities[Equality][Variable]);
          Size != 0 && (!Best || Size < Smallest)) {
        Best = {Equality, Variable};
        Smallest = Size;
      }
  if (Best)
    System.substitute(W, Best->first, Best->second);
  return Best.has_value();
}

template <typename Number>
static Progress eliminate(Work &W, Conjunction<Number> &System,
                          ArrayRef<unsigned> Variables, Domain Over) {
  while (true) {
    // Tidying finds the equalities again, once each, and drops the inequalities
    // that are parallel to them.
    System.splitEqualities();
    if (Progress State = System.tidy(W, Over); State != Progress::Done)
      return State;
    if (substituteOne(W, System, Variables))
      continue;

    OccurrenceCounts Counts = System.countOccurrences();
    auto Rank = [&](unsigned Variable) {
      return std::pair(!Counts[Variable].exact(), Counts[Variable].growth());
    };
    std::optional<unsigned> Best;
    for (unsigned Variable : Variables)
      if (Counts[Variable].any() && (!Best || Rank(Variable) < Rank(*Best)))
        Best = Variable;
    if (!Best) {
      System.splitEqualities();
      return Progress::Done;
    }
    typename Conjunction<Number>::Bounds Taken(System.Variables + 1);
    if (!System.castShadow(W, *Best, Shadow::Real, Taken))
      return Progress::OutOfSteps;
  }
}

template <typename Source>
static std::optional<LinearSystem> shadowOf(const Source &Given,
                                            ArrayRef<unsigned> Eliminated,
                                            Domain Over, Budget &Steps) {
  return computeExactly(
      Steps, [&](auto Kind, Work &W) -> std::optional<LinearSystem> {
        Conjunction<NumberOf<decltype(Kind)>> System(W, Given);
        Progress State = eliminate(W, System, Eliminated, Over);
        if (State == Progress::OutOfSteps)
          return std::nullopt;
        if (State == Progress::Contradiction)
          return contradiction(Given.Variables);
        LinearSystem Result{Given.Variables, {}, {}};
        Result.Inequalities.reserve(System.Inequalities.size());
        for (auto Row : System.Inequalities)
          Result.Inequalities.emplace_back(Row.begin(), Row.end());
        return Result;
      });
}

std::optional<LinearSystem>
presburger::project(const Conjunction<int64_t> &System,
                    ArrayRef<unsigned> Eliminated, Budget &Steps) {
  return shadowOf(System, Eliminated, Domain::Integers, Steps);
}

std::optional<LinearSystem> fixopt::project(const LinearSystem &System,
                                            ArrayRef<unsigned> Eliminated,
                                            Budget &Steps) {
  return shadowOf(System, Eliminated, Domain::Integers, Steps);
}

std::optional<LinearSystem> fixopt::project(const LinearSystem &System,
                                            ArrayRef<unsigned> Eliminated,
                                            uint64_t &Steps) {
  return project(System, Eliminated, BorrowedSteps(Steps));
}

static bool isLess(const Fraction &A, const Fraction &B) {
  return A.Numerator * B.Denominator < B.Numerator * A.Denominator;
}

Satisfiability fixopt::boundOverRationals(const LinearSystem &System,
                                          unsigned Variable, Budget &Steps,
                                          RationalBounds &Bounds) {
  auto Others = llvm::to_vector(llvm::seq(System.Variables));
  llvm::erase(Others, Variable);
  std::optional<LinearSystem> Line =
      shadowOf(System, Others, Domain::Rationals, Steps);
  if (!Line)
    return Satisfiability::Unknown;

  Bounds = {};
  auto &[Lower, Upper] = Bounds;
  for (const LinearRow &Row : Line->Inequalities) {
    if (Row[Variable] == 0)
      return Satisfiability::Unsat;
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

Satisfiability fixopt::boundOverRationals(const LinearSystem &System,
                                          unsigned Variable, uint64_t &Steps,
                                          RationalBounds &Bounds) {
  return boundOverRationals(System, Variable, BorrowedSteps(Steps), Bounds);
}
