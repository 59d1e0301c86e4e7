// Polynomials of a nest as exact integers.
//
// A Polynomial computes modulo 2^64, but the model of a nest speaks of
// integers. Two things must therefore never overflow: the coefficients, at
// compile time, and the values, in the code that we emit.
//
// Coefficients enter the model only if they are *modest*. A sum or product of
// two modest polynomials is exact, and any longer chain of products goes
// through the checked operations here. For values, magnitudeOf() tells how wide
// a type has to be.
#ifndef FIXOPT_LIB_ANALYSIS_NEST_EXACTARITHMETIC_H
#define FIXOPT_LIB_ANALYSIS_NEST_EXACTARITHMETIC_H

#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

/// The lifter assumes this bound on each product of parameters in a domain,
/// and on most in the extent of an array.
inline constexpr int64_t MaxProductInDomain = int64_t(1) << 40;

/// Few terms, of low degree, with coefficients of at most 28 bits.
[[nodiscard]] bool isModest(const Polynomial &P);
[[nodiscard]] bool isOneSymbol(const Polynomial &P);
/// All terms but the constant one.
[[nodiscard]] inline ArrayRef<Polynomial::Term>
varyingTerms(const Polynomial &P) {
  return P.terms().drop_front(P.constantTerm() != 0);
}

/// Nothing if the coefficients together might reach 2^56. That leaves room to
/// add up a few results.
[[nodiscard]] std::optional<Polynomial> exactProduct(const Polynomial &A,
                                                     const Polynomial &B);
[[nodiscard]] std::optional<Polynomial>
exactSubstitute(const Polynomial &P, unsigned Symbol,
                const Polynomial &Replacement);

/// The bits of a parameter, given that it is within Nest::ParameterBits.
[[nodiscard]] unsigned bitsOf(const Nest::Symbol &Parameter);
/// A bound on the absolute value of \p P, which has no counter, on the same
/// condition.
[[nodiscard]] double magnitudeOf(const Nest &N, const Polynomial &P);

} // namespace fixopt

#endif
