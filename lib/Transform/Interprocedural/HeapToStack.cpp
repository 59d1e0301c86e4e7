// fixopt-heap-to-stack: puts small heap objects that die with their function on
// its stack.
#include "HeapToStack.h"

#include "Analysis/Semantics/StackBudget.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/Transforms/Utils/Local.h"

using namespace llvm;

namespace fixopt {

static void eraseCall(CallBase &Call) {
  (isa<InvokeInst>(Call) ? changeToCall(cast<InvokeInst>(&Call)) : &Call)
      ->eraseFromParent();
}

static void moveToStack(const StackPlan::Move &Move) {
  remarkApplied(HeapToStackPass::Name, "Moved", *Move.Call,
                "moved an allocation of up to " + Twine(Move.MaxBytes) +
                    " bytes to the stack");
  IRBuilder<> Builder(&Move.Call->getFunction()->getEntryBlock().front());
  AllocaInst *Slot =
      Builder.CreateAlloca(ArrayType::get(Builder.getInt8Ty(), Move.MaxBytes));
  Slot->setAlignment(Move.Alignment);
  Slot->takeName(Move.Call);
  Slot->setMetadata(StackBudget::SlotMark, MDNode::get(Slot->getContext(), {}));
  if (Move.PinsFunction) {
    Slot->getFunction()->removeFnAttr(Attribute::InlineHint);
    Slot->getFunction()->addFnAttr(Attribute::NoInline);
  }
  Builder.SetInsertPoint(Move.Call);
  // Iterations now share one slot, so TBAA must not reorder their accesses.
  if (Move.Repeats) {
    Builder.CreateLifetimeStart(Slot);
    // Without an end, inlined copies of the function could not share the space.
    for (BasicBlock &Block : *Slot->getFunction())
      if (isa<ReturnInst, ResumeInst>(Block.back()))
        IRBuilder<>(&Block.back()).CreateLifetimeEnd(Slot);
  }
  if (Move.IsZeroed) {
    // A short fixed length is cheaper to clear than a variable one.
    constexpr uint64_t AlwaysWhole = 128;
    Value *Bytes =
        Builder.getInt64(Move.MaxBytes <= AlwaysWhole ? Move.MaxBytes : 1);
    for (Value *Factor :
         Move.MaxBytes <= AlwaysWhole ? ArrayRef<Value *>() : Move.SizeFactors)
      Bytes = Builder.CreateMul(Builder.CreateZExt(Factor, Bytes->getType()),
                                Bytes);
    Builder.CreateMemSet(Slot, Builder.getInt8(0), Bytes, Move.Alignment);
  }
  Move.Call->replaceAllUsesWith(Slot);
}

void applyStackPlan(const StackPlan &Plan, ChangedFunctions &Changed) {
  ChangedFunctions Owners;
  for (const StackPlan::Move &Move : Plan.Moves) {
    Owners.insert(Move.Call->getFunction());
    moveToStack(Move);
  }
  // Removing an invoke may fold a phi of its handler, which may be some size.
  for (const StackPlan::Move &Move : Plan.Moves)
    eraseCall(*Move.Call);
  // A call marked 'tail' promises not to touch its caller's frame.
  for (Function *F : Owners)
    for (Instruction &I : instructions(*F))
      if (auto *Call = dyn_cast<CallInst>(&I); Call && Call->isTailCall())
        Call->setTailCall(false);
  Changed.insert_range(Owners);
  for (CallBase *Free : Plan.Frees) {
    Changed.insert(Free->getFunction());
    eraseCall(*Free);
  }
}

void moveHeapToStack(const CallGraph &Graph, const PointsTo &Facts,
                     const ProgramIntervals &Ranges, ChangedFunctions &Changed,
                     bool IsLinkedLater) {
  applyStackPlan(planHeapToStack(Graph, Facts, Ranges,
                                 IsLinkedLater ? LaterInlining::AcrossModules
                                               : LaterInlining::NotExpected),
                 Changed);
}

bool HeapToStackPass::transform(Module &M, ModuleAnalysisManager &) {
  std::unique_ptr<PointsTo> Facts = PointsTo::compute(M, chosenPointsTo());
  CallGraph Graph(M, Facts.get());
  ChangedFunctions Changed;
  moveHeapToStack(Graph, *Facts, ProgramIntervals(Graph, *Facts), Changed);
  return !Changed.empty();
}

} // namespace fixopt
