// Chooses registers and slots for code that is known to fit.
//
// In SSA form a value's definition dominates all places where it is live, so a
// sweep along the flow finds a free register for each. Within a block that is
// the colouring of an interval graph.
#include "Phases.h"

#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/UnionFind.h"

#include <cmath>

using namespace llvm;

namespace fixopt::vliw {

using Neighbours = std::vector<std::vector<unsigned>>;

Neighbours buildInterference(const Procedure &P, const BitVector &Ignored) {
  Liveness Live(P, Operand::Virtual);
  Neighbours Graph(P.Classes.size());
  LiveSet Held(P.Classes.size());
  auto Add = [&](const Operand &Value) {
    if (Value.isVirtual() && !Ignored[Value.Index])
      Held.insert(Value.Index);
  };
  auto Define = [&](ArrayRef<Operand> Defs) {
    for_each(Defs, Add);
    for (const Operand &Def : Defs) {
      if (!Def.isVirtual() || Ignored[Def.Index])
        continue;
      Held.erase(Def.Index);
      for (unsigned Other : Held.members())
        if (P.Classes[Other] == P.Classes[Def.Index]) {
          Graph[Def.Index].push_back(Other);
          Graph[Other].push_back(Def.Index);
        }
    }
  };
  for (auto [Index, B] : enumerate(P.Blocks)) {
    Held.clear();
    for (unsigned Value : Live.out(Index))
      Add(Operand::value(Value));
    for (const Op &O : reverse(B.Ops)) {
      Define(O.Defs);
      for_each(O.Uses, Add);
    }
    SmallVector<Operand> Joined;
    for (const Phi &Join : B.Phis)
      Joined.push_back(Join.Def);
    Define(Joined);
  }
  for (std::vector<unsigned> &List : Graph)
    sort(List);
  return Graph;
}

namespace {

class Colourer {
public:
  Colourer(const Procedure &P, const Liveness &Live, const Spilling &Spilled,
           const Machine &Target, AllocationOptions Options)
      : P(P), Live(Live), InMemory(Spilled.InMemory),
        CallHeat(Spilled.CallHeat), Target(Target), Options(Options),
        Limits(Target.Registers), Places(P.Classes.size()),
        Wishes(P.Classes.size()), LastUse(P.Classes.size()),
        Claimed(P.Classes.size(), NoNode) {
    if (Options.Tight && InMemory.none())
      Limits = Spilled.MostLive;
  }

  std::vector<Operand> run() {
    collectWishes();
    if (Options.Kind == Allocator::Greedy)
      colourGraph();
    DepthFirstForest Search(P.flow(), 0U);
    for (unsigned Index : Search.reversePostorder())
      sweep(Index);
    return std::move(Places);
  }

private:
  /// A move that runs so often is saved by sharing a place with the partner,
  /// which is a value or a register.
  struct Wish {
    Operand Partner;
    double Heat;
  };
  static constexpr unsigned MaxWishes = 16;

  bool isPlaced(unsigned Value) const { return !Places[Value].isImmediate(); }

  void collectWishes() {
    auto Fixed = [&](const Op &O, bool OfResults, double Heat) {
      for (auto [Value, Place] :
           zip(OfResults ? ArrayRef(O.Defs) : ArrayRef(O.Uses),
               conventionalPlaces(O, OfResults, P, Target)))
        if (Value.isVirtual() && !InMemory[Value.Index])
          Wishes[Value.Index].push_back({Place, Heat});
    };
    for (const Block &B : P.Blocks) {
      for (const Phi &Join : B.Phis)
        for (const auto &[From, Input] : Join.Inputs)
          if (Input.isVirtual() && Input != Join.Def &&
              InMemory[Input.Index] == InMemory[Join.Def.Index]) {
            Wishes[Input.Index].push_back({Join.Def, P.Blocks[From].Heat});
            Wishes[Join.Def.Index].push_back({Input, P.Blocks[From].Heat});
          }
      for (const Op &O : B.Ops)
        if (O.followsConvention()) {
          Fixed(O, false, B.Heat);
          Fixed(O, true, B.Heat);
        }
    }
  }

  /// The places that save moves: partners', or else their partners'.
  SmallVector<Wish> wishedPlaces(unsigned Value) const {
    SmallVector<Wish> Found;
    auto Note = [&](Operand Partner, double Heat) {
      if (Partner.isVirtual() && !isPlaced(Partner.Index))
        return false;
      Found.push_back(
          {Partner.isVirtual() ? Places[Partner.Index] : Partner, Heat});
      return true;
    };
    for (const Wish &Direct : Wishes[Value])
      if (!Note(Direct.Partner, Direct.Heat))
        for (const Wish &Next :
             ArrayRef(Wishes[Direct.Partner.Index]).take_front(MaxWishes))
          Note(Next.Partner, std::min(Direct.Heat, Next.Heat) / 2);
    return Found;
  }

  /// The free register that costs the fewest moves and saves.
  Operand chooseRegister(unsigned Value, double Heat) {
    RegisterClass Class = P.Classes[Value];
    std::array<double, MaxRegisters> Saving;
    std::fill_n(Saving.begin(), Target.Registers[Class], 0);
    for (const Wish &Wanted : wishedPlaces(Value))
      if (classOfRegister(Wanted.Partner.Index) == Class)
        Saving[Wanted.Partner.Index % MaxRegisters] += Wanted.Heat;
    std::tuple<double, unsigned, unsigned> Best{HUGE_VAL, 0, 0};
    for (unsigned Position = 0; Position < Limits[Class]; ++Position) {
      unsigned Register = registerOf(Class, Position);
      if (Busy[Register])
        continue;
      double Cost = !Target.survivesCalls(Register) ? 2 * CallHeat[Value]
                    : Opened[Register]              ? 0
                                                    : 2 * P.Blocks[0].Heat;
      if (Claims[Register] > (Claimed[Value] == Register))
        Cost += Heat / 4;
      // The register that has been free longest delays the schedule least.
      Best = std::min(Best, {Cost - Saving[Position],
                             Options.Tight ? 0 : FreedAt[Register], Register});
    }
    Opened.set(std::get<2>(Best));
    return Operand::reg(std::get<2>(Best));
  }

  Operand chooseSlot(unsigned Value) {
    // After a longjmp, a slot is read that seemed to be free since.
    int Slot = P.IsReentered ? -1 : BusySlots.find_first_unset();
    double Best = 0;
    if (!P.IsReentered)
      for (const Wish &Wanted : wishedPlaces(Value))
        if (!BusySlots[Wanted.Partner.Index] && Wanted.Heat > Best)
          std::tie(Slot, Best) = std::pair(Wanted.Partner.Index, Wanted.Heat);
    if (Slot >= 0)
      return Operand::slot(Slot);
    BusySlots.push_back(false);
    return Operand::slot(BusySlots.size() - 1);
  }

  void occupy(unsigned Value, bool IsBusy = true) {
    unsigned Index = Places[Value].Index;
    if (InMemory[Value]) {
      BusySlots[Index] = IsBusy;
      return;
    }
    Busy[Index] = IsBusy;
    FreedAt[Index] = ++Clock;
  }

  void define(unsigned Value, double Heat) {
    if (!isPlaced(Value))
      Places[Value] =
          InMemory[Value] ? chooseSlot(Value) : chooseRegister(Value, Heat);
    if (Claimed[Value] != NoNode)
      --Claims[std::exchange(Claimed[Value], NoNode)];
    occupy(Value);
  }

  void definePhis(const Block &B) {
    // Those that can stay where an input is have the first choice.
    for (bool OnlyContent : {true, false})
      for (const Phi &Join : B.Phis)
        if (unsigned Value = Join.Def.Index;
            !OnlyContent || any_of(Wishes[Value], [&](const Wish &Wanted) {
              unsigned Partner = Wanted.Partner.Index;
              return Wanted.Partner.isVirtual() && isPlaced(Partner) &&
                     !InMemory[Partner] && !Busy[Places[Partner].Index];
            }))
          define(Value, B.Heat);
    // Others keep off a register that the next trip's value will want.
    for (const Phi &Join : B.Phis)
      for (const Operand &Input : make_second_range(Join.Inputs))
        if (Input.isVirtual() && !isPlaced(Input.Index) &&
            !InMemory[Join.Def.Index] && Claimed[Input.Index] == NoNode)
          ++Claims[Claimed[Input.Index] = Places[Join.Def.Index].Index];
  }

  void sweep(unsigned Index) {
    const Block &B = P.Blocks[Index];
    for (const Op &O : B.Ops)
      for (const Operand &Use : O.Uses)
        if (Use.isVirtual())
          LastUse[Use.Index] = &O;
    for (unsigned Value : Live.out(Index))
      LastUse[Value] = B.Ops.data() + B.Ops.size();
    Busy.reset();
    BusySlots.reset();
    for (unsigned Value : Live.in(Index))
      occupy(Value);
    auto ReleaseAt = [&](const Op *Last, ArrayRef<Operand> Values) {
      for (const Operand &Value : Values)
        if (Value.isVirtual() && LastUse[Value.Index] == Last)
          occupy(Value.Index, false);
    };
    definePhis(B);
    for (const Phi &Join : B.Phis)
      ReleaseAt(nullptr, Join.Def);
    for (const Op &O : B.Ops) {
      ReleaseAt(&O, O.Uses);
      for (const Operand &Def : O.Defs)
        if (Def.isVirtual())
          define(Def.Index, B.Heat);
      ReleaseAt(nullptr, O.Defs);
    }
  }

  /// Merges a phi with its inputs where fewer neighbours than there are colours
  /// would be crowded themselves. That keeps the graph greedily colourable.
  void coalesce(Neighbours &Graph, UnionFind &Groups) {
    std::vector<std::tuple<double, unsigned, unsigned>> Moves;
    for (auto [Value, List] : enumerate(Wishes))
      for (const Wish &Wanted : List)
        if (Wanted.Partner.isVirtual() && Wanted.Partner.Index < Value &&
            !InMemory[Value])
          Moves.emplace_back(-Wanted.Heat, Value, Wanted.Partner.Index);
    sort(Moves);
    for (auto [Heat, First, Second] : Moves) {
      unsigned A = Groups.find(First), B = Groups.find(Second);
      if (A == B || binary_search(Graph[A], B))
        continue;
      std::vector<unsigned> Both = Graph[A];
      SortedSetLattice().join(Both, Graph[B]);
      unsigned Colours = Limits[P.Classes[A]];
      if (count_if(Both, [&](unsigned Other) {
            return Graph[Other].size() >= Colours;
          }) >= Colours)
        continue;
      if (Groups.unite(A, B) == B)
        std::swap(A, B);
      for (unsigned Other : std::exchange(Graph[B], {})) {
        Graph[Other].erase(lower_bound(Graph[Other], B));
        if (!binary_search(Graph[Other], A))
          Graph[Other].insert(lower_bound(Graph[Other], A), A);
      }
      Graph[A] = std::move(Both);
      CallHeat[A] += CallHeat[B];
      append_range(Wishes[A], Wishes[B]);
    }
  }

  /// Takes away nodes with fewer neighbours than colours, and colours them in
  /// the opposite order.
  void colourGraph() {
    Neighbours Graph = buildInterference(P, InMemory);
    UnionFind Groups(Graph.size());
    coalesce(Graph, Groups);
    std::vector<unsigned> Degree, Order;
    for (unsigned Value = 0; Value < Graph.size(); ++Value)
      Degree.push_back(Graph[Value].size());
    for (unsigned Value = Graph.size(); Value--;)
      if (!InMemory[Value] && Groups.find(Value) == Value &&
          Degree[Value] < Limits[P.Classes[Value]])
        Order.push_back(Value);
    for (size_t Next = 0; Next < Order.size(); ++Next)
      for (unsigned Other : Graph[Order[Next]])
        if (Degree[Other]-- == Limits[P.Classes[Other]])
          Order.push_back(Other);
    for (unsigned Value : reverse(Order)) {
      Busy.reset();
      for (unsigned Other : Graph[Value])
        if (isPlaced(Other))
          Busy.set(Places[Other].Index);
      define(Value, 0);
    }
    for (unsigned Value = 0; Value < Graph.size(); ++Value)
      Places[Value] = Places[Groups.find(Value)];
  }

  const Procedure &P;
  const Liveness &Live;
  const BitVector &InMemory;
  std::vector<double> CallHeat;
  const Machine &Target;
  AllocationOptions Options;
  std::array<unsigned, 2> Limits;

  std::vector<Operand> Places;
  std::vector<SmallVector<Wish, 1>> Wishes;
  /// In the block being swept; null for a value that nothing uses.
  std::vector<const Op *> LastUse;
  std::vector<unsigned> Claimed;
  RegisterSet Busy, Opened;
  BitVector BusySlots;
  std::array<unsigned, RegisterNumbers> FreedAt{}, Claims{};
  unsigned Clock = 0;
};

} // namespace

std::vector<Operand> colour(const Procedure &P, const Liveness &Live,
                            const Spilling &Spilled, const Machine &Target,
                            AllocationOptions Options) {
  return Colourer(P, Live, Spilled, Target, Options).run();
}

} // namespace fixopt::vliw
