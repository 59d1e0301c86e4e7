#include "NestPlan.h"

#include "Restructuring.h"
#include "Transform/Nest/Emission/Rounding.h"
#include "Transform/Nest/Emission/ScalarExpansion.h"
#include "Transform/Nest/Emission/TestPlan.h"
#include "Transform/Nest/Scheduling/Scheduler.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"

#include <set>

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    UnrollFactor("fixopt-unroll-factor", cl::init(4),
                 cl::desc("Copies of a body that fixopt-unroll makes"));

/// A new order must promise this share of the old one's time, or less.
static constexpr double RequiredRatio = 0.8;
/// Below these, the tests and the edges of a new nest cost more than it gains.
static constexpr double MinCycles = 3000;
static constexpr int64_t MinTrips = 16;

namespace {

class NestPlanner {
public:
  NestPlanner(Nest N, Freedom Allowed, const TargetTransformInfo &Target,
              const SourceNames &Source)
      : Plan{std::move(N)}, N(Plan.Model), Allowed(Allowed), Target(Target),
        Names(this->N, Source),
        IsSelective(Allowed.IsSelective && !forcedSeed()) {}

  std::variant<NestPlan, Refusal> run(bool NeedsFusion) {
    if (N.Statements.empty())
      return refuse("it computes nothing");
    if (!N.MayUnroll && (Allowed.Unroll || Allowed.Jam)) {
      Allowed.Unroll = Allowed.Jam = false;
      if (!Allowed.IsSelective)
        Obstacle = "unrolling is switched off for its loops";
    }
    Allowed.Expand &= callsNothing(N);
    // This is a fact about the program's own accesses, so it is asked first.
    bool NeedsNoTests = assumptionsFollowFromAccesses(N);
    size_t Assumed = N.Assumptions.size();
    restructure();
    if (NeedsFusion && Plan.Steps.empty())
      return Refusal();
    Schedule Order = chooseSchedule();
    describe(Order.Roots, {});
    std::optional<SmallVector<unsigned>> Expanded =
        expandScalars(N, Order, IsSelective ? MinTrips : 2);
    if (!Expanded)
      return refuse(
          "its scalars would take too much stack; see -fixopt-expansion-bytes");
    for (unsigned Scalar : *Expanded)
      Steps.insert("expanded '" + Names.of(N.cellOf(Scalar)) +
                   "' into an array");
    append_range(Plan.Steps, Steps);
    chooseCopies();
    if (Plan.Steps.empty() && (!Allowed.Cache || (IsSelective && !Pays)))
      return refuse(Obstacle);
    std::optional<std::vector<LoopCode>> Code =
        generateLoops(N, Order, Allowed.Cache || Allowed.Jam);
    if (!Code)
      return refuse(
          "its new loops would have no bounds; see -fixopt-omega-budget");
    Plan.Code = std::move(*Code);
    // Without tests there is no fallback, and so a contracted array's
    // allocation can go. The proof covers loops that keep their bounds.
    Plan.Options.TestsAssumptions =
        !(NeedsNoTests && !Plan.Contracted.empty() &&
          N.Assumptions.size() == Assumed && Expanded->empty() &&
          Plan.Options.Unroll == 1);
    if (!fitsInWords(N, Plan.Code))
      return refuse("the bounds of its new loops might overflow");
    if (any_of(Plan.Code, holdsCell))
      Plan.Steps.emplace_back("cached array cells in registers");
    if (Plan.Steps.empty())
      return refuse("no cell can stay in a register");
    if (std::optional<Refusal> Hazard = findRoundingHazard(N))
      return *Hazard;
    return std::move(Plan);
  }

private:
  Refusal refuse(const Twine &Why) const {
    return {&N.First->back(), Why.str()};
  }

  static bool holdsCell(const LoopCode &Part) {
    return any_of(Part.Held,
                  [](const HeldCell &Cell) { return Cell.IsInvariant; }) ||
           any_of(Part.Body, holdsCell);
  }

  /// The cost model cannot see what fusion gains, unless an array goes.
  void restructure() {
    Nest Merged = N;
    unsigned Fused = Allowed.Fuse ? fuseLoops(Merged) : 0;
    if (Allowed.Contract)
      Plan.Contracted = contractArrays(Merged);
    bool IsWanted = Allowed.IsSelective ? forcedSeed() % 2 : !Allowed.Contract;
    if (Plan.Contracted.empty() && !(Fused && IsWanted))
      return;
    N = std::move(Merged);
    if (Fused)
      Plan.Steps.push_back("fused " + std::to_string(Fused + 1) + " loops");
    for (size_t Count = Plan.Contracted.size(); Count--;)
      Plan.Steps.emplace_back("contracted a temporary array to a scalar");
  }

  Schedule chooseSchedule() {
    Legality Rules(N);
    CostModel Costs(N, Rules, Target);
    Schedule AsWritten = Scheduler(N, Rules, Costs.untested(), {}).run();
    Scheduler Search(N, Rules, Costs, Allowed);
    Schedule Best = Search.run();
    if (auto [Against, Counter] = Search.obstacle(); Against)
      Obstacle = "moving loop '" + Names.ofCounter(Counter) +
                 "' outwards would reverse the " + Names.of(*Against) +
                 ", direction " + Names.directionsOf(*Against);
    auto Gains = [&](const Schedule &New, const Schedule &Old) {
      return New.Cost < RequiredRatio * Old.Cost && Old.Cost > MinCycles;
    };

    if (Nest Embedded = N; Allowed.IsSelective && Allowed.Distribute &&
                           embedStatements(Embedded)) {
      Legality NewRules(Embedded);
      CostModel NewCosts(Embedded, NewRules, Target);
      Schedule Other = Scheduler(Embedded, NewRules, NewCosts, Allowed).run();
      if (IsSelective ? Gains(Other, Best) && Gains(Other, AsWritten)
                      : forcedSeed() % 3) {
        N = std::move(Embedded);
        Best = std::move(Other);
      }
    }
    if (!IsSelective)
      return Best;
    if (!Gains(Best, AsWritten))
      return AsWritten;
    Pays = true;
    requireEnoughTrips(Best.Roots);
    return Best;
  }

  /// The deepest innermost loops were planned for many trips.
  void requireEnoughTrips(ArrayRef<ScheduleNode> Nodes) {
    size_t Deepest = 0;
    for (const Nest::Statement &S : N.Statements)
      Deepest = std::max(Deepest, S.Counters.size());
    for (const ScheduleNode &Loop : Nodes) {
      requireEnoughTrips(Loop.Children);
      if (Loop.Counter == NoNode || Loop.Children.front().Counter != NoNode)
        continue;
      const Nest::Statement &S = N.Statements[Loop.Children.front().Statement];
      std::optional<Nest::Bound> Extent = S.Counters.size() == Deepest
                                              ? extentOf(N, S, Loop.Counter)
                                              : std::nullopt;
      // This is only a guess at profit, so the extent's premises do not matter.
      if (std::optional<Nest::Premises> Enough =
              Extent ? N.premisesFor(Extent->Value - MinTrips, {},
                                     Nest::Purpose::Profit)
                     : std::nullopt)
        N.assume(*Enough);
    }
  }

  void describe(ArrayRef<ScheduleNode> Nodes, SmallVector<unsigned, 6> Path) {
    auto Quoted = [&](unsigned Counter) {
      return "'" + Names.ofCounter(Counter) + "'";
    };
    for (const ScheduleNode &Node : Nodes) {
      if (Node.Counter == NoNode) {
        if (ArrayRef<unsigned> Written = N.Statements[Node.Statement].Counters;
            Written != ArrayRef(Path))
          Steps.insert("interchanged loops " +
                       join(map_range(Written, Quoted), ", ") + " to " +
                       join(map_range(Path, Quoted), ", "));
        continue;
      }
      if (!Node.Expanded.empty()) {
        describe(Node.Children, Path);
        continue;
      }
      if (!Placed.insert(Node.Counter).second)
        Steps.insert("distributed loop " + Quoted(Node.Counter));
      if (Node.Shape.Tile)
        Steps.insert("tiled loop " + Quoted(Node.Counter) + " by " +
                     std::to_string(Node.Shape.Tile));
      if (Node.Shape.Jam > 1)
        Steps.insert("unrolled and jammed loop " + Quoted(Node.Counter) +
                     " by " + std::to_string(Node.Shape.Jam));
      Path.push_back(Node.Counter);
      describe(Node.Children, Path);
      Path.pop_back();
    }
  }

  /// Unswitching and unrolling, which LLVM also does, and so only on request.
  void chooseCopies() {
    constexpr size_t MaxUnswitched = 2;
    if (IsSelective)
      return;
    SmallSetVector<Value *, 2> Conditions;
    auto Note = [&](unsigned Index) {
      const Nest::Expression &E = N.Expressions[Index];
      if (Allowed.Unswitch && E.What == Nest::Expression::Outside &&
          !isa<Constant>(E.V) && E.Type->isIntegerTy(1) &&
          Conditions.size() < MaxUnswitched)
        Conditions.insert(E.V);
    };
    for (const Nest::Statement &S : N.Statements)
      if (!S.Counters.empty())
        for_each(N.expressionsOf(S), Note);
    Plan.Options.Unswitched = Conditions.takeVector();
    if (!Plan.Options.Unswitched.empty())
      Plan.Steps.emplace_back("unswitched a condition that no trip changes");
    if (Allowed.Unroll && UnrollFactor > 1 && Steps.empty()) {
      Plan.Options.Unroll = std::min<unsigned>(UnrollFactor, 64);
      Plan.Steps.push_back("unrolled the innermost loop by " +
                           std::to_string(Plan.Options.Unroll));
    }
  }

  NestPlan Plan;
  Nest &N;
  Freedom Allowed;
  const TargetTransformInfo &Target;
  NestNames Names;
  bool IsSelective, Pays = false;
  std::string Obstacle = "no other order promises to be faster";
  SetVector<std::string, std::vector<std::string>, std::set<std::string>> Steps;
  SmallDenseSet<unsigned, 8> Placed;
};

} // namespace

std::variant<NestPlan, Refusal> planNest(Nest N, Freedom Allowed,
                                         const TargetTransformInfo &Target,
                                         const SourceNames &Names,
                                         bool NeedsFusion) {
  return NestPlanner(std::move(N), Allowed, Target, Names).run(NeedsFusion);
}

} // namespace fixopt
