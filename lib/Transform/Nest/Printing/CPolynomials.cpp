#include "CPolynomials.h"

#include "llvm/ADT/StringExtras.h"

#include <cmath>
#include <numeric>

using namespace llvm;

namespace fixopt {

/// A little less than 2^63, for the rounding of magnitudes.
static constexpr double SignedLimit = 0x1.ffp62;

void CPolynomials::defineParameter(unsigned Symbol, const CTerm &Value) {
  CTerm Read = C.promote(Value, /*IsSigned=*/true);
  if (Read.Type.Bits != 32)
    Read = C.cast(Read, counterType());
  Symbols[Symbol] = {Read, std::ldexp(1, int(Value.Type.Bits) - 1),
                     ++Definitions};
}

CTerm CPolynomials::leavesRange(unsigned Symbol) {
  Variable &Own = Symbols[Symbol];
  Own.Magnitude = std::ldexp(1, Nest::ParameterBits - 1);
  return binaryTerm(Own.Name, "!=",
                    C.cast(Own.Name, CType::integer(Nest::ParameterBits, true)),
                    CType::boolean());
}

void CPolynomials::defineCounter(unsigned Symbol, StringRef Name,
                                 ArrayRef<Polynomial> Tests) {
  double Furthest = 0;
  for (const Polynomial &P : Tests)
    if (int64_t Factor = P.coefficientOf(Symbol).constantTerm())
      Furthest = std::max(Furthest, magnitudeOf(P.coefficientOf(Symbol, 0)) /
                                        std::abs(double(Factor)));
  Symbols[Symbol] = {{Name.str(), counterType()}, Furthest + 2, ++Definitions};
}

Polynomial CPolynomials::asWritten(const Polynomial &P) const {
  Polynomial Written;
  for (Polynomial::Term T : P.terms()) {
    for (unsigned Symbol : T.first)
      if (N.Symbols[Symbol].IsNegated)
        T.second = int64_t(-uint64_t(T.second));
    Written = Written + Polynomial::of(T);
  }
  return Written;
}

double CPolynomials::magnitudeOf(const Polynomial &P) const {
  double Sum = 0;
  for (const Polynomial::Term &T : P.terms()) {
    double Product = std::abs(double(T.second));
    for (unsigned Symbol : T.first)
      Product *= Symbols[Symbol].Magnitude;
    Sum += Product;
  }
  return Sum;
}

/// One operand of the wide type is enough to make C compute in it.
CTerm CPolynomials::combine(CTerm Left, StringRef Operator, CTerm Right,
                            const CType &Wide) {
  if (!(Left.Type == Wide) && !(Right.Type == Wide)) {
    CTerm &Widened = Right.Known && Wide.Bits == 64 ? Right : Left;
    Widened = C.cast(Widened, Wide);
  }
  return binaryTerm(Left, Operator, Right, Wide);
}

CTerm CPolynomials::number(uint64_t Size, const CType &Wide) const {
  if (Size <= INT32_MAX)
    return C.literal(int64_t(Size), CType::integer(32, true));
  return C.literal(APInt(64, Size),
                   CType::integer(64, Wide.IsSigned && Size <= INT64_MAX));
}

/// In Horner's form, which gives subscripts their usual look, as in
/// `(i * n + j) * m + k`. The recursion is as deep as the degree.
CTerm CPolynomials::build(const Polynomial &Written, const CType &Wide) {
  SmallVector<std::pair<CTerm, /*IsSubtracted=*/bool>> Summands;
  auto NameOf = [&](unsigned Symbol) {
    assert(Symbols[Symbol].Rank && "a symbol is known before it is used");
    return Symbols[Symbol].Name;
  };
  Polynomial Rest = Written;
  while (true) {
    std::map<unsigned, unsigned> Products;
    for (const Polynomial::Term &T : Rest.terms())
      if (T.first.size() > 1)
        for (unsigned Symbol : T.first)
          ++Products[Symbol];
    if (Products.empty())
      break;
    unsigned Stride = max_element(Products, [&](auto A, auto B) {
                        auto Merit = [&](std::pair<unsigned, unsigned> Own) {
                          return std::tuple(!N.Symbols[Own.first].IsCounter,
                                            Own.second, Own.first);
                        };
                        return Merit(A) < Merit(B);
                      })->first;
    Polynomial Factor;
    for (Polynomial::Term T : Rest.terms())
      if (auto *Found = find(T.first, Stride); Found != T.first.end()) {
        T.first.erase(Found);
        Factor = Factor + Polynomial::of(T);
      }
    Rest = Rest.coefficientOf(Stride, 0);
    bool IsNegative =
        all_of(Factor.terms(), [](const auto &T) { return T.second < 0; });
    Summands.emplace_back(
        combine(build(IsNegative ? Factor * -1 : Factor, Wide), "*",
                NameOf(Stride), Wide),
        IsNegative);
  }

  // Counters from the outside in, then parameters, then the number.
  SmallVector<Polynomial::Term> Linear(Rest.terms());
  auto PlaceOf = [&](const Polynomial::Term &T) {
    return T.first.empty() ? std::pair(2, 0U)
                           : std::pair(N.Symbols[T.first[0]].IsCounter ? 0 : 1,
                                       Symbols[T.first[0]].Rank);
  };
  stable_sort(Linear,
              [&](auto &A, auto &B) { return PlaceOf(A) < PlaceOf(B); });
  for (const auto &[Monomial, Factor] : Linear) {
    CTerm Size = number(AbsoluteValue(Factor), Wide);
    Summands.emplace_back(Monomial.empty() ? Size
                          : Factor == 1 || Factor == -1
                              ? NameOf(Monomial[0])
                              : combine(Size, "*", NameOf(Monomial[0]), Wide),
                          Factor < 0);
  }
  if (Summands.empty())
    return number(0, Wide);

  auto *Added = find_if(Summands, [](const auto &S) { return !S.second; });
  if (Added != Summands.end())
    std::rotate(Summands.begin(), Added, Added + 1);
  CTerm Sum = Summands[0].first;
  // A product that starts with a signed number takes the sign there.
  if (Summands[0].second && Wide.IsSigned && Sum.Binds == Precedence::Product &&
      isDigit(Sum.Text.front()))
    Sum = {"-" + Sum.Text, Sum.Type, Sum.Binds};
  else if (Summands[0].second)
    Sum = Sum.Known && Sum.Type.IsSigned ? C.literal(-*Sum.Known, Sum.Type)
                                         : unaryTerm('-', C.cast(Sum, Wide));
  for (const auto &[Next, IsSubtracted] : drop_begin(Summands))
    Sum = combine(Sum, IsSubtracted ? "-" : "+", Next, Wide);
  return Sum;
}

CTerm CPolynomials::buildModular(const Polynomial &Written) {
  return build(Written, CType::integer(64, magnitudeOf(Written) < SignedLimit));
}

CTerm CPolynomials::modular(const Polynomial &P) {
  return buildModular(asWritten(P));
}

CTerm CPolynomials::value(const Polynomial &P) {
  return C.withSign(modular(P), true);
}

// By magnitudes alone, `i * n + j` may overflow. But the element exists, and so
// does its row, whose place is what Horner's form computes on the way. That
// says nothing of a product of more sizes, the last of which might be zero.
CTerm CPolynomials::subscript(const Polynomial &P) {
  auto IsPlain = [&](const Polynomial::Term &T) {
    return isInt<32>(T.second) && count_if(T.first, [&](unsigned Symbol) {
                                    return !N.Symbols[Symbol].IsCounter;
                                  }) <= 2;
  };
  return all_of(P.terms(), IsPlain) ? build(asWritten(P), counterType())
                                    : value(P);
}

/// Each side gets the terms that are positive there, and the innermost counter
/// stands on the left.
CTerm CPolynomials::compare(const Polynomial &P, bool Holds, unsigned Bits) {
  Polynomial Written = asWritten(P), Greater, Less;
  int64_t Slack = Written.constantTerm();
  unsigned Innermost = 0;
  bool LessIsLeft = false;
  for (const Polynomial::Term &T : Written.terms()) {
    if (T.first.empty())
      continue;
    if (T.second > 0)
      Greater = Greater + Polynomial::of(T);
    else
      Less = Less - Polynomial::of(T);
    if (unsigned Symbol = T.first[0];
        N.Symbols[Symbol].IsCounter && Symbols[Symbol].Rank > Innermost) {
      Innermost = Symbols[Symbol].Rank;
      LessIsLeft = T.second < 0;
    }
  }
  if (Greater.isZero() && Less.isZero())
    return C.literal((Slack >= 0) == Holds, CType::boolean());
  LessIsLeft |= Greater.isZero();
  bool IsStrict = Slack == -1 && !Greater.isZero() && !Less.isZero();
  Slack += IsStrict;
  auto Side = [&](const Polynomial &Own) {
    return Bits == 64 ? C.withSign(buildModular(Own), true)
                      : build(Own, CType::integer(Bits, true));
  };
  std::string Operator = LessIsLeft == Holds ? "<" : ">";
  if (IsStrict != Holds)
    Operator += '=';
  return binaryTerm(Side(LessIsLeft ? Less : Greater), Operator,
                    Side(LessIsLeft ? Greater + Slack : Less - Slack),
                    CType::boolean());
}

CTerm CPolynomials::holds(const Polynomial &P) {
  return compare(P, /*Holds=*/true, 64);
}

/// The same test with the smallest coefficients: 8 * n - 3 becomes n - 1.
static Polynomial tightened(const Polynomial &P) {
  uint64_t Common = 0;
  for (const auto &[Monomial, Factor] : P.terms())
    if (!Monomial.empty())
      Common = std::gcd(Common, AbsoluteValue(Factor));
  if (Common <= 1 || Common > INT64_MAX)
    return P;
  Polynomial Result;
  for (const auto &[Monomial, Factor] : P.terms())
    Result =
        Result +
        Polynomial::of({Monomial, divideFloorSigned(Factor, int64_t(Common))});
  return Result;
}

CTerm CPolynomials::fails(const Polynomial &Test) {
  Polynomial P = tightened(Test);
  // One bit for the sign, and some to spare for the rounding of the estimate.
  int Needed = std::ilogb((magnitudeOf(P) + 1) * 1.001) + 2;
  unsigned Bits = PowerOf2Ceil(std::max(Needed, 64));
  return compare(
      P, /*Holds=*/false,
      C.typeOf(IntegerType::get(C.module().getContext(), Bits)).Bits);
}

CTerm CPolynomials::choose(ArrayRef<CTerm> Terms, bool Least) {
  assert(!Terms.empty() && "there is something to choose");
  CTerm Best = Terms.front();
  for (const CTerm &Other : Terms.drop_front())
    Best = callTerm(C.helper(Least ? "min" : "max", counterType()),
                    {Best, Other}, counterType());
  return Best;
}

/// The tightest bound on one side of the counter's variable, plus \p Shift.
CTerm CPolynomials::limit(unsigned Counter, ArrayRef<Polynomial> Tests,
                          bool IsLower, int64_t Shift) {
  SmallVector<CTerm> Bounds;
  for (const Polynomial &P : Tests) {
    int64_t Factor = asWritten(P).coefficientOf(Counter).constantTerm();
    assert(Factor && "each test of a loop bounds its counter");
    if ((Factor > 0) != IsLower)
      continue;
    int64_t Divisor = std::abs(Factor);
    Polynomial Dividend =
        P.coefficientOf(Counter, 0) * (IsLower ? -1 : 1) + Shift * Divisor;
    if (std::optional<int64_t> Known = Dividend.asConstant())
      Bounds.push_back(value(IsLower ? divideCeilSigned(*Known, Divisor)
                                     : divideFloorSigned(*Known, Divisor)));
    else if (Divisor == 1)
      Bounds.push_back(value(Dividend));
    else
      Bounds.push_back(
          callTerm(C.helper(IsLower ? "ceil_div" : "floor_div", counterType()),
                   {value(Dividend), value(Divisor)}, counterType()));
  }
  return choose(Bounds, /*Least=*/!IsLower);
}

CTerm CPolynomials::extreme(unsigned Counter, ArrayRef<Polynomial> Tests,
                            bool IsLeast) {
  return limit(Counter, Tests, IsLeast != N.Symbols[Counter].IsNegated, 0);
}

std::string CPolynomials::loopHead(unsigned Counter,
                                   ArrayRef<Polynomial> Tests) {
  const std::string &Name = Symbols[Counter].Name.Text;
  std::string Start = C.declare(counterType(), Name) + " = " +
                      extreme(Counter, Tests, true).Text + "; " + Name;
  if (N.Symbols[Counter].IsNegated)
    return Start + " >= " + extreme(Counter, Tests, false).Text + "; " + Name +
           "--";
  // People write `i < n`, but `j <= i`.
  bool IsStrict = any_of(Tests, [&](const Polynomial &P) {
    return P.coefficientOf(Counter) == -1 && P.constantTerm();
  });
  return Start + (IsStrict ? " < " : " <= ") +
         limit(Counter, Tests, /*IsLower=*/false, IsStrict).Text + "; " + Name +
         "++";
}

} // namespace fixopt
