#include "fixopt/Analysis/Loop/Polynomial.h"

using namespace llvm;

namespace fixopt {

Polynomial::Polynomial(TermList Unsorted) {
  if (!is_sorted(Unsorted, less_first()))
    sort(Unsorted, less_first());
  Terms.reserve(Unsorted.size());
  for (Term &Next : Unsorted)
    if (!Terms.empty() && Terms.back().first == Next.first)
      Terms.back().second =
          uint64_t(Terms.back().second) + uint64_t(Next.second);
    else
      Terms.push_back(std::move(Next));
  erase_if(Terms, [](const Term &T) { return T.second == 0; });
}

std::optional<int64_t> Polynomial::asConstant() const {
  return isZero() || Terms.back().first.empty() ? std::optional(constantTerm())
                                                : std::nullopt;
}

unsigned Polynomial::degreeIn(unsigned Symbol) const {
  unsigned Degree = 0;
  for (const Term &T : Terms)
    Degree = std::max<unsigned>(Degree, count(T.first, Symbol));
  return Degree;
}

Polynomial Polynomial::coefficientOf(unsigned Symbol, unsigned Power) const {
  TermList Result;
  for (const Term &T : Terms)
    if (count(T.first, Symbol) == Power)
      erase(Result.emplace_back(T).first, Symbol);
  return Polynomial(std::move(Result));
}

Polynomial Polynomial::substitute(unsigned Symbol,
                                  const Polynomial &Replacement) const {
  Polynomial Result;
  for (unsigned Power = degreeIn(Symbol) + 1; Power--;)
    Result = Result * Replacement + coefficientOf(Symbol, Power);
  return Result;
}

Polynomial Polynomial::truncated(unsigned Width) const {
  assert(0 < Width && Width <= 64 && "coefficients are exact modulo 2^64");
  TermList Result = Terms;
  for (Term &T : Result)
    T.second = SignExtend64(T.second, Width);
  return Polynomial(std::move(Result));
}

Polynomial Polynomial::operator+(const Polynomial &Other) const {
  if (Other.isZero())
    return *this;
  // Both are sorted, so one merge will do.
  Polynomial Sum;
  Sum.Terms.reserve(std::max(Terms.size(), Other.Terms.size()));
  const Term *A = Terms.begin(), *B = Other.Terms.begin();
  while (A != Terms.end() && B != Other.Terms.end()) {
    if (A->first != B->first) {
      Sum.Terms.push_back(A->first < B->first ? *A++ : *B++);
      continue;
    }
    if (uint64_t Both = uint64_t(A->second) + uint64_t(B->second))
      Sum.Terms.emplace_back(A->first, Both);
    ++A;
    ++B;
  }
  Sum.Terms.append(A, Terms.end());
  Sum.Terms.append(B, Other.Terms.end());
  return Sum;
}

Polynomial Polynomial::operator*(const Polynomial &Other) const {
  // A constant factor keeps the order of the terms.
  if (std::optional<int64_t> Factor = Other.asConstant()) {
    Polynomial Scaled;
    for (const Term &T : Terms)
      if (uint64_t Product = uint64_t(T.second) * uint64_t(*Factor))
        Scaled.Terms.emplace_back(T.first, Product);
    return Scaled;
  }
  TermList Result;
  for (const Term &A : Terms)
    for (const Term &B : Other.Terms) {
      Monomial Both;
      std::merge(A.first.begin(), A.first.end(), B.first.begin(), B.first.end(),
                 std::back_inserter(Both));
      Result.emplace_back(std::move(Both),
                          uint64_t(A.second) * uint64_t(B.second));
    }
  return Polynomial(std::move(Result));
}

std::string
Polynomial::toString(function_ref<std::string(unsigned)> NameOf) const {
  TermList Ordered = Terms;
  stable_sort(Ordered, [](const Term &A, const Term &B) {
    return std::pair(A.first.size(), A.second > 0) >
           std::pair(B.first.size(), B.second > 0);
  });
  std::string Text;
  for (const auto &[Symbols, Coefficient] : Ordered) {
    Text += Text.empty() ? (Coefficient < 0 ? "-" : "")
                         : (Coefficient < 0 ? " - " : " + ");
    uint64_t Magnitude = AbsoluteValue(Coefficient);
    std::string Product =
        Magnitude != 1 || Symbols.empty() ? std::to_string(Magnitude) : "";
    for (size_t Next = 0, Power; Next < Symbols.size(); Next += Power) {
      Power = count(Symbols, Symbols[Next]);
      Product += (Product.empty() ? "" : "*") + NameOf(Symbols[Next]) +
                 (Power > 1 ? "^" + std::to_string(Power) : "");
    }
    Text += Product;
  }
  return Text.empty() ? "0" : Text;
}

} // namespace fixopt
