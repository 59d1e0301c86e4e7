// The basic lattices and the combinators that build larger ones.
//
// A lattice is an object with a type Value and these members:
//
//   Value bottom() const;
//   bool leq(const Value &A, const Value &B) const;
//   bool join(Value &Into, const Value &Other) const;  // true if Into grew
//
// Solvers climb from bottom, which means "nothing reaches here yet"; higher
// values claim less. A lattice with long chains adds
//
//   bool widen(Value &Into, const Value &Other) const;   // at least the join
//   bool narrow(Value &Into, const Value &Lower) const;  // between the two
//
// each of which can change a value only finitely often.
#ifndef FIXOPT_SOLVER_LATTICES_H
#define FIXOPT_SOLVER_LATTICES_H

#include "fixopt/Support/LLVM.h"

#include <map>
#include <optional>
#include <utility>

namespace fixopt {

template <class L, class = void> inline constexpr bool HasWidening = false;
template <class L>
inline constexpr bool HasWidening<L, std::void_t<decltype(&L::widen)>> = true;

template <class L>
bool equivalent(const L &Lattice, const typename L::Value &A,
                const typename L::Value &B) {
  return Lattice.leq(A, B) && Lattice.leq(B, A);
}

/// Widens where the lattice can, and joins otherwise.
template <class L>
bool widenOrJoin(const L &Lattice, typename L::Value &Into,
                 const typename L::Value &Other) {
  if constexpr (HasWidening<L>)
    return Lattice.widen(Into, Other);
  else
    return Lattice.join(Into, Other);
}

/// Replaces \p Into by \p Lower if that is strictly below it.
template <class L>
bool descend(const L &Lattice, typename L::Value &Into,
             const typename L::Value &Lower) {
  if (Lattice.leq(Into, Lower) || !Lattice.leq(Lower, Into))
    return false;
  Into = Lower;
  return true;
}

template <class L>
bool narrowOrDescend(const L &Lattice, typename L::Value &Into,
                     const typename L::Value &Lower) {
  if constexpr (HasWidening<L>)
    return Lattice.narrow(Into, Lower);
  else
    return descend(Lattice, Into, Lower);
}

/// False below true.
struct BooleanLattice {
  using Value = uint8_t;
  Value bottom() const { return false; }
  bool leq(Value A, Value B) const { return A <= B; }
  bool join(Value &Into, Value Other) const {
    return Other && !std::exchange(Into, true);
  }
};

/// Sets of facts that hold on some path: ordered by inclusion.
class MaySetLattice {
public:
  using Value = BitVector;
  explicit MaySetLattice(unsigned Size) : Size(Size) {}
  Value bottom() const { return Value(Size); }
  bool leq(const Value &A, const Value &B) const { return !A.test(B); }
  bool join(Value &Into, const Value &Other) const {
    if (leq(Other, Into))
      return false;
    Into |= Other;
    return true;
  }
  void subtract(Value &From, const Value &Known) const { From.reset(Known); }

private:
  unsigned Size;
};

/// Sets of facts that hold on every path: the full set is bottom.
class MustSetLattice {
public:
  using Value = BitVector;
  explicit MustSetLattice(unsigned Size) : Size(Size) {}
  Value bottom() const { return Value(Size, true); }
  bool leq(const Value &A, const Value &B) const { return !B.test(A); }
  bool join(Value &Into, const Value &Other) const {
    if (leq(Other, Into))
      return false;
    Into &= Other;
    return true;
  }

private:
  unsigned Size;
};

/// Bottom, one element of T, or top.
template <class T> class Flat {
public:
  Flat() = default;
  explicit Flat(T Element) : Element(std::move(Element)), Level(One) {}
  static Flat top() {
    Flat Top;
    Top.Level = Many;
    return Top;
  }
  bool isBottom() const { return Level == None; }
  bool isTop() const { return Level == Many; }
  /// Null at bottom and top.
  const T *element() const { return Level == One ? &Element : nullptr; }
  bool operator==(const Flat &Other) const {
    return Level == Other.Level && (Level != One || Element == Other.Element);
  }

private:
  T Element{};
  enum : uint8_t { None, One, Many } Level = None;
};

template <class T> struct FlatLattice {
  using Value = Flat<T>;
  Value bottom() const { return {}; }
  bool leq(const Value &A, const Value &B) const {
    return A.isBottom() || B.isTop() || A == B;
  }
  bool join(Value &Into, const Value &Other) const {
    if (leq(Other, Into))
      return false;
    Into = Into.isBottom() ? Other : Value::top();
    return true;
  }
};

/// Adds a new bottom, usually "unreachable", below the lattice L.
template <class L> class LiftedLattice {
public:
  using Value = std::optional<typename L::Value>;
  explicit LiftedLattice(L Inner = L()) : Inner(std::move(Inner)) {}
  Value bottom() const { return std::nullopt; }
  bool leq(const Value &A, const Value &B) const {
    return !A || (B && Inner.leq(*A, *B));
  }
  bool join(Value &Into, const Value &Other) const {
    return Into && Other ? Inner.join(*Into, *Other) : adopt(Into, Other);
  }
  bool widen(Value &Into, const Value &Other) const {
    return Into && Other ? widenOrJoin(Inner, *Into, *Other)
                         : adopt(Into, Other);
  }
  bool narrow(Value &Into, const Value &Lower) const {
    return Into && Lower ? narrowOrDescend(Inner, *Into, *Lower)
                         : descend(*this, Into, Lower);
  }

private:
  static bool adopt(Value &Into, const Value &Other) {
    if (Other)
      Into = Other;
    return Other.has_value();
  }
  L Inner;
};

/// Pairs, ordered component by component.
template <class L, class R> class ProductLattice {
public:
  using Value = std::pair<typename L::Value, typename R::Value>;
  explicit ProductLattice(L Left = L(), R Right = R())
      : Left(std::move(Left)), Right(std::move(Right)) {}
  Value bottom() const { return {Left.bottom(), Right.bottom()}; }
  bool leq(const Value &A, const Value &B) const {
    return Left.leq(A.first, B.first) && Right.leq(A.second, B.second);
  }
  bool join(Value &Into, const Value &Other) const {
    bool Changed = Left.join(Into.first, Other.first);
    return Right.join(Into.second, Other.second) || Changed;
  }
  bool widen(Value &Into, const Value &Other) const {
    bool Changed = widenOrJoin(Left, Into.first, Other.first);
    return widenOrJoin(Right, Into.second, Other.second) || Changed;
  }
  bool narrow(Value &Into, const Value &Lower) const {
    bool Changed = narrowOrDescend(Left, Into.first, Lower.first);
    return narrowOrDescend(Right, Into.second, Lower.second) || Changed;
  }

private:
  L Left;
  R Right;
};

/// Maps ordered key by key. A missing key stands for bottom.
template <class Key, class L> class MapLattice {
public:
  using Value = std::map<Key, typename L::Value>;
  explicit MapLattice(L Inner = L())
      : Inner(std::move(Inner)), Missing(this->Inner.bottom()) {}
  Value bottom() const { return {}; }
  const typename L::Value &lookup(const Value &Map, const Key &K) const {
    auto It = Map.find(K);
    return It == Map.end() ? Missing : It->second;
  }
  bool leq(const Value &A, const Value &B) const {
    return llvm::all_of(A, [&](const auto &Entry) {
      return Inner.leq(Entry.second, lookup(B, Entry.first));
    });
  }
  bool join(Value &Into, const Value &Other) const {
    bool Changed = false;
    for (const auto &[K, Element] : Other)
      Changed |= Inner.join(slot(Into, K), Element);
    return Changed;
  }
  bool widen(Value &Into, const Value &Other) const {
    bool Changed = false;
    for (const auto &[K, Element] : Other)
      Changed |= widenOrJoin(Inner, slot(Into, K), Element);
    return Changed;
  }
  bool narrow(Value &Into, const Value &Lower) const {
    bool Changed = false;
    for (auto &[K, Element] : Into)
      Changed |= narrowOrDescend(Inner, Element, lookup(Lower, K));
    return Changed;
  }

private:
  typename L::Value &slot(Value &Map, const Key &K) const {
    return Map.try_emplace(K, Missing).first->second;
  }
  L Inner;
  typename L::Value Missing;
};

} // namespace fixopt

#endif
