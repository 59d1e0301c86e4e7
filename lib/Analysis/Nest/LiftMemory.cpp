// Groups accesses into arrays, recovers their subscripts, and finds which
// arrays have to be tested for overlap.
#include "Lifter.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"

#include <numeric>

using namespace llvm;

namespace fixopt {

/// A constant stride of fewer elements than this is a step within a row.
static constexpr int64_t MinRowLength = 12;
static constexpr size_t MaxOverlapTests = 32;

static Polynomial dividedBy(const Polynomial &P, int64_t Divisor) {
  Polynomial Result;
  for (const Polynomial::Term &T : P.terms())
    Result = Result + Polynomial::of({T.first, T.second / Divisor});
  return Result;
}

static const Polynomial::Term &leadingTerm(const Polynomial &P) {
  return *max_element(P.terms(),
                      [](const Polynomial::Term &A, const Polynomial::Term &B) {
                        return std::pair(A.first.size(), A.first) <
                               std::pair(B.first.size(), B.first);
                      });
}

/// Takes from \p Rest the multiples of \p Stride, and returns how many.
static Polynomial takeMultiples(Polynomial &Rest, const Polynomial &Stride) {
  auto [Symbols, Factor] = leadingTerm(Stride);
  Polynomial Quotient;
  for (unsigned Round = 0; Round < 3; ++Round) {
    Polynomial More;
    for (const Polynomial::Term &T : Rest.terms()) {
      if (!std::includes(T.first.begin(), T.first.end(), Symbols.begin(),
                         Symbols.end()) ||
          (T.second % Factor && !Symbols.empty()))
        continue;
      Polynomial::Monomial Others;
      std::set_difference(T.first.begin(), T.first.end(), Symbols.begin(),
                          Symbols.end(), std::back_inserter(Others));
      More = More +
             Polynomial::of(
                 {Others, divideFloorSigned(T.second + Factor / 2, Factor)});
    }
    Quotient = Quotient + More;
    Rest = Rest - More * Stride;
  }
  return Quotient;
}

/// Adds a counter's factor to the strides, largest first. One that is a small
/// multiple of another steps through the same dimension.
static void addStride(SmallVectorImpl<Polynomial> &Strides, Polynomial Factor,
                      int64_t Size) {
  if (Factor.isZero())
    return;
  if (leadingTerm(Factor).second < 0)
    Factor = Factor * -1;
  if (Factor.asConstant() && Factor.constantTerm() < MinRowLength * Size)
    return;
  int64_t Own = leadingTerm(Factor).second;
  for (Polynomial &Known : Strides) {
    Polynomial Slant = Factor;
    if (!takeMultiples(Slant, Known).isZero() &&
        Slant.asConstant().value_or(0) &&
        std::abs(Slant.constantTerm()) < 4 * Size)
      return;
    int64_t Theirs = leadingTerm(Known).second;
    if (Known * Own == Factor * Theirs &&
        (!Factor.asConstant() ||
         std::max(Own, Theirs) / std::gcd(Own, Theirs) < 4)) {
      Known = dividedBy(Known * std::gcd(Own, Theirs), Theirs);
      return;
    }
  }
  Strides.push_back(Factor);
  sort(Strides, [](const Polynomial &A, const Polynomial &B) {
    auto Key = [](const Polynomial &P) {
      return std::tuple(leadingTerm(P).first.size(), leadingTerm(P).second, P);
    };
    return Key(B) < Key(A);
  });
}

/// The commonest factors come first, so that a diagonal is not taken for a row.
static SmallVector<Polynomial>
stridesOf(ArrayRef<std::pair<Polynomial, int64_t>> Factors) {
  SmallVector<std::pair<Polynomial, int64_t>> Sorted(Factors);
  stable_sort(Sorted, [&](const auto &A, const auto &B) {
    return count(Factors, A) > count(Factors, B);
  });
  SmallVector<Polynomial> Strides;
  for (const auto &[Factor, Size] : Sorted)
    addStride(Strides, Factor, Size);
  return Strides;
}

// Equal addresses have equal subscripts if, in each dimension, all that the
// further subscripts add stays within one stride.
bool Lifter::delinearise(unsigned Array, ArrayRef<unsigned> Members,
                         ArrayRef<Polynomial> Strides) {
  SmallVector<Polynomial> Rests;
  for (unsigned Member : Members) {
    Resolved[Uses[Member].I].Subscripts.clear();
    Rests.push_back(Uses[Member].Offset);
  }
  for (const Polynomial &Stride : Strides) {
    SmallVector<Polynomial> Lows, Highs;
    for (auto [Member, Rest] : zip(Members, Rests)) {
      Access &Cell = Resolved[Uses[Member].I];
      Polynomial Subscript = takeMultiples(Rest, Stride);
      std::optional<Polynomial> Low = N.lowerBound(Rest, Uses[Member].Where),
                                High = N.upperBound(Rest, Uses[Member].Where);
      if (!Low || !High)
        return false;
      // a[i][n - 1 - j] first reads as a[i + 1][-1 - j].
      int64_t Carry = High->asConstant().value_or(0) < 0 ? -1 : 0;
      if (Stride.asConstant() && Low->asConstant() && High->asConstant())
        Carry =
            divideFloorSigned((Low->constantTerm() + High->constantTerm()) / 2,
                              Stride.constantTerm());
      Cell.Subscripts.push_back(Subscript + Carry);
      Rest = Rest - Stride * Carry;
      if (Polynomial First = *Low - Stride * Carry; !is_contained(Lows, First))
        Lows.push_back(First);
      if (Polynomial End = *High - Stride * Carry + Cell.Size;
          !is_contained(Highs, End))
        Highs.push_back(End);
    }
    for (const Polynomial &Low : Lows)
      for (const Polynomial &High : Highs)
        if (!N.require(Stride - (High - Low), {}))
          return false;
  }
  for (auto [Member, Rest] : zip(Members, Rests))
    Resolved[Uses[Member].I].Subscripts.push_back(Rest);
  return all_of(Members, [&](unsigned Member) {
    return all_of(
        Resolved[Uses[Member].I].Subscripts, [&](const Polynomial &Subscript) {
          return none_of(Subscript.terms(), [&](const Polynomial::Term &T) {
            return T.first.size() > 1 && N.hasCounter(Polynomial::of(T));
          });
        });
  });
}

/// Keeps, of those that differ by a constant, the one furthest towards \p Sign.
static void addExtreme(SmallVectorImpl<Polynomial> &Extremes,
                       const Polynomial &New, int Sign) {
  for (Polynomial &Old : Extremes)
    if (std::optional<int64_t> Gap = (New - Old).asConstant()) {
      Old = *Gap * Sign > 0 ? New : Old;
      return;
    }
  Extremes.push_back(New);
}

bool Lifter::assignArrays() {
  // Parameters in memory are arrays of their own, which nothing may write.
  for (unsigned Next = 0; Next < N.Invariants.size(); ++Next)
    if (auto *Load = dyn_cast<LoadInst>(N.Invariants[Next].I);
        Load &&
        none_of(Uses, [&](const MemoryUse &Use) { return Use.I == Load; }))
      Uses.push_back({Load, Load->getPointerOperand(), 0, {}});
  MapVector<std::pair<Value *, unsigned>, SmallVector<unsigned>> Groups;
  for (auto [Index, Use] : enumerate(Uses))
    Groups[{Use.Base, Forms.isInvariant(Use.I)}].push_back(Index);

  std::vector<SmallVector<unsigned>> MembersOf(N.Arrays.size());
  for (auto &[Key, Members] : Groups) {
    unsigned Index = N.Arrays.size();
    Nest::Array New{Key.first};
    SmallVector<std::pair<Polynomial, int64_t>> Factors;
    for (unsigned Member : Members) {
      const MemoryUse &Use = Uses[Member];
      Type *Kind = getLoadStoreType(Use.I);
      int64_t Size = Use.I->getDataLayout().getTypeStoreSize(Kind);
      Resolved[Use.I] = {Index, Kind, Use.Offset, Size, {Use.Offset}, Use.I};
      std::optional<Polynomial> First = N.lowerBound(Use.Offset, Use.Where),
                                Last = N.upperBound(Use.Offset, Use.Where);
      if (!First || !Last ||
          any_of(concat<const Polynomial::Term>(First->terms(), Last->terms()),
                 [](const Polynomial::Term &T) {
                   return T.first.size() > 3 ||
                          !isInt<30>(T.second >> (T.first.size() < 3 ? 16 : 0));
                 }))
        return fail(*Use.I, "a subscript is not affine");
      addExtreme(New.Firsts, *First, -1);
      addExtreme(New.Lasts, *Last + (Size - 1), 1);
      New.IsWritten |= isa<StoreInst>(Use.I);
      for (unsigned Counter : Use.Where.Counters)
        Factors.emplace_back(Use.Offset.coefficientOf(Counter), Size);
    }
    // Addresses are computed in 64 bits, and must not wrap there.
    constexpr int64_t Far = int64_t(1) << 60;
    for (const Polynomial &End : concat<Polynomial>(New.Firsts, New.Lasts))
      if (!End.isZero() && leadingTerm(End).first.size() > 1) {
        N.require(End + Far, {});
        N.require(Polynomial(Far) - End, {});
      }
    // What is only read depends on nothing, so it needs no subscripts.
    SmallVector<Polynomial> Strides = stridesOf(Factors);
    size_t Assumed = N.Assumptions.size();
    if (New.IsWritten && !delinearise(Index, Members, Strides)) {
      N.Assumptions.truncate(Assumed);
      erase_if(Strides,
               [](const Polynomial &Stride) { return Stride.asConstant(); });
      if (!delinearise(Index, Members, Strides))
        return fail(*Uses[Members.front()].I, "a subscript leaves its row");
    }
    N.Arrays.push_back(std::move(New));
    MembersOf.push_back(Members);
  }
  N.forEachAccess(NoNode,
                  [&](Access &Cell) { Cell = Resolved.at(Cell.Origin); });
  return separateArrays(MembersOf);
}

bool Lifter::separateArrays(ArrayRef<SmallVector<unsigned>> Members) {
  // Scopes may hold for one trip only, and the nest asks about all.
  auto Whole = [](const Value *Base, const Instruction *I) {
    AAMDNodes Tags;
    Tags.TBAA = I->getMetadata(LLVMContext::MD_tbaa);
    return MemoryLocation::getBeforeOrAfter(Base, Tags);
  };
  auto MayWrite = [&](unsigned Array, const MemoryLocation &Other) {
    return any_of(Members[Array], [&](unsigned Member) {
      return isa<StoreInst>(Uses[Member].I) &&
             !Aliases.isNoAlias(Whole(Uses[Member].Base, Uses[Member].I),
                                Other);
    });
  };
  for (unsigned Array = 0; Array < N.Arrays.size(); ++Array) {
    for (LoadInst *Lookup : Lookups)
      if (!Forms.isInvariant(Lookup) &&
          MayWrite(
              Array,
              Whole(getUnderlyingObject(Lookup->getPointerOperand()), Lookup)))
        return fail(*Lookup, "the address of a load is not affine, and the "
                             "nest may write there");
    for (unsigned Other = 0; Other < N.Arrays.size(); ++Other)
      if (Other != Array &&
          !is_contained(N.Disjoint, std::pair(Other, Array)) &&
          any_of(Members[Other], [&](unsigned Member) {
            return MayWrite(Array, Whole(Uses[Member].Base, Uses[Member].I));
          }))
        N.Disjoint.emplace_back(Array, Other);
  }
  for (auto [Written, Other] : N.Disjoint)
    if (const Nest::Array &A = N.Arrays[Written], &B = N.Arrays[Other];
        A.Base == B.Base && A.Firsts == B.Firsts)
      return fail(*Uses[Members[Other].front()].I,
                  "it changes a value that its limits or conditions read");
  return N.Disjoint.size() <= MaxOverlapTests ||
         fail(N.First->back(), "too many of its arrays may overlap");
}

} // namespace fixopt
