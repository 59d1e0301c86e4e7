#include "Screening.h"

#include "Analysis/Semantics/Copying.h"
#include "fixopt/Analysis/DataFlow/ExpressionTable.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// A number or a pointer, or a vector of a fixed number of them.
static bool isElementType(const Type *Kind) {
  const Type *Lane = isa<FixedVectorType>(Kind) ? Kind->getScalarType() : Kind;
  return Lane->isIntOrPtrTy() || Lane->isFloatingPointTy();
}

/// Any value may end up in a scalar, which needs a size that is known. Structs
/// are the results of calls such as llvm.sadd.with.overflow.
static bool isValueType(const Type *Kind) {
  return isElementType(Kind) ||
         (Kind->isStructTy() && all_of(Kind->subtypes(), isElementType));
}

bool isOnlyHint(const Instruction &I) {
  return isa<AssumeInst, NoAliasScopeDeclInst>(I);
}

static std::optional<std::string> whyWithoutModel(const Instruction &I) {
  if (isa<BranchInst>(I) || isOnlyHint(I))
    return std::nullopt;
  if (I.isTerminator())
    return "it has a switch, or a call that may throw";
  if (!I.getType()->isVoidTy() && !isValueType(I.getType()))
    return "it has a value of a type that has no model";
  if (isa<LoadInst, StoreInst>(I)) {
    if (I.isVolatile() || I.isAtomic() || !isElementType(getLoadStoreType(&I)))
      return "it has a volatile, atomic or aggregate access";
    // Addresses in different spaces cannot be tested for overlap.
    if (getLoadStoreAddressSpace(&I))
      return "it has an access in another address space";
    return std::nullopt;
  }
  // Each copy of a freeze could choose another value.
  if (isa<PHINode>(I) ||
      (isPureExpression(I) && !I.mayHaveSideEffects() &&
       mayCopy(I, CopyInto::SameFunction) && !isa<FreezeInst>(I)))
    return std::nullopt;
  const auto *Call = dyn_cast<CallBase>(&I);
  if (Call && Call->getCalledFunction())
    return "it calls '" + demangle(Call->getCalledFunction()->getName()) + "'";
  return "it has a " + std::string(I.getOpcodeName()) + " instruction";
}

std::optional<Refusal> screenBlocks(ArrayRef<BasicBlock *> Blocks) {
  // Each store is a statement, and each value at least one expression.
  unsigned Stores = 0, Values = 0;
  for (const BasicBlock *Block : Blocks) {
    if (Block->hasAddressTaken())
      return Refusal{&Block->back(),
                     "the address of one of its labels is taken"};
    for (const Instruction &I : *Block) {
      if (std::optional<std::string> Why = whyWithoutModel(I))
        return Refusal{&I, std::move(*Why)};
      Stores += isa<StoreInst>(I);
      Values += !I.getType()->isVoidTy() && !isa<PHINode>(I);
      if (Stores > MaxStatements || Values > MaxExpressions)
        return Refusal{&Blocks.front()->back(), "it is too large"};
    }
  }
  return std::nullopt;
}

} // namespace fixopt
