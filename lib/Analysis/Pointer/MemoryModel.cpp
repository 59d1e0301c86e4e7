#include "fixopt/Analysis/Pointer/MemoryModel.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "Polling.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

/// Offsets and sizes stay so small that their sums cannot wrap.
static constexpr unsigned OffsetBits = 29;

Address Address::of(Value *Pointer, const DataLayout &Layout) {
  Address Result{Pointer};
  for (unsigned Steps = 16; Steps--;) {
    auto *Step = dyn_cast<GEPOperator>(Result.Base);
    if (!Step || Step->getType()->isVectorTy())
      break;
    APInt Offset(Layout.getIndexTypeSizeInBits(Step->getType()), 0);
    if (!Step->accumulateConstantOffset(Layout, Offset) ||
        !Offset.isSignedIntN(OffsetBits) ||
        !isInt<OffsetBits>(Result.Offset + Offset.getSExtValue()))
      break;
    Result = {Step->getPointerOperand(), Result.Offset + Offset.getSExtValue()};
  }
  return Result;
}

std::optional<Place> Place::accessedBy(Instruction &I) {
  MemoryLocation Location;
  if (auto *Load = dyn_cast<LoadInst>(&I); Load && Load->isSimple())
    Location = MemoryLocation::get(Load);
  else if (auto *Store = dyn_cast<StoreInst>(&I); Store && Store->isSimple())
    Location = MemoryLocation::get(Store);
  else if (auto *Block = dyn_cast<MemIntrinsic>(&I);
           Block && !Block->isVolatile())
    Location = MemoryLocation::getForDest(Block);
  else
    return std::nullopt;
  if (!Location.Size.isPrecise() || Location.Size.isScalable() ||
      !isUInt<OffsetBits>(Location.Size.getValue()))
    return std::nullopt;
  return Place{
      Address::of(const_cast<Value *>(Location.Ptr), I.getDataLayout()),
      int64_t(Location.Size.getValue().getFixedValue()), Location};
}

Place Place::movedTo(Address Start) const {
  LocationSize Reach = Start.Offset < 0
                           ? LocationSize::beforeOrAfterPointer()
                           : LocationSize::upperBound(Start.Offset + Size);
  return {Start, Size, MemoryLocation(Start.Base, Reach, Location.AATags)};
}

MemoryModel::MemoryModel(Function &F, FunctionAnalysisManager &AM)
    : Flow(AM.getResult<ControlFlowAnalysis>(F)), AM(AM),
      WholeModule(PointsToAccess::factsFor(F, AM)), Accesses(Flow.size()),
      Listed(Flow.size()) {
  if (WholeModule && pollsSharedMemory(Flow, *WholeModule->Targets))
    WholeModule = nullptr;
  if (!Intrinsic::getDeclarationIfExists(
          F.getParent(), Intrinsic::experimental_noalias_scope_decl))
    return;
  for (const BasicBlock *Block : drop_begin(Flow.blocks()))
    HasRepeatedScopes =
        HasRepeatedScopes || any_of(*Block, IsaPred<NoAliasScopeDeclInst>);
}

ArrayRef<Instruction *> MemoryModel::accesses(unsigned Block) {
  if (!Listed[Block]) {
    Listed.set(Block);
    Accesses[Block].clear();
    for (Instruction &I : *Flow.block(Block))
      if (I.mayReadOrWriteMemory() || I.mayThrow() || isa<InvokeInst>(I))
        Accesses[Block].push_back(&I);
  }
  return Accesses[Block];
}

ModRefInfo MemoryModel::effectOn(Instruction &I, const Place &P) {
  if (isa<LoadInst, StoreInst>(I))
    if (std::optional<Place> Touched = Place::accessedBy(I);
        Touched && Touched->Base == P.Base) {
      if (Touched->Offset >= P.Offset + P.Size ||
          P.Offset >= Touched->Offset + Touched->Size)
        return ModRefInfo::NoModRef;
      return isa<LoadInst>(I) ? ModRefInfo::Ref : ModRefInfo::Mod;
    }
  // Before setjmp returns again, the rest of this function may have run.
  if (mayReturnTwice(I))
    return ModRefInfo::ModRef;
  if (!Aliases)
    Aliases.emplace(AM.getResult<AAManager>(Flow.function()));
  ModRefInfo Effect = Aliases->getModRefInfo(&I, P.Location);
  return WholeModule && isModOrRefSet(Effect)
             ? Effect & WholeModule->effectOn(I, P.Location)
             : Effect;
}

Place MemoryModel::acrossBlocks(Place P) const {
  if (HasRepeatedScopes)
    P.Location.AATags.Scope = P.Location.AATags.NoAlias = nullptr;
  return P;
}

bool MemoryModel::diesWithFunction(const Value *Object) {
  if (const auto *Parameter = dyn_cast<Argument>(Object))
    return Parameter->hasByValAttr();
  if (!isNoAliasCall(Object))
    return isa<AllocaInst>(Object);
  auto [It, IsNew] = Private.try_emplace(Object);
  if (IsNew)
    It->second = !PointerMayBeCaptured(Object, /*ReturnCaptures=*/true);
  return It->second;
}

} // namespace fixopt
