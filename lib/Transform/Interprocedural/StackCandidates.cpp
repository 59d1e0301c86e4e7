// Decides in three steps: which objects could live in their function's frame,
// which of those can lose their frees, and which of those fit the budget.
#include "StackCandidates.h"

#include "AddressReuse.h"
#include "Analysis/Pointer/Allocators.h"
#include "Analysis/Semantics/StackBudget.h"
#include "Transform/Counters.h"
#include "fixopt/Analysis/Pointer/Escape.h"
#include "fixopt/Analysis/Pointer/Wrappers.h"
#include "fixopt/Analysis/Remarks.h"
#include "fixopt/Transform/Passes.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

/// What malloc and new promise on common targets.
static constexpr uint64_t NaturalAlignment = 16;
static constexpr StringRef TooLarge =
    "its size is not known to fit the frame; see -fixopt-frame-budget";

namespace {

class StackPlanner {
public:
  StackPlanner(const CallGraph &Graph, const PointsTo &Facts,
               const ProgramIntervals &Ranges, LaterInlining Later)
      : Graph(Graph), Facts(Facts), Ranges(Ranges), Later(Later),
        Escapes(Facts), Stays(Facts.objects().size(), true) {}

  StackPlan run() {
    for (Function *F : Graph.functions())
      findCandidates(*F);
    StackPlan Plan;
    if (Candidates.empty())
      return Plan;
    findReleasesAndSizeQueries();
    dropWhatStays();
    for (auto &[Object, Found] : Candidates)
      if (!Stack->reserve(*Found.Move.Call->getFunction(), costOf(Found.Move)))
        keepOnHeap(
            Object,
            Graph.mayBeReentered(*Found.Move.Call->getFunction())
                ? "its function calls unknown code, which may call it again"
                : TooLarge);
      else if (!shouldRewrite(HeapToStackPass::Name, *Found.Move.Call))
        Stays.set(Object);
    dropWhatStays();
    for (const Candidate &Found : make_second_range(Candidates))
      Plan.Moves.push_back(Found.Move);
    for (auto [Call, Object] : Releases)
      if (!Stays[Object])
        Plan.Frees.push_back(Call);
    return Plan;
  }

private:
  struct Candidate {
    StackPlan::Move Move;
    Allocator Family;
    bool IsReported = false;
  };

  static bool mayChange(const Function &F) {
    return mayOptimize(F) && !isSanitized(F);
  }

  static void refuse(const CallBase &Call, const Twine &Why) {
    remarkMissed(HeapToStackPass::Name, "StaysOnHeap", Call,
                 "left on the heap: " + Why);
  }

  void keepOnHeap(unsigned Object, StringRef Why) {
    Stays.set(Object);
    if (auto *It = Candidates.find(Object);
        It != Candidates.end() && !std::exchange(It->second.IsReported, true))
      refuse(*It->second.Move.Call, Why);
  }

  static uint64_t costOf(const StackPlan::Move &Move) {
    // Realigning the frame may waste as much again.
    return alignTo(Move.MaxBytes, Move.Alignment) + Move.Alignment.value() -
           NaturalAlignment;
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
        Escapes.repeats(Call, Flow),
        Stack->mustStayOutOfLine(*Call.getFunction())};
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

  StringRef obstacleTo(const CallBase &Call, const ControlFlow &Flow) {
    if (Fate What = Escapes.fateOf(Call, Flow); What != Fate::Local)
      return describe(What);
    if (!Reuse) {
      bool IsLinkedLater = Later == LaterInlining::AcrossModules;
      Reuse.emplace(Graph, Facts, IsLinkedLater);
      Stack.emplace(Graph, IsLinkedLater);
    }
    const Function &F = *Call.getFunction();
    for (StringRef Why : {Reuse->obstacleTo(Call), Stack->obstacleIn(F)})
      if (!Why.empty())
        return Why;
    // Forbidding that could cost more than the allocation does.
    if (Later != LaterInlining::NotExpected && Stack->mustStayOutOfLine(F) &&
        !F.hasFnAttribute(Attribute::NoInline))
      return "it may yet be inlined into a recursive function";
    return {};
  }

  void findCandidates(Function &F) {
    if (!mayChange(F) || F.getDataLayout().getAllocaAddrSpace() != 0)
      return;
    SmallVector<std::pair<CallBase *, const CallBase *>> Allocations;
    for (Instruction &I : instructions(F))
      if (auto *Call = dyn_cast<CallBase>(&I)) {
        if (Call->isMustTailCall())
          return;
        if (const CallBase *Library =
                Facts.objectAt(Call) == NoNode
                    ? nullptr
                    : Wrappers.equivalentAllocation(*Call))
          Allocations.emplace_back(Call, Library);
      }
    if (Allocations.empty())
      return;
    ControlFlow Flow(F);
    std::optional<Intervals> Sizes;
    for (auto [Call, Library] : Allocations) {
      if (StringRef Why = obstacleTo(*Call, Flow); !Why.empty()) {
        refuse(*Call, Why);
        continue;
      }
      if (!Sizes)
        Sizes.emplace(Flow, Ranges.domain());
      std::optional<StackPlan::Move> Move =
          measure(*Call, *Library, Flow, *Sizes);
      if (!Move || (Move->Alignment > NaturalAlignment &&
                    F.hasFnAttribute("no-realign-stack"))) {
        refuse(*Call, TooLarge);
        continue;
      }
      Candidates[Facts.objectAt(Call)] = {
          *Move, allocatorOf(*findLibraryFunction(*Library))};
      Stays.reset(Facts.objectAt(Call));
    }
  }

  void noteRelease(CallBase &Call, const LibraryFunction &Model) {
    SetId Freed = Facts.targetsOf(Call.getArgOperand(0));
    if (Freed == EmptySet)
      return;
    unsigned First = Facts.location(Facts.members(Freed).front()).Object;
    Releases.emplace_back(&Call, First);
    for (Location Where : Facts.locations(Freed)) {
      Ties.insert(Ties.end(), {{First, Where.Object}, {Where.Object, First}});
      const auto *It = Candidates.find(Where.Object);
      if (!freedPointer(Call) || !mayChange(*Call.getFunction()))
        keepOnHeap(Where.Object, "it is resized, or freed by code that stays");
      // The language lets only a matching pair of calls go unseen.
      else if (It != Candidates.end() &&
               It->second.Family != allocatorOf(Model))
        keepOnHeap(Where.Object, "another allocator frees it");
    }
  }

  /// A slot has the largest size that the object can have, and would report it.
  void noteSizeQuery(const Value *Pointer) {
    for (Location Where : Facts.locations(Facts.targetsOf(Pointer)))
      if (const auto *It = Candidates.find(Where.Object);
          It != Candidates.end() &&
          !all_of(It->second.Move.SizeFactors, [](const Value *Factor) {
            return isa<ConstantInt>(Factor) &&
                   !cast<Constant>(Factor)->isNullValue();
          }))
        keepOnHeap(Where.Object, "the program asks for its size");
  }

  void findReleasesAndSizeQueries() {
    for (Function *F : Graph.functions())
      for (Instruction &I : instructions(*F)) {
        auto *Call = dyn_cast<CallBase>(&I);
        const LibraryFunction *Model =
            Call ? findLibraryFunction(*Call) : nullptr;
        if (Model && (Model->argument(*Call, Role::Frees) ||
                      Model->argument(*Call, Role::Resized)))
          noteRelease(*Call, *Model);
        else if (Call && Call->getIntrinsicID() == Intrinsic::objectsize)
          noteSizeQuery(Call->getArgOperand(0));
      }
  }

  /// A free can go only if all that it may free moves, and an object can move
  /// only if all its frees go.
  void dropWhatStays() {
    BitVector Tied = solveSpread(Digraph(Stays.size(), Ties), Stays,
                                 *Graph.functions().front(), "shared frees");
    for (unsigned Object : make_first_range(Candidates))
      if (Tied[Object] && !Stays[Object])
        keepOnHeap(Object, "it is freed where other memory may be too");
    Stays = std::move(Tied);
    Candidates.remove_if([&](const auto &Entry) { return Stays[Entry.first]; });
  }

  const CallGraph &Graph;
  const PointsTo &Facts;
  const ProgramIntervals &Ranges;
  LaterInlining Later;
  EscapeAnalysis Escapes;
  // Made for the first local object, since most modules have none.
  std::optional<AddressReuse> Reuse;
  std::optional<StackBudget> Stack;
  AllocationWrappers Wrappers;
  /// These two are by object.
  MapVector<unsigned, Candidate> Candidates;
  BitVector Stays;
  /// Each free with one of the objects that it may free. Ties join the others.
  SmallVector<std::pair<CallBase *, unsigned>> Releases;
  std::vector<Digraph::Edge> Ties;
};

} // namespace

StackPlan planHeapToStack(const CallGraph &Graph, const PointsTo &Facts,
                          const ProgramIntervals &Ranges, LaterInlining Later) {
  return StackPlanner(Graph, Facts, Ranges, Later).run();
}

} // namespace fixopt
