// What orders the operations of a block.
#include "fixopt/VLIW/Scheduling.h"

using namespace llvm;

namespace fixopt::vliw {

/// Offsets wrap, as the addresses do that they describe.
static bool overlap(const Op &A, const Op &B, uint64_t Shift = 0) {
  uint64_t Ahead = B.Facts.Offset + Shift - A.Facts.Offset;
  return Ahead < A.Width / 8U || -Ahead < B.Width / 8U;
}

static bool areApart(const AccessFacts &A, const AccessFacts &B) {
  const AccessFacts &Later = A.Number > B.Number ? A : B;
  unsigned Back = Later.Number - std::min(A.Number, B.Number) - 1;
  return A.Number && B.Number && Back < AccessFacts::Window &&
         (Later.Apart >> Back & 1);
}

/// The answer where it does not depend on the addresses' relation.
static std::optional<bool> plainConflict(const Op &A, const Op &B) {
  if (A.Facts.IsVolatile && B.Facts.IsVolatile)
    return true;
  if (!A.isStore() && !B.isStore())
    return false;
  if (A.Facts.IsPrivate || B.Facts.IsPrivate)
    return A.Facts.IsPrivate && B.Facts.IsPrivate && overlap(A, B);
  return std::nullopt;
}

static bool shareBase(const Op &A, const Op &B) {
  return A.Facts.Base && A.Facts.Base == B.Facts.Base;
}

bool mayConflict(const Op &A, const Op &B) {
  if (std::optional<bool> Known = plainConflict(A, B))
    return *Known;
  return shareBase(A, B) ? overlap(A, B) : !areApart(A.Facts, B.Facts);
}

std::optional<unsigned> conflictDistance(const Op &Earlier, const Op &Later) {
  constexpr unsigned Horizon = 64;
  if (std::optional<bool> Known = plainConflict(Earlier, Later))
    return *Known ? std::optional(1U) : std::nullopt;
  if (Earlier.Facts.OnEveryTrip && Later.Facts.OnEveryTrip &&
      areApart(Earlier.Facts, Later.Facts))
    return std::nullopt;
  if (!shareBase(Earlier, Later) || !Later.Facts.Stride)
    return 1;
  unsigned Trips = 1;
  while (Trips < Horizon &&
         !overlap(Earlier, Later, uint64_t(*Later.Facts.Stride) * Trips))
    ++Trips;
  return Trips;
}

namespace {

class GraphBuilder {
public:
  GraphBuilder(ArrayRef<Op> Ops, const Machine &Target,
               std::vector<Dependence> &Edges)
      : Ops(Ops), Target(Target), Edges(Edges) {}

  void run() {
    for (unsigned Node = 0; Node < Ops.size(); ++Node) {
      addRegisters(Node);
      if (Ops[Node].accessesMemory())
        addMemory(Node);
      if (LastCall != NoNode)
        Edges.push_back({LastCall, Node, 1, Dependence::Control});
      if (Ops[Node].unit() == Unit::Jump)
        addControl(Node);
    }
  }

private:
  struct History {
    unsigned Writer = NoNode, Latency = 0;
    SmallVector<unsigned, 2> Readers;
  };
  /// Past so many accesses one is made to follow them all, which keeps the
  /// graph linear.
  static constexpr unsigned MaxAccesses = 96;

  void addRegisters(unsigned Node) {
    const Op &O = Ops[Node];
    for (const Operand &Use : O.reads()) {
      if (!Use.isRegister())
        continue;
      History &Past = Registers[Use.Index];
      if (!Past.Readers.empty() && Past.Readers.back() == Node)
        continue;
      if (Past.Writer != NoNode)
        Edges.push_back({Past.Writer, Node, Past.Latency, Dependence::DefUse});
      Past.Readers.push_back(Node);
    }
    for (auto [Result, Def] : enumerate(O.writes())) {
      History &Past = Registers[Def.Index];
      unsigned Latency = O.latency(Target, Result);
      for (unsigned Reader : Past.Readers)
        if (Reader != Node)
          Edges.push_back({Reader, Node, 0, Dependence::UseDef});
      if (Past.Writer != NoNode)
        Edges.push_back({Past.Writer, Node,
                         std::max(Past.Latency, Latency) - Latency + 1,
                         Dependence::DefDef});
      Past = {Node, Latency};
    }
  }

  void addMemory(unsigned Node) {
    bool IsFence = Accesses.size() == MaxAccesses;
    if (Fence != NoNode)
      Edges.push_back({Fence, Node, 1, Dependence::Memory});
    for (unsigned Earlier : Accesses)
      if (IsFence || mayConflict(Ops[Earlier], Ops[Node]))
        Edges.push_back({Earlier, Node, Ops[Earlier].isStore() ? 1U : 0U,
                         Dependence::Memory});
    Accesses.push_back(Node);
    if (IsFence) {
      Fence = Node;
      Accesses.clear();
    }
  }

  void addControl(unsigned Node) {
    for (unsigned Earlier = LastCall + 1; Earlier < Node; ++Earlier)
      Edges.push_back({Earlier, Node,
                       Ops[Node].leavesFunction()
                           ? Ops[Earlier].longestLatency(Target) - 1
                           : 0,
                       Dependence::Control});
    LastCall = Node;
    Fence = NoNode;
    Accesses.clear();
    Registers.clear();
  }

  ArrayRef<Op> Ops;
  const Machine &Target;
  std::vector<Dependence> &Edges;
  SmallDenseMap<unsigned, History, 16> Registers;
  SmallVector<unsigned> Accesses;
  unsigned LastCall = NoNode, Fence = NoNode;
};

} // namespace

DependenceGraph::DependenceGraph(ArrayRef<Op> Ops, const Machine &Target)
    : Starts(Ops.size() + 1), Heights(Ops.size()), Reaches(Ops.size()) {
  GraphBuilder(Ops, Target, Edges).run();
  stable_sort(Edges, [](const Dependence &A, const Dependence &B) {
    return A.From < B.From;
  });
  for (const Dependence &Edge : Edges) {
    assert(Edge.From < Edge.To && "the order of the operations is a schedule");
    ++Starts[Edge.From + 1];
  }
  for (auto [Node, O] : enumerate(Ops)) {
    Starts[Node + 1] += Starts[Node];
    Units.push_back(O.unit());
  }
  for (unsigned Node = size(); Node--;) {
    Reaches[Node] = Ops[Node].longestLatency(Target);
    for (const Dependence &Edge : leaving(Node)) {
      Heights[Node] = std::max(Heights[Node], Edge.Latency + Heights[Edge.To]);
      Reaches[Node] = std::max(Reaches[Node], Edge.Latency + Reaches[Edge.To]);
    }
  }
}

} // namespace fixopt::vliw
