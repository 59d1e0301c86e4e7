// Iterative modulo scheduling: operations are placed by urgency, and one that
// finds no room pushes out what is in its way.
#include "LoopBody.h"

#include <numeric>

using namespace llvm;

namespace fixopt::vliw {

static int delayOf(const Dependence &Edge, unsigned Interval) {
  return int(Edge.Latency) - int(Edge.Distance * Interval);
}

/// The longest path from each node; none if some cycle does not fit.
static std::optional<std::vector<int>> heights(const LoopBody &Body,
                                               unsigned Interval) {
  std::vector<int> Height(Body.Nodes.size());
  for (size_t Round = 0; Round <= Body.Nodes.size(); ++Round) {
    bool Grew = false;
    for (const Dependence &Edge : reverse(Body.Edges))
      if (int Path = Height[Edge.To] + delayOf(Edge, Interval);
          Path > Height[Edge.From]) {
        Height[Edge.From] = Path;
        Grew = true;
      }
    if (!Grew)
      return Height;
  }
  return std::nullopt;
}

unsigned LoopBody::resourceBound(const Machine &Target) const {
  std::array<unsigned, UnitKinds> Counts{};
  for (const Node &N : Nodes)
    ++Counts[unsigned(N.Operation.unit())];
  unsigned Bound = divideCeil(Nodes.size(), Target.Width);
  for (auto [Count, Units] : zip(Counts, Target.Units))
    Bound = std::max(Bound, divideCeil(Count, Units));
  return Bound;
}

unsigned LoopBody::recurrenceBound() const {
  unsigned Low = 1, High = 1;
  for (; !heights(*this, High); High *= 2)
    Low = High + 1;
  while (Low < High) {
    unsigned Middle = (Low + High) / 2;
    if (heights(*this, Middle))
      High = Middle;
    else
      Low = Middle + 1;
  }
  return Low;
}

namespace {

class ModuloScheduler {
public:
  ModuloScheduler(const LoopBody &Body, unsigned Interval,
                  const ResourceAutomaton &Resources)
      : Body(Body), Interval(Interval), Resources(Resources),
        Entering(Body.Nodes.size()), Leaving(Body.Nodes.size()) {
    for (const Dependence &Edge : Body.Edges)
      if (Edge.From != Edge.To) {
        Entering[Edge.To].push_back(Edge);
        Leaving[Edge.From].push_back(Edge);
      }
  }

  std::optional<std::vector<int>> run(ArrayRef<int> Urgency) {
    constexpr unsigned StepsPerNode = 12;
    unsigned Count = Body.Nodes.size();
    std::vector<unsigned> Order(Count);
    std::iota(Order.begin(), Order.end(), 0);
    stable_sort(
        Order, [&](unsigned A, unsigned B) { return Urgency[A] > Urgency[B]; });
    Times.assign(Count, Unplaced);
    LastTried.assign(Count, Unplaced);
    Rows.assign(Interval, {});
    for (unsigned Steps = StepsPerNode * Count; Steps--;) {
      auto Next = find_if(
          Order, [&](unsigned Node) { return Times[Node] == Unplaced; });
      if (Next == Order.end())
        return finish();
      place(*Next);
    }
    return std::nullopt;
  }

private:
  static constexpr int Unplaced = -1;

  Unit unitOf(unsigned Node) const { return Body.Nodes[Node].Operation.unit(); }

  /// Whether the row has room, once \p Without has left it.
  bool hasRoom(int Time, unsigned Node, unsigned Without = NoNode) const {
    ResourceAutomaton::State Word = ResourceAutomaton::Empty;
    for (unsigned Other : Rows[Time % Interval])
      if (Other != Without)
        Word = Resources.next(Word, unitOf(Other));
    return Resources.admits(Word, unitOf(Node));
  }

  void evict(unsigned Node) {
    erase(Rows[std::exchange(Times[Node], Unplaced) % Interval], Node);
  }

  void place(unsigned Node) {
    int Earliest = 0, Latest = INT_MAX;
    for (const Dependence &Edge : Entering[Node])
      if (Times[Edge.From] != Unplaced)
        Earliest =
            std::max(Earliest, Times[Edge.From] + delayOf(Edge, Interval));
    for (const Dependence &Edge : Leaving[Node])
      if (Times[Edge.To] != Unplaced)
        Latest = std::min(Latest, Times[Edge.To] - delayOf(Edge, Interval));
    // On a recurrence, pushing out a neighbour is better than missing the turn.
    int End = Earliest + Interval, Time = Earliest;
    if (Latest >= Earliest && Latest < End)
      End = Latest + 1;
    while (Time < End && !hasRoom(Time, Node))
      ++Time;
    if (Time == End) {
      Time = std::max(Earliest, LastTried[Node] + 1);
      if (!hasRoom(Time, Node))
        evict(*find_if(reverse(Rows[Time % Interval]), [&](unsigned Other) {
          return hasRoom(Time, Node, Other);
        }));
    }
    Times[Node] = LastTried[Node] = Time;
    Rows[Time % Interval].push_back(Node);
    for (const Dependence &Edge : Leaving[Node])
      if (Times[Edge.To] != Unplaced &&
          Times[Edge.To] < Time + delayOf(Edge, Interval))
        evict(Edge.To);
  }

  /// Counters have all started at once. Delaying each by whole intervals, until
  /// just before it is needed, saves the registers for its older values.
  std::vector<int> finish() {
    for (unsigned Node = 0; Node < Times.size(); ++Node) {
      if (Node == Body.Branch || Leaving[Node].empty() ||
          any_of(Entering[Node], [](const Dependence &Edge) {
            return Edge.Kind == Dependence::DefUse;
          }))
        continue;
      int Slack = INT_MAX;
      for (const Dependence &Edge : Leaving[Node])
        Slack = std::min(Slack, Times[Edge.To] - delayOf(Edge, Interval) -
                                    Times[Node]);
      Slack = std::min(Slack, *max_element(Times) - Times[Node]);
      Times[Node] += Slack / Interval * Interval;
    }
    int First = *min_element(Times);
    for (int &Time : Times)
      Time -= First;
    return Times;
  }

  const LoopBody &Body;
  int Interval;
  const ResourceAutomaton &Resources;
  std::vector<SmallVector<Dependence, 4>> Entering, Leaving;
  std::vector<int> Times, LastTried;
  std::vector<SmallVector<unsigned, 4>> Rows;
};

} // namespace

std::optional<std::vector<int>>
LoopBody::schedule(unsigned Interval,
                   const ResourceAutomaton &Resources) const {
  std::optional<std::vector<int>> Urgency = heights(*this, Interval);
  if (!Urgency)
    return std::nullopt;
  return ModuloScheduler(*this, Interval, Resources).run(*Urgency);
}

} // namespace fixopt::vliw
