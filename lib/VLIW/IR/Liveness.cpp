#include "fixopt/VLIW/Liveness.h"

#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/Solve.h"

using namespace llvm;

namespace fixopt::vliw {

bool SortedSetLattice::join(Value &Into, const Value &Other) const {
  if (leq(Other, Into))
    return false;
  Value Both;
  Both.reserve(Into.size() + Other.size());
  std::set_union(Into.begin(), Into.end(), Other.begin(), Other.end(),
                 std::back_inserter(Both));
  Into = std::move(Both);
  return true;
}

namespace {

/// The unknowns are what is live into each block, numbered against the flow.
class LivenessSystem {
public:
  using Lattice = SortedSetLattice;
  using Set = Lattice::Value;

  LivenessSystem(const Procedure &P, Operand::Kinds Kind)
      : Flow(P.flow()), Unknowns(Flow.size()), Effects(Flow.size()) {
    append_range(Blocks, reverse(DepthFirstForest(Flow).reversePostorder()));
    for (auto [X, Index] : enumerate(Blocks))
      Unknowns[Index] = X;
    std::vector<Digraph::Edge> Edges;
    std::vector<unsigned> DefinedIn(
        Kind == Operand::Virtual ? P.Classes.size() : RegisterNumbers, NoNode);
    for (unsigned Index = 0; Index < Flow.size(); ++Index) {
      for (unsigned Successor : Flow.successors(Index))
        Edges.emplace_back(Unknowns[Successor], Unknowns[Index]);
      summarise(P.Blocks[Index], Index, Kind, DefinedIn);
    }
    for (Effect &E : Effects)
      for (Set *List : {&E.Used, &E.Defined, &E.PassedOn}) {
        sort(*List);
        List->erase(unique(*List), List->end());
      }
    Influences = Digraph(Flow.size(), Edges);
  }

  const Lattice &lattice() const { return Sets; }
  const Digraph &influences() const { return Influences; }
  Unknown unknownOf(unsigned Index) const { return Unknowns[Index]; }

  template <class Reader> Set liveOut(unsigned Index, Reader &Read) const {
    Set Out = Effects[Index].PassedOn;
    for (unsigned Successor : Flow.successors(Index))
      Sets.join(Out, Read(Unknowns[Successor]));
    return Out;
  }

  template <class Reader> void evaluate(Unknown X, Reader &Read, Set &Result) {
    const Effect &E = Effects[Blocks[X]];
    Set Out = liveOut(Blocks[X], Read);
    Result.clear();
    std::set_difference(Out.begin(), Out.end(), E.Defined.begin(),
                        E.Defined.end(), std::back_inserter(Result));
    Sets.join(Result, E.Used);
  }

private:
  struct Effect {
    Set Used, Defined, PassedOn;
  };

  void summarise(const Block &B, unsigned Index, Operand::Kinds Kind,
                 std::vector<unsigned> &DefinedIn) {
    auto Define = [&](const Operand &Def) {
      if (Def.Kind != Kind)
        return;
      DefinedIn[Def.Index] = Index;
      Effects[Index].Defined.push_back(Def.Index);
    };
    for (const Phi &Join : B.Phis) {
      Define(Join.Def);
      for (const auto &[From, Input] : Join.Inputs)
        if (Input.Kind == Kind)
          Effects[From].PassedOn.push_back(Input.Index);
    }
    for (const Op &O : B.Ops) {
      for (const Operand &Use : O.Uses)
        if (Use.Kind == Kind && DefinedIn[Use.Index] != Index)
          Effects[Index].Used.push_back(Use.Index);
      for_each(O.Defs, Define);
    }
  }

  Lattice Sets;
  Digraph Flow, Influences;
  std::vector<unsigned> Blocks, Unknowns;
  std::vector<Effect> Effects;
};

} // namespace

Liveness::Liveness(const Procedure &P, Operand::Kinds Kind) {
  LivenessSystem System(P, Kind);
  auto Solved = solve(System);
  auto Read = [&](Unknown X) -> const LivenessSystem::Set & {
    return Solved[X];
  };
  for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
    Out.push_back(System.liveOut(Index, Read));
  for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
    In.push_back(std::move(Solved.Values[System.unknownOf(Index)]));
}

RegisterSet toRegisterSet(ArrayRef<unsigned> Registers) {
  RegisterSet Set;
  for (unsigned Register : Registers)
    Set.set(Register);
  return Set;
}

RegisterSet registersAmong(ArrayRef<Operand> Operands) {
  RegisterSet Set;
  for (const Operand &Named : Operands)
    if (Named.isRegister())
      Set.set(Named.Index);
  return Set;
}

} // namespace fixopt::vliw
