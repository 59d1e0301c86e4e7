#include "Attributes.h"

#include "Analysis/Semantics/Behaviour.h"
#include "Analysis/Semantics/Definitions.h"
#include "llvm/Analysis/CaptureTracking.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static MemoryEffects effectsThrough(const Value *Pointer, ModRefInfo How) {
  const Value *Object = getUnderlyingObject(Pointer);
  if (isa<AllocaInst>(Object))
    return MemoryEffects::none();
  if (isa<Argument>(Object))
    return MemoryEffects::argMemOnly(How);
  return MemoryEffects(How).getWithoutLoc(IRMemLocation::InaccessibleMem);
}

static MemoryEffects effectsOf(const Instruction &I) {
  if (!I.mayReadOrWriteMemory())
    return MemoryEffects::none();
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call)
    return isPlainAccess(I) ? effectsThrough(getLoadStorePointerOperand(&I),
                                             isa<LoadInst>(I) ? ModRefInfo::Ref
                                                              : ModRefInfo::Mod)
                            : MemoryEffects::unknown();
  if (Call->isVolatile() || Call->hasByValArgument())
    return MemoryEffects::unknown();
  MemoryEffects Declared = Call->getMemoryEffects(),
                Result = Declared.getWithoutLoc(IRMemLocation::ArgMem);
  // What is other memory to the callee may be an argument's here.
  Result |= MemoryEffects::argMemOnly(Declared.getModRef(IRMemLocation::Other));
  for (const Value *Given : Call->args())
    if (Given->getType()->isPtrOrPtrVectorTy())
      Result |=
          effectsThrough(Given, Declared.getModRef(IRMemLocation::ArgMem));
  return Result;
}

/// nocallback says nothing about a function of this module.
static bool mayCallBack(const CallBase &Call) {
  const Function *Callee = Call.getCalledFunction();
  return !Call.hasFnAttr(Attribute::NoRecurse) &&
         !(Callee && Callee->isDeclaration() &&
           Call.hasFnAttr(Attribute::NoCallback));
}

bool inferAttributes(const ControlFlow &Flow) {
  Function &F = Flow.function();
  // Another copy of it may be the one that runs, and do more than ours has
  // left.
  if (!hasBody(F, Trust::Exact))
    return false;
  AttributeList Before = F.getAttributes();
  MemoryEffects Effects = MemoryEffects::none();
  bool MayThrow = false, MayHang = false, MayRecurse = false,
       MustProgress = F.mustProgress();
  for (auto [Index, Block] : enumerate(Flow.blocks())) {
    MayHang |= Flow.isLoopSeparator(Index);
    for (const Instruction &I : *Block) {
      Effects |= effectsOf(I);
      MayThrow |= I.mayThrow(/*IncludePhaseOneUnwind=*/true);
      MayHang |= !I.willReturn();
      if (const auto *Call = dyn_cast<CallBase>(&I)) {
        MayRecurse |= mayCallBack(*Call);
        MustProgress &=
            I.willReturn() || Call->hasFnAttr(Attribute::MustProgress);
      }
    }
  }
  if (Effects != MemoryEffects::unknown() &&
      !F.getAttributes().hasAttrSomewhere(Attribute::Writable) &&
      !F.getAttributes().hasAttrSomewhere(Attribute::InAlloca))
    F.setMemoryEffects(F.getMemoryEffects() & Effects);
  if (!MayThrow)
    F.setDoesNotThrow();
  if (!MayHang || (MustProgress && F.onlyReadsMemory()))
    F.setWillReturn();
  if (!MayRecurse)
    F.setDoesNotRecurse();
  for (Argument &Parameter : F.args())
    if (Parameter.getType()->isPointerTy() &&
        !PointerMayBeCaptured(&Parameter, /*ReturnCaptures=*/true))
      Parameter.addAttr(
          Attribute::getWithCaptureInfo(F.getContext(), CaptureInfo::none()));
  return F.getAttributes() != Before;
}

} // namespace fixopt
