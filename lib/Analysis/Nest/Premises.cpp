// Bounds and proofs within a domain, and the assumptions that they rest on.
//
// What cannot be proved of all iterations is reduced to the worst one. To show
// i + 1 <= 2^31 - 1 for 0 <= i < n, the counter gives way to its upper bound,
// which leaves the premise 2^31 - 1 - n >= 0 for a test before the nest.
#include "ExactArithmetic.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"

using namespace llvm;

namespace fixopt {

void Nest::Premises::add(const Premises &More) {
  for (const auto &Inequality : More.Inequalities)
    if (!is_contained(make_first_range(Inequalities), Inequality.first))
      Inequalities.push_back(Inequality);
  for (unsigned Parameter : More.Ranges)
    if (!is_contained(Ranges, Parameter))
      Ranges.push_back(Parameter);
}

// Each counter, from the inside out, gives way to one of its bounds.
std::optional<Nest::Bound> Nest::least(Polynomial P,
                                       const Context &Where) const {
  Premises Given;
  for (unsigned Depth = Where.Counters.size(); Depth--;) {
    unsigned Counter = Where.Counters[Depth];
    Polynomial Factor = P.coefficientOf(Counter);
    if (P.degreeIn(Counter) > 1 || hasCounter(Factor))
      return std::nullopt;
    if (Factor.isZero())
      continue;
    int64_t Sign = Factor.terms().back().second > 0 ? 1 : -1;
    std::optional<Premises> HasSign =
        premisesFor(Factor * Sign, {}, Purpose::Sign);
    if (!HasSign)
      return std::nullopt;
    Given.add(*HasSign);
    // The last that fits is the tightest guard.
    auto Limits = reverse(Where.Domain);
    auto Limit = find_if(Limits, [&](const Polynomial &C) {
      return C.coefficientOf(Counter).constantTerm() * Sign > 0 &&
             none_of(ArrayRef(Where.Counters).drop_front(Depth + 1),
                     [&](unsigned Inner) { return C.degreeIn(Inner); });
    });
    if (Limit == Limits.end())
      return std::nullopt;
    // The limit is Scale * Sign * Counter + Rest >= 0.
    int64_t Scale = Limit->coefficientOf(Counter).constantTerm() * Sign;
    Polynomial Rest = Limit->coefficientOf(Counter, 0), Share;
    for (const Polynomial::Term &T : Factor.terms())
      Share = Share + Polynomial::of(
                          {T.first, T.second % Scale ? 0 : T.second / Scale});
    std::optional<Polynomial> Worst;
    if (Share * Scale == Factor)
      Worst = exactProduct(Share * -Sign, Rest);
    else if (Sign < 0 && implies(Where.Domain, Polynomial::symbol(Counter)))
      Worst = exactProduct(Factor, Rest);
    if (!Worst)
      return std::nullopt;
    P = P.coefficientOf(Counter, 0) + *Worst;
  }
  if (hasCounter(P))
    return std::nullopt;
  return Bound{std::move(P), std::move(Given)};
}

std::optional<Nest::Bound> Nest::greatest(const Polynomial &P,
                                          const Context &Where) const {
  std::optional<Bound> Found = least(P * -1, Where);
  if (Found)
    Found->Value = Found->Value * -1;
  return Found;
}

std::optional<Nest::Premises> Nest::premisesFor(const Polynomial &P,
                                                const Context &Where,
                                                Purpose Why) const {
  if (std::optional<int64_t> Number = P.asConstant();
      Number && (*Number >= 0 || Where.Domain.empty()))
    return *Number >= 0 ? std::optional(Premises()) : std::nullopt;
  if (is_contained(Assumptions, P))
    return Premises();
  Constraints Known = Where.Domain;
  Known.append(Assumptions);
  Premises InRange;
  for (auto [Index, S] : enumerate(Symbols))
    if (!S.IsCounter &&
        any_of(concat<const Polynomial>(Where.Domain, ArrayRef(P)),
               [&, Index = Index](const Polynomial &C) {
                 return C.degreeIn(Index);
               })) {
      Known.append(
          {Polynomial::symbol(Index) - minIntN(bitsOf(S)),
           Polynomial(maxIntN(bitsOf(S))) - Polynomial::symbol(Index)});
      InRange.Ranges.push_back(Index);
    }
  if (implies(Known, P))
    return InRange;
  std::optional<Bound> Worst = least(P, Where);
  if (!Worst || Worst->Value.asConstant().value_or(0) < 0)
    return std::nullopt;
  if (!Worst->Value.asConstant())
    Worst->Given.add({{{Worst->Value, Why}}});
  return std::move(Worst->Given);
}

void Nest::assume(const Premises &Given) {
  for (const auto &[P, Why] : Given.Inequalities) {
    assert(!hasCounter(P) && "an assumption is tested before the nest");
    if (is_contained(Assumptions, P))
      continue;
    Assumptions.push_back(P);
    Purposes[P] = Why;
  }
  for (unsigned Parameter : Given.Ranges)
    Symbols[Parameter].IsRangeUsed = true;
}

bool Nest::tryToAssume(const Polynomial &P, const Context &Where, Purpose Why) {
  std::optional<Premises> Given = premisesFor(P, Where, Why);
  if (Given)
    assume(*Given);
  return Given.has_value();
}

static std::optional<Polynomial> assumed(Nest &N,
                                         std::optional<Nest::Bound> Found) {
  if (!Found)
    return std::nullopt;
  N.assume(Found->Given);
  return std::move(Found->Value);
}

std::optional<Polynomial> Nest::lowerBound(Polynomial P, const Context &Where) {
  return assumed(*this, least(std::move(P), Where));
}

std::optional<Polynomial> Nest::upperBound(const Polynomial &P,
                                           const Context &Where) {
  return assumed(*this, greatest(P, Where));
}

bool Nest::require(const Polynomial &P, const Context &Where) {
  return tryToAssume(P, Where, Purpose::Unstated);
}

} // namespace fixopt
