#include "StoredRanges.h"

#include "Analysis/Semantics/Behaviour.h"
#include "Analysis/Semantics/Definitions.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "llvm/Analysis/ConstantFolding.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/KnownBits.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t MaxWrites = 128;
static constexpr int64_t MaxInitialValues = 1 << 14;

StoredRanges::StoredRanges(const CallGraph &Graph, const PointsTo &Facts)
    : Facts(Facts), Writes(Facts.objects().size()) {
  for (Function *F : Graph.functions())
    for (Instruction &I : instructions(*F)) {
      auto *Call = dyn_cast<CallBase>(&I);
      if (!I.mayWriteToMemory() || isa<LifetimeIntrinsic>(I) ||
          (Call && (freedPointer(*Call) || isRemovableAllocation(*Call))))
        continue;
      // What an instruction does besides, it does to objects that have escaped.
      for (const DirectAccess &Access : memoryBehaviourOf(I).Listed)
        if (isModSet(Access.How))
          for (Location Where :
               Facts.locations(Facts.targetsOf(Access.Pointer)))
            if (!Facts.hasEscaped(Where.Object) &&
                Writes[Where.Object].size() <= MaxWrites)
              Writes[Where.Object].push_back({Where, Access.Size, &I});
    }
}

/// The values of \p Type at each aligned offset that \p Where includes.
static std::optional<Interval> valuesIn(const Constant &Contents, int64_t Size,
                                        const Location &Where,
                                        IntegerType *Type,
                                        const DataLayout &Layout) {
  int64_t Bytes = Type->getBitWidth() / 8;
  if (Contents.isNullValue())
    return Interval::of(APInt(Type->getBitWidth(), 0));
  if (Size <= 0 || (Where.Stride && Size / Where.Stride > MaxInitialValues))
    return std::nullopt;
  // The span of the repetition before the first may reach into the object.
  assert((!Where.Stride || (Where.Offset >= 0 && Where.Offset < Where.Stride &&
                            Where.Span < Where.Stride)) &&
         "locations are kept in normal form");
  Interval Values;
  int64_t Count = 0;
  for (int64_t Start = Where.Offset - Where.Stride; Start < Size;
       Start = Where.Stride ? Start + Where.Stride : Size)
    for (int64_t Offset = std::max<int64_t>(Start, 0);
         Offset <= Start + Where.Span && Offset + Bytes <= Size;
         Offset += Bytes) {
      auto *Number = dyn_cast_or_null<ConstantInt>(ConstantFoldLoadFromConst(
          const_cast<Constant *>(&Contents), Type, APInt(64, Offset), Layout));
      if (!Number || ++Count > MaxInitialValues)
        return std::nullopt;
      Values = Values.unite(Interval::of(Number->getValue()));
    }
  return Values;
}

/// Empty for a variable or field that is written before it is read.
std::optional<Interval> StoredRanges::initialValues(const Location &Where,
                                                    IntegerType *Type) const {
  const MemoryObject &Object = Facts.objects()[Where.Object];
  const Value *Site = Object.Site;
  if (const auto *G = dyn_cast_or_null<GlobalVariable>(Site))
    return valuesIn(*initialValueOf(*G), Object.Size, Where, Type,
                    G->getDataLayout());
  // A wrapper that does more than allocate may fill its block.
  const auto *Call = dyn_cast_or_null<CallBase>(Site);
  const CallBase *Allocation =
      Call ? AllocationWrappers().equivalentAllocation(*Call) : nullptr;
  if (Allocation &&
      findLibraryFunction(*Allocation)->Result == LibraryFunction::Zeroed)
    return Interval::of(APInt(Type->getBitWidth(), 0));
  // Elements of an array may be read unwritten, and checked afterwards: that is
  // how a sparse set avoids clearing its table.
  if ((Allocation || isa_and_nonnull<AllocaInst>(Site)) && Where.isExact())
    return Interval();
  return std::nullopt;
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

/// A location's span does not say in what steps it is crossed. So each index
/// that gives \p Pointer a span must be seen to count whole elements.
static bool spansWholeElements(const Value *Pointer, int64_t Bytes,
                               const PointsTo &Facts) {
  auto HasSpan = [&](const Value *V) {
    return any_of(Facts.locations(Facts.targetsOf(V)),
                  [](Location Where) { return Where.Span != 0; });
  };
  for (unsigned Steps = 8; HasSpan(Pointer); --Steps) {
    const auto *Step = dyn_cast<GetElementPtrInst>(Pointer);
    if (!Step || !Steps)
      return false;
    for (auto Level = gep_type_begin(Step); Level != gep_type_end(Step);
         ++Level)
      if (!isa<Constant>(Level.getOperand()) &&
          Level.getSequentialElementStride(Step->getDataLayout()) % Bytes)
        return false;
    Pointer = Step->getPointerOperand();
  }
  return true;
}

static bool fillsWholeElements(const MemSetInst &Fill, int64_t Bytes) {
  return int64_t(Fill.getDestAlign().valueOrOne().value()) >= Bytes &&
         computeKnownBits(Fill.getLength(), Fill.getDataLayout())
                 .countMinTrailingZeros() >= Log2_64(Bytes);
}

/// Updating a bit-field stores bits that nothing has defined.
static bool updatesBits(const Value *Stored, const Value *Pointer,
                        unsigned Depth = 4) {
  const auto *Update = dyn_cast<BinaryOperator>(Stored);
  return Update && Update->isBitwiseLogicOp() && Depth &&
         any_of(Update->operands(), [&](const Value *Part) {
           const auto *Old = dyn_cast<LoadInst>(Part);
           return Old ? Old->getPointerOperand() == Pointer
                      : updatesBits(Part, Pointer, Depth - 1);
         });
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
    if (auto *G = dyn_cast_or_null<GlobalVariable>(Object.Site);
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
      auto *Byte = Fill ? dyn_cast<ConstantInt>(Fill->getValue()) : nullptr;
      if (Store && Store->getValueOperand()->getType() == Type &&
          isAlignedTo(*Store, Bytes) && isAlignedTo(W.Where, Bytes) &&
          spansWholeElements(Store->getPointerOperand(), Bytes, Facts) &&
          !updatesBits(Store->getValueOperand(), Store->getPointerOperand()))
        Found.Stores.push_back(Store);
      else if (Byte && fillsWholeElements(*Fill, Bytes) &&
               isAlignedTo(W.Where, Bytes) &&
               spansWholeElements(Fill->getDest(), Bytes, Facts))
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
  SetId Targets = Facts.targetsOf(Load.getPointerOperand());
  if (Targets == EmptySet || Facts.holdsUnknown(Targets) || !Load.isSimple() ||
      isSanitized(*Load.getFunction()) || Type->getBitWidth() % 8 ||
      !isAlignedTo(Load, Type->getBitWidth() / 8) ||
      !spansWholeElements(Load.getPointerOperand(), Type->getBitWidth() / 8,
                          Facts))
    return nullptr;
  auto [It, IsNew] = Collected.try_emplace({Targets, Type->getBitWidth()});
  if (IsNew)
    It->second = collect(Targets, Type);
  return It->second ? &*It->second : nullptr;
}

} // namespace fixopt
