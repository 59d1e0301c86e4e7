// The order of blocks, and the jumps that it needs.
#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/UnionFind.h"
#include "fixopt/VLIW/Lowering.h"

#include <cmath>

using namespace llvm;

namespace fixopt::vliw {

static constexpr double ColdShare = 1e-3;

/// Joins blocks into chains along the hottest edges first. No back edge joins,
/// so a loop starts with its header and is never jumped into.
void layOutBlocks(Procedure &P, bool ByHeat) {
  unsigned Count = P.Blocks.size();
  DepthFirstForest Search(P.flow(), 0U);
  std::vector<std::tuple<double, unsigned, unsigned>> Edges;
  for (auto [From, B] : enumerate(P.Blocks)) {
    if (B.IsPipelined)
      Edges.emplace_back(-HUGE_VAL, From, B.Successors.back());
    else if (ByHeat && !B.endsWith(Opcode::JumpTable))
      for (unsigned To : B.Successors)
        if (Search.kind(From, To) != EdgeKind::Back)
          Edges.emplace_back(-std::min(B.Heat, P.Blocks[To].Heat), From, To);
  }
  sort(Edges);
  std::vector<unsigned> Next(Count, NoNode);
  BitVector IsJoined(Count);
  UnionFind Chains(Count);
  for (auto [Weight, From, To] : Edges) {
    if (Next[From] != NoNode || IsJoined[To] ||
        Chains.find(From) == Chains.find(To))
      continue;
    Next[From] = To;
    IsJoined.set(To);
    Chains.unite(From, To);
  }

  std::vector<unsigned> Heads = Search.reversePostorder(), Order;
  if (ByHeat)
    std::stable_partition(Heads.begin(), Heads.end(), [&](unsigned Index) {
      return P.Blocks[Index].Heat >= ColdShare * P.Blocks[0].Heat;
    });
  else
    sort(Heads);
  for (unsigned Head : Heads)
    for (unsigned At = Head; !IsJoined[Head] && At != NoNode; At = Next[At])
      Order.push_back(At);
  P.reorder(Order);
}

void useFallThrough(Procedure &P) {
  std::vector<unsigned> Order;
  for (unsigned Index = 0, Count = P.Blocks.size(); Index < Count; ++Index) {
    Order.push_back(Index);
    Block &B = P.Blocks[Index];
    unsigned Next = Index + 1 < Count ? Index + 1 : NoNode;
    if (B.endsWith(Opcode::Jump) && B.Successors[0] == Next)
      B.Ops.pop_back();
    else if (!B.endsWith(Opcode::Branch) || B.Successors[1] == Next)
      continue;
    else if (B.Successors[0] == Next)
      B.invertBranch();
    else {
      // The colder way takes a second jump.
      auto HeatOf = [&](unsigned At) {
        return P.Blocks[B.Successors[At]].Heat;
      };
      if (HeatOf(0) < HeatOf(1))
        B.invertBranch();
      Block Detour = Block::jumpTo(B.Successors[1], HeatOf(1));
      Order.push_back(B.Successors[1] = P.Blocks.size());
      P.Blocks.push_back(std::move(Detour));
    }
  }
  P.reorder(Order);
}

} // namespace fixopt::vliw
