// From sequences of operations on real registers to words.
#ifndef FIXOPT_VLIW_SCHEDULING_H
#define FIXOPT_VLIW_SCHEDULING_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

/// What a word has room for, as a finite automaton that reads units.
class ResourceAutomaton {
public:
  using State = unsigned;
  static constexpr State Empty = 0, Overfull = NoNode;

  explicit ResourceAutomaton(const Machine &Target);
  State next(State From, Unit Taken) const {
    return Transitions[From][unsigned(Taken)];
  }
  bool admits(State From, Unit Taken) const {
    return next(From, Taken) != Overfull;
  }
  unsigned size() const { return Transitions.size(); }

private:
  std::vector<std::array<State, UnitKinds>> Transitions;
};

/// To issues at least Latency cycles after the From of Distance trips before.
struct Dependence {
  enum Kinds : uint8_t { DefUse, UseDef, DefDef, Memory, Control };
  unsigned From, To, Latency;
  Kinds Kind;
  unsigned Distance = 0;
};

/// Whether two accesses of one run of a block must keep their order.
bool mayConflict(const Op &A, const Op &B);
/// The fewest trips, at least 1, by which \p Later may follow \p Earlier and
/// conflict with it; none if it never does.
std::optional<unsigned> conflictDistance(const Op &Earlier, const Op &Later);

/// Of one block. Edges lead forwards.
class DependenceGraph {
public:
  DependenceGraph(ArrayRef<Op> Ops, const Machine &Target);

  unsigned size() const { return Units.size(); }
  Unit unit(unsigned Node) const { return Units[Node]; }
  ArrayRef<Dependence> edges() const { return Edges; }
  ArrayRef<Dependence> leaving(unsigned Node) const {
    return edges().slice(Starts[Node], Starts[Node + 1] - Starts[Node]);
  }
  /// The longest path from the node's issue to the last issue.
  unsigned height(unsigned Node) const { return Heights[Node]; }
  /// The same, to the arrival of the last result.
  unsigned reach(unsigned Node) const { return Reaches[Node]; }

private:
  std::vector<Dependence> Edges;
  std::vector<unsigned> Starts, Heights, Reaches;
  std::vector<Unit> Units;
};

/// Each node's cycle, no sooner than its entry in \p Earliest.
std::vector<unsigned> listSchedule(const DependenceGraph &Graph,
                                   const ResourceAutomaton &Resources,
                                   std::vector<unsigned> Earliest);
unsigned listScheduleLength(const DependenceGraph &Graph,
                            const ResourceAutomaton &Resources);

inline constexpr unsigned ExhaustiveLimit = 12;
/// The fewest words for at most ExhaustiveLimit nodes, by trying everything.
unsigned shortestLength(const DependenceGraph &Graph,
                        const ResourceAutomaton &Resources);

struct PipelinedLoop {
  unsigned Operations, Interval, ResourceBound, RecurrenceBound, Stages, Copies;
  /// Whether it runs only after a test that its accesses do not overlap.
  bool IsGuarded = false;
};

/// Overlaps the trips of loops of one block, within the registers \p Usable.
std::vector<PipelinedLoop> pipelineLoops(Procedure &P, const Machine &Target,
                                         const ResourceAutomaton &Resources,
                                         const RegisterSet &Usable);

/// Repeats the body of small inner loops that are not pipelined, and says of
/// how many.
unsigned unrollLoops(Procedure &P, unsigned Factor, const RegisterSet &Usable);

/// Schedules every block where it stands. With \p AcrossBranches results stay
/// under way from block to block, and operations move up into empty slots;
/// the result is how many did.
unsigned scheduleBlocks(Procedure &P, const Machine &Target,
                        const ResourceAutomaton &Resources,
                        bool AcrossBranches);

} // namespace fixopt::vliw

#endif
