// fixopt-private-copies. An exported function may get any pointer, and so its
// body has no facts. A copy for the module's own calls has them.
#include "Cloning.h"

#include "NewCalls.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Interprocedural.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

static constexpr unsigned MaxCopiedSize = 250;
static constexpr StringRef Suffix = ".private";

/// Whether a pointer may lead to an object that outsiders have never seen.
static bool mayBePrivate(const Value *Pointer) {
  const Value *Object = getUnderlyingObject(Pointer);
  for (unsigned Steps = 3; isa<LoadInst>(Object) && Steps--;)
    Object = getUnderlyingObject(cast<LoadInst>(Object)->getPointerOperand());
  if (const auto *Call = dyn_cast<CallBase>(Object)) {
    const LibraryFunction *Model = findLibraryFunction(*Call);
    return Model ? Model->allocates()
                 : Call->getCalledFunction() &&
                       !Call->getCalledFunction()->isDeclaration();
  }
  if (const auto *Parameter = dyn_cast<Argument>(Object))
    return hasOnlyKnownCallers(*Parameter->getParent());
  const auto *G = dyn_cast<GlobalVariable>(Object);
  return isa<AllocaInst>(Object) ||
         (G && G->hasLocalLinkage() && !G->isConstant());
}

static bool exchangesPrivateObjects(const CallBase &Call) {
  return Call.getType()->isPointerTy() ||
         any_of(Call.args(), [](const Value *Given) {
           return Given->getType()->isPointerTy() && mayBePrivate(Given);
         });
}

/// A call of unknown code would let the objects out anyway.
static bool keepsPointersInside(const Function &F) {
  return none_of(instructions(F), [](const Instruction &I) {
    const auto *Call = dyn_cast<CallBase>(&I);
    const Function *Callee = Call ? Call->getCalledFunction() : nullptr;
    return Callee && Callee->isDeclaration() && !Callee->isIntrinsic() &&
           !findLibraryFunction(*Call) && !Call->doesNotReturn() &&
           any_of(Call->args(), [](const Value *Given) {
             return Given->getType()->isPointerTy() && !isa<Constant>(Given);
           });
  });
}

template <class Test> static bool hasCall(const Function &F, Test Accept) {
  return any_of(instructions(F), [&](const Instruction &I) {
    return isa<CallBase>(I) && Accept(cast<CallBase>(I));
  });
}

static bool frees(const Function &F, unsigned Depth = 2) {
  return hasCall(F, [&](const CallBase &Call) {
    const Function *Callee = Call.getCalledFunction();
    return freedPointer(Call) ||
           (Depth && Callee && Callee->size() < MaxCopiedSize / 8 &&
            frees(*Callee, Depth - 1));
  });
}

/// Facts pay in a loop, in what was kept out of line on purpose, and in a
/// destructor of objects that might live on the caller's stack.
static bool mayGain(Function &F, ArrayRef<CallBase *> Calls) {
  if (F.hasFnAttribute(Attribute::NoInline) ||
      !ControlFlow(F).loops().headers().empty())
    return true;
  return frees(F) && all_of(Calls, [](const CallBase *Call) {
           const Function &Caller = *Call->getFunction();
           return Caller.getName().ends_with(Suffix) ||
                  (Caller.size() < MaxCopiedSize &&
                   hasCall(Caller, isRemovableAllocation));
         });
}

bool PrivateCopiesPass::transform(Module &M, ModuleAnalysisManager &AM) {
  Cloner Copies(M);
  AllocationWrappers Wrappers;
  bool Changed = false;
  CallGraph Graph(M);
  std::optional<NewCalls> Made;
  auto Policy = [&]() -> NewCalls & {
    return Made ? *Made : Made.emplace(Graph);
  };
  for (Function *F : Graph.topDown()) {
    if (F->hasLocalLinkage() || F->use_empty() ||
        F->getInstructionCount() > MaxCopiedSize)
      continue;
    SmallVector<CallBase *> Calls;
    for (Use &U : F->uses())
      if (auto *Call = dyn_cast<CallBase>(U.getUser());
          Call && Call->isCallee(&U) && Call->getFunction() != F &&
          Cloner::canRedirect(*Call) && exchangesPrivateObjects(*Call) &&
          !Wrappers.allocates(*Call))
        Calls.push_back(Call);
    if (Calls.empty() || !mayGain(*F, Calls) || !keepsPointersInside(*F) ||
        !Policy().mayLoseCalls(*F) || !shouldRewrite(Name, *Calls.front()))
      continue;
    Function *Copy = Copies.clone(
        *F, Suffix, F->isDiscardableIfUnused() && F->hasNUses(Calls.size()));
    if (!Copy)
      continue;
    remarkApplied(Name, "Private", *Calls.front(),
                  "made a private copy of '" + demangle(F->getName()) + "'");
    for (Instruction &I : instructions(*Copy))
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && Call->getCalledFunction() == F)
        Calls.push_back(Call);
    for (CallBase *Call : Calls) {
      // The inliner has turned this call down already, so this costs nothing.
      if (Call->getFunction() != Copy && !Policy().mayInlineClone(*Call))
        Call->setIsNoInline();
      Policy().redirect(*Call, *Copy);
    }
    Changed = true;
  }
  // An original that is left unused must not count as a caller from outside.
  if (Changed)
    removeDeadFunctions(M, functionAnalyses(M, AM));
  return Changed;
}

} // namespace fixopt
