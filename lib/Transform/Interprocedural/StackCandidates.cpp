#include "StackCandidates.h"

#include "AddressReuse.h"
#include "Analysis/Semantics/StackBudget.h"
#include "fixopt/Analysis/Pointer/Escape.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/InstIterator.h"

using namespace llvm;

namespace fixopt {

/// What malloc and new promise on common targets.
static constexpr uint64_t NaturalAlignment = 16;

namespace {

class StackPlanner {
public:
  StackPlanner(const CallGraph &Graph, const PointsTo &Facts,
               const ProgramIntervals &Ranges, bool IsLinkedLater)
      : Graph(Graph), Facts(Facts), Ranges(Ranges),
        IsLinkedLater(IsLinkedLater), Escapes(Facts) {}

  StackPlan run() {
    for (Function *F : Graph.functions())
      findCandidates(*F);
    StackPlan Plan;
    if (Candidates.empty())
      return Plan;
    Plan.Frees = dropSharedFrees();
    append_range(Plan.Moves, make_second_range(Candidates));
    return Plan;
  }

private:
  static bool mayChange(const Function &F) {
    return mayOptimize(F) && !isSanitized(F);
  }

  static void refuse(const CallBase &Call, const Twine &Why) {
    remarkMissed(HeapToStackPass::Name, "StaysOnHeap", Call,
                 "left on the heap: " + Why);
  }

  /// A frame that may be on the stack many times over gets far less.
  uint64_t budgetOf(const Function &F) const {
    return Graph.isRecursive(F)      ? StackBudget::frameBytes() / 64
           : Graph.mayBeReentered(F) ? StackBudget::frameBytes() / 8
                                     : StackBudget::frameBytes();
  }

  std::optional<StackPlan::Move>
  measure(CallBase &Call, const CallBase &Library, const ControlFlow &Flow,
          const SparseValues<IntervalDomain> &Sizes) const {
    const LibraryFunction &Model = *findLibraryFunction(Library);
    StackPlan::Move Result{
        &Call,
        {},
        1,
        std::max({Align(NaturalAlignment), Call.getRetAlign().valueOrOne(),
                  Library.getRetAlign().valueOrOne()}),
        Model.Result == LibraryFunction::Zeroed,
        Escapes.repeats(Call, Flow)};
    for (auto [Position, Given] : enumerate(Library.args())) {
      Role What = Model.roleOf(Library, Position);
      if (What != Role::Size && What != Role::Alignment)
        continue;
      const Use &Actual =
          &Library != &Call && isa<Argument>(Given)
              ? Call.getArgOperandUse(cast<Argument>(Given)->getArgNo())
              : Given;
      Interval Range = isa<ConstantInt>(Actual)
                           ? Interval::of(cast<ConstantInt>(Actual)->getValue())
                       : Actual.getUser() == &Call ? Sizes.atUse(Actual)
                                                   : Interval();
      if (Range.isEmpty() ||
          Range.bounds(/*IsSigned=*/false).High > StackBudget::frameBytes())
        return std::nullopt;
      uint64_t Most = Range.bounds(/*IsSigned=*/false).High;
      if (What == Role::Size) {
        Result.SizeFactors.push_back(Actual);
        Result.MaxBytes *= Most;
      } else if (Range.single() && isPowerOf2_64(Most)) {
        Result.Alignment = std::max(Result.Alignment, Align(Most));
      } else {
        return std::nullopt;
      }
    }
    // Even an empty block has an address of its own.
    Result.MaxBytes = std::max<uint64_t>(Result.MaxBytes, 1);
    return Result;
  }

  void findCandidates(Function &F) {
    SmallVector<std::pair<CallBase *, const CallBase *>> Allocations;
    for (Instruction &I : instructions(F))
      if (auto *Call = dyn_cast<CallBase>(&I)) {
        if (Call->isMustTailCall() || !mayChange(F))
          return;
        if (const CallBase *Library =
                Facts.objectAt(Call) == NoNode
                    ? nullptr
                    : Wrappers.equivalentAllocation(*Call))
          Allocations.emplace_back(Call, Library);
      }
    if (Allocations.empty() || F.getDataLayout().getAllocaAddrSpace() != 0 ||
        F.isInterposable())
      return;
    ControlFlow Flow(F);
    std::optional<Intervals> Sizes;
    uint64_t Left = budgetOf(F);
    for (auto [Call, Library] : Allocations) {
      if (Fate What = Escapes.fateOf(*Call, Flow); What != Fate::Local) {
        refuse(*Call, describe(What));
        continue;
      }
      if (!Reuse)
        Reuse.emplace(Graph, Facts, IsLinkedLater);
      if (StringRef Why = Reuse->obstacleTo(*Call); !Why.empty()) {
        refuse(*Call, Why);
        continue;
      }
      if (!Sizes)
        Sizes.emplace(Flow, Ranges.domain());
      std::optional<StackPlan::Move> Move =
          measure(*Call, *Library, Flow, *Sizes);
      uint64_t Cost =
          Move ? alignTo(Move->MaxBytes, Move->Alignment) : UINT64_MAX;
      if (Cost > Left) {
        refuse(
            *Call,
            "its size is not known to fit the frame; see -fixopt-frame-budget");
        continue;
      }
      Left -= Cost;
      Candidates[Facts.objectAt(Call)] = *Move;
    }
  }

  /// A free can go only if all that it may free moves, and an object can move
  /// only if all its frees go.
  SmallVector<CallBase *> dropSharedFrees() {
    SmallVector<std::pair<CallBase *, SetId>> Releases;
    std::vector<Digraph::Edge> Ties;
    BitVector Stays(Facts.objects().size(), true);
    for (unsigned Object : make_first_range(Candidates))
      Stays.reset(Object);
    for (Function *F : Graph.functions())
      for (Instruction &I : instructions(*F)) {
        auto *Call = dyn_cast<CallBase>(&I);
        const LibraryFunction *Model =
            Call ? findLibraryFunction(*Call) : nullptr;
        if (!Model || (!Model->argument(*Call, Role::Frees) &&
                       !Model->argument(*Call, Role::Resized)))
          continue;
        SetId Freed = Facts.of(Call->getArgOperand(0)).value_or(EmptySet);
        for (Location Where : Facts.locations(Freed)) {
          unsigned First = Facts.location(Facts.members(Freed).front()).Object;
          Ties.insert(Ties.end(),
                      {{First, Where.Object}, {Where.Object, First}});
          if (!freedPointer(*Call) || !mayChange(*F))
            Stays.set(Where.Object);
        }
        if (Freed != EmptySet)
          Releases.emplace_back(Call, Freed);
      }
    Stays = solveSpread(Digraph(Stays.size(), Ties), Stays,
                        *Graph.functions().front(), "shared frees");
    Candidates.remove_if([&](const auto &Entry) {
      if (Stays[Entry.first])
        refuse(*Entry.second.Call,
               "it is resized, or freed where other memory may be too");
      return Stays[Entry.first];
    });
    SmallVector<CallBase *> Frees;
    for (auto [Call, Freed] : Releases)
      if (!Stays[Facts.location(Facts.members(Freed).front()).Object])
        Frees.push_back(Call);
    return Frees;
  }

  const CallGraph &Graph;
  const PointsTo &Facts;
  const ProgramIntervals &Ranges;
  bool IsLinkedLater;
  EscapeAnalysis Escapes;
  std::optional<AddressReuse> Reuse;
  AllocationWrappers Wrappers;
  MapVector<unsigned, StackPlan::Move> Candidates;
};

} // namespace

StackPlan planHeapToStack(const CallGraph &Graph, const PointsTo &Facts,
                          const ProgramIntervals &Ranges, bool IsLinkedLater) {
  return StackPlanner(Graph, Facts, Ranges, IsLinkedLater).run();
}

} // namespace fixopt
