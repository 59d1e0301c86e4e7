#include "Rewriting.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace fixopt {

void eraseInstructions(ArrayRef<Instruction *> Dead) {
  for (Instruction *I : reverse(Dead)) {
    if (I->isUsedByMetadata())
      salvageDebugInfo(*I);
    if (!I->use_empty())
      I->replaceAllUsesWith(PoisonValue::get(I->getType()));
    I->eraseFromParent();
  }
}

void speculateBefore(Instruction &I, Instruction &Position) {
  I.moveBefore(Position.getIterator());
  I.dropPoisonGeneratingAnnotations();
  I.dropUBImplyingAttrsAndUnknownMetadata(LLVMContext::MD_tbaa);
}

bool canReplaceUses(const Value &V) {
  const auto *Call = dyn_cast<CallInst>(&V);
  // Lifetime markers need the slot itself.
  return !isa<AllocaInst>(V) && !V.isSwiftError() &&
         !(Call && Call->isMustTailCall());
}

static IntegerType *bitsOf(IRBuilderBase &Builder, Type *Type) {
  return Builder.getIntNTy(
      Builder.GetInsertBlock()->getDataLayout().getTypeSizeInBits(Type));
}

Value *reinterpret(IRBuilderBase &Builder, Value *V, Type *To) {
  if (V->getType() == To)
    return V;
  return Builder.CreateBitOrPointerCast(
      Builder.CreateBitOrPointerCast(V, bitsOf(Builder, To)), To);
}

static unsigned lowestBit(IRBuilderBase &Builder, IntegerType *Whole,
                          uint64_t Offset, IntegerType *Part) {
  return Builder.GetInsertBlock()->getDataLayout().isLittleEndian()
             ? 8 * Offset
             : Whole->getBitWidth() - Part->getBitWidth() - 8 * Offset;
}

Value *extractBytes(IRBuilderBase &Builder, Value *Whole, uint64_t Offset,
                    Type *To) {
  if (Whole->getType() == To)
    return Whole;
  IntegerType *Wide = bitsOf(Builder, Whole->getType()),
              *Narrow = bitsOf(Builder, To);
  // A poisoned lane would otherwise spoil the others.
  if (Whole->getType()->isVectorTy() && Wide != Narrow)
    Whole = Builder.CreateFreeze(Whole);
  Value *Bits = reinterpret(Builder, Whole, Wide);
  if (unsigned Shift = lowestBit(Builder, Wide, Offset, Narrow))
    Bits = Builder.CreateLShr(Bits, Shift);
  return reinterpret(Builder, Builder.CreateTrunc(Bits, Narrow), To);
}

Value *insertBytes(IRBuilderBase &Builder, Value *Whole, uint64_t Offset,
                   Value *Part) {
  auto *Wide = cast<IntegerType>(Whole->getType());
  IntegerType *Narrow = bitsOf(Builder, Part->getType());
  Value *Bits = Builder.CreateZExt(reinterpret(Builder, Part, Narrow), Wide);
  if (Wide == Narrow)
    return Bits;
  unsigned Shift = lowestBit(Builder, Wide, Offset, Narrow);
  if (Shift)
    Bits = Builder.CreateShl(Bits, Shift);
  if (auto *Known = dyn_cast<Constant>(Whole); Known && Known->isNullValue())
    return Bits;
  APInt Kept = ~APInt::getBitsSet(Wide->getBitWidth(), Shift,
                                  Shift + Narrow->getBitWidth());
  return Builder.CreateOr(Builder.CreateAnd(Whole, Kept), Bits);
}

bool canDuplicate(const BasicBlock &Block) {
  if (Block.isEHPad() || Block.hasAddressTaken() ||
      !isa<BranchInst, SwitchInst>(Block.getTerminator()))
    return false;
  return none_of(Block, [](const Instruction &I) {
    const auto *Call = dyn_cast<CallBase>(&I);
    return I.getType()->isTokenTy() ||
           isa<AllocaInst, NoAliasScopeDeclInst>(I) ||
           (Call &&
            (Call->cannotDuplicate() || Call->isConvergent() ||
             Call->isInlineAsm() || Call->hasFnAttr(Attribute::ReturnsTwice)));
  });
}

static void repairUses(Instruction &Original, Value *Copy,
                       BasicBlock *CopyBlock) {
  BasicBlock *Block = Original.getParent();
  SmallVector<Use *, 8> Outside;
  for (Use &U : Original.uses()) {
    auto *Phi = dyn_cast<PHINode>(U.getUser());
    if ((Phi ? Phi->getIncomingBlock(U)
             : cast<Instruction>(U.getUser())->getParent()) != Block)
      Outside.push_back(&U);
  }
  if (Outside.empty() && !Original.isUsedByMetadata())
    return;
  SSAUpdater Updater;
  Updater.Initialize(Original.getType(), Original.getName());
  Updater.AddAvailableValue(Block, &Original);
  Updater.AddAvailableValue(CopyBlock, Copy);
  for (Use *U : Outside)
    Updater.RewriteUse(*U);
  Updater.UpdateDebugValues(&Original);
}

BasicBlock *duplicateForEdge(BasicBlock &From, BasicBlock &Block,
                             BasicBlock *KnownTarget) {
  BasicBlock *Copy =
      BasicBlock::Create(Block.getContext(), Block.getName() + ".copy",
                         Block.getParent(), From.getNextNode());
  ValueToValueMapTy Copies;
  const RemapFlags Flags = RF_IgnoreMissingLocals | RF_NoModuleLevelChanges;
  SmallVector<std::pair<Instruction *, Instruction *>, 8> Pairs;
  for (Instruction &I : Block) {
    Instruction *New;
    if (auto *Phi = dyn_cast<PHINode>(&I)) {
      // A phi of its own, since the input may need repair like any other use.
      auto *Single = PHINode::Create(I.getType(), 1);
      for (unsigned Edges = count(successors(&From), &Block); Edges--;)
        Single->addIncoming(Phi->getIncomingValueForBlock(&From), &From);
      New = Single;
    } else {
      New = I.isTerminator() && KnownTarget ? BranchInst::Create(KnownTarget)
                                            : I.clone();
      RemapInstruction(New, Copies, Flags);
    }
    New->insertInto(Copy, Copy->end());
    New->setName(I.getName());
    New->setDebugLoc(I.getDebugLoc());
    RemapDbgRecordRange(Block.getModule(), New->cloneDebugInfoFrom(&I), Copies,
                        Flags);
    Copies[&I] = New;
    Pairs.emplace_back(&I, New);
  }
  for (BasicBlock *Next : successors(Copy))
    for (PHINode &Phi : Next->phis()) {
      Value *Input = Phi.getIncomingValueForBlock(&Block);
      Value *Mapped = Copies.lookup(Input);
      Phi.addIncoming(Mapped ? Mapped : Input, Copy);
    }
  for (PHINode &Phi : Block.phis())
    Phi.removeIncomingValueIf(
        [&](unsigned Index) { return Phi.getIncomingBlock(Index) == &From; },
        /*DeletePHIIfEmpty=*/false);
  From.getTerminator()->replaceSuccessorWith(&Block, Copy);

  for (auto [Original, New] : Pairs)
    repairUses(*Original, New, Copy);
  for (PHINode &Phi : make_early_inc_range(Copy->phis())) {
    Phi.replaceAllUsesWith(Phi.getIncomingValue(0));
    Phi.eraseFromParent();
  }
  return Copy;
}

} // namespace fixopt
