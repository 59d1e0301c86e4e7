// Confirms that generated loops can count in 64 bits.
//
// Projection multiplies the coefficients of constraints, and a counter may take
// far larger values than any parameter. So the code is checked after the fact,
// by a bound on the absolute value of each counter, from the outside in.
#include "LoopCode.h"

#include "Analysis/Nest/ExactArithmetic.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"

#include <cmath>

using namespace llvm;

namespace fixopt {
namespace {

class BoundsChecker {
public:
  explicit BoundsChecker(const Nest &N)
      : N(N), OfCounter(N.Symbols.size(), HUGE_VAL) {}

  bool fits(ArrayRef<LoopCode> Code) {
    // Leaves room for rounding a division, and for the step of an unrolled
    // loop.
    constexpr double Limit = 0x1p62;
    for (const LoopCode &Part : Code) {
      double Furthest = 0;
      for (const Polynomial &C : Part.Tests) {
        double Rest = magnitude(C.coefficientOf(Part.Counter, 0));
        if (Rest >= Limit)
          return false;
        if (int64_t Factor = C.coefficientOf(Part.Counter).constantTerm())
          Furthest = std::max(Furthest, Rest / std::abs(double(Factor)) + 2);
      }
      if (Part.Counter != NoNode)
        OfCounter[Part.Counter] = Furthest;
      if (!fits(Part.Body) || !fits(Part.Else))
        return false;
    }
    return true;
  }

private:
  double magnitude(const Polynomial &P) const {
    double Sum = 0;
    for (const Polynomial::Term &T : P.terms())
      Sum += std::abs(double(T.second)) * magnitude(T.first);
    return Sum;
  }

  double magnitude(const Polynomial::Monomial &Symbols) const {
    Polynomial Product = Polynomial::of({Symbols, 1});
    if (N.hasCounter(Product))
      return Symbols.size() == 1 ? OfCounter[Symbols[0]] : HUGE_VAL;
    return Symbols.size() > 1 &&
                   implies(N.Assumptions, Product + MaxProductInDomain) &&
                   implies(N.Assumptions, Product * -1 + MaxProductInDomain)
               ? double(MaxProductInDomain)
               : magnitudeOf(N, Product);
  }

  const Nest &N;
  std::vector<double> OfCounter;
};

} // namespace

bool fitsInWords(const Nest &N, ArrayRef<LoopCode> Code) {
  return BoundsChecker(N).fits(Code);
}

} // namespace fixopt
