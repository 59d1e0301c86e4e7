#include "StackBudget.h"

#include "Definitions.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/CFG.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    FrameBudget("fixopt-frame-budget", cl::init(4096),
                cl::desc("Bytes that heap-to-stack may add to one frame"));
static cl::opt<unsigned> TransientBudget(
    "fixopt-expansion-bytes", cl::init(8192),
    cl::desc("Bytes of stack that a loop nest may use while it runs"));

/// A chain of calls may hold as much as so many full frames.
static constexpr uint64_t FramesInChain = 2;
/// For a frame that unknown code may repeat: one unit of stack alignment, which
/// is what saving the heap pointer across that call can cost as well.
static constexpr uint64_t ReenteredBytes = 16;
/// For inlining into a frame that may repeat. Spills change a frame by as much
/// whenever anything is inlined.
static constexpr uint64_t AbsorbedBytes = 128;

/// More than any budget, but far from overflowing a sum.
static constexpr uint64_t Unlimited = 1ULL << 32;

uint64_t StackBudget::transientBytes() { return TransientBudget; }
uint64_t StackBudget::frameBytes() { return FrameBudget; }

static uint64_t bytesOf(const AllocaInst &Slot) {
  return alignTo(
      Slot.getAllocationSize(Slot.getDataLayout())->getKnownMinValue(),
      Slot.getAlign());
}

static uint64_t addedBytes(const Function &F) {
  uint64_t Bytes = 0;
  for (const Instruction &I : F.getEntryBlock())
    if (const auto *Slot = dyn_cast<AllocaInst>(&I);
        Slot && Slot->isStaticAlloca() &&
        Slot->hasMetadata(StackBudget::SlotMark))
      Bytes += bytesOf(*Slot);
  return Bytes;
}

uint64_t bytesWhenInlined(const Function &F) {
  const DataLayout &Layout = F.getDataLayout();
  uint64_t Slots = 0, Arguments = 0;
  for (const Instruction &I : instructions(F))
    if (const auto *Slot = dyn_cast<AllocaInst>(&I)) {
      Slots += Slot->isStaticAlloca() ? bytesOf(*Slot) : Unlimited;
    } else if (const auto *Call = dyn_cast<CallBase>(&I)) {
      uint64_t Copied = 0;
      for (unsigned Position = 0; Position < Call->arg_size(); ++Position)
        if (Type *Passed = Call->getParamByValType(Position))
          Copied += Layout.getTypeAllocSize(Passed).getKnownMinValue();
      Arguments = std::max(Arguments, Copied);
    }
  return std::min(Slots + Arguments, Unlimited);
}

bool mayLeaveByTailCall(const Function &F) {
  // Search backwards from the returns, over code that has no effect.
  SmallSetVector<const BasicBlock *, 8> Reached;
  for (const BasicBlock &Block : F)
    if (isa<ReturnInst>(Block.back()))
      Reached.insert(&Block);
  for (unsigned Next = 0; Next < Reached.size(); ++Next) {
    auto Backwards = reverse(*Reached[Next]);
    auto Last = find_if(Backwards, [](const Instruction &I) {
      return (isa<CallBase>(I) && !isa<IntrinsicInst>(I)) ||
             (I.mayHaveSideEffects() && !I.isLifetimeStartOrEnd());
    });
    if (Last == Backwards.end()) {
      for (const BasicBlock *Before : predecessors(Reached[Next]))
        if (Before->getSingleSuccessor())
          Reached.insert(Before);
    } else if (const auto *Call = dyn_cast<CallInst>(&*Last);
               Call && !isa<IntrinsicInst>(Call) &&
               !findLibraryFunction(*Call)) {
      return true;
    }
  }
  return false;
}

StackBudget::StackBudget(const CallGraph &Graph, bool IsLinkedLater)
    : Graph(Graph), Callers(Graph.calls().reversed()),
      Repeats(Graph.functions().size()), Own(Repeats.size()),
      Above(Repeats.size()), Below(Repeats.size()) {
  ArrayRef<Function *> Functions = Graph.functions();
  if (Functions.empty())
    return;
  auto MayBeInlined = [&](unsigned Index) {
    return !Functions[Index]->hasFnAttribute(Attribute::NoInline) &&
           !isProgramEntry(*Functions[Index]);
  };
  BitVector Exported(Functions.size()), Jumps(Functions.size());
  std::vector<Digraph::Edge> Inlinings;
  for (auto [Index, F] : enumerate(Functions)) {
    Repeats[Index] = Graph.isRecursive(*F) || Graph.mayBeReentered(*F);
    Jumps[Index] = Repeats[Index] && mayLeaveByTailCall(*F);
    if (F->hasAddressTaken())
      TakenByType[F->getFunctionType()].push_back(Index);
    Exported[Index] =
        IsLinkedLater && MayBeInlined(Index) && !hasOnlyKnownCallers(*F);
    for (unsigned Callee : Graph.calls().successors(Index))
      if (MayBeInlined(Callee))
        Inlinings.emplace_back(Index, Callee);
  }
  Hosts = Digraph(Functions.size(), Inlinings);
  MayJoinRepeated =
      solveSpread(Hosts, Repeats, *Functions.front(), "repeated frames");
  MayJoinJumping =
      solveSpread(Hosts, Jumps, *Functions.front(), "frames with tail calls");
  MayLeaveModule =
      solveSpread(Hosts, Exported, *Functions.front(), "exported frames");
  for (auto [Index, F] : enumerate(Functions))
    if (uint64_t Bytes = addedBytes(*F))
      add(Index, Bytes);
}

ArrayRef<unsigned> StackBudget::possibleTargetsOf(const CallBase &Call) const {
  auto It = TakenByType.find(Call.getFunctionType());
  return It == TakenByType.end() ? ArrayRef<unsigned>() : It->second;
}

/// The functions that one may come to inline.
SmallVector<unsigned> StackBudget::mayInline(unsigned Index) const {
  SmallVector<unsigned> Callees(Hosts.successors(Index));
  if (!Graph.callsUnknown(Index))
    return Callees;
  SmallPtrSet<const FunctionType *, 4> Seen;
  for (const Instruction &I : instructions(*Graph.functions()[Index]))
    if (const auto *Call = dyn_cast<CallBase>(&I);
        Call && Call->isIndirectCall() &&
        Seen.insert(Call->getFunctionType()).second)
      copy_if(possibleTargetsOf(*Call), std::back_inserter(Callees),
              [&](unsigned Target) {
                return !Graph.functions()[Target]->hasFnAttribute(
                    Attribute::NoInline);
              });
  return Callees;
}

/// The slots of callees that are inlined side by side can share their space.
uint64_t StackBudget::withInlinedCallees(unsigned Start) const {
  constexpr size_t MaxCallees = 256;
  // Those that are being looked at count as empty, which ends each cycle.
  SmallVector<std::pair<unsigned, bool>> Work{{Start, false}};
  while (!Work.empty()) {
    auto [Index, HasCallees] = Work.pop_back_val();
    if (!HasCallees && !Inlined.try_emplace(Index, 0).second)
      continue;
    SmallVector<unsigned> Callees = mayInline(Index);
    if (Callees.size() > MaxCallees) {
      Inlined[Index] = Unlimited;
    } else if (HasCallees) {
      uint64_t Most = 0;
      for (unsigned Callee : Callees)
        Most = std::max(Most, Inlined.lookup(Callee));
      Inlined[Index] = Most + bytesWhenInlined(*Graph.functions()[Index]);
    } else {
      Work.emplace_back(Index, true);
      for (unsigned Callee : Callees)
        Work.emplace_back(Callee, false);
    }
  }
  return Inlined.lookup(Start);
}

bool StackBudget::mayAbsorb(const Function &Caller,
                            const Function &Callee) const {
  unsigned From = Graph.index(&Callee), To = Graph.index(&Caller);
  if (From == NoNode || withInlinedCallees(From) == 0)
    return true;
  if (To == NoNode || MayJoinJumping[To])
    return false;
  return withInlinedCallees(From) <= (MayJoinRepeated[To] || MayLeaveModule[To]
                                          ? AbsorbedBytes
                                          : uint64_t(FrameBudget));
}

bool StackBudget::mayAbsorb(const CallGraph &Graph, const Function &Caller,
                            uint64_t Bytes) {
  return Bytes <= AbsorbedBytes ||
         !(Graph.isRecursive(Caller) || Graph.mayBeReentered(Caller));
}

StringRef StackBudget::obstacleIn(const Function &F) const {
  unsigned Index = Graph.index(&F);
  assert(Index != NoNode && "the function is newer than the call graph");
  // The programmer watches this frame's size, and may make an excess an error.
  if (F.hasFnAttribute("warn-stack-size"))
    return "the size of its function's frame is limited";
  if (Graph.isRecursive(F))
    return "its function is recursive";
  if (Repeats[Index] && mayLeaveByTailCall(F))
    return "its function ends in a tail call, which a slot may prevent";
  if (MayLeaveModule[Index] ||
      (MayJoinRepeated[Index] && F.hasFnAttribute(Attribute::AlwaysInline)))
    return "it may yet be inlined into a recursive function";
  return {};
}

bool StackBudget::reserve(const Function &F, uint64_t Bytes) {
  unsigned Index = Graph.index(&F);
  uint64_t Allowed = Repeats[Index]
                         ? std::min<uint64_t>(ReenteredBytes, FrameBudget)
                         : FrameBudget;
  if (!obstacleIn(F).empty() || Bytes > Allowed ||
      Own[Index] + Bytes > Allowed ||
      Above[Index] + Own[Index] + Bytes + Below[Index] >
          FramesInChain * FrameBudget)
    return false;
  add(Index, Bytes);
  return true;
}

void StackBudget::add(unsigned Index, uint64_t Bytes) {
  Own[Index] += Bytes;
  spread(Index, Graph.calls(), Above);
  spread(Index, Callers, Below);
}

/// Longest paths. Totals stop at the limit, so that a cycle ends too.
void StackBudget::spread(unsigned Start, const Digraph &Edges,
                         std::vector<uint64_t> &Totals) const {
  SmallVector<unsigned> Work{Start};
  while (!Work.empty()) {
    unsigned From = Work.pop_back_val();
    uint64_t Total =
        std::min(Totals[From] + Own[From], FramesInChain * FrameBudget);
    for (unsigned To : Edges.successors(From))
      if (Totals[To] < Total) {
        Totals[To] = Total;
        Work.push_back(To);
      }
  }
}

} // namespace fixopt
