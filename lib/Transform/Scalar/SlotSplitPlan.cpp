// Decides whether a slot can be split, and where.
//
// The slot is *cut* wherever an access begins or ends, but not inside a
// pointer, a floating-point number or a vector. Between two cuts lies a *part*.
// A load or store of less than its part is a *piece*. The *carrier* is the type
// of the part's new slot. It must pass on whatever any access puts there, as a
// union's other member or a memcpy can put any bytes into a float.
#include "SlotSplitting.h"

#include "Analysis/Value/Bytes.h"
#include "fixopt/Analysis/DataFlow/Availability.h"
#include "llvm/IR/IntrinsicInst.h"

#include <numeric>

using namespace llvm;

namespace fixopt {

void forEachMember(Type *Aggregate, const DataLayout &Layout,
                   function_ref<void(unsigned, Type *, uint64_t)> Visit) {
  if (auto *Struct = dyn_cast<StructType>(Aggregate)) {
    for (auto [Index, Member] : enumerate(Struct->elements()))
      Visit(Index, Member,
            Layout.getStructLayout(Struct)->getElementOffset(Index));
    return;
  }
  Type *Element = Aggregate->getArrayElementType();
  for (unsigned Index = 0; Index < Aggregate->getArrayNumElements(); ++Index)
    Visit(Index, Element, Index * Layout.getTypeAllocSize(Element));
}

namespace {

constexpr uint64_t MaxAggregateAccess = 256;
/// Each copy and lifetime marker is repeated for every part. With more cuts
/// than this, the repeats may outnumber the loads and stores only by so much.
constexpr uint64_t FreeCuts = 256, MaxGrowth = 8;
/// The widest part whose pieces are worth reaching by shifts.
constexpr uint64_t MaxMixedBytes = 16;
/// Bytes that are only copied travel in words up to this length.
constexpr uint64_t MaxWordCopy = 48, WordBytes = 8;

/// How the accesses use one part.
struct Usage {
  void addScalar(const SplitPlan::Part &Scalar, const DataLayout &Layout) {
    Type *Accessed = Scalar.Type;
    bool IsExact = Scalar.Begin == Begin && Scalar.End == End;
    IsUniform &= IsExact && (!Preferred || Preferred == Accessed);
    IsAccessed = true;
    IsPlain &= isPlainBytes(Accessed, Layout);
    HasPieces |= Scalar.Begin > Begin || Scalar.End < End;
    HasVectors |= Accessed->isVectorTy();
    if (Accessed->isVectorTy())
      Grain = std::gcd(Grain, uint64_t(Accessed->getScalarSizeInBits() / 8));
    addBounds(Scalar.Begin, Scalar.End);
    if (IsExact && (!Preferred || preference(Accessed) > preference(Preferred)))
      Preferred = Accessed;
  }

  void addBounds(uint64_t From, uint64_t To) {
    Grain = std::gcd(Grain, std::gcd(std::max(From, Begin) - Begin,
                                     std::min(To, End) - Begin));
  }

  /// A total order, so that the order of uses does not matter. Narrow lanes
  /// confine poison best, and alias analysis loses a pointer in an integer.
  static std::tuple<bool, int, bool, int> preference(Type *T) {
    return {T->isVectorTy(),
            T->isVectorTy() ? -int(T->getScalarSizeInBits()) : 0,
            T->isPointerTy(),
            T->isPointerTy()          ? -int(T->getPointerAddressSpace())
            : T->isIntOrIntVectorTy() ? 1
                                      : -int(T->getScalarType()->getTypeID())};
  }

  uint64_t Begin, End;
  /// Of the loads and stores of exactly this part, the best type for a carrier.
  Type *Preferred = nullptr;
  /// The most bytes that no access and no lane divides.
  uint64_t Grain = 0;
  /// Whether there is any load or store, and any copy that reads the part.
  bool IsAccessed = false, IsCopiedOut = false;
  /// Whether all accesses are loads and stores of the whole, as one type.
  bool IsUniform = true;
  bool IsPlain = true, HasPieces = false, HasVectors = false;
};

bool holdsNonIntegralPointer(Type *T, const DataLayout &Layout) {
  return Layout.isNonIntegralPointerType(T) ||
         any_of(T->subtypes(), [&](Type *Member) {
           return holdsNonIntegralPointer(Member, Layout);
         });
}

class SplitPlanner {
  using Part = SplitPlan::Part;

public:
  explicit SplitPlanner(AllocaInst &Slot)
      : Slot(Slot), Layout(Slot.getDataLayout()) {}

  std::optional<SplitPlan> run() {
    std::optional<TypeSize> Bytes = Slot.getAllocationSize(Layout);
    if (!Slot.isStaticAlloca() || Slot.isSwiftError() || !Bytes ||
        Bytes->isScalable())
      return std::nullopt;
    Size = *Bytes;
    if (!collectAccesses())
      return std::nullopt;
    // Copied bytes travel as integers, which lose part of such a pointer.
    if (!Copies.empty() &&
        holdsNonIntegralPointer(Slot.getAllocatedType(), Layout))
      return std::nullopt;
    if (!choosePartitions())
      return std::nullopt;
    Plan.HasScalarAccess = !Scalars.empty();
    return std::move(Plan);
  }

private:
  struct Copy {
    uint64_t Begin, End;
    bool Reads;
  };

  bool collectAccesses() {
    SmallVector<std::pair<Instruction *, uint64_t>, 8> Pointers{{&Slot, 0}};
    while (!Pointers.empty()) {
      auto [Pointer, Offset] = Pointers.pop_back_val();
      for (Use &U : Pointer->uses()) {
        auto *User = cast<Instruction>(U.getUser());
        if (auto *Step = dyn_cast<GetElementPtrInst>(User)) {
          APInt Distance(Layout.getIndexTypeSizeInBits(Step->getType()), 0);
          if (Step->getType()->isVectorTy() ||
              !Step->accumulateConstantOffset(Layout, Distance))
            return false;
          Pointers.emplace_back(Step, Offset + Distance.getSExtValue());
        } else if (!isa<LifetimeIntrinsic>(User)) {
          if (!addAccess(U, Offset))
            return false;
          continue;
        }
        Plan.Others.push_back(User);
      }
    }
    return true;
  }

  bool addAccess(Use &U, uint64_t Offset) {
    auto *User = cast<Instruction>(U.getUser());
    std::optional<Place> Touched = Place::accessedBy(*User);
    if (!Touched || Offset > Size || Offset + Touched->Size > Size)
      return false;
    bool Reads = isa<LoadInst>(User) ||
                 (isa<MemTransferInst>(User) && U.getOperandNo() == 1);
    Plan.Accesses.push_back({User, Offset, Reads});
    if (auto *Block = dyn_cast<MemIntrinsic>(User)) {
      // Its parts might be copied by calls, which it promises not to make.
      if (Block->isForceInlined())
        return false;
      Copies.push_back({Offset, Offset + Touched->Size, Reads});
      auto *Fill = dyn_cast<MemSetInst>(Block);
      return Fill ? isa<ConstantInt>(Fill->getValue())
                  : SeenCopies.insert(Block).second;
    }
    Type *Accessed = getLoadStoreType(User);
    if ((isa<StoreInst>(User) && U.getOperandNo() == 0) ||
        (Accessed->isAggregateType() &&
         uint64_t(Touched->Size) > MaxAggregateAccess))
      return false;
    addScalars(Accessed, Offset);
    return true;
  }

  void addScalars(Type *Accessed, uint64_t Offset) {
    if (!Accessed->isAggregateType())
      return Scalars.push_back(
          {Offset, Offset + Layout.getTypeStoreSize(Accessed), Accessed});
    forEachMember(Accessed, Layout,
                  [&](unsigned, Type *Member, uint64_t Distance) {
                    addScalars(Member, Offset + Distance);
                  });
  }

  /// Where accesses begin and end, but not inside any that is no integer.
  SmallVector<uint64_t, 16> findCuts() const {
    SmallVector<uint64_t, 16> Cuts;
    for (const Part &Scalar : Scalars)
      Cuts.append({Scalar.Begin, Scalar.End});
    for (const Copy &C : Copies)
      Cuts.append({C.Begin, C.End});
    sort(Cuts);
    Cuts.erase(unique(Cuts), Cuts.end());
    uint64_t Repeated =
        Copies.size() + count_if(Plan.Others, IsaPred<LifetimeIntrinsic>);
    if (Cuts.size() > FreeCuts &&
        Repeated * Cuts.size() > MaxGrowth * Scalars.size())
      return {};
    BitVector IsInside(Cuts.size());
    for (const Part &Scalar : Scalars)
      if (!Scalar.Type->isIntegerTy() || !isPlainBytes(Scalar.Type, Layout))
        IsInside.set(upper_bound(Cuts, Scalar.Begin) - Cuts.begin(),
                     lower_bound(Cuts, Scalar.End) - Cuts.begin());
    SmallVector<uint64_t, 16> Kept;
    for (unsigned Index : IsInside.flip().set_bits())
      Kept.push_back(Cuts[Index]);
    return Kept;
  }

  bool choosePartitions() {
    SmallVector<uint64_t, 16> Cuts = findCuts();
    SmallVector<Usage, 8> Parts;
    for (unsigned Index = 1; Index < Cuts.size(); ++Index)
      Parts.push_back({Cuts[Index - 1], Cuts[Index]});
    auto Overlapping = [&](uint64_t Begin, uint64_t End) {
      return make_range(
          partition_point(Parts,
                          [&](const Usage &P) { return P.End <= Begin; }),
          partition_point(Parts,
                          [&](const Usage &P) { return P.Begin < End; }));
    };
    for (const Part &Scalar : Scalars)
      for (Usage &P : Overlapping(Scalar.Begin, Scalar.End))
        P.addScalar(Scalar, Layout);
    for (const Copy &C : Copies)
      for (Usage &P : Overlapping(C.Begin, C.End)) {
        P.IsUniform = false;
        P.IsCopiedOut |= C.Reads;
        P.addBounds(C.Begin, C.End);
      }

    for (const Usage &P : Parts)
      if (P.IsAccessed) {
        Type *Carrier = chooseCarrier(P);
        if (!Carrier)
          return false;
        Plan.Parts.push_back({P.Begin, P.End, Carrier});
      } else if (P.IsCopiedOut) {
        addCopiedBytes(P.Begin, P.End);
      }
    return any_of(Plan.Parts,
                  [](const Part &P) { return !P.Type->isArrayTy(); });
  }

  /// Null if no type will do.
  Type *chooseCarrier(const Usage &P) const {
    if (P.IsUniform)
      return P.Preferred;
    uint64_t Bytes = P.End - P.Begin;
    if (!P.IsPlain || (P.HasPieces && Bytes > MaxMixedBytes))
      return nullptr;
    bool Carries =
        P.Preferred && keepsEveryBit(P.Preferred, *Slot.getFunction());
    // A poisoned lane would spoil all of an integer.
    if (P.HasVectors)
      return Carries && P.Preferred->isVectorTy() &&
                     P.Preferred->getScalarSizeInBits() == 8 * P.Grain
                 ? P.Preferred
                 : FixedVectorType::get(integerOf(P.Grain), Bytes / P.Grain);
    return Carries && !P.HasPieces ? P.Preferred : integerOf(Bytes);
  }

  Type *integerOf(uint64_t Bytes) const {
    return IntegerType::get(Slot.getContext(), 8 * Bytes);
  }

  /// The scalar type that the slot's own type has at an offset, if any.
  Type *declaredAt(uint64_t Offset) const {
    Type *Inner = Slot.getAllocatedType();
    APInt Rest(64, Offset);
    while (Inner->isAggregateType())
      if (!Layout.getGEPIndexForOffset(Inner, Rest))
        return nullptr;
    return Rest.isZero() ? Inner : nullptr;
  }

  void addCopiedBytes(uint64_t Begin, uint64_t End) {
    if (End - Begin > MaxWordCopy)
      return Plan.Parts.push_back(
          {Begin, End, ArrayType::get(integerOf(1), End - Begin)});
    for (uint64_t Bytes; Begin < End; Begin += Bytes) {
      Bytes = std::min(bit_floor(End - Begin), MinAlign(Begin, WordBytes));
      // Pointers stay pointers, or alias analysis would lose them.
      Type *Declared = declaredAt(Begin);
      bool IsPointer = Declared && Declared->isPointerTy() &&
                       isPlainBytes(Declared, Layout) &&
                       Layout.getTypeStoreSize(Declared) == Bytes;
      Plan.Parts.push_back(
          {Begin, Begin + Bytes, IsPointer ? Declared : integerOf(Bytes)});
    }
  }

  AllocaInst &Slot;
  const DataLayout &Layout;
  uint64_t Size = 0;
  SmallVector<Part, 16> Scalars;
  SmallVector<Copy, 4> Copies;
  SmallPtrSet<Instruction *, 4> SeenCopies;
  SplitPlan Plan;
};

} // namespace

std::optional<SplitPlan> planSplit(AllocaInst &Slot) {
  return SplitPlanner(Slot).run();
}

} // namespace fixopt
