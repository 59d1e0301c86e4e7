#include "fixopt/Analysis/DataFlow/ExpressionTable.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t MaxCandidates = 64;

static bool isPureCall(const CallInst &Call) {
  // The copy for a byval parameter is the caller's, so the callee's attributes
  // need not tell of it. A convergent call depends on the threads that reach
  // it.
  return Call.doesNotAccessMemory() &&
         none_of(seq(Call.arg_size()),
                 [&](unsigned Index) {
                   return Call.isPassPointeeByValueArgument(Index);
                 }) &&
         !Call.isConvergent() && !Call.isMustTailCall() &&
         !Call.hasOperandBundles() && !Call.cannotMerge() &&
         !Call.isInlineAsm() && !mayReturnTwice(Call) &&
         !Call.getType()->isVoidTy() && !Call.getType()->isTokenTy();
}

bool isPureExpression(const Instruction &I) {
  if (const auto *Call = dyn_cast<CallInst>(&I))
    return isPureCall(*Call);
  // The bits of a non-integral pointer may change, as when a collector moves
  // it.
  if (isa<PtrToIntInst, PtrToAddrInst, IntToPtrInst>(I)) {
    Type *Pointer =
        isa<IntToPtrInst>(I) ? I.getType() : I.getOperand(0)->getType();
    return !I.getDataLayout().isNonIntegralPointerType(
        Pointer->getScalarType());
  }
  return isa<BinaryOperator, UnaryOperator, CmpInst, CastInst,
             GetElementPtrInst, SelectInst, ExtractValueInst, InsertValueInst,
             ExtractElementInst, InsertElementInst, ShuffleVectorInst,
             FreezeInst>(I);
}

static bool maySwapOperands(const Instruction &I) {
  return I.isCommutative() || isa<CmpInst>(I);
}

static uint64_t hashOf(const Instruction &Model, ArrayRef<Value *> Operands) {
  uint64_t Hash =
      Model.getOpcode() + reinterpret_cast<uintptr_t>(Model.getType());
  auto Mix = [&](const Value *V) {
    Hash = (Hash ^ reinterpret_cast<uintptr_t>(V)) * 0x9E3779B97F4A7C15;
    Hash ^= Hash >> 32;
  };
  if (maySwapOperands(Model)) {
    Mix(std::min(Operands[0], Operands[1]));
    Mix(std::max(Operands[0], Operands[1]));
    Operands = Operands.drop_front(2);
  }
  for_each(Operands, Mix);
  // The highest keys are DenseMap's own.
  return Hash >> 1;
}

static uint64_t hashOf(Instruction &I) {
  return hashOf(I, SmallVector<Value *, 4>(I.operands()));
}

static bool computes(const Instruction &I, const Instruction &Model,
                     ArrayRef<Value *> Operands) {
  if (I.getOpcode() != Model.getOpcode() ||
      I.getNumOperands() != Operands.size())
    return false;
  if (equal(I.operands(), Operands) && I.isSameOperationAs(&Model))
    return true;
  if (!maySwapOperands(Model) || I.getOperand(0) != Operands[1] ||
      I.getOperand(1) != Operands[0] ||
      !equal(drop_begin(I.operands(), 2), Operands.drop_front(2)))
    return false;
  if (const auto *Compare = dyn_cast<CmpInst>(&I))
    return Compare->getSwappedPredicate() ==
           cast<CmpInst>(Model).getPredicate();
  // An attribute such as range stays with its position.
  const auto *Call = dyn_cast<CallInst>(&I);
  return I.isSameOperationAs(&Model) &&
         (!Call || Call->getParamAttributes(0) == Call->getParamAttributes(1));
}

void ExpressionTable::insert(Instruction &I) {
  Buckets[hashOf(I)].push_back(&I);
}

Instruction *
ExpressionTable::find(const Instruction &Model, ArrayRef<Value *> Operands,
                      function_ref<bool(Instruction &)> Accept) const {
  auto Bucket = Buckets.find(hashOf(Model, Operands));
  if (Bucket == Buckets.end())
    return nullptr;
  for (Instruction *I :
       reverse(ArrayRef(Bucket->second).take_back(MaxCandidates)))
    if (computes(*I, Model, Operands) && Accept(*I))
      return I;
  return nullptr;
}

} // namespace fixopt
