// Which loops can be pipelined, and what orders their operations.
#include "LoopBody.h"

#include <map>

using namespace llvm;

namespace fixopt::vliw {

static constexpr size_t MaxLoopOps = 160;

namespace {

class BodyBuilder {
public:
  BodyBuilder(LoopBody &Body, const Machine &Target)
      : Body(Body), Target(Target) {}

  /// Names values in place of registers. A copy whose result nobody needs
  /// under a name of its own is left out.
  void build(ArrayRef<Op> Ops, const RegisterSet &LiveIn,
             const RegisterSet &LiveAfter) {
    BitVector Kept = essentialOps(Ops, LiveIn);
    std::map<unsigned, unsigned> Holds, AtBranch;
    for (auto [At, O] : enumerate(Ops)) {
      if (!Kept[At]) {
        Holds[O.Defs[0].Index] = Holds[O.Uses[0].Index];
        continue;
      }
      LoopBody::Node Added{O, {}, unsigned(Body.Values.size())};
      for (const Operand &Use : O.Uses)
        Added.Sources.push_back(Use.isRegister() ? held(Holds, Use.Index, 0)
                                                 : LoopBody::Source());
      for (auto [Result, Def] : enumerate(O.Defs)) {
        Holds[Def.Index] = Body.Values.size();
        Body.Values.push_back({unsigned(Body.Nodes.size()),
                               O.latency(Target, Result),
                               classOfRegister(Def.Index)});
      }
      if (O.isTerminator()) {
        Body.Branch = Body.Nodes.size();
        AtBranch = Holds;
      }
      Body.Nodes.push_back(std::move(Added));
    }

    for (LoopBody::Node &N : Body.Nodes)
      for (auto [Use, From] : zip(N.Operation.Uses, N.Sources))
        if (Use.isRegister() && From.Value == NoNode)
          From = held(Holds, Use.Index, 1);
    Body.Reserved = LiveIn | LiveAfter;
    for (auto [Register, Value] : Holds) {
      Body.Reserved.reset(Register);
      if (LiveIn[Register])
        Body.Values[Value].Initial = Register;
      if (LiveAfter[Register])
        Body.LiveOut.emplace_back(Register, AtBranch.count(Register)
                                                ? held(AtBranch, Register, 0)
                                                : held(Holds, Register, 1));
    }
    addEdges();
  }

private:
  static LoopBody::Source held(const std::map<unsigned, unsigned> &Holds,
                               unsigned Register, unsigned Distance) {
    auto It = Holds.find(Register);
    return {It == Holds.end() ? NoNode : It->second, Distance};
  }

  /// All but the copies of this trip's values. A value can start the loop in
  /// only one register, so a copy stays if it carries one round a second time.
  static BitVector essentialOps(ArrayRef<Op> Ops, const RegisterSet &LiveIn) {
    BitVector Kept(Ops.size(), true);
    // The operation that wrote the register, and the result that it holds.
    std::map<unsigned, std::pair<unsigned, const Operand *>> Last;
    for (auto [At, O] : enumerate(Ops)) {
      if (O.Code == Opcode::Move && O.Uses[0].isRegister() &&
          Last.count(O.Uses[0].Index) &&
          classOfRegister(O.Uses[0].Index) ==
              classOfRegister(O.Defs[0].Index)) {
        Kept.reset(At);
        Last[O.Defs[0].Index] = {At, Last[O.Uses[0].Index].second};
        continue;
      }
      for (const Operand &Def : O.Defs)
        Last[Def.Index] = {At, &Def};
    }
    std::map<const Operand *, unsigned> Carriers;
    for (auto [Register, Written] : Last)
      Carriers[Written.second] += LiveIn[Register];
    for (auto [Register, Written] : Last)
      if (LiveIn[Register] && Carriers[Written.second] > 1)
        Kept.set(Written.first);
    return Kept;
  }

  void addEdges() {
    for (unsigned To = 0; To < Body.Nodes.size(); ++To) {
      const Op &O = Body.Nodes[To].Operation;
      for (LoopBody::Source From : Body.Nodes[To].Sources)
        if (From.Value != NoNode)
          Body.Edges.push_back({Body.Values[From.Value].Node, To,
                                Body.Values[From.Value].Latency,
                                Dependence::DefUse, From.Distance});
      // What could fault or be seen waits until its trip is certain.
      if (!O.isSpeculable())
        Body.Edges.push_back({Body.Branch, To, 1, Dependence::Control, 1});
      if (!O.accessesMemory())
        continue;
      for (unsigned From = 0; From < Body.Nodes.size(); ++From) {
        const Op &Other = Body.Nodes[From].Operation;
        if (From == To || !Other.accessesMemory())
          continue;
        if (std::optional<unsigned> Distance =
                From < To && mayConflict(Other, O) ? 0
                                                   : conflictDistance(Other, O))
          Body.Edges.push_back({From, To, Other.isStore() ? 1U : 0U,
                                Dependence::Memory, *Distance});
      }
    }
  }

  LoopBody &Body;
  const Machine &Target;
};

} // namespace

std::optional<LoopBody> LoopBody::find(const Procedure &P, unsigned Header,
                                       const Liveness &Live,
                                       const Machine &Target) {
  const Block &B = P.Blocks[Header];
  auto LeadsBack = [&](unsigned Index) {
    const Block &Latch = P.Blocks[Index];
    return Index == Header ||
           (Latch.endsWith(Opcode::Jump) && Latch.Successors[0] == Header &&
            all_of(drop_end(Latch.Ops),
                   [](const Op &O) { return O.Code == Opcode::Move; }));
  };
  if (!B.endsWith(Opcode::Branch) ||
      LeadsBack(B.Successors[0]) == LeadsBack(B.Successors[1]))
    return std::nullopt;
  bool TakenStays = LeadsBack(B.Successors[0]);
  std::vector<Op> Ops = B.Ops;
  Ops.back().Test ^= TakenStays;
  if (unsigned Latch = B.Successors[!TakenStays]; Latch != Header)
    append_range(Ops, drop_end(P.Blocks[Latch].Ops));
  if (Ops.size() > MaxLoopOps || any_of(Ops, [](const Op &O) {
        return O.isCall() || (registersAmong(O.Defs) >> StackPointer).any();
      }))
    return std::nullopt;

  LoopBody Body;
  Body.Exit = B.Successors[TakenStays];
  BodyBuilder(Body, Target)
      .build(Ops, toRegisterSet(Live.in(Header)),
             toRegisterSet(Live.in(Body.Exit)));
  return Body;
}

} // namespace fixopt::vliw
