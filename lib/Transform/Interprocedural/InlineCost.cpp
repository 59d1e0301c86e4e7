#include "InlineCost.h"

#include "Analysis/Semantics/Copying.h"
#include "Analysis/Semantics/StackBudget.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {
namespace {
enum class InlineStrategy { Leaf, NonRecursive, Cost };
} // namespace

static cl::opt<InlineStrategy>
    Chosen("fixopt-inline-strategy", cl::init(InlineStrategy::Cost),
           cl::desc("Which calls to inline"),
           cl::values(clEnumValN(InlineStrategy::Leaf, "leaf",
                                 "of functions that call nothing"),
                      clEnumValN(InlineStrategy::NonRecursive, "non-recursive",
                                 "of functions on no cycle of calls"),
                      clEnumValN(InlineStrategy::Cost, "cost",
                                 "those that a cost model chooses")));
static cl::opt<unsigned> Threshold(
    "fixopt-inline-threshold", cl::init(30),
    cl::desc("The size of a callee that an ordinary call may grow into"));
static cl::opt<unsigned>
    CallerLimit("fixopt-inline-limit", cl::init(20'000),
                cl::desc("The size up to which inlining may grow a function"));

static constexpr unsigned CallSize = 4, OnlyCallSize = 1500, MaxLayers = 6;
static constexpr uint64_t MaxFrameBytes = 1024;

static unsigned sizeOf(const Instruction &I) {
  if (const auto *Call = dyn_cast<CallBase>(&I))
    return isa<IntrinsicInst>(Call) && !isa<MemIntrinsic>(Call)
               ? !cast<IntrinsicInst>(Call)->isAssumeLikeIntrinsic()
               : CallSize + Call->arg_size() / 2;
  if (const auto *Step = dyn_cast<GetElementPtrInst>(&I))
    return !Step->hasAllConstantIndices();
  if (isa<BranchInst, SwitchInst>(I))
    return I.getNumSuccessors() - 1;
  return !isa<PHINode, AllocaInst, CastInst, ReturnInst, UnreachableInst,
              ExtractValueInst, InsertValueInst>(I);
}

InlineAdvisor::Profile InlineAdvisor::profileOf(Function &F) {
  if (auto It = Profiles.find(&F); It != Profiles.end())
    return It->second;
  Profile Result;
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  Temperature Heat(Flow);
  for (auto [Index, Block] : enumerate(Flow.blocks()))
    for (Instruction &I : *Block) {
      Result.Size += sizeOf(I);
      Result.WarmSize += Heat.isCold(Index) ? 0 : sizeOf(I);
      Result.IsLeaf &= !isa<CallBase>(I) || isa<IntrinsicInst>(I);
      Result.HasDynamicFrame |=
          isa<AllocaInst>(I) && !cast<AllocaInst>(I).isStaticAlloca();
    }
  Result.FrameBytes = bytesWhenInlined(F);
  Result.RepeatsByTailCall =
      Graph && Graph->isRecursive(F) && mayLeaveByTailCall(F);
  Result.IsViable = mayCopy(F, CopyInto::Caller);
  return Profiles[&F] = Result;
}

bool InlineAdvisor::isProfitable(CallBase &Call, double Heat) {
  Function &Callee = *Call.getCalledFunction();
  Profile Body = profileOf(Callee);
  // A large frame would stay on the stack for as long as the caller's does.
  if (Body.HasDynamicFrame || (Body.FrameBytes > MaxFrameBytes &&
                               !Call.getFunction()->doesNotRecurse()))
    return false;
  if (Graph &&
      !StackBudget::mayAbsorb(*Graph, *Call.getFunction(), Body.FrameBytes))
    return false;
  if (Body.FrameBytes && profileOf(*Call.getFunction()).RepeatsByTailCall)
    return false;
  if (Body.Size <= sizeOf(Call) + 2 ||
      (Callee.hasLocalLinkage() && Callee.hasOneUse() &&
       Body.Size <= OnlyCallSize && Layers.lookup(&Callee) < MaxLayers))
    return true;
  constexpr double Cold = 0.01, Repeated = 2;
  if (Call.getFunction()->hasOptSize() || Heat < Cold ||
      Call.hasFnAttr(Attribute::Cold))
    return false;
  double Allowed = Threshold * (Heat >= Repeated ? 3 : 1) *
                   (Callee.hasFnAttribute(Attribute::InlineHint) ? 1.5 : 1);
  for (const Value *Given : Call.args())
    if (isa<Function, AllocaInst>(Given->stripInBoundsConstantOffsets()))
      Allowed += Threshold;
    else if (isa<ConstantInt>(Given))
      Allowed += Threshold / 3.0;
  return (Body.Size + Body.WarmSize) / 2.0 <= Allowed;
}

bool InlineAdvisor::shouldInline(CallBase &Call, double Heat) {
  Function &Callee = *Call.getCalledFunction();
  if (!mayInlineAt(Call, AM) || !profileOf(Callee).IsViable)
    return false;
  if (Call.hasFnAttr(Attribute::AlwaysInline))
    return true;
  bool IsWanted = Chosen == InlineStrategy::Leaf ? profileOf(Callee).IsLeaf
                  : Chosen == InlineStrategy::NonRecursive
                      ? !Graph || !Graph->isRecursive(Callee)
                      : isProfitable(Call, Heat);
  if (!IsWanted ||
      profileOf(*Call.getFunction()).Size + profileOf(Callee).Size <=
          CallerLimit ||
      profileOf(Callee).Size <= sizeOf(Call))
    return IsWanted;
  remarkMissed(
      InlinePass::Name, "TooLarge", Call,
      "did not inline into so large a function; raise -fixopt-inline-limit");
  return false;
}

void InlineAdvisor::noteGrowth(CallBase &Call) {
  unsigned Added = profileOf(*Call.getCalledFunction()).Size;
  profileOf(*Call.getFunction());
  Profiles[Call.getFunction()].Size += Added;
  if (unsigned Below = Layers.lookup(Call.getCalledFunction());
      Added > 3 * Threshold)
    Layers[Call.getFunction()] =
        std::max(Layers.lookup(Call.getFunction()), Below + 1);
}

} // namespace fixopt
