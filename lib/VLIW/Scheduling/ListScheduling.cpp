// The resource automaton, and the schedules of one dependence graph.
#include "fixopt/VLIW/Scheduling.h"

#include <map>
#include <queue>
#include <set>

using namespace llvm;

namespace fixopt::vliw {

/// A state is how many more operations of each unit would fit. Words that
/// differ only in a way that no later operation can notice share one.
ResourceAutomaton::ResourceAutomaton(const Machine &Target) {
  using Room = std::pair<unsigned, std::array<unsigned, UnitKinds>>;
  std::vector<Room> States;
  std::map<Room, State> Numbers;
  auto Number = [&](Room Left) {
    for (unsigned &Count : Left.second)
      Count = std::min(Count, Left.first);
    auto [It, IsNew] = Numbers.try_emplace(Left, States.size());
    if (IsNew)
      States.push_back(Left);
    return It->second;
  };
  Number({Target.Width, Target.Units});
  for (State From = 0; From < States.size(); ++From) {
    Transitions.emplace_back();
    for (unsigned Kind = 0; Kind < UnitKinds; ++Kind) {
      Room Left = States[From];
      --Left.first;
      Transitions[From][Kind] = Left.second[Kind]-- ? Number(Left) : Overfull;
    }
  }
}

/// The words that each unit's operations would fill on their own.
static std::array<double, UnitKinds>
wordsByUnit(const DependenceGraph &Graph, const ResourceAutomaton &Resources) {
  std::array<double, UnitKinds> Words{};
  for (unsigned Node = 0; Node < Graph.size(); ++Node)
    ++Words[unsigned(Graph.unit(Node))];
  for (unsigned Kind = 0; Kind < UnitKinds; ++Kind) {
    unsigned Room = 0;
    for (ResourceAutomaton::State Word = ResourceAutomaton::Empty;
         Resources.admits(Word, Unit(Kind));
         Word = Resources.next(Word, Unit(Kind)))
      ++Room;
    Words[Kind] /= Room;
  }
  return Words;
}

std::vector<unsigned> listSchedule(const DependenceGraph &Graph,
                                   const ResourceAutomaton &Resources,
                                   std::vector<unsigned> Earliest) {
  std::vector<unsigned> Blockers(Graph.size());
  for (const Dependence &Edge : Graph.edges())
    ++Blockers[Edge.To];
  std::array<double, UnitKinds> Load = wordsByUnit(Graph, Resources);
  // The longest path goes first, then what needs the busiest units, then what
  // frees the most, then the oldest.
  auto Urgency = [&](unsigned Node) {
    return std::tuple(Graph.reach(Node), Graph.height(Node),
                      Load[unsigned(Graph.unit(Node))],
                      Graph.leaving(Node).size(), ~Node);
  };
  auto IsLessUrgent = [&](unsigned A, unsigned B) {
    return Urgency(A) < Urgency(B);
  };
  std::array<SmallVector<unsigned, 8>, UnitKinds> Ready;
  using Timed = std::pair<unsigned, unsigned>;
  std::priority_queue<Timed, SmallVector<Timed, 8>, std::greater<>> Waiting;
  for (unsigned Node = 0; Node < Graph.size(); ++Node)
    if (!Blockers[Node])
      Waiting.emplace(Earliest[Node], Node);

  ResourceAutomaton::State Word = ResourceAutomaton::Empty;
  for (unsigned Cycle = 0, Left = Graph.size(); Left;) {
    for (; !Waiting.empty() && Waiting.top().first <= Cycle; Waiting.pop()) {
      auto &Heap = Ready[unsigned(Graph.unit(Waiting.top().second))];
      Heap.push_back(Waiting.top().second);
      std::push_heap(Heap.begin(), Heap.end(), IsLessUrgent);
    }
    SmallVectorImpl<unsigned> *Best = nullptr;
    for (auto &Heap : Ready)
      if (!Heap.empty() && Resources.admits(Word, Graph.unit(Heap[0])) &&
          (!Best || IsLessUrgent(Best->front(), Heap[0])))
        Best = &Heap;
    if (!Best) {
      ++Cycle;
      Word = ResourceAutomaton::Empty;
      continue;
    }
    std::pop_heap(Best->begin(), Best->end(), IsLessUrgent);
    unsigned Node = Best->pop_back_val();
    Word = Resources.next(Word, Graph.unit(Node));
    Earliest[Node] = Cycle;
    --Left;
    for (const Dependence &Edge : Graph.leaving(Node)) {
      Earliest[Edge.To] = std::max(Earliest[Edge.To], Cycle + Edge.Latency);
      if (!--Blockers[Edge.To])
        Waiting.emplace(Earliest[Edge.To], Edge.To);
    }
  }
  return Earliest;
}

unsigned listScheduleLength(const DependenceGraph &Graph,
                            const ResourceAutomaton &Resources) {
  std::vector<unsigned> Cycles =
      listSchedule(Graph, Resources, std::vector<unsigned>(Graph.size()));
  return Cycles.empty() ? 0 : *max_element(Cycles) + 1;
}

namespace {

/// Fills word after word in every way that leaves no room for an operation that
/// is ready. Issuing one sooner never hurts, so nothing better is missed.
class ExhaustiveSearch {
public:
  ExhaustiveSearch(const DependenceGraph &Graph,
                   const ResourceAutomaton &Resources)
      : Graph(Graph), Resources(Resources), Entering(Graph.size()),
        Cycles(Graph.size(), NoNode) {
    for (const Dependence &Edge : Graph.edges())
      Entering[Edge.To].push_back(Edge);
  }

  unsigned run() {
    if (!Graph.size())
      return 0;
    fill(0, 0, ResourceAutomaton::Empty, Graph.size());
    return Best;
  }

private:
  bool fits(unsigned Node, unsigned Cycle,
            ResourceAutomaton::State Word) const {
    return Cycles[Node] == NoNode && Resources.admits(Word, Graph.unit(Node)) &&
           all_of(Entering[Node], [&](const Dependence &Edge) {
             return Cycles[Edge.From] != NoNode &&
                    Cycles[Edge.From] + Edge.Latency <= Cycle;
           });
  }

  void fill(unsigned Cycle, unsigned First, ResourceAutomaton::State Word,
            unsigned Left) {
    if (!Left) {
      Best = std::min(Best, Cycle + 1);
      return;
    }
    for (bool IsFull = true; IsFull;
         ++Cycle, First = 0, Word = ResourceAutomaton::Empty) {
      for (unsigned Node = 0; Node < Graph.size(); ++Node)
        if (Cycles[Node] == NoNode && Cycle + Graph.height(Node) + 1 >= Best)
          return;
      // The same operations, issued by the same time and as long ago, have the
      // same future.
      if (Word == ResourceAutomaton::Empty && !Seen.insert(state(Cycle)).second)
        return;
      for (unsigned Node = 0; Node < Graph.size(); ++Node) {
        if (!fits(Node, Cycle, Word))
          continue;
        IsFull = false;
        if (Node < First)
          continue;
        Cycles[Node] = Cycle;
        fill(Cycle, Node + 1, Resources.next(Word, Graph.unit(Node)), Left - 1);
        Cycles[Node] = NoNode;
      }
    }
  }

  /// How soon each node that is left could issue.
  std::vector<unsigned> state(unsigned Cycle) const {
    std::vector<unsigned> Soonest(Graph.size(), NoNode);
    for (unsigned Node = 0; Node < Graph.size(); ++Node) {
      if (Cycles[Node] != NoNode)
        continue;
      Soonest[Node] = Cycle;
      for (const Dependence &Edge : Entering[Node])
        if (Cycles[Edge.From] != NoNode)
          Soonest[Node] =
              std::max(Soonest[Node], Cycles[Edge.From] + Edge.Latency);
    }
    Soonest.push_back(Cycle);
    return Soonest;
  }

  const DependenceGraph &Graph;
  const ResourceAutomaton &Resources;
  std::vector<SmallVector<Dependence, 4>> Entering;
  std::vector<unsigned> Cycles;
  std::set<std::vector<unsigned>> Seen;
  unsigned Best = NoNode;
};

} // namespace

unsigned shortestLength(const DependenceGraph &Graph,
                        const ResourceAutomaton &Resources) {
  return ExhaustiveSearch(Graph, Resources).run();
}

} // namespace fixopt::vliw
