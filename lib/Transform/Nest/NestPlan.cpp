// Takes a lifted nest through dependences, scheduling, checking and loop
// generation.
#include "NestPlan.h"

#include "IfConversion.h"
#include "Restructuring.h"
#include "Transform/Nest/Checking/ScheduleChecker.h"
#include "Transform/Nest/Emission/Rounding.h"
#include "Transform/Nest/Emission/ScalarExpansion.h"
#include "Transform/Nest/Emission/TestPlan.h"
#include "Transform/Nest/Scheduling/Choice.h"
#include "Transform/Nest/Scheduling/Profit.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    UnrollFactor("fixopt-unroll-factor", cl::init(4),
                 cl::desc("Copies of a body that fixopt-unroll makes"));
static cl::opt<unsigned> PlanBudget(
    "fixopt-dependence-budget", cl::init(250'000),
    cl::desc(
        "Steps of the integer solvers for all the dependences of one nest"));

static constexpr StringRef OutOfSteps =
    "it has too many dependences; see -fixopt-dependence-budget";
/// A shorter strip of an expanded scalar would not pay for its loops.
static constexpr int64_t MinStrip = 16;
static constexpr size_t MaxUnswitched = 2;

namespace {

class NestPlanner {
public:
  NestPlanner(Nest N, Freedom Allowed, const TargetTransformInfo &Info,
              const SourceNames &Source)
      : Plan{std::move(N)}, N(Plan.Model), Allowed(Allowed),
        Target(*this->N.First->getParent(), Info), Source(Source),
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
    Trips = estimateTrips(N);
    if (IsSelective && !mayBeLongEnough(N, Sizes(N, Trips)))
      return refuse("it is too small to gain");
    // This is a fact about the program's own accesses, so it is asked first.
    bool NeedsNoTests = assumptionsFollowFromAccesses(N);
    restructure();
    if (std::optional<Refusal> Failure = schedule(NeedsFusion))
      return *Failure;
    // Without tests there is no fallback, and so a contracted array's
    // allocation can go. The proof covers loops that keep their bounds.
    Plan.Options.TestsAssumptions =
        !(NeedsNoTests && !Plan.Contracted.empty() && KeepsOrder &&
          Plan.Options.Unroll == 1);
    if (std::optional<Refusal> Failure = generate())
      return *Failure;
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

  std::optional<double> cyclesOf(const Nest &Model) {
    std::optional<DependenceRelations> Relations = findRelations(Model, Steps);
    if (!Relations)
      return std::nullopt;
    return cyclesAsWritten({Model, *Relations, estimateTrips(Model), Target,
                            Source, Allowed, 0, Steps});
  }

  /// Fusion may cost the producer its vectors, where the consumer has none.
  bool isContractionHarmless(const Nest &Merged) {
    std::optional<double> Before = cyclesOf(N), After = cyclesOf(Merged);
    return Before && After && *After <= *Before;
  }

  /// Fusion for the sake of contraction. That for reuse is the scheduler's.
  void restructure() {
    if (!Allowed.Fuse && !Allowed.Contract)
      return;
    bool IsWanted = Allowed.IsSelective ? forcedSeed() % 2 : !Allowed.Contract;
    if (!IsWanted && !hasLocalArray(N))
      return;
    Nest Merged = N;
    unsigned Fused = Allowed.Fuse ? fuseLoops(Merged) : 0;
    SmallVector<Instruction *> Contracted;
    if (Allowed.Contract)
      Contracted = contractArrays(Merged);
    if ((Contracted.empty() && !(Fused && IsWanted)) ||
        (IsSelective && !isContractionHarmless(Merged)))
      return;
    N = std::move(Merged);
    Trips = estimateTrips(N);
    Plan.Contracted = std::move(Contracted);
    if (Fused)
      Plan.Steps.push_back("fused " + std::to_string(Fused + 1) + " loops");
    for (size_t Count = Plan.Contracted.size(); Count--;)
      Plan.Steps.emplace_back("contracted a temporary array to a scalar");
  }

  /// Whether some loop runs statements of two loops that the source has in a
  /// row.
  bool fusesOuterLoops(const ScheduleTree &Order) const {
    return any_of(Order.Children, [&](const ScheduleTree &Root) {
      SmallVector<unsigned> Members;
      Root.collectStatements(Members);
      return !all_equal(map_range(Members, [&](unsigned Member) {
        return ArrayRef(N.Statements[Member].Counters).take_front();
      }));
    });
  }

  std::optional<Refusal> schedule(bool NeedsFusion) {
    NeedsFusion &= Plan.Steps.empty();
    if (NeedsFusion && !(Allowed.Skew && Allowed.Fuse &&
                         (forcedSeed() || all_of(Trips, [](const auto &Loops) {
                            return Loops.size() != 1;
                          }))))
      return Refusal();
    std::optional<DependenceRelations> Relations = findRelations(N, Steps);
    if (!Relations)
      return refuse(OutOfSteps);
    if (Allowed.IsSelective)
      Generation.Branchless = findBranchlessStatements(N);
    ScheduleChoice Choice =
        chooseSchedule({N, *Relations, Trips, Target, Source, Allowed,
                        Generation.Branchless, Steps});
    if (NeedsFusion && !fusesOuterLoops(Choice.Order))
      return Refusal();
    if (!Choice.Obstacle.empty())
      Obstacle = Choice.Obstacle;
    Plan.Order = std::move(Choice.Order);
    KeepsOrder = Choice.Steps.empty() && !Choice.Pays;
    append_range(Plan.Steps, Choice.Steps);
    std::optional<SmallVector<unsigned>> Expanded =
        chooseStrips(N, Plan.Order, IsSelective ? MinStrip : 2);
    if (!Expanded)
      return refuse(
          "its scalars would take too much stack; see -fixopt-expansion-bytes");
    for (unsigned Scalar : *Expanded)
      Plan.Steps.push_back("expanded '" + Names.of(N.cellOf(Scalar)) +
                           "' into an array");
    chooseCopies(Choice.Steps.empty());
    if (Plan.Steps.empty() && (!Allowed.Cache || (IsSelective && !Choice.Pays)))
      return refuse(Steps.isExhausted() ? OutOfSteps : Obstacle);

    Budget ForChecking(PlanBudget);
    if (std::optional<ScheduleFault> Fault =
            checkSchedule(N, *Relations, Plan.Order, ForChecking))
      return Fault->What == ScheduleFault::Undecided
                 ? refuse(OutOfSteps)
                 : refuse("the checker rejected its new schedule: " +
                          describe(*Fault, N, *Relations, Names));
    // These only turn sizes away, so what cannot be tested is left out.
    for (const Polynomial &Condition : Choice.Conditions)
      if (std::optional<Nest::Premises> Enough =
              N.premisesFor(Condition, {}, Nest::Purpose::Profit))
        N.assume(*Enough);
    return std::nullopt;
  }

  std::optional<Refusal> generate() {
    Generation.HoldsCells = Allowed.Cache || Allowed.Jam;
    Budget ForGeneration(PlanBudget);
    std::optional<std::vector<LoopCode>> Code =
        generateLoops(N, Plan.Order, Generation, ForGeneration);
    if (!Code)
      return refuse(
          "its new loops would have no bounds; see -fixopt-omega-budget");
    Plan.Code = std::move(*Code);
    if (!fitsInWords(N, Plan.Code))
      return refuse("the bounds of its new loops might overflow");
    if (any_of(Plan.Code, holdsCell))
      Plan.Steps.emplace_back("cached array cells in registers");
    if (Plan.Steps.empty())
      return refuse("no cell can stay in a register");
    return findRoundingHazard(N);
  }

  /// Unswitching and unrolling, which LLVM also does, and so only on request.
  /// But a condition that stood around loops must not end up inside them.
  void chooseCopies(bool IsAsWritten) {
    SmallSetVector<Value *, 2> Conditions;
    auto Note = [&](unsigned Index) {
      const Nest::Expression &E = N.Expressions[Index];
      if (E.What == Nest::Expression::Outside && !isa<Constant>(E.V) &&
          E.Type->isIntegerTy(1) && Conditions.size() < MaxUnswitched)
        Conditions.insert(E.V);
    };
    for (const Nest::Statement &S : N.Statements)
      if (IsSelective)
        for_each(make_first_range(S.Conditions), Note);
      else if (Allowed.Unswitch && !S.Counters.empty())
        for_each(N.expressionsOf(S), Note);
    Plan.Options.Unswitched = Conditions.takeVector();
    if (IsSelective)
      return;
    if (!Plan.Options.Unswitched.empty())
      Plan.Steps.emplace_back("unswitched a condition that no trip changes");
    if (Allowed.Unroll && UnrollFactor > 1 && IsAsWritten) {
      Plan.Options.Unroll = std::min<unsigned>(UnrollFactor, 64);
      Plan.Steps.push_back("unrolled the innermost loop by " +
                           std::to_string(Plan.Options.Unroll));
    }
  }

  NestPlan Plan;
  Nest &N;
  Freedom Allowed;
  TargetDescription Target;
  const SourceNames &Source;
  NestNames Names;
  TripCounts Trips;
  GenerationOptions Generation;
  Budget Steps{PlanBudget};
  bool IsSelective, KeepsOrder = true;
  std::string Obstacle = "no other order promises to be faster";
};

} // namespace

std::variant<NestPlan, Refusal> planNest(Nest N, Freedom Allowed,
                                         const TargetTransformInfo &Target,
                                         const SourceNames &Names,
                                         bool NeedsFusion) {
  return NestPlanner(std::move(N), Allowed, Target, Names).run(NeedsFusion);
}

} // namespace fixopt
