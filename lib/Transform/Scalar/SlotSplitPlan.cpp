// Decides whether a slot can be split, and where.
#include "SlotSplitting.h"

#include "fixopt/Analysis/DataFlow/Availability.h"
#include "llvm/IR/IntrinsicInst.h"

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

constexpr uint64_t MaxParts = 256, MaxAggregateAccess = 256;
/// The widest part whose pieces are worth reaching by shifts.
constexpr uint64_t MaxMixedBytes = 16;
/// Bytes that are only copied travel in words up to this length.
constexpr uint64_t MaxWordCopy = 48, WordBytes = 8;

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
    if (!collectAccesses() || !choosePartitions())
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
    if (Cuts.size() > MaxParts)
      return {};
    for (const Part &Scalar : Scalars)
      if (!Scalar.Type->isIntegerTy() || !isPlainBytes(Scalar.Type, Layout))
        Cuts.erase(upper_bound(Cuts, Scalar.Begin),
                   lower_bound(Cuts, Scalar.End));
    return Cuts;
  }

  bool choosePartitions() {
    SmallVector<uint64_t, 16> Cuts = findCuts();
    for (unsigned Index = 1; Index < Cuts.size(); ++Index)
      if (!addPart(Cuts[Index - 1], Cuts[Index]))
        return false;
    return any_of(Plan.Parts,
                  [](const Part &P) { return !P.Type->isArrayTy(); });
  }

  bool addPart(uint64_t Begin, uint64_t End) {
    auto Overlaps = [&](const auto &Range) {
      return Range.Begin < End && Begin < Range.End;
    };
    Type *Chosen = nullptr;
    bool IsUniform = none_of(Copies, Overlaps), IsPlain = true,
         HasPieces = false, IsAccessed = false;
    for (const Part &Scalar : make_filter_range(Scalars, Overlaps)) {
      bool IsExact = Scalar.Begin == Begin && Scalar.End == End;
      IsAccessed = true;
      IsUniform &= IsExact && (!Chosen || Chosen == Scalar.Type);
      IsPlain &= isPlainBytes(Scalar.Type, Layout);
      HasPieces |= Scalar.Begin > Begin || Scalar.End < End;
      if (IsExact && (!Chosen || preference(Scalar.Type) > preference(Chosen)))
        Chosen = Scalar.Type;
    }
    if (!IsAccessed) {
      if (any_of(Copies, [&](const Copy &C) { return C.Reads && Overlaps(C); }))
        addCopiedBytes(Begin, End);
      return true;
    }
    if (!IsUniform && (!IsPlain || (HasPieces && End - Begin > MaxMixedBytes)))
      return false;
    Plan.Parts.push_back(
        {Begin, End, Chosen && !HasPieces ? Chosen : integerOf(End - Begin)});
    return true;
  }

  /// A total order, so that the order of uses does not matter.
  static std::pair<int, unsigned> preference(Type *T) {
    return {T->isPointerTy() ? 2 : !T->isIntegerTy(), T->getScalarSizeInBits()};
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
