#include "Rewriting.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Local.h"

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
  I.dropUBImplyingAttrsAndMetadata();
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

} // namespace fixopt
