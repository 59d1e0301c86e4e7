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

/// The constant factor of \p Symbol in \p P.
static int64_t factorOf(const Polynomial &P, unsigned Symbol) {
  for (const auto &[Symbols, Factor] : P.terms())
    if (Symbols.size() == 1 && Symbols.front() == Symbol)
      return Factor;
  return 0;
}

// Each counter, from the inside out, gives way to one of its bounds.
std::optional<Nest::Bound> Nest::least(Polynomial P,
                                       const Context &Where) const {
  Premises Given;
  for (unsigned Depth = Where.Counters.size(); Depth--;) {
    unsigned Counter = Where.Counters[Depth];
    unsigned Degree = P.degreeIn(Counter);
    if (Degree == 0)
      continue;
    Polynomial Factor = P.coefficientOf(Counter);
    if (Degree > 1 || hasCounter(Factor))
      return std::nullopt;
    int64_t Sign = Factor.terms().back().second > 0 ? 1 : -1;
    std::optional<Premises> HasSign =
        premisesFor(Factor * Sign, {}, Purpose::Sign);
    if (!HasSign)
      return std::nullopt;
    Given.add(*HasSign);
    // The last that fits is the tightest guard.
    auto Limits = reverse(Where.Domain);
    auto Limit = find_if(Limits, [&](const Polynomial &C) {
      return factorOf(C, Counter) * Sign > 0 &&
             none_of(ArrayRef(Where.Counters).drop_front(Depth + 1),
                     [&](unsigned Inner) { return C.degreeIn(Inner); });
    });
    if (Limit == Limits.end())
      return std::nullopt;
    // The limit is Scale * Sign * Counter + Rest >= 0.
    int64_t Scale = factorOf(*Limit, Counter) * Sign;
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

namespace {

/// An interval for each symbol of a context: its range for a parameter, and for
/// a counter what single constraints say, given the symbols outside it. That
/// shows of most arithmetic that it does not wrap.
class SymbolIntervals {
public:
  SymbolIntervals(const Nest &N, const Nest::Context &Where) : N(N) {
    for (unsigned Counter : Where.Counters) {
      Interval Own;
      for (const Polynomial &C : Where.Domain) {
        // Factor * Counter + Rest >= 0 holds for the greatest Rest.
        int64_t Factor = factorOf(C, Counter);
        std::optional<int64_t> Rest =
            Factor ? extreme(C, /*IsGreatest=*/true, Counter) : std::nullopt;
        if (Rest && Factor > 0)
          Own.Low = std::max(Own.Low, -divideFloorSigned(*Rest, Factor));
        else if (Rest)
          Own.High = std::min(Own.High, divideFloorSigned(*Rest, -Factor));
      }
      Counters[Counter] = Own;
    }
  }

  bool showNonNegative(const Polynomial &P) const {
    return extreme(P, /*IsGreatest=*/false, NoNode).value_or(-1) >= 0;
  }

private:
  /// No bound reaches this, so it stands for infinity.
  static constexpr int64_t Huge = int64_t(1) << 62;
  struct Interval {
    int64_t Low = -Huge, High = Huge;
  };

  Interval intervalOf(unsigned Symbol) const {
    const Nest::Symbol &S = N.Symbols[Symbol];
    return S.IsCounter ? Counters.lookup(Symbol)
                       : Interval{minIntN(bitsOf(S)), maxIntN(bitsOf(S))};
  }

  /// Of a linear \p P, without the term of the symbol \p Omitted.
  std::optional<int64_t> extreme(const Polynomial &P, bool IsGreatest,
                                 unsigned Omitted) const {
    auto IsFinite = [](int64_t Number) {
      return -Huge < Number && Number < Huge;
    };
    int64_t Sum = P.constantTerm();
    for (const auto &[Symbols, Factor] : varyingTerms(P)) {
      if (Symbols.size() > 1 || !IsFinite(Factor))
        return std::nullopt;
      if (Symbols.front() == Omitted)
        continue;
      Interval Own = intervalOf(Symbols.front());
      int64_t End = (Factor > 0) == IsGreatest ? Own.High : Own.Low, Term;
      if (!IsFinite(End) || MulOverflow(End, Factor, Term) ||
          AddOverflow(Sum, Term, Sum))
        return std::nullopt;
    }
    return IsFinite(Sum) ? std::optional(Sum) : std::nullopt;
  }

  const Nest &N;
  SmallDenseMap<unsigned, Interval, 8> Counters;
};

} // namespace

static bool hasProduct(const Polynomial &P) {
  return any_of(P.terms(),
                [](const Polynomial::Term &T) { return T.first.size() > 1; });
}

/// Whether \p P has a product that nothing known bounds from the side that
/// matters. The solver takes it for a free variable, and can prove nothing.
static bool hasUnboundedProduct(const Nest &N, const Polynomial &P,
                                const Nest::Context &Where) {
  return any_of(P.terms(), [&](const Polynomial::Term &Wanted) {
    auto Bounds = [&](const Polynomial &C) {
      return any_of(C.terms(), [&](const Polynomial::Term &T) {
        return (T.second > 0) == (Wanted.second > 0) && T.first == Wanted.first;
      });
    };
    return Wanted.first.size() > 1 && none_of(Where.Domain, Bounds) &&
           none_of(N.Assumptions, Bounds);
  });
}

/// The parameters of \p P and of the domain, in ascending order.
static SmallVector<unsigned, 2> parametersOf(const Nest &N, const Polynomial &P,
                                             const Nest::Context &Where) {
  SmallVector<unsigned, 2> Found;
  for (const Polynomial &C :
       concat<const Polynomial>(Where.Domain, ArrayRef(P)))
    for (const Polynomial::Term &T : C.terms())
      for (unsigned Symbol : T.first)
        if (!N.Symbols[Symbol].IsCounter && !is_contained(Found, Symbol))
          Found.push_back(Symbol);
  sort(Found);
  return Found;
}

/// Whether \p P is at least zero, given the assumptions so far and the ranges
/// of
/// \p Parameters. The solver is asked last.
static bool followsWithin(const Nest &N, const Polynomial &P,
                          const Nest::Context &Where,
                          ArrayRef<unsigned> Parameters) {
  auto IsStronger = [&](const Polynomial &C) {
    return C.constantTerm() <= P.constantTerm() &&
           varyingTerms(C) == varyingTerms(P);
  };
  if (any_of(Where.Domain, IsStronger) || any_of(N.Assumptions, IsStronger) ||
      SymbolIntervals(N, Where).showNonNegative(P))
    return true;
  if (hasUnboundedProduct(N, P, Where))
    return false;
  Constraints Known = Where.Domain;
  // Assumptions on products hardly help a question that has none, and their
  // large numbers slow the solver down.
  bool NeedsProducts = hasProduct(P) || any_of(Where.Domain, hasProduct);
  copy_if(N.Assumptions, std::back_inserter(Known),
          [&](const Polynomial &C) { return NeedsProducts || !hasProduct(C); });
  for (unsigned Index : Parameters) {
    unsigned Bits = bitsOf(N.Symbols[Index]);
    Known.append({Polynomial::symbol(Index) - minIntN(Bits),
                  Polynomial(maxIntN(Bits)) - Polynomial::symbol(Index)});
  }
  return implies(Known, P);
}

std::optional<Nest::Premises> Nest::premisesFor(const Polynomial &P,
                                                const Context &Where,
                                                Purpose Why) const {
  if (std::optional<int64_t> Number = P.asConstant();
      Number && (*Number >= 0 || Where.Domain.empty()))
    return *Number >= 0 ? std::optional(Premises()) : std::nullopt;
  if (is_contained(Assumptions, P))
    return Premises();
  Premises InRange{{}, parametersOf(*this, P, Where)};
  if (followsWithin(*this, P, Where, InRange.Ranges))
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
