#include "Rewriting.h"

#include "Analysis/Value/Bytes.h"
#include "fixopt/Analysis/DataFlow/Availability.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Analysis/VectorUtils.h"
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
  assert(!I.mayHaveSideEffects() && !isa<PHINode>(I) &&
         "only a value is computed ahead of time");
  I.moveBefore(Position.getIterator());
  I.dropPoisonGeneratingAnnotations();
  I.dropUBImplyingAttrsAndMetadata();
}

bool canReplaceUses(const Value &V) {
  const auto *Call = dyn_cast<CallBase>(&V);
  // Lifetime markers need the slot itself, and the attached call of
  // Objective-C's ARC uses the result without naming it.
  return !isa<AllocaInst>(V) && !V.isSwiftError() &&
         !(Call &&
           (Call->isMustTailCall() ||
            Call->getOperandBundle(LLVMContext::OB_clang_arc_attachedcall)));
}

static IntegerType *bitsOf(IRBuilderBase &Builder, Type *Type) {
  return Builder.getIntNTy(
      Builder.GetInsertBlock()->getDataLayout().getTypeSizeInBits(Type));
}

static uint64_t laneBytes(Type *Vector) {
  return Vector->getScalarSizeInBits() / 8;
}

Type *lanesOf(Type *Vector, uint64_t Bytes) {
  assert(Bytes && Bytes % laneBytes(Vector) == 0 && "whole lanes");
  uint64_t Count = Bytes / laneBytes(Vector);
  return Count == 1 ? Vector->getScalarType()
                    : FixedVectorType::get(Vector->getScalarType(), Count);
}

Value *reinterpret(IRBuilderBase &Builder, Value *V, Type *To) {
  Type *From = V->getType();
  if (From == To)
    return V;
  const DataLayout &Layout = Builder.GetInsertBlock()->getDataLayout();
  assert(isPlainBytes(From, Layout) && isPlainBytes(To, Layout) &&
         bitsOf(Builder, From) == bitsOf(Builder, To) &&
         "both types are the same number of plain bytes");
  // Where lanes are joined, a poisoned one would spoil its neighbours. C makes
  // such lanes, in the padding of three-element vectors and by shuffling.
  if (From->isVectorTy() &&
      From->getScalarSizeInBits() %
              Layout.getTypeSizeInBits(To->getScalarType()) !=
          0 &&
      !isGuaranteedNotToBePoison(V))
    V = Builder.CreateFreeze(V);
  // Code generation gives a floating-point type to integer phis that only meet
  // loads, stores and such casts. A freeze beside the cast keeps it from that.
  auto AltersBits = [&](Type *T) {
    return T->isFloatingPointTy() && !isa<Constant>(V) &&
           !keepsEveryBit(T, *Builder.GetInsertBlock()->getParent());
  };
  bool NeedsBarrier = AltersBits(From) || AltersBits(To);
  if (NeedsBarrier || From->isPointerTy() || To->isPointerTy())
    V = Builder.CreateBitOrPointerCast(V, bitsOf(Builder, To));
  return Builder.CreateBitOrPointerCast(
      NeedsBarrier ? Builder.CreateFreeze(V) : V, To);
}

static unsigned lowestBit(IRBuilderBase &Builder, IntegerType *Whole,
                          uint64_t Offset, IntegerType *Part) {
  assert(8 * Offset + Part->getBitWidth() <= Whole->getBitWidth() &&
         "the part lies within the whole");
  return Builder.GetInsertBlock()->getDataLayout().isLittleEndian()
             ? 8 * Offset
             : Whole->getBitWidth() - Part->getBitWidth() - 8 * Offset;
}

/// The lanes that hold \p Bytes from \p Offset on.
static Value *extractLanes(IRBuilderBase &Builder, Value *Vector,
                           uint64_t Offset, uint64_t Bytes) {
  uint64_t Lane = laneBytes(Vector->getType()), First = Offset / Lane,
           Count = divideCeil(Offset + Bytes, Lane) - First;
  if (Count == 1)
    return Builder.CreateExtractElement(Vector, First);
  return Count == cast<FixedVectorType>(Vector->getType())->getNumElements()
             ? Vector
             : Builder.CreateShuffleVector(
                   Vector, createSequentialMask(First, Count, 0));
}

Value *extractBytes(IRBuilderBase &Builder, Value *Whole, uint64_t Offset,
                    Type *To) {
  if (Whole->getType() == To) {
    assert(Offset == 0 && "the part lies within the whole");
    return Whole;
  }
  IntegerType *Narrow = bitsOf(Builder, To);
  if (auto *Vector = dyn_cast<VectorType>(Whole->getType())) {
    // A lane becomes a floating-point number only if it is wanted as one.
    if (Vector->getElementType() != To->getScalarType() ||
        Offset % laneBytes(Vector) != 0)
      Whole = reinterpret(Builder, Whole, VectorType::getInteger(Vector));
    Whole = extractLanes(Builder, Whole, Offset, Narrow->getBitWidth() / 8);
    Offset %= laneBytes(Vector);
  }
  IntegerType *Wide = bitsOf(Builder, Whole->getType());
  if (Wide == Narrow)
    return reinterpret(Builder, Whole, To);
  Value *Bits = reinterpret(Builder, Whole, Wide);
  if (unsigned Shift = lowestBit(Builder, Wide, Offset, Narrow))
    Bits = Builder.CreateLShr(Bits, Shift);
  return reinterpret(Builder, Builder.CreateTrunc(Bits, Narrow), To);
}

static Value *insertLanes(IRBuilderBase &Builder, Value *Vector,
                          uint64_t Offset, Value *Part) {
  uint64_t Lane = laneBytes(Vector->getType()),
           Bytes = bitsOf(Builder, Part->getType())->getBitWidth() / 8;
  assert(Offset % Lane == 0 && "the part begins with a lane");
  Part = reinterpret(Builder, Part, lanesOf(Vector->getType(), Bytes));
  for (uint64_t Index = 0; Index < Bytes / Lane; ++Index)
    Vector = Builder.CreateInsertElement(
        Vector,
        Bytes == Lane ? Part : Builder.CreateExtractElement(Part, Index),
        Offset / Lane + Index);
  return Vector;
}

Value *insertBytes(IRBuilderBase &Builder, Value *Whole, uint64_t Offset,
                   Value *Part) {
  if (Whole->getType()->isVectorTy())
    return insertLanes(Builder, Whole, Offset, Part);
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
