// Cleans up after instruction selection, in SSA form.
#include "../IR/Loops.h"
#include "fixopt/VLIW/Liveness.h"
#include "fixopt/VLIW/Lowering.h"

using namespace llvm;

namespace fixopt::vliw {

static void removeUnused(Procedure &P) {
  // An edge from each value to those that it is computed from; the last node
  // stands for all effects.
  unsigned Effects = P.Classes.size();
  std::vector<Digraph::Edge> Edges;
  auto Needs = [&](unsigned User, const Operand &Input) {
    if (Input.isVirtual())
      Edges.emplace_back(User, Input.Index);
  };
  for (const Block &B : P.Blocks) {
    for (const Phi &Join : B.Phis)
      for (const auto &Input : Join.Inputs)
        Needs(Join.Def.Index, Input.second);
    for (const Op &O : B.Ops)
      for (const Operand &Use : O.Uses) {
        if (O.hasEffect())
          Needs(Effects, Use);
        else
          for (const Operand &Def : O.Defs)
            Needs(Def.Index, Use);
      }
  }
  DepthFirstForest Needed(Digraph(Effects + 1, Edges), Effects);
  auto IsIdle = [&](const Operand &Def) { return !Needed.reaches(Def.Index); };
  for (Block &B : P.Blocks) {
    erase_if(B.Phis, [&](const Phi &Join) { return IsIdle(Join.Def); });
    erase_if(B.Ops, [&](const Op &O) {
      return !O.hasEffect() && all_of(O.Defs, IsIdle);
    });
  }
}

/// Selection makes invariants of its own when it takes addresses apart.
static void hoistInvariants(Procedure &P) {
  LoopStructure Structure(P);
  if (Structure.Loops.headers().empty())
    return;
  std::vector<unsigned> Home = definingBlocks(P);
  const LoopForest &Loops = Structure.Loops;
  // Across a call a value costs more than its operation does.
  BitVector HasCalls(P.Blocks.size());
  for (auto [Index, B] : enumerate(P.Blocks))
    if (any_of(B.Ops, [](const Op &O) { return O.isCall(); }))
      for (unsigned Loop = Loops.loopOf(Index);
           Loop != NoNode && !HasCalls[Loop]; Loop = Loops.parent(Loop))
        HasCalls.set(Loop);

  // The coldest block before a loop that does not change the operands.
  auto BestBlock = [&](const Op &O, unsigned Best) {
    if (O.isLoad() || !O.isSpeculable())
      return Best;
    for (unsigned Loop = Loops.loopOf(Best); Loop != NoNode && !HasCalls[Loop];
         Loop = Loops.parent(Loop)) {
      if (any_of(O.Uses, [&](const Operand &Use) {
            return Use.isVirtual() ? Loops.contains(Loop, Home[Use.Index])
                                   : !Use.isConstant() && Use != P.frameBase();
          }))
        break;
      unsigned Before = Structure.Dominators.parent(Loop);
      if (P.Blocks[Before].Heat < P.Blocks[Best].Heat)
        Best = Before;
    }
    return Best;
  };
  for (unsigned Index : Structure.Dominators.tree().preorder())
    for (Op &O : std::exchange(P.Blocks[Index].Ops, {})) {
      unsigned Best = BestBlock(O, Index);
      if (Best == Index) {
        P.Blocks[Index].Ops.push_back(std::move(O));
        continue;
      }
      Home[O.Defs[0].Index] = Best;
      P.Blocks[Best].insertBeforeEnd(O);
    }
}

/// A counter's two values can share a register if the new one comes after the
/// last use of the old one.
static void sinkSteps(Procedure &P) {
  std::vector<unsigned> Feeds(P.Classes.size(), NoNode);
  std::vector<unsigned> UsedIn = Feeds;
  for (const Block &B : P.Blocks)
    for (const Phi &Join : B.Phis)
      for (const Operand &Input : make_second_range(Join.Inputs))
        if (Input.isVirtual())
          Feeds[Input.Index] = Join.Def.Index;
  for (auto [Index, B] : enumerate(P.Blocks)) {
    for (const Op &O : drop_end(B.Ops))
      for (const Operand &Use : O.Uses)
        if (Use.isVirtual())
          UsedIn[Use.Index] = Index;
    std::stable_partition(
        B.Ops.begin(), B.Ops.end() - 1, [&, Index = Index](const Op &O) {
          if ((O.Code != Opcode::Add && O.Code != Opcode::Sub) ||
              registersAmong(O.Defs).any() || registersAmong(O.Uses).any())
            return true;
          unsigned Step = O.Defs[0].Index;
          return UsedIn[Step] == Index ||
                 !is_contained(O.Uses, Operand::value(Feeds[Step]));
        });
  }
}

void tidySelected(Procedure &P) {
  P.removeUnreachable();
  removeUnused(P);
  hoistInvariants(P);
  sinkSteps(P);
}

} // namespace fixopt::vliw
