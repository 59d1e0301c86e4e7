// Groups accesses into arrays, recovers their subscripts, and finds which
// arrays have to be tested for overlap.
#include "Lifter.h"

#include "ExactArithmetic.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"

#include <cmath>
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
    if (More.isZero())
      break;
    std::optional<Polynomial> Taken = exactProduct(More, Stride);
    if (!Taken)
      break;
    Quotient = Quotient + More;
    Rest = Rest - *Taken;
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

/// Keeps, of those that differ by a constant, the one furthest towards \p Sign.
static void addExtreme(SmallVectorImpl<Polynomial> &Extremes,
                       const Polynomial &New, int Sign) {
  for (Polynomial &Old : Extremes)
    if (varyingTerms(Old) == varyingTerms(New)) {
      if ((New.constantTerm() - Old.constantTerm()) * Sign > 0)
        Old = New;
      return;
    }
  Extremes.push_back(New);
}

// Equal addresses have equal subscripts if, in each dimension, all that the
// further subscripts add stays within one stride.
bool Lifter::delinearise(ArrayRef<unsigned> Members,
                         ArrayRef<Polynomial> Strides) {
  // Nothing is assumed unless these strides work out.
  Grounds Given;
  SmallVector<Polynomial> Rests;
  for (unsigned Member : Members) {
    Uses[Member].Cell.Subscripts.clear();
    Rests.push_back(Uses[Member].Offset);
  }
  for (const Polynomial &Stride : Strides) {
    SmallVector<Polynomial> Lows, Highs;
    for (auto [Member, Rest] : zip(Members, Rests)) {
      Access &Cell = Uses[Member].Cell;
      Polynomial Subscript = takeMultiples(Rest, Stride);
      std::optional<Nest::Bound> Least = N.least(Rest, Uses[Member].Where),
                                 Most = N.greatest(Rest, Uses[Member].Where);
      if (!Least || !Most)
        return false;
      Given.add(Least->Given);
      Given.add(Most->Given);
      const Polynomial &Low = Least->Value, &High = Most->Value;
      // a[i][n - 1 - j] first reads as a[i + 1][-1 - j].
      int64_t Carry = High.asConstant().value_or(0) < 0 ? -1 : 0;
      if (Stride.asConstant() && Low.asConstant() && High.asConstant())
        Carry =
            divideFloorSigned((Low.constantTerm() + High.constantTerm()) / 2,
                              Stride.constantTerm());
      Cell.Subscripts.push_back(Subscript + Carry);
      Rest = Rest - Stride * Carry;
      addExtreme(Lows, Low - Stride * Carry, -1);
      addExtreme(Highs, High - Stride * Carry + Cell.Size, 1);
    }
    for (const Polynomial &Low : Lows)
      for (const Polynomial &High : Highs)
        if (!Given.addIfAny(N.premisesFor(Stride - (High - Low), {},
                                          Nest::Purpose::WithinRow)))
          return false;
  }
  for (auto [Member, Rest] : zip(Members, Rests))
    Uses[Member].Cell.Subscripts.push_back(Rest);
  for (unsigned Member : Members)
    for (const Polynomial &Subscript : Uses[Member].Cell.Subscripts)
      for (const Polynomial::Term &T : Subscript.terms())
        if (T.first.size() > 1 && N.hasCounter(Polynomial::of(T)))
          return false;
  N.assume(Given);
  return true;
}

/// Tries the finest division into subscripts first.
bool Lifter::findSubscripts(ArrayRef<unsigned> Members) {
  SmallVector<std::pair<Polynomial, int64_t>> Factors;
  for (unsigned Member : Members)
    for (unsigned Counter : Uses[Member].Where.Counters)
      Factors.emplace_back(Uses[Member].Offset.coefficientOf(Counter),
                           Uses[Member].Cell.Size);
  SmallVector<Polynomial> Strides = stridesOf(Factors), WithPlanes = Strides;
  for (const Polynomial &Distance : distancesBetweenPhases(Members))
    addStride(WithPlanes, Distance, Uses[Members.front()].Cell.Size);
  // The size of a plane may be a parameter of its own, like that of a row.
  if (WithPlanes.size() > Strides.size())
    std::stable_partition(
        WithPlanes.begin(), WithPlanes.end(), [&](const Polynomial &Stride) {
          return !Stride.asConstant() && !is_contained(Strides, Stride) &&
                 leadingTerm(Stride).first.size() >=
                     (Strides.empty() ? 0
                                      : leadingTerm(Strides[0]).first.size());
        });
  if ((WithPlanes != Strides && delinearise(Members, WithPlanes)) ||
      delinearise(Members, Strides))
    return true;
  erase_if(Strides,
           [](const Polynomial &Stride) { return Stride.asConstant(); });
  return delinearise(Members, Strides);
}

/// Extends \p Given so that \p P, in the parameters alone, lies strictly within
/// \p Limit of zero. Terms that are small in any case are left out of the test,
/// so that the accesses of a stencil share one.
static bool staysWithin(const Nest &N, const Polynomial &P, int64_t Limit,
                        Grounds &Given) {
  Polynomial Small, Large;
  for (const Polynomial::Term &T : P.terms()) {
    Polynomial More = Small + Polynomial::of(T);
    if (T.first.size() < 2 && magnitudeOf(N, More) < double(Limit) / 2)
      Small = More;
    else
      Large = Large + Polynomial::of(T);
  }
  auto IsWithin = [&](const Polynomial &Part, int64_t Bound) {
    return all_of(ArrayRef{1, -1}, [&](int Sign) {
      return Given.addIfAny(
          N.premisesFor(Part * Sign + Bound, {}, Nest::Purpose::NoWrap));
    });
  };
  // Many accesses have the same few products, with factors of their own. A
  // bound on each product serves them all.
  double Factors = 0;
  for (const Polynomial::Term &T : Large.terms())
    Factors += T.first.size() > 1 ? std::abs(double(T.second)) : HUGE_VAL;
  if (Factors * double(MaxProductInDomain) > double(Limit) / 4)
    return IsWithin(Large, Limit / 2);
  return all_of(Large.terms(), [&](const Polynomial::Term &T) {
    return IsWithin(Polynomial::of({T.first, 1}), MaxProductInDomain);
  });
}

/// The extent is found here, and not once all accesses are known, so that it
/// rests on nothing that comes later in the nest.
bool Lifter::addUse(Instruction &I, const AffineForm &Address) {
  constexpr size_t MaxDegree = 3;
  const DataLayout &Layout = I.getDataLayout();
  std::optional<Nest::Bound> First = N.least(Address.Number, Here),
                             Last = N.greatest(Address.Number, Here);
  if (!First || !Last)
    return false;
  Last->Value =
      Last->Value + int64_t(Layout.getTypeStoreSize(getLoadStoreType(&I)) - 1);
  Grounds Given = Address.Given;
  Given.add(First->Given);
  Given.add(Last->Given);
  // An address is known only modulo the size of memory. Offsets that differ are
  // different addresses if all are less than half of that, and an exact offset
  // is. The tests for overlap need theirs to fit in 64 bits with room to spare.
  unsigned Bits = Address.IsExact ? 64 : Layout.getIndexSizeInBits(0);
  int64_t Limit = int64_t(1) << std::min(Bits - 1, 60U);
  for (const Polynomial &End : {First->Value, Last->Value})
    if (any_of(End.terms(),
               [](const Polynomial::Term &T) {
                 return T.first.size() > MaxDegree;
               }) ||
        !staysWithin(N, End, Limit, Given))
      return false;
  Forms.adopt(Given);
  auto *Instance = cast_or_null<Instruction>(Forms.instanceOf(&I));
  Uses.push_back({&I, Address.Base, Address.Number, Here, First->Value,
                  Last->Value, Instance ? Instance : &I, PhaseNumber});
  return true;
}

bool Lifter::assignArrays() {
  // Parameters in memory are arrays of their own, which nothing may write.
  for (unsigned Next = 0; Next < N.Invariants.size(); ++Next)
    if (auto *Load = dyn_cast<LoadInst>(N.Invariants[Next].I);
        Load && none_of(Uses, [&](const MemoryUse &Use) {
          return Use.Instance == Load;
        }))
      Uses.push_back(
          {const_cast<LoadInst *>(Forms.originalOf(Load)),
           Load->getPointerOperand(),
           0,
           {},
           0,
           int64_t(Load->getDataLayout().getTypeStoreSize(Load->getType()) - 1),
           Load});
  MapVector<std::pair<Value *, unsigned>, SmallVector<unsigned>> Groups;
  for (auto [Index, Use] : enumerate(Uses))
    Groups[{Use.Base, Forms.isInvariant(Use.Instance)}].push_back(Index);

  std::vector<SmallVector<unsigned>> MembersOf(N.Arrays.size());
  for (auto &[Key, Members] : Groups) {
    unsigned Index = N.Arrays.size();
    Nest::Array New{Key.first};
    for (unsigned Member : Members) {
      MemoryUse &Use = Uses[Member];
      Type *Kind = getLoadStoreType(Use.I);
      int64_t Size = Use.I->getDataLayout().getTypeStoreSize(Kind);
      Use.Cell = {Index, Kind, Use.Offset, Size, {Use.Offset}, Use.I};
      addExtreme(New.Firsts, Use.First, -1);
      addExtreme(New.Lasts, Use.Last, 1);
      New.IsWritten |= isa<StoreInst>(Use.I);
    }
    // What is only read depends on nothing, so it needs no subscripts.
    if (New.IsWritten && !findSubscripts(Members))
      return fail(*Uses[Members.front()].I, "a subscript leaves its row");
    N.Arrays.push_back(std::move(New));
    MembersOf.push_back(Members);
  }
  N.forEachAccess(NoNode, [&](Access &Cell) {
    Cell = Uses[Cell.Offset.constantTerm()].Cell;
  });
  return separateArrays(MembersOf);
}

/// Whether \p Store, in any iteration, may write what \p Other accesses from \p
/// Base in any iteration. Alias scopes may hold within one only, and are left
/// out.
bool Lifter::mayOverwrite(const MemoryUse &Store, const Value *Base,
                          const Instruction &Other) const {
  auto Whole = [&](const Value *Pointer, const Instruction &I) {
    AAMDNodes Tags;
    Tags.TBAA = I.getMetadata(LLVMContext::MD_tbaa);
    return MemoryLocation::getBeforeOrAfter(Pointer, Tags);
  };
  return isa<StoreInst>(Store.I) &&
         !areApart(Whole(Store.Base, *Store.I), Whole(Base, Other));
}

/// The copy of a pointer for a phase has the value that the original has in
/// some iteration. `c ? a : b` and `c ? b : a` differ only within one
/// iteration.
bool Lifter::areApart(const MemoryLocation &A, const MemoryLocation &B) const {
  const Value *First = Forms.originalOf(A.Ptr),
              *Second = Forms.originalOf(B.Ptr);
  BatchAAResults Question(Aliases);
  if (First != A.Ptr || Second != B.Ptr)
    Question.enableCrossIterationMode();
  return Question.isNoAlias(A.getWithNewPtr(First), B.getWithNewPtr(Second));
}

/// An array of bytes or a union may serve as a pool for objects of any type.
static bool hasRoomForAnyType(const Type *Kind) {
  const auto *Struct = dyn_cast<StructType>(Kind);
  return (Struct && Struct->hasName() &&
          Struct->getName().starts_with("union.")) ||
         (Kind->isArrayTy() && Kind->getArrayElementType()->isIntegerTy(8)) ||
         any_of(Kind->subtypes(), hasRoomForAnyType);
}

/// Whether \p Pointer leads into a variable whose declaration fixes its type.
static bool hasDeclaredType(const Value *Pointer) {
  const Value *Object = getUnderlyingObject(Pointer);
  const Type *Kind = nullptr;
  if (const auto *Global = dyn_cast<GlobalVariable>(Object))
    Kind = Global->getValueType();
  else if (const auto *Local = dyn_cast<AllocaInst>(Object))
    Kind = Local->getAllocatedType();
  return Kind && !Kind->isIntegerTy(8) && !hasRoomForAnyType(Kind);
}

bool Lifter::areApartWhateverTheirTypes(const Value *A, const Value *B) const {
  return areApart(MemoryLocation::getBeforeOrAfter(A),
                  MemoryLocation::getBeforeOrAfter(B));
}

// A store gives allocated memory a new type, so a program may read an int and
// then put a float in its place. Type tags say only that a load does not see an
// earlier store. That lets an invariant load move up, but no store.
void Lifter::separateArraysOfOtherTypes(
    ArrayRef<SmallVector<unsigned>> Members) {
  auto Moves = [&](unsigned Array) {
    return N.Arrays[Array].Base &&
           !Forms.isInvariant(Uses[Members[Array].front()].Instance);
  };
  for (unsigned Second = 0; Second < N.Arrays.size(); ++Second)
    for (unsigned First = 0; First < Second; ++First)
      if (const Nest::Array &A = N.Arrays[First], &B = N.Arrays[Second];
          Moves(First) && Moves(Second) && (A.IsWritten || B.IsWritten) &&
          !is_contained(N.Disjoint, std::pair(First, Second)) &&
          !is_contained(N.Disjoint, std::pair(Second, First)) &&
          !areApartWhateverTheirTypes(A.Base, B.Base))
        N.DisjointByType.emplace_back(First, Second);
}

bool Lifter::separateArrays(ArrayRef<SmallVector<unsigned>> Members) {
  auto MayWrite = [&](unsigned Array, const Value *Base, const Instruction &I) {
    return any_of(Members[Array], [&](unsigned Member) {
      return mayOverwrite(Uses[Member], Base, I);
    });
  };
  // A table has no extent to test, so nothing may give it a new type either.
  auto MayChange = [&](unsigned Array, const LoadInst &Lookup) {
    const Nest::Array &Own = N.Arrays[Array];
    const Value *Table = getUnderlyingObject(Lookup.getPointerOperand());
    if (!Own.IsWritten)
      return false;
    return hasDeclaredType(Table) || hasDeclaredType(Own.Base)
               ? MayWrite(Array, Table, Lookup)
               : !areApartWhateverTheirTypes(Own.Base, Table);
  };
  for (unsigned Array = 0; Array < N.Arrays.size(); ++Array) {
    for (LoadInst *Lookup : Lookups)
      if (!Forms.isInvariant(Lookup) && MayChange(Array, *Lookup))
        return fail(*Lookup, "the address of a load is not affine, and the "
                             "nest may write there");
    for (unsigned Other = 0; Other < N.Arrays.size(); ++Other)
      if (Other != Array &&
          !is_contained(N.Disjoint, std::pair(Other, Array)) &&
          any_of(Members[Other], [&](unsigned Member) {
            return MayWrite(Array, Uses[Member].Base, *Uses[Member].I);
          }))
        N.Disjoint.emplace_back(Array, Other);
  }
  for (auto [Written, Other] : N.Disjoint)
    if (const Nest::Array &A = N.Arrays[Written], &B = N.Arrays[Other];
        A.Base == B.Base && A.Firsts == B.Firsts)
      return fail(*Uses[Members[Other].front()].I,
                  "it changes a value that its limits or conditions read");
  separateArraysOfOtherTypes(Members);
  return std::max(N.Disjoint.size(), N.DisjointByType.size()) <=
             MaxOverlapTests ||
         fail(N.First->back(), "too many of its arrays may overlap");
}

} // namespace fixopt
