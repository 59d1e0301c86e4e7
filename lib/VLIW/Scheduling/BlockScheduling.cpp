// Schedules a procedure's blocks in the order of their layout.
//
// A block starts with the results that its scheduled predecessors have under
// way. Towards a successor that is scheduled already, it waits only as long as
// that one's first words demand.
#include "fixopt/VLIW/Liveness.h"
#include "fixopt/VLIW/Scheduling.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

class BlockScheduler {
public:
  BlockScheduler(Procedure &P, const Machine &Target,
                 const ResourceAutomaton &Resources, bool AcrossBranches)
      : P(P), Target(Target), Resources(Resources),
        AcrossBranches(AcrossBranches), Backward(P.flow().reversed()) {
    Liveness Live(P, Operand::Register);
    for (unsigned Index = 0; Index < P.Blocks.size(); ++Index)
      LiveIn.push_back(toRegisterSet(Live.in(Index)));
  }

  unsigned run() {
    for (Current = 0; Current < P.Blocks.size(); ++Current)
      if (!P.Blocks[Current].IsPipelined)
        schedule(P.Blocks[Current]);
    return Hoisted;
  }

private:
  /// In cycles from the start of the block.
  struct Timing {
    unsigned Ready = 0, LastRead = 0, AfterWrite = 0;
  };
  static constexpr unsigned Lookahead = 24;

  bool isScheduled(unsigned Index) const {
    return Index < Current || P.Blocks[Index].IsPipelined;
  }

  unsigned earliest(const Op &O) const {
    unsigned Cycle = 0;
    for (const Operand &Use : O.reads())
      if (Use.isRegister())
        Cycle = std::max(Cycle, Times.lookup(Use.Index).Ready);
    for (auto [Result, Def] : enumerate(O.writes())) {
      Timing Past = Times.lookup(Def.Index);
      unsigned Latency = O.latency(Target, Result);
      Cycle = std::max({Cycle, Past.LastRead, Past.AfterWrite,
                        std::max(Past.Ready + 1, Latency) - Latency});
    }
    if (O.leavesFunction())
      for (const auto &Entry : Times)
        Cycle = std::max(Cycle, std::max(Entry.second.Ready, 1U) - 1);
    return Cycle;
  }

  void record(const Op &O) {
    for (const Operand &Use : O.reads())
      if (Use.isRegister())
        Times[Use.Index].LastRead =
            std::max(Times[Use.Index].LastRead, O.Cycle);
    for (auto [Result, Def] : enumerate(O.writes())) {
      Times[Def.Index].Ready = O.Cycle + O.latency(Target, Result);
      Times[Def.Index].AfterWrite = O.Cycle + 1;
    }
    if (O.isStore() || O.Facts.IsVolatile)
      AfterStores = std::max(AfterStores, O.Cycle + 1);
    if (O.isCall())
      AfterCalls = O.Cycle + 1;
  }

  /// For how long after its start a scheduled block can do without a register.
  unsigned tolerance(unsigned Index, unsigned Register) const {
    const Block &B = P.Blocks[Index];
    if (B.IsPipelined)
      return 0;
    // Its own successors know of no more than it has told them.
    unsigned Most = Index == Current ? Machine::MaxLatency : B.Words;
    for (auto [Delayed, Cycles] : B.InFlight)
      Most += Delayed == Register ? Cycles : 0;
    Operand Named = Operand::reg(Register);
    for (const Op &O : B.Ops) {
      if (O.Cycle >= Most)
        break;
      if (is_contained(O.reads(), Named))
        Most = O.Cycle;
      if (O.leavesFunction())
        Most = std::min(Most, O.Cycle + 1);
      for (auto [Result, Def] : enumerate(O.writes()))
        if (Def == Named)
          Most = std::min(Most, O.Cycle + O.latency(Target, Result) - 1);
    }
    return Most;
  }

  /// How long the block must be for a result that is ready at \p Ready.
  unsigned wordsFor(const Block &B, unsigned Register, unsigned Ready) const {
    unsigned Words = 0;
    for (unsigned Next : B.Successors)
      if (!AcrossBranches)
        Words = Ready;
      else if (Next == Current || isScheduled(Next))
        Words =
            std::max(Words, Ready - std::min(Ready, tolerance(Next, Register)));
    return Words;
  }

  static void sortIntoWords(Block &B) {
    stable_sort(B.Ops, [](const Op &X, const Op &Y) {
      return std::pair(X.Cycle, X.unit() == Unit::Jump) <
             std::pair(Y.Cycle, Y.unit() == Unit::Jump);
    });
  }

  void schedule(Block &B) {
    Times.clear();
    AfterStores = AfterCalls = 0;
    for (unsigned From : Backward.successors(Current))
      if (isScheduled(From))
        for (auto [Register, Cycles] : P.Blocks[From].InFlight)
          Times[Register].Ready = std::max(Times[Register].Ready, Cycles);
    std::vector<unsigned> Cycles;
    Cycles.reserve(B.Ops.size());
    for (const Op &O : B.Ops)
      Cycles.push_back(earliest(O));
    DependenceGraph Graph(B.Ops, Target);
    Cycles = listSchedule(Graph, Resources, std::move(Cycles));
    // The simulator notices a register that is read early, but not memory.
    assert(all_of(Graph.edges(),
                  [&](const Dependence &Edge) {
                    return Cycles[Edge.To] >= Cycles[Edge.From] + Edge.Latency;
                  }) &&
           "the list schedule keeps every dependence");
    B.Words = 0;
    for (auto [O, Cycle] : zip(B.Ops, Cycles)) {
      O.Cycle = Cycle;
      B.Words = std::max(B.Words, Cycle + 1);
      record(O);
    }
    sortIntoWords(B);

    unsigned Needed = B.Words;
    for (const auto &[Register, Past] : Times)
      if (Past.Ready > Needed)
        Needed = std::max(Needed, wordsFor(B, Register, Past.Ready));
    B.Words = Needed;
    if (!B.Ops.empty() && B.Ops.back().isTerminator()) {
      B.Ops.back().Cycle = B.Words - 1;
      record(B.Ops.back());
    }
    if (AcrossBranches && B.Successors.size() <= 2 &&
        !is_contained(B.Successors, Current))
      fillFromSuccessors(B);
    for (const auto &[Register, Past] : Times)
      if (Past.Ready > B.Words)
        B.InFlight.emplace_back(Register, Past.Ready - B.Words);
  }

  void fillFromSuccessors(Block &B) {
    Slots.assign(B.Words, ResourceAutomaton::Empty);
    for (const Op &O : B.Ops)
      Slots[O.Cycle] = Resources.next(Slots[O.Cycle], O.unit());
    SmallVector<unsigned, 2> Sources(B.Successors);
    stable_sort(Sources, [&](unsigned X, unsigned Y) {
      return P.Blocks[X].Heat > P.Blocks[Y].Heat;
    });
    Fresh.clear();
    for (unsigned Source : Sources)
      if (!isScheduled(Source) && Backward.successors(Source).size() == 1 &&
          P.Blocks[Source].Heat >= B.Heat / 16)
        fillFrom(B, Source);
    sortIntoWords(B);
  }

  void fillFrom(Block &B, unsigned Source) {
    RegisterSet Needed, PassedDefs, PassedUses;
    for (unsigned Other : B.Successors)
      if (Other != Source)
        Needed |= LiveIn[Other];
    std::vector<Op> &Ops = P.Blocks[Source].Ops;
    for (size_t At = 0; At < std::min<size_t>(Ops.size(), Lookahead);) {
      const Op &O = Ops[At];
      if (O.unit() == Unit::Jump)
        return;
      RegisterSet Defs = registersAmong(O.Defs), Uses = registersAmong(O.Uses);
      bool IsFree =
          ((Defs | Uses) & PassedDefs).none() && (Defs & PassedUses).none() &&
          (O.isSpeculable() || (B.Successors.size() == 1 && !O.hasEffect())) &&
          !(O.isLoad() &&
            any_of(ArrayRef(Ops).take_front(At), [&](const Op &X) {
              return X.accessesMemory() && mayConflict(X, O);
            }));
      if (IsFree && (isDone(O) || ((Defs & Needed).none() && hoist(B, O)))) {
        LiveIn[Source] |= Defs;
        Ops.erase(Ops.begin() + At);
        ++Hoisted;
        continue;
      }
      PassedDefs |= Defs;
      PassedUses |= Uses;
      ++At;
    }
  }

  /// Whether the other successor has just given up the same operation.
  bool isDone(const Op &O) const {
    return any_of(Fresh, [&](const Op &Done) {
      return Done.Code == O.Code && Done.Width == O.Width &&
             Done.Test == O.Test && Done.Defs == O.Defs && Done.Uses == O.Uses;
    });
  }

  bool hoist(Block &B, Op O) {
    assert(!O.hasEffect() && (O.isSpeculable() || B.Successors.size() == 1) &&
           "what can fault or be seen must not pass a branch");
    O.Cycle = std::max({earliest(O), AfterCalls, O.isLoad() ? AfterStores : 0});
    while (O.Cycle < B.Words && !Resources.admits(Slots[O.Cycle], O.unit()))
      ++O.Cycle;
    // A slow result would hold up the way that does not want it.
    unsigned Ready = O.Cycle + O.longestLatency(Target);
    if (O.Cycle >= B.Words || Ready > B.Words + 2 ||
        any_of(O.Defs, [&](const Operand &Def) {
          return wordsFor(B, Def.Index, Ready) > B.Words;
        }))
      return false;
    Slots[O.Cycle] = Resources.next(Slots[O.Cycle], O.unit());
    record(O);
    RegisterSet Defs = registersAmong(O.Defs);
    erase_if(Fresh, [&](const Op &Done) {
      return ((registersAmong(Done.Uses) | registersAmong(Done.Defs)) & Defs)
          .any();
    });
    if ((registersAmong(O.Uses) & Defs).none())
      Fresh.push_back(O);
    B.Ops.push_back(std::move(O));
    return true;
  }

  Procedure &P;
  const Machine &Target;
  const ResourceAutomaton &Resources;
  bool AcrossBranches;
  Digraph Backward;
  std::vector<RegisterSet> LiveIn;
  unsigned Hoisted = 0;

  // The block being scheduled.
  unsigned Current = 0, AfterStores = 0, AfterCalls = 0;
  SmallDenseMap<unsigned, Timing, 32> Times;
  std::vector<ResourceAutomaton::State> Slots;
  /// Operations moved up whose operands and results are still the same.
  std::vector<Op> Fresh;
};

} // namespace

unsigned scheduleBlocks(Procedure &P, const Machine &Target,
                        const ResourceAutomaton &Resources,
                        bool AcrossBranches) {
  return BlockScheduler(P, Target, Resources, AcrossBranches).run();
}

} // namespace fixopt::vliw
