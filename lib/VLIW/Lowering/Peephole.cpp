// Local improvements of code on real registers.
#include "fixopt/VLIW/Liveness.h"
#include "fixopt/VLIW/Lowering.h"

using namespace llvm;

namespace fixopt::vliw {

static void bypassEmptyBlocks(Procedure &P) {
  auto IsEmpty = [&](unsigned Index) {
    return P.Blocks[Index].Ops.front().Code == Opcode::Jump;
  };
  // A cycle of empty blocks is an endless loop, and ends where it is entered.
  std::vector<unsigned> Goal(P.Blocks.size(), NoNode);
  for (unsigned Start = 0; Start < Goal.size(); ++Start) {
    SmallVector<unsigned> Path;
    unsigned At = Start;
    for (; Goal[At] == NoNode;
         At = IsEmpty(At) ? P.Blocks[At].Successors[0] : At)
      Path.push_back(Goal[At] = At);
    for (unsigned Passed : Path)
      Goal[Passed] = Goal[At];
  }
  for (Block &B : P.Blocks) {
    for (unsigned &Successor : B.Successors)
      Successor = Goal[Successor];
    if (B.endsWith(Opcode::Branch) && B.Successors[0] == B.Successors[1]) {
      B.Ops.back() = {Opcode::Jump, {}, {}};
      B.Successors.pop_back();
    }
  }
  P.removeUnreachable();
}

static void joinChains(Procedure &P) {
  Digraph Backward = P.flow().reversed();
  for (Block &B : P.Blocks)
    while (B.endsWith(Opcode::Jump) &&
           Backward.successors(B.Successors[0]).size() == 1) {
      Block Next = std::exchange(P.Blocks[B.Successors[0]], {});
      B.Ops.pop_back();
      append_range(B.Ops, Next.Ops);
      B.Successors = Next.Successors;
      B.Table = std::move(Next.Table);
    }
  P.removeUnreachable();
}

static void removeIdle(Block &B, RegisterSet Live) {
  std::vector<Op> Kept;
  for (Op &O : reverse(B.Ops)) {
    RegisterSet Written = registersAmong(O.Defs);
    if (!O.hasEffect() && ((Written & Live).none() ||
                           (O.Code == Opcode::Move && O.Defs[0] == O.Uses[0])))
      continue;
    Live = (Live & ~Written) | registersAmong(O.Uses);
    Kept.push_back(std::move(O));
  }
  std::reverse(Kept.begin(), Kept.end());
  B.Ops = std::move(Kept);
}

/// A load of the slot that was stored last takes the value from its register.
static void forwardStores(Block &B) {
  const Op *Store = nullptr;
  for (Op &O : B.Ops) {
    if (Store && O.isLoad() && O.Facts.IsPrivate && O.Width == 64 &&
        !O.PostIncrement && O.Facts.Offset == Store->Facts.Offset)
      O = Op::move(O.Defs[0], Store->Uses[2]);
    if (O.isStore() && O.Facts.IsPrivate)
      Store = O.Width == 64 && O.Defs.empty() ? &O : nullptr;
    else if (Store && (O.isCall() || is_contained(O.Defs, Store->Uses[2])))
      Store = nullptr;
  }
}

/// Moves on the likelier edge of a branch go before it if the other edge does
/// not mind, which saves the block and its jump.
static void hoistEdgeMoves(Procedure &P, const Liveness &Live) {
  Digraph Backward = P.flow().reversed();
  for (Block &B : P.Blocks) {
    if (!B.endsWith(Opcode::Branch))
      continue;
    for (unsigned Side : {0, 1}) {
      unsigned Other = B.Successors[1 - Side];
      Block &Edge = P.Blocks[B.Successors[Side]];
      RegisterSet Needed =
          toRegisterSet(Live.in(Other)) | registersAmong(B.Ops.back().Uses);
      ArrayRef<Op> Moves = ArrayRef(Edge.Ops).drop_back();
      if (!Edge.endsWith(Opcode::Jump) || Moves.empty() ||
          Backward.successors(B.Successors[Side]).size() != 1 ||
          (Moves.size() > 1 && Edge.Heat < B.Heat / 2) ||
          any_of(Moves, [&](const Op &O) {
            return O.Code != Opcode::Move || O.hasEffect() ||
                   Needed[O.Defs[0].Index];
          }))
        continue;
      B.insertBeforeEnd(Moves);
      Edge.Ops.erase(Edge.Ops.begin(), Edge.Ops.end() - 1);
      break;
    }
  }
}

/// Only where the access alone reads the pointer, and no branch tests it:
/// others would come to wait for the access.
static void formPostIncrements(Block &B) {
  SmallDenseMap<unsigned, Op *> OnlyReader;
  RegisterSet Tested = registersAmong(B.Ops.back().reads());
  for (Op &O : B.Ops) {
    if (O.Code == Opcode::Add && O.Width == 64 && O.Defs[0] == O.Uses[0] &&
        O.Uses[1].isImmediate() && !O.hasEffect() && !Tested[O.Defs[0].Index])
      if (Op *Access = OnlyReader.lookup(O.Defs[0].Index)) {
        Access->PostIncrement = true;
        Access->Uses[1] = O.Uses[1];
        Access->Defs.push_back(O.Defs[0]);
        O = Op::move(O.Defs[0], O.Defs[0]);
      }
    if (O.isCall())
      OnlyReader.clear();
    for (const Operand &Use : O.Uses) {
      if (!Use.isRegister())
        continue;
      bool Fits = O.accessesMemory() && !O.PostIncrement &&
                  &Use == O.Uses.begin() && O.Uses[1] == Operand();
      if (auto [It, IsNew] = OnlyReader.try_emplace(Use.Index, &O);
          !IsNew || !Fits)
        It->second = nullptr;
    }
    for (const Operand &Def : O.Defs)
      OnlyReader.erase(Def.Index);
  }
}

void runPeepholes(Procedure &P, const Machine &Target) {
  bypassEmptyBlocks(P);
  joinChains(P);
  for (Block &B : P.Blocks) {
    forwardStores(B);
    if (Target.HasPostIncrement)
      formPostIncrements(B);
  }
  Liveness Live(P, Operand::Register);
  for (auto [Index, B] : enumerate(P.Blocks))
    removeIdle(B, toRegisterSet(Live.out(Index)));
  hoistEdgeMoves(P, Live);
  bypassEmptyBlocks(P);
}

} // namespace fixopt::vliw
