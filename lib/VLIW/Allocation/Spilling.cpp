// Decides what lives in memory, before any register is chosen.
//
// A spilled value is stored where it is defined and loaded where it is used.
// Live ranges are first split around inner loops, so that what is spilled
// elsewhere still has a register there, and the pieces that end up alike are
// joined again.
#include "../IR/Loops.h"
#include "Phases.h"

#include <numeric>

using namespace llvm;

namespace fixopt::vliw {

static bool isSplitCopy(const Op &O) { return O.Origin == NoNode; }
static bool needsRegisters(const Op &O) {
  return !O.followsConvention() && !isSplitCopy(O);
}

namespace {

class Spiller {
public:
  Spiller(Procedure &P, const Machine &Target)
      : P(P), Target(Target), Structure(P) {}

  Spilling run() {
    if (!measure())
      return std::move(Result);
    std::array<unsigned, 2> Unsplit = Result.MostLive;
    if (splitAroundLoops())
      measure();
    Result.MostLive = Unsplit;
    weigh();

    std::vector<unsigned> Order(P.Blocks.size());
    std::iota(Order.begin(), Order.end(), 0);
    stable_sort(Order, [&](unsigned A, unsigned B) {
      return P.Blocks[A].Heat > P.Blocks[B].Heat;
    });
    // Spilling never adds to the demand anywhere, so one pass is enough.
    for (unsigned Index : Order)
      relieve(Index);
    std::vector<Demand> Demands;
    Demands.reserve(P.Blocks.size());
    for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
      Demands.push_back(demandIn(Index));
    joinPieces();
    for (auto [B, Needed] : zip(P.Blocks, Demands))
      addSpillCode(B, Needed);
    Result.InMemory.resize(P.Classes.size());
    Result.CallHeat.resize(P.Classes.size());
    return std::move(Result);
  }

private:
  /// For each class: point 2i is just before operation i, and 2i + 1 after it.
  using Demand = std::array<std::vector<unsigned>, 2>;

  bool isInMemory(const Operand &Value) const {
    return Value.isVirtual() && Value.Index < Result.InMemory.size() &&
           Result.InMemory[Value.Index];
  }

  /// Goes backwards through a block. \p AtPoint gets the point (NoNode for the
  /// phis) and the operands that must be in registers there.
  void walk(unsigned Index,
            function_ref<void(unsigned, ArrayRef<Operand>)> AtPoint,
            function_ref<void()> AcrossCall) {
    auto Add = [&](const Operand &Value) {
      if (Value.isVirtual() && !isInMemory(Value))
        Held[P.Classes[Value.Index]].insert(Value.Index);
    };
    for (LiveSet &Set : Held)
      Set.clear();
    for (unsigned Value : Live->out(Index))
      Add(Operand::value(Value));
    const Block &B = P.Blocks[Index];
    for (unsigned At = B.Ops.size(); At--;) {
      const Op &O = B.Ops[At];
      for_each(O.Defs, Add);
      AtPoint(2 * At + 1, needsRegisters(O) ? O.Defs : ArrayRef<Operand>());
      for (const Operand &Def : O.Defs)
        if (Def.isVirtual())
          Held[P.Classes[Def.Index]].erase(Def.Index);
      if (O.isCall())
        AcrossCall();
      for_each(O.Uses, Add);
      AtPoint(2 * At, needsRegisters(O) ? O.Uses : ArrayRef<Operand>());
    }
    for (const Phi &Join : B.Phis)
      Add(Join.Def);
    AtPoint(NoNode, {});
  }

  unsigned demand(RegisterClass Class, ArrayRef<Operand> Needed) const {
    unsigned Count = Held[Class].members().size();
    for (auto [At, Value] : enumerate(Needed))
      Count += isInMemory(Value) && P.Classes[Value.Index] == Class &&
               !is_contained(Needed.take_front(At), Value);
    return Count;
  }

  /// Says whether anything may have to be spilled.
  bool measure() {
    unsigned Values = P.Classes.size();
    Live.emplace(P, Operand::Virtual);
    Held.assign(2, LiveSet(Values));
    Result = {BitVector(Values), std::vector<double>(Values)};
    bool IsShort = false;
    auto Note = [&](RegisterClass Class, unsigned Count) {
      Result.MostLive[Class] = std::max(Result.MostLive[Class], Count);
      IsShort |= Count > Target.Registers[Class];
    };
    for (unsigned Index = 0; Index < P.Blocks.size(); ++Index) {
      const Block &B = P.Blocks[Index];
      walk(
          Index,
          [&](unsigned, ArrayRef<Operand>) {
            for (RegisterClass Class : BothClasses)
              Note(Class, demand(Class, {}));
          },
          [&] {
            for (RegisterClass Class : BothClasses) {
              IsShort |= demand(Class, {}) > survivors(Class);
              for (unsigned Value : Held[Class].members())
                Result.CallHeat[Value] += B.Heat;
            }
          });
      // A constant result is live in its register too.
      if (B.endsWith(Opcode::Return))
        for (Operand Place : conventionalPlaces(B.Ops.back(), false, P, Target))
          Note(classOfRegister(Place.Index), Place.Index % MaxRegisters + 1);
    }
    return IsShort;
  }

  /// When setjmp returns again, registers have been used for other things.
  unsigned survivors(RegisterClass Class) const {
    return P.IsReentered ? 0 : Target.CalleeSaved[Class];
  }

  /// The block just after \p Loop that all paths to \p User come through.
  unsigned exitBefore(unsigned Loop, unsigned User) {
    constexpr unsigned MaxExits = 8;
    auto [It, IsNew] = Exits.try_emplace(Loop);
    if (IsNew)
      for (unsigned Member : Structure.Loops.members(Loop))
        for (unsigned Next : Structure.Forward.successors(Member))
          if (!Structure.Loops.contains(Loop, Next) &&
              Structure.Backward.successors(Next).size() == 1 &&
              It->second.size() < MaxExits)
            It->second.push_back(Next);
    for (unsigned Exit : It->second)
      if (Structure.Dominators.dominates(Exit, User))
        return Exit;
    return NoNode;
  }

  bool splitAroundLoops() {
    std::vector<unsigned> Home = definingBlocks(P);
    for (unsigned Index : Home)
      LoopOf.push_back(Index == NoNode ? NoNode : Structure.innerLoopOf(Index));
    // By the exit block, or the loop's header, and the value.
    DenseMap<std::pair<unsigned, unsigned>, Operand> Pieces;
    std::vector<std::vector<Op>> AtStart(P.Blocks.size()),
        AtEnd(P.Blocks.size());
    auto Split = [&](Operand &Value, unsigned Where, unsigned Loop,
                     std::vector<Op> &Copies) {
      auto [It, IsNew] = Pieces.try_emplace({Where, Value.Index});
      if (IsNew) {
        It->second = P.newValue(P.Classes[Value.Index]);
        LoopOf.push_back(Loop);
        Copies.push_back(Op::move(It->second, Value));
      }
      Value = It->second;
    };
    forEachUse(P, [&](Operand &Value, unsigned User) {
      unsigned From = LoopOf[Value.Index], To = Structure.innerLoopOf(User);
      if (From == To)
        return;
      if (From != NoNode)
        if (unsigned Exit = exitBefore(From, User); Exit != NoNode)
          Split(Value, Exit, NoNode, AtStart[Exit]);
      if (To != NoNode)
        Split(Value, To, To, AtEnd[Structure.Dominators.parent(To)]);
    });
    for (auto [B, First, Last] : zip(P.Blocks, AtStart, AtEnd)) {
      B.Ops.insert(B.Ops.begin(), First.begin(), First.end());
      B.insertBeforeEnd(Last);
    }
    return !Pieces.empty();
  }

  void weigh() {
    Cost.assign(P.Classes.size(), 0);
    Length.assign(P.Classes.size(), 1);
    forEachUse(P, [&](const Operand &Value, unsigned User) {
      Cost[Value.Index] += P.Blocks[User].Heat;
    });
    std::vector<std::pair<unsigned, unsigned>> Seen(P.Classes.size(),
                                                    {NoNode, 0});
    for (unsigned Index = 0; Index < P.Blocks.size(); ++Index) {
      const Block &B = P.Blocks[Index];
      auto Reach = [&](unsigned Value, unsigned At) {
        Length[Value] +=
            At - (Seen[Value].first == Index ? Seen[Value].second : 0);
        Seen[Value] = {Index, At};
      };
      for (const Phi &Join : B.Phis)
        Cost[Join.Def.Index] += B.Heat;
      for (auto [At, O] : enumerate(B.Ops)) {
        for (const Operand &Use : O.Uses)
          if (Use.isVirtual())
            Reach(Use.Index, At);
        for (const Operand &Def : O.Defs)
          if (Def.isVirtual()) {
            Cost[Def.Index] += B.Heat;
            Seen[Def.Index] = {Index, At};
          }
      }
      for (unsigned Value : Live->out(Index))
        Reach(Value, B.Ops.size());
    }
  }

  void spillFirst(RegisterClass Class, unsigned Count,
                  function_ref<bool(unsigned)> IsCandidate,
                  function_ref<std::pair<bool, double>(unsigned)> Worth) {
    SmallVector<std::pair<std::pair<bool, double>, unsigned>> Ranked;
    for (unsigned Value : Held[Class].members())
      if (IsCandidate(Value))
        Ranked.emplace_back(Worth(Value), Value);
    Count = std::min<size_t>(Count, Ranked.size());
    std::partial_sort(Ranked.begin(), Ranked.begin() + Count, Ranked.end());
    for (const auto &Victim : ArrayRef(Ranked).take_front(Count)) {
      Result.InMemory.set(Victim.second);
      Held[Class].erase(Victim.second);
    }
  }

  void relieve(unsigned Index) {
    unsigned Loop = Structure.innerLoopOf(Index);
    auto IsUsedHere = [&](unsigned Value) {
      return Loop != NoNode && LoopOf[Value] == Loop;
    };
    auto AtPoint = [&](unsigned, ArrayRef<Operand> Needed) {
      for (RegisterClass Class : BothClasses)
        if (unsigned Count = demand(Class, Needed);
            Count > Target.Registers[Class])
          spillFirst(
              Class, Count - Target.Registers[Class],
              [&](unsigned Value) {
                return !is_contained(Needed, Operand::value(Value));
              },
              [&](unsigned Value) {
                return std::pair(IsUsedHere(Value),
                                 Cost[Value] / Length[Value]);
              });
    };
    // What stays in a register that the call destroys is saved around it,
    // which is the cheaper way where calls are rare.
    auto AcrossCall = [&] {
      for (RegisterClass Class : BothClasses)
        if (unsigned Count = demand(Class, {}); Count > survivors(Class))
          spillFirst(
              Class, Count - survivors(Class),
              [&](unsigned Value) {
                return P.IsReentered ||
                       Cost[Value] <= 2 * Result.CallHeat[Value];
              },
              [&](unsigned Value) { return std::pair(false, Cost[Value]); });
    };
    walk(Index, AtPoint, AcrossCall);
  }

  Demand demandIn(unsigned Index) {
    Demand Needs;
    Needs.fill(std::vector<unsigned>(2 * P.Blocks[Index].Ops.size()));
    walk(
        Index,
        [&](unsigned Point, ArrayRef<Operand> Needed) {
          for (RegisterClass Class : BothClasses)
            if (Point != NoNode)
              Needs[Class][Point] = demand(Class, Needed);
        },
        [] {});
    return Needs;
  }

  /// Leaves each copy between pieces that are alike as a move to itself.
  void joinPieces() {
    std::vector<unsigned> Whole(P.Classes.size());
    std::iota(Whole.begin(), Whole.end(), 0);
    for (unsigned Index : Structure.Dominators.tree().preorder())
      for (Op &O : P.Blocks[Index].Ops) {
        if (!isSplitCopy(O) || isInMemory(O.Defs[0]) != isInMemory(O.Uses[0]))
          continue;
        unsigned &Piece = O.Defs[0].Index, Joined = Whole[O.Uses[0].Index];
        Result.CallHeat[Joined] =
            std::max(Result.CallHeat[Joined], Result.CallHeat[Piece]);
        Whole[Piece] = Joined;
        Piece = Joined;
      }
    forEachUse(
        P, [&](Operand &Value, unsigned) { Value.Index = Whole[Value.Index]; });
  }

  void addSpillCode(Block &B, Demand &Needs) {
    constexpr unsigned MaxKeptPoints = 64;
    // The register that last held a spilled value, and the last point where.
    SmallDenseMap<unsigned, std::pair<Operand, unsigned>> Recent;
    auto Keep = [&](RegisterClass Class, unsigned From, unsigned To) {
      if (From == To)
        return true;
      auto Between =
          MutableArrayRef(Needs[Class]).slice(From + 1, To - From - 1);
      if (To - From > MaxKeptPoints ||
          is_contained(Between, Target.Registers[Class]))
        return false;
      for (unsigned &Count : Between)
        ++Count;
      return true;
    };
    std::vector<Op> Out;
    for (auto [At, O] : enumerate(B.Ops)) {
      if (O.isCall())
        Recent.clear();
      if (!needsRegisters(O)) {
        if (!isSplitCopy(O) || O.Defs[0] != O.Uses[0])
          Out.push_back(std::move(O));
        continue;
      }
      for (Operand &Use : O.Uses) {
        if (!isInMemory(Use))
          continue;
        RegisterClass Class = P.Classes[Use.Index];
        auto &[Copy, Point] = Recent[Use.Index];
        if (!Copy.isVirtual() || !Keep(Class, Point, 2 * At))
          Out.push_back(Op::move(Copy = P.newValue(Class), Use));
        Point = 2 * At;
        Use = Copy;
      }
      SmallVector<Op, 1> Stores;
      for (Operand &Def : O.Defs) {
        if (!isInMemory(Def))
          continue;
        Operand Copy = P.newValue(P.Classes[Def.Index]);
        Recent[Def.Index] = {Copy, 2 * At + 1};
        Stores.push_back(Op::move(std::exchange(Def, Copy), Copy));
      }
      Out.push_back(std::move(O));
      append_range(Out, Stores);
    }
    B.Ops = std::move(Out);
  }

  Procedure &P;
  const Machine &Target;
  LoopStructure Structure;
  std::optional<Liveness> Live;
  SmallVector<LiveSet, 2> Held;
  Spilling Result;
  /// The inner loop that defines or uses each value.
  std::vector<unsigned> LoopOf;
  DenseMap<unsigned, SmallVector<unsigned, 2>> Exits;
  /// What spilling a value costs, and how many operations it stays live for.
  std::vector<double> Cost, Length;
};

} // namespace

Spilling spill(Procedure &P, const Machine &Target) {
  return Spiller(P, Target).run();
}

void splitAtBlocks(Procedure &P, Spilling &Spilled) {
  Liveness Live(P, Operand::Virtual);
  Digraph Backward = P.flow().reversed();
  DenseMap<std::pair<unsigned, unsigned>, Operand> Names;
  for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
    for (unsigned Value : Live.in(Index)) {
      if (Spilled.InMemory[Value])
        continue;
      Phi Join{Names[{Index, Value}] = P.newValue(P.Classes[Value])};
      for (unsigned From : Backward.successors(Index))
        Join.Inputs.emplace_back(From, Operand::value(Value));
      P.Blocks[Index].Phis.push_back(std::move(Join));
      Spilled.CallHeat.push_back(double(Spilled.CallHeat[Value]));
    }
  Spilled.InMemory.resize(P.Classes.size());
  forEachUse(P, [&](Operand &Value, unsigned User) {
    Value = Names.lookup_or({User, Value.Index}, Value);
  });
}

} // namespace fixopt::vliw
