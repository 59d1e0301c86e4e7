#include "StoredRanges.h"

#include "fixopt/Analysis/Pointer/Effects.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/KnownBits.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t MaxWrites = 128;
static constexpr int64_t MaxInitialValues = 1 << 14;

StoredRanges::StoredRanges(const CallGraph &Graph, const PointsTo &Facts)
    : Facts(Facts), Writes(Facts.objects().size()) {
  SmallVector<DirectAccess, 2> Accesses;
  for (Function *F : Graph.functions())
    for (Instruction &I : instructions(*F)) {
      auto *Call = dyn_cast<CallBase>(&I);
      if (!I.mayWriteToMemory() || isa<LifetimeIntrinsic>(I) ||
          (Call && (freedPointer(*Call) || isRemovableAllocation(*Call))))
        continue;
      // Whatever else gets a pointer and is not listed here makes it escape.
      Accesses.clear();
      listAccesses(I, Accesses);
      for (const DirectAccess &Access : Accesses)
        for (Location Where :
             Facts.locations(isModSet(Access.How)
                                 ? Facts.of(Access.Pointer).value_or(EmptySet)
                                 : EmptySet))
          if (!Facts.hasEscaped(Where.Object) &&
              Writes[Where.Object].size() <= MaxWrites)
            Writes[Where.Object].push_back({Where, Access.Size, &I});
    }
}

/// Empty for memory that starts out undefined.
std::optional<Interval> StoredRanges::initialValues(const Location &Where,
                                                    IntegerType *Type) const {
  const MemoryObject &Object = Facts.objects()[Where.Object];
  Interval Zero = Interval::of(APInt(Type->getBitWidth(), 0));
  if (auto *Call = dyn_cast<CallBase>(Object.Site)) {
    // A wrapper that does more than allocate may fill its block.
    const LibraryFunction *Model = findLibraryFunction(*Call);
    if (!Model && !AllocationWrappers().equivalentAllocation(*Call))
      return std::nullopt;
    return !Model || Model->Result == LibraryFunction::Zeroed ? Zero
                                                              : Interval();
  }
  auto *G = dyn_cast<GlobalVariable>(Object.Site);
  if (!G)
    return isa<AllocaInst>(Object.Site) ? std::optional(Interval())
                                        : std::nullopt;
  if (G->getInitializer()->isNullValue())
    return Zero;

  int64_t Bytes = Type->getBitWidth() / 8,
          Stride = Where.Stride ? Where.Stride : INT32_MAX;
  if (Object.Size <= 0 || Object.Size / Stride > Bytes * MaxInitialValues)
    return std::nullopt;
  Interval Values;
  int64_t Count = 0;
  for (int64_t Start = Where.Offset; Start < Object.Size; Start += Stride)
    for (int64_t Offset = alignTo(std::max<int64_t>(Start, 0), Bytes);
         Offset <= Start + Where.Span && Offset + Bytes <= Object.Size;
         Offset += Bytes) {
      auto *Number = dyn_cast_or_null<ConstantInt>(ConstantFoldLoadFromConst(
          G->getInitializer(), Type, APInt(64, Offset), G->getDataLayout()));
      if (!Number || ++Count > MaxInitialValues)
        return std::nullopt;
      Values = Values.unite(Interval::of(Number->getValue()));
    }
  return Values;
}

/// Aligned accesses of one size meet whole, or not at all.
static bool isAlignedTo(const Instruction &Access, int64_t Bytes) {
  return isPowerOf2_64(Bytes) &&
         int64_t(getLoadStoreAlignment(&Access).value()) >= Bytes;
}

/// An access may claim an alignment that it lacks, as through a pointer to a
/// packed member. That is undefined, but works on most machines.
static bool isAlignedTo(const Location &Where, int64_t Bytes) {
  return Where.Offset % Bytes == 0 && Where.Stride % Bytes == 0;
}

static bool fillsWholeElements(const MemSetInst &Fill, int64_t Bytes) {
  return int64_t(Fill.getDestAlign().valueOrOne().value()) >= Bytes &&
         computeKnownBits(Fill.getLength(), Fill.getDataLayout())
                 .countMinTrailingZeros() >= Log2_64(Bytes);
}

/// Updating a bit-field stores bits that nothing has defined.
static bool updatesBits(const StoreInst &Store) {
  const Value *V = Store.getValueOperand();
  for (unsigned Steps = 4; Steps-- && isa<BinaryOperator>(V) &&
                           cast<BinaryOperator>(V)->isBitwiseLogicOp();)
    if (const auto *Old = dyn_cast<LoadInst>(V = cast<User>(V)->getOperand(0)))
      return Old->getPointerOperand() == Store.getPointerOperand();
  return false;
}

std::optional<StoredRanges::Sources>
StoredRanges::collect(SetId Targets, IntegerType *Type) const {
  int64_t Bytes = Type->getBitWidth() / 8;
  Sources Found;
  for (Location Where : Facts.locations(Targets)) {
    const MemoryObject &Object = Facts.objects()[Where.Object];
    if ((Facts.hasEscaped(Where.Object) && !Object.IsReadOnly) ||
        Writes[Where.Object].size() > MaxWrites || !isAlignedTo(Where, Bytes))
      return std::nullopt;
    // Offsets say where aligned accesses fall only in an aligned object.
    if (auto *G = dyn_cast<GlobalVariable>(Object.Site);
        G &&
        int64_t(G->getPointerAlignment(G->getDataLayout()).value()) < Bytes)
      return std::nullopt;
    std::optional<Interval> Initial = initialValues(Where, Type);
    if (!Initial)
      return std::nullopt;
    Found.Constants = Found.Constants.unite(*Initial);
    for (const Write &W : Writes[Where.Object]) {
      if (!W.Where.overlaps(W.Size, Where, Bytes))
        continue;
      auto *Store = dyn_cast<StoreInst>(W.Writer);
      auto *Fill = dyn_cast<MemSetInst>(W.Writer);
      auto *Byte = Fill && !Fill->isVolatile()
                       ? dyn_cast<ConstantInt>(Fill->getValue())
                       : nullptr;
      if (Store && Store->getValueOperand()->getType() == Type &&
          isAlignedTo(*Store, Bytes) && isAlignedTo(W.Where, Bytes) &&
          !Store->isVolatile() && !updatesBits(*Store))
        Found.Stores.push_back(Store);
      else if (Byte && fillsWholeElements(*Fill, Bytes))
        Found.Constants = Found.Constants.unite(Interval::of(
            APInt::getSplat(Type->getBitWidth(), Byte->getValue())));
      else
        return std::nullopt;
    }
  }
  return Found;
}

const StoredRanges::Sources *StoredRanges::sourcesOf(const LoadInst &Load) {
  auto *Type = cast<IntegerType>(Load.getType());
  SetId Targets = Facts.of(Load.getPointerOperand()).value_or(EmptySet);
  if (Targets == EmptySet || Facts.holdsUnknown(Targets) || !Load.isSimple() ||
      isSanitized(*Load.getFunction()) || Type->getBitWidth() % 8 ||
      !isAlignedTo(Load, Type->getBitWidth() / 8))
    return nullptr;
  auto [It, IsNew] = Collected.try_emplace({Targets, Type->getBitWidth()});
  if (IsNew)
    It->second = collect(Targets, Type);
  return It->second ? &*It->second : nullptr;
}

} // namespace fixopt
