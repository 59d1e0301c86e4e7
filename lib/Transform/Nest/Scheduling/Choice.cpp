// Schedules the nest in each of its frames, and takes the cheapest result.
#include "Choice.h"

#include "Profit.h"
#include "Scheduler.h"
#include "llvm/ADT/StringExtras.h"

#include <deque>

using namespace llvm;

namespace fixopt {
namespace {

/// The nest as seen through one frame.
struct View {
  /// \p Model and \p Relations must outlive it.
  View(const SchedulingProblem &Given, const Sizes &Lengths, Frame Own,
       const Nest &Model, const DependenceRelations &Relations)
      : Placed(std::move(Own)), Rules(Model, Relations, Given.Steps),
        Costs(Model, Placed, Rules, Lengths, Given.Target, Given.Branchless,
              /*IsOriginal=*/false) {}
  View(const View &) = delete;

  Frame Placed;
  Legality Rules;
  CostModel Costs;
  Schedule Best;
};

/// Words the differences between a tree and the order of its view.
class Describer {
public:
  Describer(const Nest &N, const SourceNames &Source,
            std::vector<std::string> &Steps)
      : N(N), Names(N, Source), Steps(Steps) {}

  void describe(const ScheduleTree &Node, SmallVector<unsigned, 6> Path) {
    auto Quoted = [&](unsigned Counter) {
      return "'" + Names.ofCounter(Counter) + "'";
    };
    if (Node.isLeaf())
      if (ArrayRef<unsigned> Written = N.Statements[Node.Statement].Counters;
          Written != ArrayRef(Path))
        note("interchanged loops " + join(map_range(Written, Quoted), ", ") +
             " to " + join(map_range(Path, Quoted), ", "));
    for (const ScheduleRow &Row : Node.Band) {
      std::string Loop = "loop " + Quoted(Row.Counter);
      if (Row.Tile > 1)
        note("tiled " + Loop + " by " + Twine(Row.Tile));
      if (Row.Tile > 1 || !Node.Expanded.empty())
        continue;
      if (!Seen.insert(Row.Counter).second)
        note("distributed " + Loop);
      if (Row.Jam > 1)
        note("unrolled and jammed " + Loop + " by " + Twine(Row.Jam));
      if (Row.Of.back() != Polynomial::symbol(Row.Counter))
        note("skewed " + Loop + " by " + Quoted(Path.back()));
      Path.push_back(Row.Counter);
    }
    for (const ScheduleTree &Child : Node.Children)
      describe(Child, Path);
  }

private:
  void note(const Twine &Step) {
    if (!is_contained(Steps, Step.str()))
      Steps.push_back(Step.str());
  }

  const Nest &N;
  NestNames Names;
  std::vector<std::string> &Steps;
  SmallDenseSet<unsigned, 8> Seen;
};

class Chooser {
public:
  explicit Chooser(const SchedulingProblem &Given)
      : Given(Given), N(Given.N), Allowed(Given.Allowed),
        Names(N, Given.Source), Lengths(N, Given.Trips),
        Written(
            Views.emplace_back(Given, Lengths, Frame(N), N, Given.Relations)),
        Original(N, Written.Placed, Written.Rules, Lengths, Given.Target,
                 Given.Branchless, /*IsOriginal=*/true),
        Random(forcedSeed() * 104729 + N.Expressions.size()) {}

  Schedule asWritten(const Scenario &Case) const {
    return Scheduler(Original, Case, {}).run();
  }

  ScheduleChoice run() {
    addViews();
    Scenario Case = Lengths.typical(any_of(
        Views, [](const View &V) { return !V.Placed.TimeLoops.empty(); }));
    if (Allowed.IsSelective && !forcedSeed())
      return chooseByCost(Case);
    View *Chosen = &Views.back();
    for (unsigned Draw = 0; forcedSeed() && Draw < 2; ++Draw)
      if (!Draw || Chosen == &Written)
        Chosen = &Views[Random() % Views.size()];
    search(*Chosen, Case);
    return finish(*Chosen);
  }

  const Sizes &lengths() const { return Lengths; }

private:
  /// Null if none is worth a search.
  View *findCheapestView(const Schedule &Old, const Scenario &Case) {
    View *Best = nullptr;
    if (!HasWindows && !all_of(Old.Pieces, [&](const Piece &P) {
          return Original.isPlainSweep(P);
        }))
      search(*(Best = &Written), Case);
    // Within one sweep, skewing serves only to overlap a recurrence.
    bool Waits = any_of(Old.Pieces, [&](const Piece &P) {
      return !P.Path.empty() && Original.recurrenceOf(P.Set, P.Path) ==
                                    CostModel::Recurrence::Sweep;
    });
    // Another frame means more code at the edges, so it has to be clearly
    // better.
    constexpr double Margin = 0.9, MarginOfFusion = 0.7;
    for (View &Other : drop_begin(Views)) {
      if (!Waits && Other.Placed.TimeLoops.empty() &&
          !Other.Placed.SkewSources.empty())
        continue;
      search(Other, Case);
      if (Other.Best.Cycles <
          (Other.Placed.OnlyFuses ? MarginOfFusion : Margin) *
              (Best ? Best->Best : Old).Cycles)
        Best = &Other;
    }
    return Best;
  }

  ScheduleChoice chooseByCost(const Scenario &Case) {
    Schedule Old = asWritten(Case);
    View *Best = findCheapestView(Old, Case);
    std::optional<Constraints> Conditions;
    if (Best)
      Conditions = conditionsForGain(
          N, Lengths, Case,
          [&](const Scenario &Own) {
            return Original.cyclesOf(Old.Pieces, Own);
          },
          [&](const Scenario &Own) {
            return Best->Costs.cyclesOf(Best->Best.Pieces, Own);
          });
    if (!Conditions) {
      Written.Best = std::move(Old);
      return finish(Written);
    }
    Result.Pays = true;
    Result.Conditions = std::move(*Conditions);
    return finish(*Best);
  }

  View *addView(std::optional<Frame> Placed) {
    std::optional<Nest> Model = Placed ? Placed->viewOf(N) : std::nullopt;
    std::optional<DependenceRelations> Found =
        Model ? findRelations(*Model, Given.Steps) : std::nullopt;
    if (!Found)
      return nullptr;
    auto &[Own, Relations] =
        Models.emplace_back(std::move(*Model), std::move(*Found));
    return &Views.emplace_back(Given, Lengths, std::move(*Placed), Own,
                               Relations);
  }

  void addEmbedding(const View *Base) {
    if (Base && Allowed.IsSelective && Allowed.Distribute)
      addView(findEmbeddingFrame(Base->Placed, Base->Costs.N));
  }

  void addViews() {
    if (std::optional<Frame> Still =
            Allowed.IsSelective ? findWindowFrame(N) : std::nullopt) {
      addView(std::move(Still));
      // In any other frame, an estimate would go by lengths that are wrong.
      if ((HasWindows = !forcedSeed()))
        return;
    }
    addEmbedding(&Written);
    if (!Allowed.Skew)
      return;
    FrameSearch Search{N,     Given.Relations, Written.Rules, Given.Trips,
                       Names, Allowed,         Given.Steps};
    // fixopt-skew takes the last. Jamming gives a recurrence the same
    // independent work as a wavefront, and keeps to the rows.
    if (!Allowed.Jam || forcedSeed())
      addView(findWavefrontFrame(Search));
    View *Table = addView(findTableFrame(Search));
    addEmbedding(Table);
    if (!Table || forcedSeed())
      addView(findSkewedFrame(Search));
  }

  void search(View &Own, const Scenario &Case) {
    Scheduler Search(Own.Costs, Case, Allowed);
    Own.Best = Search.run();
    if (&Own == &Written)
      Obstacle = Search.obstacle();
  }

  ScheduleChoice finish(View &Chosen) {
    Result.Order.Children = std::move(Chosen.Best.Roots);
    Result.Steps = Chosen.Placed.Steps;
    Describer(Chosen.Costs.N, Given.Source, Result.Steps)
        .describe(Result.Order, {});
    Chosen.Placed.toSource(Result.Order);
    if (auto [Against, Counter] = Obstacle; Against && Result.Steps.empty()) {
      Dependence Example = exampleOf(N, Given.Relations, *Against, Counter);
      Result.Obstacle = "moving loop '" + Names.ofCounter(Counter) +
                        "' outwards would reverse the " + Names.of(Example) +
                        ", direction " + Names.directionsOf(Example);
    }
    return std::move(Result);
  }

  const SchedulingProblem &Given;
  const Nest &N;
  Freedom Allowed;
  NestNames Names;
  Sizes Lengths;
  std::deque<std::pair<Nest, DependenceRelations>> Models;
  std::deque<View> Views;
  View &Written;
  CostModel Original;
  std::minstd_rand Random;
  std::pair<const DependenceRelation *, unsigned> Obstacle{};
  bool HasWindows = false;
  ScheduleChoice Result;
};

} // namespace

ScheduleChoice chooseSchedule(const SchedulingProblem &Given) {
  return Chooser(Given).run();
}

double cyclesAsWritten(const SchedulingProblem &Given) {
  Chooser Own(Given);
  return Own.asWritten(Own.lengths().typical(/*IsHuge=*/false)).Cycles;
}

} // namespace fixopt
