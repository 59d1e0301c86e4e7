// From a modulo schedule to registers and blocks.
//
// Trip n runs each operation at n * Interval + its time. That endless schedule
// is cut into blocks after each trip's branch. Once all stages are at work the
// blocks repeat, and the last leads back. Each branch leaves to a block with
// what remains of the trips up to its own, so no trip count is needed.
//
// A value that lives longer than the interval takes turns among registers.
#include "LoopBody.h"

#include "fixopt/VLIW/Allocation.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

constexpr int MaxCopies = 8, MaxStages = 12;

class Pipeline {
public:
  Pipeline(const LoopBody &Body, int Interval, std::vector<int> Times,
           const Machine &Target)
      : Body(Body), Interval(Interval), Times(std::move(Times)), Target(Target),
        BranchTime(this->Times[Body.Branch]),
        LastTime(*max_element(this->Times)),
        Filling(std::max<int>(divideCeil(LastTime - BranchTime, Interval), 1)),
        Life(Body.Values.size()), Registers(Body.Values.size()) {
    assert(all_of(Body.Edges,
                  [&](const Dependence &Edge) {
                    return this->Times[Edge.To] +
                               int(Edge.Distance) * Interval >=
                           this->Times[Edge.From] + int(Edge.Latency);
                  }) &&
           "the modulo schedule keeps every dependence");
  }

  unsigned interval() const { return Interval; }
  int stages() const { return LastTime / Interval + 1; }
  int copies() const { return Copies; }

  /// From \p Pool, in its order.
  bool assignRegisters(ArrayRef<unsigned> Pool) {
    std::vector<int> Turns = countTurns();
    Copies = Turns.empty() ? 1 : *max_element(Turns);
    if (Copies > MaxCopies || stages() > MaxStages)
      return false;
    for (auto [Count, Names] : zip(Turns, Registers)) {
      while (Copies % Count)
        ++Count;
      Names.assign(Count, NoNode);
    }
    for (unsigned Register : Pool)
      Occupied[Register].resize(Copies * Interval);

    // Where the value is on entry, and where it is wanted on the last exit.
    for (auto [Value, Result] : enumerate(Body.Values))
      if (Result.Initial != NoNode)
        take(Value, turnOf(Value, -1), Result.Initial);
    for (auto [Register, From] : Body.LiveOut)
      take(From.Value, turnOf(From.Value, lastTrip() - From.Distance),
           Register);
    for (bool Boundary : {true, false})
      for (unsigned Value = 0; Value < Registers.size(); ++Value)
        for (unsigned Turn = 0; Turn < Registers[Value].size(); ++Turn)
          if (crossesBoundary(Value) == Boundary &&
              Registers[Value][Turn] == NoNode &&
              none_of(Pool, [&](unsigned Register) {
                return take(Value, Turn, Register);
              }))
            return false;
    return true;
  }

  /// The header is left with the moves that start the pipeline.
  void emit(Procedure &P, unsigned Header, const RegisterSet &Spare) {
    double Heat = P.Blocks[Header].Heat;
    double ExitHeat = std::min(Heat / 8, P.Blocks[Body.Exit].Heat);
    unsigned First = P.Blocks.size();
    ParallelMove Start{{}, Spare};
    for (auto [Value, Result] : enumerate(Body.Values))
      if (Result.Initial != NoNode)
        Start.add(nameOf(Value, -1), Operand::reg(Result.Initial));
    P.Blocks[Header] = withMoves(P, Start, First, ExitHeat);

    P.Blocks.resize(First + lastTrip() + 1);
    unsigned LastExit = addExit(P, lastTrip(), Spare, ExitHeat);
    for (int Trip = 0; Trip <= lastTrip(); ++Trip) {
      int End = BranchTime + Trip * Interval;
      Block B = slice(Trip ? End - Interval + 1 : 0, End, INT_MAX);
      B.Heat = Heat;
      if (Trip == lastTrip()) {
        B.Successors = {LastExit, First + Filling};
        B.invertBranch();
      } else {
        B.Successors = {Trip == Filling - 1
                            ? LastExit
                            : addExit(P, Trip, Spare, ExitHeat / 2),
                        First + Trip + 1};
      }
      P.Blocks[First + Trip] = std::move(B);
    }
  }

private:
  int lastTrip() const { return Filling + Copies - 1; }
  int timeOf(unsigned Value) const { return Times[Body.Values[Value].Node]; }
  unsigned turnOf(unsigned Value, int Trip) const {
    int Count = Registers[Value].size();
    return (Trip + Count) % Count;
  }
  Operand nameOf(unsigned Value, int Trip) const {
    unsigned Register = Registers[Value][turnOf(Value, Trip)];
    assert(Register != NoNode && !Body.Reserved[Register] &&
           "every turn has a register that the loop may write");
    return Operand::reg(Register);
  }
  bool crossesBoundary(unsigned Value) const {
    return Body.Values[Value].Initial != NoNode ||
           any_of(Body.LiveOut,
                  [&](const auto &Out) { return Out.second.Value == Value; });
  }

  std::vector<int> countTurns() {
    for (auto [Cycles, Result] : zip(Life, Body.Values))
      Cycles = Result.Latency;
    for (auto [N, Time] : zip(Body.Nodes, Times))
      for (LoopBody::Source From : N.Sources)
        if (From.Value != NoNode)
          Life[From.Value] =
              std::max<int>(Life[From.Value], Time + From.Distance * Interval -
                                                  timeOf(From.Value));
    std::vector<int> Turns;
    Turns.reserve(Life.size());
    for (int Cycles : Life)
      Turns.push_back(divideCeil(Cycles, Interval));
    // What is wanted after the loop outlasts the trips begun in vain.
    for (auto [Register, From] : Body.LiveOut)
      Turns[From.Value] = std::max<int>(
          Turns[From.Value],
          From.Distance + 1 +
              std::max(BranchTime - timeOf(From.Value), 0) / Interval);
    return Turns;
  }

  /// Values that come in or go out do not keep to the pattern there, and so
  /// share no register.
  bool take(unsigned Value, unsigned Turn, unsigned Register) {
    if (classOfRegister(Register) != Body.Values[Value].Class ||
        Registers[Value][Turn] != NoNode || !Occupied.contains(Register))
      return false;
    int Period = Copies * Interval, Count = Registers[Value].size();
    BitVector Needed(Period, crossesBoundary(Value));
    for (int Trip = Turn; Trip < Copies; Trip += Count)
      for (int Cycle = 0; Cycle < Life[Value]; ++Cycle)
        Needed.set((timeOf(Value) + Trip * Interval + Cycle) % Period);
    if (Occupied[Register].anyCommon(Needed))
      return false;
    Occupied[Register] |= Needed;
    Registers[Value][Turn] = Register;
    return true;
  }

  Op instance(unsigned Node, int Trip) const {
    const LoopBody::Node &N = Body.Nodes[Node];
    Op O = N.Operation;
    for (auto [Use, From] : zip(O.Uses, N.Sources))
      if (From.Value != NoNode)
        Use = nameOf(From.Value, Trip - From.Distance);
    for (auto [Result, Def] : enumerate(O.Defs))
      Def = nameOf(N.FirstValue + Result, Trip);
    return O;
  }

  /// The words from \p Start to \p End, of the trips up to \p Last.
  Block slice(int Start, int End, int Last) const {
    Block B;
    B.IsPipelined = true;
    B.Words = End - Start + 1;
    for (int Now = Start; Now <= End; ++Now)
      for (unsigned Step = 1; Step <= Times.size(); ++Step) {
        // The branch comes last in its word.
        unsigned Node = (Body.Branch + Step) % Times.size();
        int Since = Now - Times[Node];
        if (Since < 0 || Since % Interval || Since / Interval > Last)
          continue;
        B.Ops.push_back(instance(Node, Since / Interval));
        B.Ops.back().Cycle = Now - Start;
      }
    return B;
  }

  Block withMoves(Procedure &P, ParallelMove &Moves, unsigned Next,
                  double Heat) const {
    Block B = Block::jumpTo(Next, Heat);
    std::vector<Op> Sequence;
    Moves.ScratchSlot = P.Slots;
    P.Slots += Moves.emit(Target, Sequence) ? 2 : 0;
    B.insertBeforeEnd(Sequence);
    return B;
  }

  unsigned addExit(Procedure &P, int Trip, const RegisterSet &Spare,
                   double Heat) const {
    int Left = BranchTime + Trip * Interval, End = LastTime + Trip * Interval;
    Block Rest = slice(Left + 1, End, Trip);
    for (auto [Value, Result] : enumerate(Body.Values))
      for (int Issued = 0, Time = timeOf(Value); Issued <= Trip || Time <= Left;
           ++Issued, Time += Interval)
        if (int Wait = Time + int(Result.Latency) - End - 1; Wait > 0)
          Rest.InFlight.emplace_back(nameOf(Value, Issued).Index, Wait);
    ParallelMove Finish{{}, Spare};
    for (auto [Register, From] : Body.LiveOut)
      Finish.add(Operand::reg(Register),
                 nameOf(From.Value, Trip - From.Distance));
    unsigned Index = P.Blocks.size();
    Rest.Heat = Heat;
    Rest.Successors = {Index + 1};
    P.Blocks.push_back(std::move(Rest));
    P.Blocks.push_back(withMoves(P, Finish, Body.Exit, Heat));
    return Index;
  }

  const LoopBody &Body;
  int Interval;
  std::vector<int> Times;
  const Machine &Target;
  int BranchTime, LastTime;
  /// The blocks before the first that repeats, and those that repeat.
  int Filling, Copies = 1;
  std::vector<int> Life;
  std::vector<SmallVector<unsigned, 2>> Registers;
  /// The cycles of the repeating part in which each register is needed.
  DenseMap<unsigned, BitVector> Occupied;
};

class Pipeliner {
public:
  Pipeliner(Procedure &P, const Machine &Target,
            const ResourceAutomaton &Resources, const RegisterSet &Usable)
      : P(P), Target(Target), Resources(Resources), Usable(Usable),
        Cheap(P.usedRegisters() | Target.callerSaved()) {}

  std::vector<PipelinedLoop> run() {
    Liveness Live(P, Operand::Register);
    std::vector<std::pair<unsigned, LoopBody>> Loops;
    for (unsigned Header = 0; Header < P.Blocks.size(); ++Header)
      if (std::optional<LoopBody> Body =
              LoopBody::find(P, Header, Live, Target))
        Loops.emplace_back(Header, std::move(*Body));
    for (const auto &[Header, Body] : Loops)
      improve(Header, Body, Usable & Cheap & ~toRegisterSet(Live.in(Header)));
    P.removeUnreachable();
    return std::move(Done);
  }

private:
  static constexpr unsigned MaxAttempts = 24, ExpectedTrips = 16;

  unsigned lengthOf(ArrayRef<Op> Ops) const {
    return listScheduleLength(DependenceGraph(Ops, Target), Resources);
  }

  /// The pipeline with the shortest interval below \p Limit.
  std::optional<Pipeline> plan(const LoopBody &Body, unsigned Limit) const {
    SmallVector<unsigned> Pool;
    for (bool IsCheap : {true, false})
      for (unsigned Register = 0; Register < StackPointer; ++Register)
        if (Usable[Register] && !Body.Reserved[Register] &&
            Cheap[Register] == IsCheap)
          Pool.push_back(Register);
    unsigned Least =
        std::max(Body.resourceBound(Target), Body.recurrenceBound());
    for (unsigned Interval = Least;
         Interval < std::min(Limit, Least + MaxAttempts); ++Interval)
      if (std::optional<std::vector<int>> Times =
              Body.schedule(Interval, Resources))
        if (Pipeline Plan(Body, Interval, std::move(*Times), Target);
            Plan.assignRegisters(Pool))
          return Plan;
    return std::nullopt;
  }

  void emit(Pipeline &Plan, const LoopBody &Body, unsigned Header,
            bool IsGuarded) {
    Plan.emit(P, Header, Usable & Cheap & ~Body.Reserved);
    Done.push_back({unsigned(Body.Nodes.size()), Plan.interval(),
                    Body.resourceBound(Target), Body.recurrenceBound(),
                    unsigned(Plan.stages()), unsigned(Plan.copies()),
                    IsGuarded});
  }

  /// Returns the new header.
  unsigned copyLoop(unsigned Header, unsigned Exit) {
    unsigned Copy = P.Blocks.size();
    P.Blocks.push_back(Block(P.Blocks[Header]));
    unsigned Side = P.Blocks[Copy].Successors[0] == Exit;
    unsigned Latch = std::exchange(P.Blocks[Copy].Successors[Side], Copy);
    if (Latch != Header) {
      P.Blocks[Copy].Successors[Side] = Copy + 1;
      P.Blocks.push_back(Block(P.Blocks[Latch]));
      P.Blocks.back().Successors = {Copy};
    }
    return Copy;
  }

  void improve(unsigned Header, const LoopBody &Body, const RegisterSet &Free) {
    unsigned Cycles = lengthOf(P.Blocks[Header].Ops);
    for (unsigned Next : P.Blocks[Header].Successors)
      if (Next != Header && Next != Body.Exit)
        Cycles += lengthOf(P.Blocks[Next].Ops);
    std::optional<Pipeline> Safe = plan(Body, Cycles);
    Cycles = Safe ? Safe->interval() : Cycles;

    if (std::optional<OverlapTest> Test = OverlapTest::find(Body, Free)) {
      unsigned Price = lengthOf(Test->Ops) / ExpectedTrips;
      if (std::optional<Pipeline> Bold =
              plan(Test->Apart, Cycles - std::min(Cycles, Price))) {
        unsigned Fast = copyLoop(Header, Body.Exit),
                 Slow = copyLoop(Header, Body.Exit);
        P.Blocks[Slow].Heat /= 16;
        P.Blocks[Header] = {
            {}, Test->Ops, {Slow, Fast}, {}, P.Blocks[Fast].Heat / 8};
        emit(*Bold, Test->Apart, Fast, /*IsGuarded=*/true);
        Header = Slow;
      }
    }
    if (Safe)
      emit(*Safe, Body, Header, /*IsGuarded=*/false);
  }

  Procedure &P;
  const Machine &Target;
  const ResourceAutomaton &Resources;
  /// Cheap ones need not be saved for the caller, or are saved anyway.
  RegisterSet Usable, Cheap;
  std::vector<PipelinedLoop> Done;
};

} // namespace

std::vector<PipelinedLoop> pipelineLoops(Procedure &P, const Machine &Target,
                                         const ResourceAutomaton &Resources,
                                         const RegisterSet &Usable) {
  return Pipeliner(P, Target, Resources, Usable).run();
}

} // namespace fixopt::vliw
