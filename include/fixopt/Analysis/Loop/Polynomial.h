// Polynomials in numbered symbols, with coefficients modulo 2^64.
#ifndef FIXOPT_ANALYSIS_LOOP_POLYNOMIAL_H
#define FIXOPT_ANALYSIS_LOOP_POLYNOMIAL_H

#include "fixopt/Support/LLVM.h"

#include <map>
#include <optional>

namespace fixopt {

class Polynomial {
public:
  /// Symbols in ascending order, each as often as its power.
  using Monomial = SmallVector<unsigned, 2>;
  using Term = std::pair<Monomial, int64_t>;

  Polynomial(int64_t Constant = 0) {
    if (Constant)
      Terms.emplace_back(Monomial(), Constant);
  }
  static Polynomial symbol(unsigned Symbol) {
    return Polynomial({Term({Symbol}, 1)});
  }
  static Polynomial of(Term Only) {
    return Polynomial(TermList{std::move(Only)});
  }

  /// Sorted, and none with a zero coefficient.
  ArrayRef<Term> terms() const { return Terms; }
  bool isZero() const { return Terms.empty(); }
  int64_t constantTerm() const {
    return !isZero() && Terms[0].first.empty() ? Terms[0].second : 0;
  }
  std::optional<int64_t> asConstant() const;
  unsigned degreeIn(unsigned Symbol) const;
  /// The factor of Symbol^Power.
  Polynomial coefficientOf(unsigned Symbol, unsigned Power = 1) const;
  Polynomial substitute(unsigned Symbol, const Polynomial &Replacement) const;
  /// With the coefficients as signed numbers of so many bits.
  Polynomial truncated(unsigned Width) const;

  Polynomial operator+(const Polynomial &Other) const;
  Polynomial operator-(const Polynomial &Other) const {
    return *this + Other * -1;
  }
  Polynomial operator*(const Polynomial &Other) const;
  bool operator==(const Polynomial &Other) const {
    return Terms == Other.Terms;
  }
  bool operator!=(const Polynomial &Other) const {
    return Terms != Other.Terms;
  }
  bool operator<(const Polynomial &Other) const { return Terms < Other.Terms; }

  /// Highest degree first, as in "3*k^2 - n*k + 1".
  std::string toString(function_ref<std::string(unsigned)> NameOf) const;

private:
  using TermList = SmallVector<Term, 1>;
  explicit Polynomial(TermList Unsorted);

  TermList Terms;
};

} // namespace fixopt

#endif
