#include "ContractedAllocations.h"

#include "Transform/Rewriting.h"
#include "fixopt/Analysis/DataFlow/DeadStores.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/Transforms/Utils/BasicBlockUtils.h"

using namespace llvm;

namespace fixopt {

/// Contraction has limited the depth of the address arithmetic.
static bool isAccessed(const Value &Pointer) {
  return any_of(Pointer.users(), [](const User *U) {
    return isa<LoadInst, StoreInst>(U) ||
           (isa<GetElementPtrInst>(U) && isAccessed(*U));
  });
}

/// Tests whether \p Call asks for more bytes than any object can have: 2^47,
/// which is all of a process's addresses, or half of a smaller address space.
static Value *isTooLarge(CallInst &Call) {
  const LibraryFunction *Model = findLibraryFunction(Call);
  assert(Model && "only the library's allocations are contracted");
  unsigned Bits = Call.getDataLayout().getIndexTypeSizeInBits(Call.getType());
  IRBuilder<> Builder(&Call);
  Value *Bytes = nullptr;
  for (unsigned Index = 0; Index < Call.arg_size(); ++Index) {
    if (Model->roleOf(Call, Index) != Role::Size)
      continue;
    Value *Size = Call.getArgOperand(Index);
    // The product of calloc's two sizes must not wrap.
    Type *Wide = Builder.getIntNTy(2 * Bits);
    Bytes = Bytes ? Builder.CreateMul(Builder.CreateZExt(Bytes, Wide),
                                      Builder.CreateZExt(Size, Wide))
                  : Size;
  }
  assert(Bytes && "a removable allocation has a size");
  return Builder.CreateICmpUGE(
      Bytes, ConstantInt::get(Bytes->getType(),
                              uint64_t(1) << std::min(Bits - 1, 47U)));
}

/// Makes what the program sees of a failure depend on the size alone.
static void keepOnlyFailure(Instruction &Allocation) {
  auto *Call = dyn_cast<CallInst>(&Allocation);
  Value *Fails = ConstantInt::getFalse(Allocation.getContext());
  if (Call && !Call->hasRetAttr(Attribute::NonNull)) {
    Fails = isTooLarge(*Call);
  } else if (Value *Throws = Call ? isTooLarge(*Call) : Fails;
             Throws != Fails) {
    // Operator new has to throw for itself. Without `builtin`, no pass may
    // remove the call.
    auto *Doomed = cast<CallInst>(Call->clone());
    Doomed->removeFnAttr(Attribute::Builtin);
    Doomed->insertBefore(
        SplitBlockAndInsertIfThen(Throws, Call, /*Unreachable=*/false)
            ->getIterator());
  }
  for (User *U : make_early_inc_range(Allocation.users()))
    if (auto *Test = dyn_cast<ICmpInst>(U); Test && Test->isEquality()) {
      Test->replaceAllUsesWith(Test->getPredicate() == CmpInst::ICMP_EQ
                                   ? Fails
                                   : IRBuilder<>(Test).CreateNot(Fails));
      Test->eraseFromParent();
    }
}

void removeAllocations(Function &F, ArrayRef<Instruction *> Allocations) {
  for (Instruction *Allocation : Allocations)
    if (!isAccessed(*Allocation))
      keepOnlyFailure(*Allocation);
  eraseInstructions(findUnreadObjects(F));
}

} // namespace fixopt
