#include "Encoding.h"

#include "Analysis/Nest/QuestionBudget.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace fixopt {

void RowEncoding::addParametersOf(ArrayRef<Polynomial> Polynomials) {
  auto IsCounter = [&](unsigned Symbol) { return N.Symbols[Symbol].IsCounter; };
  for (const Polynomial &P : Polynomials)
    for (const Polynomial::Monomial &Product : make_first_range(P.terms()))
      if (!Product.empty() && none_of(Product, IsCounter) &&
          !is_contained(Parameters, Product))
        Parameters.push_back(Product);
}

std::optional<LinearRow> RowEncoding::rowOf(const Polynomial &P,
                                            ArrayRef<unsigned> Counters) const {
  LinearRow Row(Counters.size() + Parameters.size() + 1);
  for (const auto &[Product, Factor] : P.terms()) {
    size_t Column = Product.size() == 1
                        ? find(Counters, Product.front()) - Counters.begin()
                        : Counters.size();
    if (Column == Counters.size())
      Column += find(Parameters, Product) - Parameters.begin();
    if (Column + 1 == Row.size() && !Product.empty())
      return std::nullopt;
    Row[Column] = Integer(Factor);
  }
  return Row;
}

LinearSystem RowEncoding::domainOf(const Nest::Context &Where) const {
  LinearSystem Domain;
  Domain.Variables = Where.Counters.size() + Parameters.size();
  for (const Polynomial &Constraint : Where.Domain) {
    std::optional<LinearRow> Row = rowOf(Constraint, Where.Counters);
    if (!Row || is_contained(Domain.Inequalities, *Row))
      continue;
    auto Opposite = find_if(Domain.Inequalities, [&](const LinearRow &Other) {
      return equal(*Row, Other,
                   [](const Integer &A, const Integer &B) { return A == -B; });
    });
    if (Opposite == Domain.Inequalities.end()) {
      Domain.Inequalities.push_back(std::move(*Row));
    } else {
      Domain.Equalities.push_back(std::move(*Opposite));
      Domain.Inequalities.erase(Opposite);
    }
  }
  return Domain;
}

/// Only linear assumptions with small constants help. The others, which keep
/// arithmetic from wrapping, would only make questions slow.
static bool isSimple(const Polynomial &P) {
  constexpr int64_t Limit = 1 << 20;
  return -Limit < P.constantTerm() && P.constantTerm() < Limit &&
         all_of(
             P.terms(),
             [](const Polynomial::Term &T) { return T.first.size() < 2; });
}

std::vector<LinearRow> RowEncoding::assumptions(Budget &Steps) const {
  auto Simple = to_vector(make_filter_range(N.Assumptions, isSimple));
  RowEncoding Wide = *this;
  Wide.addParametersOf(Simple);
  LinearSystem Known;
  Known.Variables = Wide.Parameters.size();
  for (const Polynomial &P : Simple)
    if (std::optional<LinearRow> Row = Wide.rowOf(P, {}))
      Known.Inequalities.push_back(std::move(*Row));

  // From m <= n and n <= 100 follows m <= 100, even if n has no column.
  auto Others = to_vector(seq<unsigned>(Parameters.size(), Known.Variables));
  Steps.spend(N.Assumptions.size());
  std::optional<LinearSystem> Rest =
      Steps.withShare(stepsPerQuestion(), [&](Budget &Share) {
        return project(Known, Others, Share);
      });
  if (!Rest)
    return {};
  for (LinearRow &Row : Rest->Inequalities)
    Row.erase(Row.begin() + Parameters.size(), Row.end() - 1);
  return std::move(Rest->Inequalities);
}

/// Copies the first \p Counters columns of \p Row to those from \p Start on,
/// and the others to the end of a row with \p Variables.
static LinearRow spread(const LinearRow &Row, size_t Counters, size_t Start,
                        unsigned Variables) {
  LinearRow Wide(Variables + 1);
  std::copy(Row.begin(), Row.begin() + Counters, Wide.begin() + Start);
  std::copy_backward(Row.begin() + Counters, Row.end(), Wide.end());
  return Wide;
}

LinearRow PairLayout::ofFirst(const LinearRow &Row) const {
  assert(Row.size() == FirstCounters + Parameters + 1 && "a row of the first");
  return spread(Row, FirstCounters, 0, variables());
}

LinearRow PairLayout::ofSecond(const LinearRow &Row) const {
  assert(Row.size() == SecondCounters + Parameters + 1 &&
         "a row of the second");
  return spread(Row, SecondCounters, FirstCounters, variables());
}

LinearRow PairLayout::gap(const LinearRow &First,
                          const LinearRow &Second) const {
  assert(First.size() == FirstCounters + Parameters + 1 &&
         "a row of the first");
  LinearRow Gap = ofSecond(Second);
  for (size_t Column = 0; Column < First.size(); ++Column)
    Gap[Column < FirstCounters ? Column : Column + SecondCounters] -=
        First[Column];
  return Gap;
}

LinearRow PairLayout::distance(unsigned Depth) const {
  assert(Depth < FirstCounters && Depth < SecondCounters && "a shared loop");
  LinearRow Distance(variables() + 1);
  Distance[Depth] = -1;
  Distance[FirstCounters + Depth] = 1;
  return Distance;
}

void PairLayout::addDomains(LinearSystem &Pairs, const LinearSystem &First,
                            const LinearSystem &Second,
                            ArrayRef<LinearRow> Assumptions) const {
  Pairs.Inequalities.reserve(Pairs.Inequalities.size() + Assumptions.size() +
                             First.Inequalities.size() +
                             Second.Inequalities.size());
  for (auto Part : {&LinearSystem::Equalities, &LinearSystem::Inequalities}) {
    for (const LinearRow &Row : First.*Part)
      (Pairs.*Part).push_back(ofFirst(Row));
    for (const LinearRow &Row : Second.*Part)
      (Pairs.*Part).push_back(ofSecond(Row));
  }
  for (const LinearRow &Row : Assumptions)
    Pairs.Inequalities.push_back(spread(Row, 0, 0, variables()));
}

LinearRow scaled(LinearRow Row, int64_t Factor, int64_t Constant) {
  if (Factor != 1)
    for (Integer &Entry : Row)
      Entry *= Factor;
  Row.back() += Constant;
  return Row;
}

Satisfiability askSolver(const LinearSystem &System, Budget &Steps,
                         std::vector<Integer> *Model) {
  // The solver works on a copy.
  if (!Steps.spend(rowCount(System)))
    return Satisfiability::Unknown;
  return Steps.withShare(stepsPerQuestion(), [&](Budget &Share) {
    return decide(System, Share, Model);
  });
}

} // namespace fixopt
