#include "ExactArithmetic.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

bool isModest(const Polynomial &P) {
  constexpr unsigned MaxTerms = 24, MaxDegree = 4;
  return P.terms().size() <= MaxTerms &&
         all_of(P.terms(), [](const Polynomial::Term &T) {
           return T.first.size() <= MaxDegree &&
                  isIntN(T.first.size() < 3 ? 28 : 16, T.second);
         });
}

bool isOneSymbol(const Polynomial &P) {
  return P.terms().size() == 1 && P.terms()[0].first.size() == 1 &&
         P.terms()[0].second == 1;
}

static double weightOf(const Polynomial &P) {
  double Sum = 0;
  for (const Polynomial::Term &T : P.terms())
    Sum += std::abs(double(T.second));
  return Sum;
}

std::optional<Polynomial> exactProduct(const Polynomial &A,
                                       const Polynomial &B) {
  return weightOf(A) * weightOf(B) < 0x1p56 ? std::optional(A * B)
                                            : std::nullopt;
}

std::optional<Polynomial> exactSubstitute(const Polynomial &P, unsigned Symbol,
                                          const Polynomial &Replacement) {
  Polynomial Result;
  for (unsigned Power = P.degreeIn(Symbol) + 1; Power--;) {
    std::optional<Polynomial> Raised = exactProduct(Result, Replacement);
    if (!Raised)
      return std::nullopt;
    Result = *Raised + P.coefficientOf(Symbol, Power);
  }
  return Result;
}

unsigned bitsOf(const Nest::Symbol &Parameter) {
  assert(!Parameter.IsCounter && "only parameters have a fixed range");
  return std::min(Parameter.V->getType()->getIntegerBitWidth(),
                  Nest::ParameterBits);
}

double magnitudeOf(const Nest &N, const Polynomial &P) {
  double Sum = 0;
  for (const Polynomial::Term &T : P.terms()) {
    double Term = std::abs(double(T.second));
    for (unsigned Symbol : T.first)
      Term = std::ldexp(Term, int(bitsOf(N.Symbols[Symbol])) - 1);
    Sum += Term;
  }
  return Sum;
}

} // namespace fixopt
