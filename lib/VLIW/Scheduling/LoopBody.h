// A loop of one block as a graph of values, free of its registers.
#ifndef FIXOPT_LIB_VLIW_SCHEDULING_LOOPBODY_H
#define FIXOPT_LIB_VLIW_SCHEDULING_LOOPBODY_H

#include "fixopt/VLIW/Liveness.h"
#include "fixopt/VLIW/Scheduling.h"

namespace fixopt::vliw {

struct LoopBody {
  /// A value of Distance trips before; none for what the loop leaves alone.
  struct Source {
    unsigned Value = NoNode, Distance = 0;
  };
  struct Result {
    unsigned Node, Latency;
    RegisterClass Class;
    /// The register that has the value "of the trip before the first".
    unsigned Initial = NoNode;
  };
  struct Node {
    Op Operation;
    /// One for each operand.
    SmallVector<Source, 3> Sources;
    /// Its results are the values from here on.
    unsigned FirstValue;
  };

  std::vector<Node> Nodes;
  std::vector<Result> Values;
  std::vector<Dependence> Edges;
  /// The branch, which is taken to leave.
  unsigned Branch = 0;
  unsigned Exit = 0;
  /// What the code after the loop expects in which register.
  std::vector<std::pair<unsigned, Source>> LiveOut;
  /// Registers that the loop must not write.
  RegisterSet Reserved;

  /// Of a block that leads back to itself, directly or through one of moves.
  static std::optional<LoopBody> find(const Procedure &P, unsigned Header,
                                      const Liveness &Live,
                                      const Machine &Target);

  unsigned resourceBound(const Machine &Target) const;
  unsigned recurrenceBound() const;
  /// Each node's cycle within its trip, if trips start \p Interval apart.
  std::optional<std::vector<int>>
  schedule(unsigned Interval, const ResourceAutomaton &Resources) const;
};

struct OverlapTest {
  /// The loop without the dependences that the test rules out.
  LoopBody Apart;
  /// They end in a branch that is taken if the accesses may overlap.
  std::vector<Op> Ops;

  /// The test may write the registers \p Free.
  static std::optional<OverlapTest> find(const LoopBody &Body,
                                         const RegisterSet &Free);
};

} // namespace fixopt::vliw

#endif
