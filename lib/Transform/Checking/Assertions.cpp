#include "Assertions.h"

#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

Instruction *positionAfter(Value &V) {
  if (auto *Parameter = dyn_cast<Argument>(&V))
    return &*Parameter->getParent()->getEntryBlock().getFirstInsertionPt();
  auto &I = cast<Instruction>(V);
  auto *Call = dyn_cast<CallInst>(&I);
  if ((Call && Call->isMustTailCall()) ||
      (I.isTerminator() && !I.getSuccessor(0)->getSinglePredecessor()))
    return nullptr;
  std::optional<BasicBlock::iterator> Position = I.getInsertionPointAfterDef();
  return Position ? &**Position : nullptr;
}

/// void (i1 holds, ptr text, i32 length): writes the text and aborts.
static Function *assertionFunction(Module &M) {
  constexpr StringRef Name = "fixopt.assert";
  if (Function *Existing = M.getFunction(Name))
    return Existing;
  IRBuilder<> Builder(M.getContext());
  Type *Size = M.getDataLayout().getIntPtrType(M.getContext());
  auto *F = Function::Create(
      FunctionType::get(
          Builder.getVoidTy(),
          {Builder.getInt1Ty(), Builder.getPtrTy(), Builder.getInt32Ty()},
          false),
      GlobalValue::InternalLinkage, Name, M);
  F->setDoesNotThrow();
  auto *Entry = BasicBlock::Create(M.getContext(), "", F),
       *Fail = BasicBlock::Create(M.getContext(), "", F),
       *Done = BasicBlock::Create(M.getContext(), "", F);
  Builder.SetInsertPoint(Entry);
  Builder.CreateCondBr(F->getArg(0), Done, Fail);
  Builder.SetInsertPoint(Fail);
  Builder.CreateCall(M.getOrInsertFunction("write", Size, Builder.getInt32Ty(),
                                           Builder.getPtrTy(), Size),
                     {Builder.getInt32(2), F->getArg(1),
                      Builder.CreateZExtOrTrunc(F->getArg(2), Size)});
  Builder.CreateCall(M.getOrInsertFunction("abort", Builder.getVoidTy()));
  Builder.CreateUnreachable();
  Builder.SetInsertPoint(Done);
  Builder.CreateRetVoid();
  return F;
}

void insertAssertion(IRBuilderBase &Builder, Value *Holds, const Twine &Claim) {
  Function &F = *Builder.GetInsertBlock()->getParent();
  DebugLoc Place = Builder.getCurrentDebugLocation();
  std::string Text =
      ("fixopt: false claim in '" + F.getName() + "'" +
       (Place ? " at line " + std::to_string(Place.getLine()) : "") + ": " +
       Claim + "\n")
          .str();
  Builder.CreateCall(
      assertionFunction(*F.getParent()),
      {Holds, Builder.CreateGlobalString(Text), Builder.getInt32(Text.size())});
}

} // namespace fixopt
