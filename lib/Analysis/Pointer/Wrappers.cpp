#include "fixopt/Analysis/Pointer/Wrappers.h"

#include "Analysis/Semantics/Definitions.h"
#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/PatternMatch.h"

using namespace llvm;
using namespace llvm::PatternMatch;

namespace fixopt {

bool AllocationWrappers::allocates(const CallBase &Call, unsigned Depth) {
  if (const LibraryFunction *Model = findLibraryFunction(Call))
    return Model->allocates() && !Model->argument(Call, Role::Resized);
  const Function *Callee = Call.getCalledFunction();
  if (!Callee || Depth == 0)
    return false;
  // A function counts as no wrapper while it is being looked at.
  auto [It, IsNew] = Known.try_emplace(Callee, false);
  if (!IsNew)
    return It->second;
  bool Verdict = isWrapper(*Callee, Depth - 1);
  return Known[Callee] = Verdict;
}

bool AllocationWrappers::isWrapper(const Function &F, unsigned Depth) {
  constexpr unsigned MaxBlocks = 24;
  if (!hasBody(F, Trust::SameSource) || !F.getReturnType()->isPointerTy() ||
      F.size() > MaxBlocks)
    return false;
  // What is returned, back to the allocations; variables in slots included.
  SmallSetVector<const Value *, 8> Carriers;
  for (const BasicBlock &Block : F)
    if (isa<ReturnInst>(Block.getTerminator()))
      Carriers.insert(Block.getTerminator()->getOperand(0));
  SmallPtrSet<const Value *, 4> Variables;
  bool Allocates = false;
  for (unsigned Next = 0; Next < Carriers.size(); ++Next) {
    const Value *V = Carriers[Next];
    const auto *Slot =
        isa<LoadInst>(V)
            ? dyn_cast<AllocaInst>(cast<LoadInst>(V)->getPointerOperand())
            : nullptr;
    if (Slot && isVariableSlot(*Slot)) {
      Variables.insert(Slot);
      for (const User *U : Slot->users())
        if (!isa<LifetimeIntrinsic>(U))
          Carriers.insert(isa<StoreInst>(U) ? U->getOperand(0) : U);
    } else if (isa<PHINode>(V)) {
      Carriers.insert_range(cast<PHINode>(V)->incoming_values());
    } else if (const auto *Call = dyn_cast<CallBase>(V);
               Call &&
               (findLibraryFunction(*Call) ? isRemovableAllocation(*Call)
                                           : allocates(*Call, Depth))) {
      Allocates = true;
    } else if (!isa<ConstantPointerNull>(V)) {
      return false;
    }
  }
  auto IsHarmless = [&](const User *U) {
    if (const auto *Store = dyn_cast<StoreInst>(U))
      return Variables.contains(Store->getPointerOperand());
    // Other bytes than these could add up to an address.
    if (const auto *Fill = dyn_cast<MemSetInst>(U))
      return !Fill->isVolatile() &&
             match(Fill->getValue(), m_CombineOr(m_Zero(), m_AllOnes()));
    return isa<ReturnInst, ICmpInst>(U) ||
           (isa<PHINode>(U) && Carriers.contains(U));
  };
  return Allocates && all_of(Carriers, [&](const Value *V) {
           return isa<Constant>(V) || all_of(V->users(), IsHarmless);
         });
}

const CallBase *AllocationWrappers::equivalentAllocation(const CallBase &Call) {
  if (findLibraryFunction(Call))
    return isRemovableAllocation(Call) ? &Call : nullptr;
  if (!allocates(Call) || Call.getCalledFunction()->hasOptNone())
    return nullptr;
  // Follow the one path on which the allocation has succeeded.
  const CallBase *Inner = nullptr;
  const BasicBlock *Block = &Call.getCalledFunction()->getEntryBlock();
  for (unsigned Steps = 8; Steps--;) {
    for (const Instruction &I : *Block)
      if (const auto *First = dyn_cast<CallInst>(&I);
          First && !Inner && isRemovableAllocation(*First))
        Inner = First;
      else if (I.mayHaveSideEffects())
        return nullptr;
    const auto *Branch = dyn_cast<BranchInst>(Block->getTerminator());
    if (!Branch)
      return Inner && isa<ReturnInst>(Block->back()) &&
                     Block->back().getOperand(0) == Inner &&
                     all_of(Inner->args(), IsaPred<Constant, Argument>)
                 ? Inner
                 : nullptr;
    CmpPredicate Predicate = CmpInst::ICMP_NE;
    if (Branch->isConditional() &&
        !(Inner &&
          match(Branch->getCondition(),
                m_ICmp(Predicate, m_Specific(Inner), m_Zero())) &&
          ICmpInst::isEquality(Predicate)))
      return nullptr;
    Block = Branch->getSuccessor(Predicate == CmpInst::ICMP_EQ);
  }
  return nullptr;
}

} // namespace fixopt
