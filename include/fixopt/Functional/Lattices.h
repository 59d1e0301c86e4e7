// The lattices that the analyses of functional programs add.
#ifndef FIXOPT_FUNCTIONAL_LATTICES_H
#define FIXOPT_FUNCTIONAL_LATTICES_H

#include "fixopt/Support/LLVM.h"

namespace fixopt::ml {

/// Sorted, without repeats.
using IndexSet = SmallVector<unsigned, 4>;

/// Small sets from a large universe, ordered by inclusion.
struct IndexSetLattice {
  using Value = IndexSet;
  Value bottom() const { return {}; }
  bool leq(const Value &A, const Value &B) const {
    return std::includes(B.begin(), B.end(), A.begin(), A.end());
  }
  bool join(Value &Into, const Value &Other) const {
    if (leq(Other, Into))
      return false;
    llvm::append_range(Into, Other);
    normalize(Into);
    return true;
  }
  static void normalize(Value &Set) {
    llvm::sort(Set);
    Set.erase(llvm::unique(Set), Set.end());
  }
};

/// What evaluation may do besides returning a value.
enum Effect : unsigned {
  Prints = 1,
  Diverges = 2,
  DividesByZero = 4,
  Raises = 8,
  AnyEffect = 15
};
using EffectSet = unsigned;

struct EffectLattice {
  using Value = EffectSet;
  Value bottom() const { return 0; }
  bool leq(Value A, Value B) const { return !(A & ~B); }
  bool join(Value &Into, Value Other) const {
    return Into != (Into | Other) && (Into |= Other);
  }
};

/// At most how much of a value is defined.
enum class Definedness : uint8_t { Nothing, Root, All };

struct DefinednessLattice {
  using Value = Definedness;
  Value bottom() const { return Definedness::Nothing; }
  bool leq(Value A, Value B) const { return A <= B; }
  bool join(Value &Into, Value Other) const {
    return std::exchange(Into, std::max(Into, Other)) < Other;
  }
};

} // namespace fixopt::ml

#endif
