// Trip counts from the bounds of loops, without the integer solver.
//
// A *run* of a loop is all its iterations for one value of the counters around
// it. Each pair of a lower and an upper bound limits the run's length. Putting
// the outer counters at their own bounds, as Fourier-Motzkin elimination does,
// leaves a *ceiling* in the parameters: `for (j = i; j < n; j++)` inside a loop
// from i = 1 has n - 1.
//
// Hints then limit the parameters. If that loop reads a[i][j] in rows of 12,
// j's values span n - 2 <= 11, which limits every loop of the nest that runs up
// to n.
#include "TripCounts.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "SizeHints.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

/// More ceilings than this for one polynomial are dropped.
static constexpr size_t MaxCeilings = 8;
/// Stands for a parameter of which nothing is known, where only shape matters.
static constexpr double TypicalSize = 1000;

namespace {

/// Value / Divisor, with a positive divisor.
struct Ratio {
  Polynomial Value;
  int64_t Divisor = 1;
};

/// Upper bounds on one quantity, which all hold.
using Ceilings = SmallVector<Ratio, 2>;

} // namespace

/// Keeps only the lower of two that differ by a constant.
static void addCeiling(Ceilings &All, Ratio New) {
  for (Ratio &Old : All)
    if (Old.Divisor == New.Divisor)
      if (std::optional<int64_t> Gap = (New.Value - Old.Value).asConstant()) {
        if (*Gap < 0)
          Old = std::move(New);
        return;
      }
  if (All.size() < MaxCeilings)
    All.push_back(std::move(New));
}

static int64_t factorOf(const Polynomial &Limit, unsigned Counter) {
  for (const Polynomial::Term &T : Limit.terms())
    if (T.first.size() == 1 && T.first[0] == Counter)
      return T.second;
  return 0;
}

static bool mentions(const Polynomial &P, ArrayRef<unsigned> Counters) {
  return any_of(Counters,
                [&](unsigned Counter) { return P.degreeIn(Counter); });
}

/// \p A * \p Scale + \p B * \p Factor over \p Divisor * \p Scale, unless its
/// numbers grow too large.
static std::optional<Ratio> combine(const Polynomial &A, int64_t Scale,
                                    const Polynomial &B,
                                    const Polynomial &Factor, int64_t Divisor) {
  std::optional<Polynomial> Left = exactProduct(A, Scale),
                            Right = exactProduct(B, Factor);
  if (!Left || !Right || MulOverflow(Divisor, Scale, Divisor))
    return std::nullopt;
  return Ratio{*Left + *Right, Divisor};
}

namespace {

/// The constraints of a statement, each with the innermost loop that it names.
class LoopBounds {
public:
  explicit LoopBounds(const Nest::Context &Where)
      : Counters(Where.Counters), Limits(Counters.size()) {
    for (const Polynomial &C : Where.Domain)
      for (size_t Depth = Counters.size(); Depth--;)
        if (factorOf(C, Counters[Depth])) {
          Limits[Depth].push_back(&C);
          break;
        }
  }

  /// Frees \p All of the first \p Depth counters.
  Ceilings raise(Ceilings All, size_t Depth) const {
    while (Depth--) {
      Ceilings Next;
      for (Ratio &Old : All) {
        Polynomial Factor = Old.Value.coefficientOf(Counters[Depth]);
        if (Factor.isZero()) {
          addCeiling(Next, std::move(Old));
          continue;
        }
        if (mentions(Factor, Counters) ||
            Old.Value.degreeIn(Counters[Depth]) > 1)
          continue;
        // A stride such as n is taken to have the sign that it seems to have.
        int64_t Sign = Factor.terms().back().second > 0 ? 1 : -1;
        for (const Polynomial *Limit : Limits[Depth])
          if (int64_t Scale = -Sign * factorOf(*Limit, Counters[Depth]);
              Scale > 0)
            if (std::optional<Ratio> New = combine(Old.Value, Scale, *Limit,
                                                   Factor * Sign, Old.Divisor))
              addCeiling(Next, std::move(*New));
      }
      All = std::move(Next);
    }
    return All;
  }

  /// Ceilings on the last counter value of a run minus its first, which may
  /// still name the outer counters.
  Ceilings widthsAt(size_t Depth) const {
    Ceilings Widths;
    for (const Polynomial *Low : Limits[Depth])
      for (const Polynomial *High : Limits[Depth])
        if (int64_t Up = factorOf(*Low, Counters[Depth]),
            Down = -factorOf(*High, Counters[Depth]);
            Up > 0 && Down > 0)
          if (std::optional<Ratio> Width =
                  Up == Down ? Ratio{*Low + *High, Up}
                             : combine(*Low, Down, *High, Up, Up))
            addCeiling(Widths, std::move(*Width));
    return Widths;
  }

  /// The greatest value of \p P minus its least, if one formula gives that.
  std::optional<Ratio> spanOf(const Polynomial &P) const {
    Ceilings Highs = raise({{P}}, Counters.size()),
             Lows = raise({{P * -1}}, Counters.size());
    if (Highs.size() != 1 || Lows.size() != 1)
      return std::nullopt;
    return combine(Highs[0].Value, Lows[0].Divisor, Lows[0].Value,
                   Highs[0].Divisor, Highs[0].Divisor);
  }

  ArrayRef<unsigned> Counters;
  SmallVector<SmallVector<const Polynomial *, 2>, 4> Limits;
};

/// How large the parameters get. They are sizes, and so taken to be at least
/// zero unless callers pass less.
class ParameterLimits {
public:
  explicit ParameterLimits(const Nest &N)
      : Least(N.Symbols.size(), 0), Most(N.Symbols.size(), HUGE_VAL) {
    for (auto [Index, S] : enumerate(N.Symbols))
      if (!S.IsCounter && S.V && S.V->getType()->isIntegerTy())
        if (ConstantRange Passed = rangeFromCallers(*S.V);
            !Passed.isFullSet()) {
          Least[Index] = Passed.getSignedMin().signedRoundToDouble();
          Most[Index] = Passed.getSignedMax().signedRoundToDouble();
        }
  }

  /// Notes that \p Span is at most \p Room.
  void add(const Ratio &Span, int64_t Room) {
    Polynomial Varying = Span.Value - Span.Value.constantTerm();
    double Limit =
        double(Room) * double(Span.Divisor) - double(Span.Value.constantTerm());
    ArrayRef<Polynomial::Term> Terms = Varying.terms();
    if (Terms.empty() || Limit < 0)
      return;
    if (Terms.size() > 1)
      Sums.emplace_back(Varying, Limit);
    // That n * m fits says little of n, but n * n does.
    unsigned Symbol = Terms.back().first.front();
    if (Terms.back().first == Polynomial::Monomial{Symbol, Symbol}) {
      double A = Terms.back().second, B = factorOf(Varying, Symbol);
      if (A > 0 && Terms.size() == (B ? 2 : 1))
        lower(Symbol, (std::sqrt(B * B + 4 * A * Limit) - B) / (2 * A));
    } else if (all_of(Terms, [](const Polynomial::Term &T) {
                 return T.first.size() == 1 && T.second > 0;
               })) {
      for (const auto &[Symbols, Factor] : Terms)
        lower(Symbols[0], Limit / Factor);
    }
  }

  /// Infinite if there is no limit.
  double greatest(const Polynomial &P) const {
    double Total = 0;
    for (const auto &[Symbols, Factor] : P.terms()) {
      double Term = Factor;
      for (unsigned Symbol : Symbols) {
        double Extreme = Factor > 0 ? Most[Symbol] : Least[Symbol];
        Term = Term && Extreme ? Term * Extreme : 0;
      }
      if (std::isinf(Term)) {
        Total = HUGE_VAL;
        break;
      }
      Total += Term;
    }
    // A limit on "end - start" holds for its multiples too.
    Polynomial Varying = P - P.constantTerm();
    for (const auto &[Sum, Limit] : Sums) {
      if (Sum.terms().size() != Varying.terms().size())
        continue;
      int64_t Own = Varying.terms()[0].second, Theirs = Sum.terms()[0].second;
      if ((Own > 0) == (Theirs > 0) && Sum * Own == Varying * Theirs)
        Total = std::min(Total, Limit * Own / Theirs + P.constantTerm());
    }
    return Total;
  }

  /// A value for each symbol, at which to measure the shape of a domain.
  SmallVector<double, 16> typicalPoint() const {
    return to_vector<16>(map_range(Most, [](double Limit) {
      return std::isinf(Limit) ? TypicalSize : Limit;
    }));
  }

private:
  void lower(unsigned Symbol, double Limit) {
    Most[Symbol] = std::min(Most[Symbol], std::floor(Limit));
  }

  SmallVector<double, 16> Least, Most;
  /// Polynomials of several terms, each with its limit.
  SmallVector<std::pair<Polynomial, double>, 0> Sums;
};

/// Counts the iterations at each depth of a domain, by Gauss's quadrature with
/// three points in each loop that an inner bound depends on.
class Volumes {
public:
  Volumes(const LoopBounds &Bounds, SmallVector<double, 16> Point)
      : Bounds(Bounds), Point(std::move(Point)),
        Iterations(Bounds.Counters.size(), 0) {
    visit(0, 1);
  }

  /// Zero if the loop is never reached.
  double averageRun(size_t Depth) const {
    double Runs = Depth ? Iterations[Depth - 1] : 1;
    return Runs > 0 ? Iterations[Depth] / Runs : 0;
  }

  double valueOf(const Polynomial &P) const {
    double Total = 0;
    for (const auto &[Symbols, Factor] : P.terms()) {
      double Term = Factor;
      for (unsigned Symbol : Symbols)
        Term *= Point[Symbol];
      Total += Term;
    }
    return Total;
  }

private:
  void visit(size_t Depth, double Runs) {
    if (Depth == Iterations.size())
      return;
    unsigned Counter = Bounds.Counters[Depth];
    double Low = -HUGE_VAL, High = HUGE_VAL;
    Point[Counter] = 0;
    for (const Polynomial *Limit : Bounds.Limits[Depth]) {
      double Factor = factorOf(*Limit, Counter), At = -valueOf(*Limit) / Factor;
      if (Factor > 0)
        Low = std::max(Low, At);
      else
        High = std::min(High, At);
    }
    double Length = High - Low + 1;
    if (Length <= 0 || !std::isfinite(Length))
      return;
    Iterations[Depth] += Runs * Length;
    bool Matters =
        any_of(drop_begin(Bounds.Limits, Depth + 1), [&](const auto &Limits) {
          return any_of(Limits, [&](const Polynomial *Limit) {
            return factorOf(*Limit, Counter);
          });
        });
    if (!Matters)
      return visit(Depth + 1, Runs * Length);
    static constexpr std::pair<double, double> Nodes[] = {
        {-0.38729833462, 5 / 18.0}, {0, 8 / 18.0}, {0.38729833462, 5 / 18.0}};
    for (auto [Place, Weight] : Nodes) {
      Point[Counter] = (Low + High) / 2 + Place * Length;
      visit(Depth + 1, Runs * Length * Weight);
    }
  }

  const LoopBounds &Bounds;
  SmallVector<double, 16> Point;
  SmallVector<double, 6> Iterations;
};

} // namespace

/// Whether a condition of \p S that is not affine tests a counter, as
/// `if (j % 16 == j) row[j] = 0` does. Its accesses then limit no loop.
static bool hasHiddenBound(const Nest &N, const Nest::Statement &S) {
  if (S.Conditions.empty())
    return false;
  Nest::Statement Tests;
  Tests.Conditions = S.Conditions;
  Tests.Value = S.Conditions.front().first;
  return any_of(N.expressionsOf(Tests), [&](unsigned Index) {
    const Nest::Expression &E = N.Expressions[Index];
    return E.What == Nest::Expression::Index && !E.V && N.hasCounter(E.Number);
  });
}

/// Adds what the accesses of \p S say of the parameters to \p Limits. Returns
/// the longest run that they allow each of its loops.
static SmallVector<double, 4> applyArraySizes(const Nest &N,
                                              const Nest::Statement &S,
                                              ParameterLimits &Limits) {
  SmallVector<double, 4> Longest(S.Counters.size(), HUGE_VAL);
  if (S.Counters.empty() || hasHiddenBound(N, S))
    return Longest;
  // Under `if (n <= 12)`, a small array says nothing of n elsewhere.
  bool IsForSmallSizes = any_of(S.Domain, [&](const Polynomial &C) {
    return !N.hasCounter(C) && any_of(C.terms(), [](const Polynomial::Term &T) {
      return !T.first.empty() && T.second < 0;
    });
  });
  LoopBounds Bounds(S);
  SmallVector<std::pair<Polynomial, int64_t>, 8> Seen;
  for (const Nest::Access *Cell : N.accessesOf(S))
    for (const auto &[Part, Room] : confinedOffsets(N, S, *Cell)) {
      if (is_contained(Seen, std::pair(Part, Room)))
        continue;
      Seen.emplace_back(Part, Room);
      for (size_t Depth = S.Counters.size(); Depth--;) {
        Polynomial Stride = Part.coefficientOf(S.Counters[Depth]);
        if (Stride.isZero())
          continue;
        if (std::optional<int64_t> Bytes = Stride.asConstant()) {
          int64_t Steps = Room / std::abs(*Bytes);
          Longest[Depth] = std::min(Longest[Depth], double(Steps + 1));
        }
        // In a[j - i], a j that starts at i makes up for what i takes away.
        if (any_of(Bounds.Limits[Depth], [&](const Polynomial *Limit) {
              return mentions(*Limit, Bounds.Counters.take_front(Depth));
            }))
          break;
      }
      if (std::optional<Ratio> Span = Bounds.spanOf(Part);
          Span && !IsForSmallSizes)
        Limits.add(*Span, Room);
    }
  return Longest;
}

/// The iterations of a run of this width, if they are a polynomial.
static std::optional<Polynomial> lengthOf(const Ratio &Width) {
  Polynomial Length = 1;
  for (const auto &[Symbols, Factor] : Width.Value.terms()) {
    if (!Symbols.empty() && Factor % Width.Divisor)
      return std::nullopt;
    Length = Length + Polynomial::of(
                          {Symbols, divideFloorSigned(Factor, Width.Divisor)});
  }
  return Length;
}

/// What the bounds alone say of a loop whose runs have the ceilings \p Widths.
static TripCount fromBounds(const Ceilings &Widths) {
  TripCount Trips;
  bool AreAllConstant = true;
  for (const Ratio &Width : Widths) {
    std::optional<int64_t> Fixed = Width.Value.asConstant();
    AreAllConstant &= Fixed.has_value();
    if (!Fixed) {
      if (!Trips.Extent)
        Trips.Extent = lengthOf(Width);
      continue;
    }
    int64_t Count =
        std::max<int64_t>(1, divideFloorSigned(*Fixed, Width.Divisor) + 1);
    if (Trips.What == TripCount::Unknown || Count < Trips.Count)
      Trips = {TripCount::AtMost, double(Count), 1, Count};
  }
  if (Trips.What == TripCount::AtMost && (AreAllConstant || Trips.Count == 1))
    Trips.What = TripCount::Constant;
  return Trips;
}

static double shareOf(const Volumes &Shape, size_t Depth,
                      const Ceilings &Widths) {
  double Longest = HUGE_VAL, Average = Shape.averageRun(Depth);
  for (const Ratio &Width : Widths)
    Longest = std::min(Longest, Shape.valueOf(Width.Value) / Width.Divisor + 1);
  // With typical values for both, a loop from `start` to `end` is empty.
  return Average > 0 && Longest > 0 && std::isfinite(Longest)
             ? std::min(1.0, Average / Longest)
             : 0.5;
}

static bool isFixedByCallers(const Nest &N, const Polynomial &P) {
  auto IsPassed = [&](unsigned Symbol) {
    const auto *Parameter = dyn_cast_or_null<Argument>(N.Symbols[Symbol].V);
    return Parameter &&
           !Parameter->getParent()->hasFnAttribute(Attribute::NoInline) &&
           !rangeFromCallers(*Parameter).isFullSet();
  };
  return all_of(P.terms(), [&](const Polynomial::Term &T) {
    return all_of(T.first, IsPassed);
  });
}

std::vector<SmallVector<TripCount, 4>> estimateTrips(const Nest &N) {
  ParameterLimits Limits(N);
  std::vector<SmallVector<double, 4>> Allowed;
  Allowed.reserve(N.Statements.size());
  for (const Nest::Statement &S : N.Statements)
    Allowed.push_back(applyArraySizes(N, S, Limits));
  SmallVector<std::optional<double>, 16> Profiled;
  for (const Nest::Symbol &S : N.Symbols)
    if (Profiled.push_back(S.Header ? profiledTrips(N, *S.Header)
                                    : std::nullopt);
        Profiled.back())
      *Profiled.back() /= S.Period;

  std::vector<SmallVector<TripCount, 4>> All(N.Statements.size());
  for (auto [S, Longest, Own] : zip(N.Statements, Allowed, All)) {
    LoopBounds Bounds(S);
    std::optional<Volumes> Shape;
    for (auto [Depth, Counter] : enumerate(S.Counters)) {
      Ceilings Widths = Bounds.widthsAt(Depth);
      bool Varies = any_of(Widths, [&](const Ratio &Width) {
        return N.hasCounter(Width.Value);
      });
      Widths = Bounds.raise(std::move(Widths), Depth);
      TripCount &Trips = Own.emplace_back(fromBounds(Widths));
      if (Varies && Trips.Count != 1) {
        if (!Shape)
          Shape.emplace(Bounds, Limits.typicalPoint());
        Trips.Share = shareOf(*Shape, Depth, Widths);
      }
      if (Trips.What == TripCount::Constant)
        continue;

      double Most = Longest[Depth];
      for (const Ratio &Width : Widths)
        Most = std::min(
            Most, std::floor(Limits.greatest(Width.Value) / Width.Divisor) + 1);
      if (std::optional<double> Average = Profiled[Counter];
          Average && *Average <= Most) {
        Trips.What = TripCount::Measured;
        Trips.Count = std::max(1.0, std::min(Most, *Average / Trips.Share));
      } else if (std::isfinite(Most)) {
        Trips.What = TripCount::AtMost;
        Trips.Count = std::max(1.0, Most);
        Trips.IsPassed = Trips.Extent && isFixedByCallers(N, *Trips.Extent);
      }
    }
  }
  return All;
}

} // namespace fixopt
