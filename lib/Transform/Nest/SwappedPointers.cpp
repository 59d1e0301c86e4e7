#include "SwappedPointers.h"

#include "Transform/Counters.h"
#include "fixopt/Analysis/Nest/Lifting.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/Loads.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace fixopt {
namespace {

/// A base and a constant offset from it.
using Place = std::pair<Value *, int64_t>;

Place placeOf(Instruction &Access) {
  int64_t Offset = 0;
  Value *Base = GetPointerBaseWithConstantOffset(
      getLoadStorePointerOperand(&Access), Offset, Access.getDataLayout());
  return {Base, Offset};
}

/// Whether \p Store hands on a pointer that the loop had before, unchanged.
bool mayBeHalfOfSwap(StoreInst &Store, const NaturalLoop &Loop) {
  auto *Stored = dyn_cast<Instruction>(Store.getValueOperand());
  if (!Stored || !Stored->getType()->isPointerTy() ||
      Loop.isInvariant(Stored) || Store.getPointerAddressSpace() ||
      !Loop.isInvariant(placeOf(Store).first))
    return false;
  return isa<LoadInst>(Stored)
             ? Loop.isInvariant(placeOf(*Stored).first)
             : isa<PHINode>(Stored) && Stored->getParent() == Loop.header();
}

/// The loop's loads and stores at the place of \p Store. None if anything else
/// may write there, or synchronise with a thread that does.
SmallVector<Instruction *>
findAccesses(StoreInst &Store, const NaturalLoop &Loop, AAResults &Aliases) {
  Place Own = placeOf(Store);
  // Alias scopes may hold only within one iteration.
  MemoryLocation Bytes = MemoryLocation::get(&Store);
  Bytes.AATags = AAMDNodes();
  Bytes.AATags.TBAA = Store.getMetadata(LLVMContext::MD_tbaa);
  BatchAAResults AcrossIterations(Aliases);
  AcrossIterations.enableCrossIterationMode();
  SmallVector<Instruction *> Accesses;
  for (BasicBlock *Block : Loop.blocks())
    for (Instruction &I : *Block) {
      bool IsAccess = isa<LoadInst, StoreInst>(I);
      if (I.isVolatile() || I.isAtomic() ||
          (!IsAccess && I.mayWriteToMemory() && !isAssumeLikeIntrinsic(&I)) ||
          I.isLifetimeStartOrEnd())
        return {};
      if (IsAccess && placeOf(I) == Own &&
          getLoadStoreType(&I) == getLoadStoreType(&Store))
        Accesses.push_back(&I);
      else if (isa<StoreInst>(I) &&
               isModSet(AcrossIterations.getModRefInfo(&I, Bytes)))
        return {};
    }
  // A load of bytes may see what a store of any type has left there.
  bool AreAlike = all_of(Accesses, [&](const Instruction *I) {
    return I->getMetadata(LLVMContext::MD_tbaa) == Bytes.AATags.TBAA;
  });
  return AreAlike && any_of(Accesses, IsaPred<LoadInst>)
             ? Accesses
             : SmallVector<Instruction *>();
}

class LoadRemover : public LoadAndStorePromoter {
public:
  using LoadAndStorePromoter::LoadAndStorePromoter;
  bool shouldDelete(Instruction *I) const override { return isa<LoadInst>(I); }
};

bool tryToPromote(StoreInst &Store, const NaturalLoop &Loop, AAResults &Aliases,
                  const char *Pass) {
  SmallVector<Instruction *> Accesses = findAccesses(Store, Loop, Aliases);
  auto [Base, Offset] = placeOf(Store);
  Type *Kind = getLoadStoreType(&Store);
  const DataLayout &Layout = Store.getDataLayout();
  Instruction *Entry = Loop.entering()->getTerminator();
  // The first load runs even if the loop does not.
  const Function &F = *Store.getFunction();
  if (Accesses.empty() || Offset < 0 ||
      Base->getType() != Store.getPointerOperandType() ||
      any_of(
          ArrayRef{Attribute::SanitizeAddress, Attribute::SanitizeHWAddress,
                   Attribute::SanitizeThread, Attribute::SanitizeMemTag},
          [&](Attribute::AttrKind Tool) { return F.hasFnAttribute(Tool); }) ||
      !isDereferenceableAndAlignedPointer(
          Base, Align(1),
          APInt(Layout.getIndexSizeInBits(0),
                Offset + Layout.getTypeStoreSize(Kind)),
          Layout, Entry) ||
      !shouldRewrite(Pass, Store))
    return false;
  IRBuilder<> Builder(Entry);
  LoadInst *First = Builder.CreateAlignedLoad(
      Kind,
      Builder.CreateConstInBoundsGEP1_64(Builder.getInt8Ty(), Base, Offset),
      commonAlignment(Base->getPointerAlignment(Layout), Offset));
  SSAUpdater Values;
  LoadRemover Remover(
      SmallVector<const Instruction *>(Accesses.begin(), Accesses.end()),
      Values);
  Values.AddAvailableValue(Loop.entering(), First);
  Remover.run(Accesses);
  return true;
}

} // namespace

bool promoteSwappedPointers(Function &F, FunctionAnalysisManager &AM,
                            const char *Pass) {
  constexpr size_t MaxPointers = 12;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  bool Changed = false;
  for (unsigned Header : Flow.loops().headers()) {
    NaturalLoop Loop(Flow, Header);
    if (Flow.loops().isInnermost(Header) ||
        Loop.members().size() > MaxNestBlocks || !Loop.entering() ||
        !isa<BranchInst>(Loop.entering()->getTerminator()))
      continue;
    SmallVector<StoreInst *> Stores;
    for (unsigned Member : Loop.members())
      if (Flow.loops().loopOf(Member) == Header)
        for (Instruction &I : *Flow.block(Member))
          if (auto *Store = dyn_cast<StoreInst>(&I);
              Store && mayBeHalfOfSwap(*Store, Loop))
            Stores.push_back(Store);
    for (StoreInst *Store : ArrayRef(Stores).take_front(MaxPointers))
      Changed |= tryToPromote(*Store, Loop, AM.getResult<AAManager>(F), Pass);
  }
  return Changed;
}

} // namespace fixopt
