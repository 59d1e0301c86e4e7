#include "Reuse.h"

#include "../Rewriting.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace fixopt {

static bool leadsToPhi(const Value *V, unsigned Depth) {
  return isa<PHINode>(V) ||
         (Depth && isa<GetElementPtrInst, CastInst, BinaryOperator>(V) &&
          any_of(cast<User>(V)->operands(), [&](const Value *Operand) {
            return leadsToPhi(Operand, Depth - 1);
          }));
}

bool dependsOnPhi(Instruction &I) {
  return isa<LoadInst>(I) ? leadsToPhi(Computation::of(I).Loaded.Base, 2)
                          : any_of(I.operands(), IsaPred<PHINode>);
}

bool isTooCheapToMerge(const Instruction &I) {
  if (const auto *Step = dyn_cast<GetElementPtrInst>(&I))
    return Step->hasAllConstantIndices();
  if (const auto *Cast = dyn_cast<CastInst>(&I))
    return isa<TruncInst>(Cast) || Cast->isNoopCast(I.getDataLayout());
  return isa<CmpInst, FreezeInst, ExtractValueInst, InsertValueInst>(I);
}

/// Leaves \p Kept only the promises that \p Replaced makes too.
static void sharePromises(Instruction &Kept, Instruction &Replaced) {
  if (&Kept == &Replaced)
    return;
  if (Kept.getType() != Replaced.getType())
    return Kept.dropPoisonGeneratingAnnotations();
  Kept.andIRFlags(&Replaced);
  combineMetadataForCSE(&Kept, &Replaced, /*DoesKMove=*/false);
}

Value *Reuser::obtain(Source Found, ArrayRef<Instruction *> Targets,
                      Instruction &Position) {
  if (Found.IsOccurrence)
    for (Instruction *Target : Targets)
      sharePromises(*cast<Instruction>(Found.Holder), *Target);
  IRBuilder<> Builder(&Position);
  Builder.SetCurrentDebugLocation(Targets.front()->getDebugLoc());
  return extractBytes(Builder, Found.Holder, Found.Offset,
                      Targets.front()->getType());
}

Instruction *Reuser::compute(const Computation &Wanted,
                             ArrayRef<Instruction *> Targets,
                             Instruction &Position) {
  IRBuilder<> Builder(&Position);
  Instruction &Model = *Targets.front();
  Builder.SetCurrentDebugLocation(Model.getDebugLoc());
  assert(all_of(Wanted.Operands,
                [&](Value *V) { return Flow.isAvailableAt(V, Position); }) &&
         "the operands have been translated to this block");
  Instruction *New;
  if (isa<LoadInst>(Model)) {
    assert(Flow.isAvailableAt(Wanted.Loaded.Base, Position) &&
           "the address has been translated to this block");
    Value *Pointer = Wanted.Loaded.Base;
    if (Wanted.Loaded.Offset)
      Pointer =
          Builder.CreatePtrAdd(Pointer, Builder.getInt64(Wanted.Loaded.Offset));
    Align Least = getLoadStoreAlignment(&Model);
    for (Instruction *Target : Targets)
      Least = std::min(Least, getLoadStoreAlignment(Target));
    New = Builder.CreateAlignedLoad(Model.getType(), Pointer, Least);
    New->setMetadata(LLVMContext::MD_tbaa,
                     Model.getMetadata(LLVMContext::MD_tbaa));
  } else {
    New = Builder.Insert(Model.clone());
    for (auto [Operand, V] : zip(New->operands(), Wanted.Operands))
      Operand = V;
    for (Instruction *Target : Targets)
      sharePromises(*New, *Target);
  }
  New->setName(Model.getName() + ".pre");
  Known.add(*New);
  return New;
}

void Reuser::retire(Instruction &I, Value *Replacement) {
  assert(Replacement != &I && Replacement->getType() == I.getType() &&
         "another value of the same type takes over");
  I.replaceAllUsesWith(Replacement);
  Known.retire(I);
  Dead.push_back(&I);
}

void Reuser::replace(Instruction &I, Source Found) {
  retire(I, obtain(Found, &I, I));
}

void Reuser::replace(const AvailabilityRegion &Region, const BitVector &Served,
                     ArrayRef<unsigned> Insertions) {
  SmallVector<Instruction *, 2> Targets;
  BitVector Needed(Region.Exits.size());
  for (unsigned Index : Served.set_bits()) {
    if (Region.Entries[Index].Target)
      Targets.push_back(Region.Entries[Index].Target);
    for (unsigned Exit : Region.Entries[Index].Exits)
      Needed.set(Exit);
  }

  SmallVector<PHINode *, 8> Phis;
  SSAUpdater Updater(&Phis);
  Updater.Initialize(Targets.front()->getType(), "reused");
  for (unsigned Index : Needed.set_bits()) {
    const AvailabilityRegion::Exit &Exit = Region.Exits[Index];
    BasicBlock *Block = Flow.block(Exit.Block);
    assert((is_contained(Insertions, Index) || Exit.Found.Holder ||
            (Exit.Through != NoNode && Served[Exit.Through])) &&
           "the updater would give poison to a path without the value");
    if (is_contained(Insertions, Index))
      Updater.AddAvailableValue(
          Block, compute(*Exit.Wanted, Targets, *Block->getTerminator()));
    else if (Exit.Found.Holder)
      Updater.AddAvailableValue(
          Block, obtain(Exit.Found, Targets, *Block->getTerminator()));
  }

  // One target may be the source of another, or of itself round a loop.
  SmallVector<WeakTrackingVH, 2> Values;
  for (Instruction *Target : Targets)
    Values.emplace_back(Updater.GetValueInMiddleOfBlock(Target->getParent()));
  for (auto [Target, Replacement] : zip(Targets, Values))
    retire(*Target, Replacement);
  foldPhis(Phis);
  Merges.append(Phis);
}

bool Reuser::foldPhis(MutableArrayRef<PHINode *> Phis) {
  size_t Before = Dead.size();
  for (bool Again = true; std::exchange(Again, false);)
    for (PHINode *&Phi : Phis)
      if (Value *Only = Phi ? Phi->hasConstantValue() : nullptr) {
        retire(*std::exchange(Phi, nullptr), Only);
        Again = true;
      }
  return Dead.size() > Before;
}

bool Reuser::finish() {
  // SSAUpdater takes up any phi that has the right inputs, even a retired one.
  for (Instruction *I : reverse(Dead))
    if (I->use_empty())
      eraseInstructions(I);
  return !Dead.empty();
}

} // namespace fixopt
