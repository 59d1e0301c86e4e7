#include "Scheduler.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> ForcedSeed(
    "fixopt-loop-force", cl::value_desc("seed"),
    cl::desc("For tests: transform nests at random, whether it pays or not"));
static cl::opt<unsigned> SearchBudget(
    "fixopt-schedule-budget", cl::init(2000),
    cl::desc("Loops that the search for one nest's schedule may try"));
static cl::opt<unsigned> TileSize("fixopt-tile-size", cl::init(32),
                                  cl::desc("Trips in a tile of fixopt-tile"));

unsigned forcedSeed() { return ForcedSeed; }

Scheduler::Scheduler(const Nest &N, const Legality &Rules,
                     const CostModel &Costs, Freedom Allowed)
    : N(N), Rules(Rules), Costs(Costs), Allowed(Allowed), Steps(SearchBudget),
      Random(ForcedSeed * 7919 + N.Expressions.size()) {}

void Scheduler::Plan::append(Plan Other) {
  append_range(Roots, std::move(Other.Roots));
  Cost += Other.Cost;
  Shapes = Other.Shapes;
}

/// A change must gain the margin, since estimates are rough.
bool Scheduler::isBetter(const Plan &New, const Plan &Old, double Margin) {
  return ForcedSeed ? Random() % 3 != 0 : New.Cost < Old.Cost * (1 - Margin);
}

unsigned Scheduler::nextCounter(unsigned Statement, const Path &Outer) const {
  for (unsigned Counter : N.Statements[Statement].Counters)
    if (!is_contained(Outer, Counter))
      return Counter;
  return NoNode;
}

/// LLVM unrolls those, and then vectorises the loop around them.
bool Scheduler::hasOnlyTinyLoopsLeft(StatementSet Set,
                                     const Path &Outer) const {
  return all_of(membersOf(Set), [&](unsigned Member) {
    return all_of(N.Statements[Member].Counters, [&](unsigned Counter) {
      return is_contained(Outer, Counter) ||
             Costs.isTiny(StatementSet(1) << Member, Counter);
    });
  });
}

SmallVector<SmallVector<LoopShape, 4>>
Scheduler::shapesFor(StatementSet Set, Legality::Path Band) {
  SmallVector<unsigned, 8> Members = membersOf(Set);
  Freedom Possible = Allowed;
  Possible.Jam &= all_of(Members, [&](unsigned Member) {
    return N.Statements[Member].Domain == N.Statements[Members[0]].Domain;
  });
  if (Band.size() < 2 ||
      (!ForcedSeed && (Allowed.IsSelective || !Allowed.Tile)))
    return Costs.shapesFor(Set, Band, Possible);
  SmallVector<LoopShape, 4> Shapes(Band.size(),
                                   {std::max<unsigned>(TileSize, 2)});
  for (auto [Depth, Shape] : enumerate(Shapes))
    if (ForcedSeed) {
      size_t Outside = Band.size() - 1 - Depth;
      Shape.Tile = Allowed.Tile && Random() % 3 == 0 ? 6 : 0;
      Shape.Jam =
          Possible.Jam && (Outside == 1 || Outside == 2) ? 1 + Random() % 3 : 1;
    }
  return {Shapes};
}

Scheduler::Plan Scheduler::planBody(StatementSet Set, const Path &Outer,
                                    unsigned Band) {
  ArrayRef<unsigned> All(Outer);
  while (Band > 1 &&
         !Rules.isPermutable(All.take_back(Band), Set, All.drop_back(Band)))
    --Band;
  Plan Best;
  for (auto [Index, Shapes] : enumerate(shapesFor(Set, All.take_back(Band)))) {
    Plan New;
    New.Shapes = Shapes;
    New.Cost = Costs.cyclesOf(Set, Outer, Shapes, /*IsAlone=*/true);
    if (Index == 0 || isBetter(New, Best, 0.04))
      Best = New;
  }
  for (unsigned Member : membersOf(Set))
    Best.Roots.push_back({NoNode, Member});
  return Best;
}

Scheduler::Plan Scheduler::planSequence(StatementSet Set, const Path &Outer,
                                        unsigned Band) {
  SmallVector<std::pair<unsigned, StatementSet>> Groups;
  for (unsigned Member : membersOf(Set)) {
    if (unsigned Next = nextCounter(Member, Outer);
        Groups.empty() || Groups.back().first != Next)
      Groups.emplace_back(Next, 0);
    Groups.back().second |= StatementSet(1) << Member;
  }
  if (Groups.size() == 1)
    return Groups[0].first == NoNode ? planBody(Set, Outer, Band)
                                     : planGroup(Set, Outer, Band);
  Plan Whole;
  bool IsAlone = hasOnlyTinyLoopsLeft(Set, Outer);
  for (auto [Next, Group] : Groups) {
    if (Next != NoNode) {
      Whole.append(planGroup(Group, Outer, 0));
      continue;
    }
    for (unsigned Member : membersOf(Group))
      Whole.Roots.push_back({NoNode, Member});
    Whole.Cost += Costs.cyclesOf(Group, Outer, {}, IsAlone);
  }
  return Whole;
}

/// Neighbours go back into one loop unless they gain from being apart.
Scheduler::Plan Scheduler::planParts(SmallVector<StatementSet> Parts,
                                     const Path &Outer) {
  for (size_t Index = 1;
       Index < Parts.size() && Allowed.IsSelective && Parts.size() > 2;) {
    Plan Apart = planLoop(Parts[Index - 1], Outer, 0);
    Apart.append(planLoop(Parts[Index], Outer, 0));
    if (isBetter(Apart, planLoop(Parts[Index - 1] | Parts[Index], Outer, 0),
                 0.02)) {
      ++Index;
      continue;
    }
    Parts[Index - 1] |= Parts[Index];
    Parts.erase(Parts.begin() + Index);
  }
  Plan Whole;
  for (StatementSet Part : Parts)
    Whole.append(planLoop(Part, Outer, 0));
  return Whole;
}

Scheduler::Plan Scheduler::planGroup(StatementSet Set, const Path &Outer,
                                     unsigned Band) {
  Plan Best = planLoop(Set, Outer, Band);
  if (!Allowed.Distribute || has_single_bit(Set) || Steps.isExhausted())
    return Best;
  size_t MostParts = 1;
  for (bool Expands : {false, true}) {
    auto Untied = Rules.expandable(Set, Outer);
    if (!Expands || !Allowed.Expand)
      Untied.clear();
    SmallVector<StatementSet> Parts = Rules.distribute(Set, Outer, Untied);
    if (Parts.size() <= std::exchange(MostParts, Parts.size()))
      continue;
    Plan Split = planParts(Parts, Outer);
    if (!Untied.empty()) {
      ScheduleNode Strips{Untied.front().second, NoNode,
                          std::move(Split.Roots)};
      append_range(Strips.Expanded, make_first_range(Untied));
      assert(all_equal(make_second_range(Untied)) &&
             Strips.Counter == nextCounter(countr_zero(Set), Outer) &&
             "scalars are expanded along the loop that is distributed");
      Split.Roots = {std::move(Strips)};
    }
    if (!Allowed.IsSelective || isBetter(Split, Best, Expands ? 0.1 : 0.03))
      Best = std::move(Split);
  }
  return Best;
}

Scheduler::Plan Scheduler::planLoop(StatementSet Set, const Path &Outer,
                                    unsigned Band) {
  if (auto It = Loops.find({Set, Outer, Band}); It != Loops.end())
    return It->second;
  SmallVector<unsigned, 8> Members = membersOf(Set);
  std::optional<Plan> Best;
  // The first is the loop as written, which is always legal.
  for (unsigned Counter : N.Statements[Members.front()].Counters) {
    if (is_contained(Outer, Counter) || !all_of(Members, [&](unsigned Member) {
          return is_contained(N.Statements[Member].Counters, Counter);
        }))
      continue;
    if (Best && (!Allowed.Interchange || !Steps.spend()))
      break;
    if (Best && !ForcedSeed && Costs.isTiny(Set, Counter))
      continue;
    if (const Dependence *Against = Rules.obstacleTo(Counter, Set, Outer)) {
      Obstacle = {Against, Counter};
      continue;
    }
    Path Deeper = Outer;
    Deeper.push_back(Counter);
    Plan New = planSequence(Set, Deeper, Band + 1);
    bool IsPerfect = all_of(New.Roots,
                            [](const ScheduleNode &Node) {
                              return Node.Counter == NoNode;
                            }) ||
                     New.Roots.size() == 1;
    if (!IsPerfect)
      New.Shapes.clear();
    ScheduleNode Loop{Counter, NoNode, std::move(New.Roots)};
    if (!New.Shapes.empty()) {
      Loop.Shape = New.Shapes.pop_back_val();
      Loop.Shape.IsInBand = true;
    }
    // Copies of the jammed loops will run inside this one.
    ArrayRef<unsigned> Around(Outer);
    size_t Jammed = 0;
    for (auto [Distance, Shape] : enumerate(reverse(New.Shapes)))
      Jammed = Shape.Jam > 1 ? Distance + 1 : Jammed;
    Loop.IsParallel = Rules.isParallel(Counter, Set, Around.drop_back(Jammed));
    New.Roots = {std::move(Loop)};
    if (!Best || isBetter(New, *Best, 0.03))
      Best = std::move(New);
  }
  assert(Best && "no dependence forbids the order of the source");
  return Loops[{Set, Outer, Band}] = *Best;
}

Schedule Scheduler::run() {
  Schedule Best =
      planSequence(maskTrailingOnes<StatementSet>(N.Statements.size()), {}, 0);
  if (Steps.isExhausted())
    remarkBudget(*N.First->getParent(), SearchBudget);
  return Best;
}

} // namespace fixopt
