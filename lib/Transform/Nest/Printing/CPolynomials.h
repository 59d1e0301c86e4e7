// Polynomials, tests and loop bounds as terms of C.
//
// The emitted IR computes modulo 2^64, whereas signed overflow in C is
// undefined. So each symbol has a *magnitude*, a bound on its absolute value,
// and a polynomial is computed in unsigned numbers if it might overflow.
//
// A counter that the model has negated is printed as the source has it, and its
// loop counts down.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CPOLYNOMIALS_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CPOLYNOMIALS_H

#include "CSyntax.h"
#include "fixopt/Analysis/Nest/Nest.h"

namespace fixopt {

class CPolynomials {
public:
  CPolynomials(const Nest &N, CSyntax &C)
      : N(N), C(C), Symbols(N.Symbols.size()) {}

  static CType counterType() { return CType::integer(64, true); }

  /// \p Value is the parameter in its own type, which is read as signed.
  void defineParameter(unsigned Symbol, const CTerm &Value);
  /// Whether the parameter is outside Nest::ParameterBits. Whatever is printed
  /// later may rely on its being inside.
  CTerm leavesRange(unsigned Symbol);
  /// \p Tests bound the counter.
  void defineCounter(unsigned Symbol, StringRef Name,
                     ArrayRef<Polynomial> Tests);

  /// Modulo 2^64. Its type may be unsigned, or, for a lone symbol or number,
  /// narrower.
  CTerm modular(const Polynomial &P);
  /// The same as a signed number.
  CTerm value(const Polynomial &P);
  /// The index of an element that is accessed.
  CTerm subscript(const Polynomial &P);
  /// Whether \p P is at least zero. It fits in 64 bits.
  CTerm holds(const Polynomial &P);
  /// Whether \p Test is negative, in a type that no parameters overflow.
  CTerm fails(const Polynomial &Test);

  /// The least or the greatest value of the symbol that \p Tests allow, as the
  /// value of its variable.
  CTerm extreme(unsigned Counter, ArrayRef<Polynomial> Tests, bool IsLeast);
  /// What stands between the parentheses of the counter's loop.
  std::string loopHead(unsigned Counter, ArrayRef<Polynomial> Tests);
  /// The least or the greatest of some terms, as a counter's type.
  CTerm choose(ArrayRef<CTerm> Terms, bool Least);

private:
  struct Variable {
    CTerm Name;
    double Magnitude = 0;
    /// Later definitions have greater ones.
    unsigned Rank = 0;
  };

  Polynomial asWritten(const Polynomial &P) const;
  double magnitudeOf(const Polynomial &P) const;
  CTerm combine(CTerm Left, StringRef Operator, CTerm Right, const CType &Wide);
  CTerm number(uint64_t Size, const CType &Wide) const;
  CTerm build(const Polynomial &Written, const CType &Wide);
  CTerm buildModular(const Polynomial &Written);
  CTerm compare(const Polynomial &P, bool Holds, unsigned Bits);
  CTerm limit(unsigned Counter, ArrayRef<Polynomial> Tests, bool IsLower,
              int64_t Shift);

  const Nest &N;
  CSyntax &C;
  std::vector<Variable> Symbols;
  unsigned Definitions = 0;
};

} // namespace fixopt

#endif
