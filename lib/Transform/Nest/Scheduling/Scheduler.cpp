#include "Scheduler.h"

#include "fixopt/Analysis/Solving.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> ForcedSeed(
    "fixopt-loop-force", cl::value_desc("seed"),
    cl::desc("For tests: transform nests at random, whether it pays or not"));
static cl::opt<unsigned> SearchBudget(
    "fixopt-schedule-budget", cl::init(2000),
    cl::desc("Loops that the search for one nest's schedule may try"));

unsigned forcedSeed() { return ForcedSeed; }

Scheduler::Scheduler(const CostModel &Costs, const Scenario &Case,
                     Freedom Allowed)
    : N(Costs.N), Rules(Costs.Rules), Costs(Costs), Case(Case),
      Allowed(Allowed), Steps(SearchBudget),
      Random(ForcedSeed * 7919 + N.Expressions.size()) {}

void Schedule::append(Schedule Other) {
  assert(!Covered && !Other.Covered && "a band has nothing beside it");
  std::move(Other.Roots.begin(), Other.Roots.end(), std::back_inserter(Roots));
  append_range(Pieces, Other.Pieces);
  Cycles += Other.Cycles;
}

/// A change must gain the margin, since estimates are rough.
bool Scheduler::isBetter(double New, double Old, double Margin) {
  return ForcedSeed ? Random() % 3 != 0 : New < Old * (1 - Margin);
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
             Costs.isTiny(only(Member), Counter);
    });
  });
}

bool Scheduler::leavesDiagonalInnermost(StatementSet Set, const Path &Outer,
                                        unsigned Counter) const {
  return !is_contained(Costs.Placed.SkewSources, Counter) &&
         any_of(membersOf(Set), [&](unsigned Member) {
           auto Left = make_filter_range(
               N.Statements[Member].Counters, [&](unsigned Own) {
                 return Own != Counter && !is_contained(Outer, Own);
               });
           return !Left.empty() && all_of(Left, [&](unsigned Own) {
             return is_contained(Costs.Placed.SkewSources, Own);
           });
         });
}

Schedule Scheduler::planBody(StatementSet Set, const Path &Outer,
                             unsigned Band) {
  ArrayRef<unsigned> All(Outer);
  while (Band > 1 &&
         !Rules.isPermutable(All.take_back(Band), Set, All.drop_back(Band)))
    --Band;
  Piece Best{Set, Outer};
  SmallVector<Piece, 0> Choices;
  if (Band > 1 && ForcedSeed)
    Choices = {randomShapeFor(Best, Band, Costs, Allowed, Random)};
  else if (Band > 1 && Allowed.Tile && !Allowed.IsSelective)
    Choices = {tiledThroughout(Best, Band)};
  else
    Choices = shapesFor(Best, Band, Costs, Case, Allowed);
  // fixopt-unroll jams wherever it can.
  if (!Allowed.IsSelective && Choices.size() > 1)
    Choices.erase(Choices.begin());
  double Least = 0;
  for (Piece &Choice : Choices)
    if (double Cycles = Costs.cyclesOf(Choice, Case);
        &Choice == Choices.begin() || isBetter(Cycles, Least, 0.04)) {
      Least = Cycles;
      Best = std::move(Choice);
    }
  return {treesOf(Best, Rules),
          {Best},
          Least,
          std::max<size_t>(Best.Shapes.size(), 1)};
}

Schedule Scheduler::planSequence(StatementSet Set, const Path &Outer,
                                 unsigned Band) {
  SmallVector<std::pair<unsigned, StatementSet>> Groups;
  for (unsigned Member : membersOf(Set)) {
    if (unsigned Next = nextCounter(Member, Outer);
        Groups.empty() || Groups.back().first != Next)
      Groups.emplace_back(Next, 0);
    Groups.back().second |= only(Member);
  }
  if (Groups.size() == 1 && (Groups[0].first != NoNode || !Outer.empty()))
    return Groups[0].first == NoNode ? planBody(Set, Outer, Band)
                                     : planGroup(Set, Outer, Band);
  Schedule Whole;
  bool IsAlone = hasOnlyTinyLoopsLeft(Set, Outer);
  for (auto [Next, Group] : Groups) {
    if (Next != NoNode) {
      Whole.append(planGroup(Group, Outer, 0));
      continue;
    }
    for (unsigned Member : membersOf(Group))
      Whole.Roots.push_back({Member});
    Piece &Beside = Whole.Pieces.emplace_back(Piece{Group, Outer});
    Beside.IsAlone = IsAlone;
    Whole.Cycles += Costs.cyclesOf(Beside, Case);
  }
  return Whole;
}

/// Neighbours go back into one loop unless they gain from being apart.
Schedule Scheduler::planParts(SmallVector<StatementSet> Parts,
                              const Path &Outer) {
  for (size_t Index = 1;
       Index < Parts.size() && Allowed.IsSelective && Parts.size() > 2;) {
    Schedule Apart = planLoop(Parts[Index - 1], Outer, 0);
    Apart.append(planLoop(Parts[Index], Outer, 0));
    if (isBetter(Apart.Cycles,
                 planLoop(Parts[Index - 1] | Parts[Index], Outer, 0).Cycles,
                 0.02)) {
      ++Index;
      continue;
    }
    Parts[Index - 1] |= Parts[Index];
    Parts.erase(Parts.begin() + Index);
  }
  Schedule Whole;
  for (StatementSet Part : Parts)
    Whole.append(planLoop(Part, Outer, 0));
  return Whole;
}

Schedule Scheduler::planGroup(StatementSet Set, const Path &Outer,
                              unsigned Band) {
  Schedule Best = planLoop(Set, Outer, Band);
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
    Schedule Split = planParts(Parts, Outer);
    if (!Untied.empty()) {
      assert(all_equal(make_second_range(Untied)) &&
             Untied.front().second == nextCounter(countr_zero(Set), Outer) &&
             "scalars are expanded along the loop that is distributed");
      Split.Roots = loopOver(Untied.front().second, std::move(Split.Roots));
      append_range(Split.Roots.front().Expanded, make_first_range(Untied));
    }
    if (!Allowed.IsSelective ||
        isBetter(Split.Cycles, Best.Cycles, Expands ? 0.1 : 0.03))
      Best = std::move(Split);
  }
  return Best;
}

Schedule Scheduler::planLoop(StatementSet Set, const Path &Outer,
                             unsigned Band) {
  if (auto It = Loops.find({Set, Outer, Band}); It != Loops.end())
    return It->second;
  SmallVector<unsigned, 8> Members = membersOf(Set);
  std::optional<Schedule> Best;
  // The first is the loop as written, which is always legal.
  for (unsigned Counter : N.Statements[Members.front()].Counters) {
    if (is_contained(Outer, Counter) || !all_of(Members, [&](unsigned Member) {
          return is_contained(N.Statements[Member].Counters, Counter);
        }))
      continue;
    if (Best && (!Allowed.Interchange || !Steps.spend()))
      break;
    if (Best && !ForcedSeed &&
        (Costs.isTiny(Set, Counter) ||
         leavesDiagonalInnermost(Set, Outer, Counter)))
      continue;
    if (const DependenceRelation *Against =
            Rules.obstacleTo(Counter, Set, Outer)) {
      Obstacle = {Against, Counter};
      continue;
    }
    Path Deeper = Outer;
    Deeper.push_back(Counter);
    Schedule New = planSequence(Set, Deeper, Band + 1);
    if (New.Covered)
      --New.Covered;
    else
      New.Roots = loopOver(Counter, std::move(New.Roots));
    if (!Best || isBetter(New.Cycles, Best->Cycles, 0.03))
      Best = std::move(New);
  }
  assert(Best && "no dependence forbids the order of the source");
  return Loops[{Set, Outer, Band}] = *Best;
}

Schedule Scheduler::run() {
  Schedule Best = planSequence(allStatementsOf(N), {}, 0);
  if (Steps.isExhausted())
    remarkBudget(*N.First->getParent(), SearchBudget);
  return Best;
}

} // namespace fixopt
