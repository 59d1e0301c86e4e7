// The printer of interval analysis.
#include "fixopt/Analysis/Printers.h"

#include "fixopt/Analysis/DataFlow/Variables.h"
#include "fixopt/Analysis/Value/Intervals.h"

using namespace llvm;

namespace fixopt {
namespace {

class IntervalPrinter {
public:
  IntervalPrinter(const ControlFlow &Flow, const Variables &Vars,
                  SlotValues &Slots, const SparseValues<IntervalDomain> &Ranges)
      : Flow(Flow), Vars(Vars), Slots(Slots), Ranges(Ranges),
        Names(Flow.function()) {}

  void print(Report &Out) {
    Out.Stats = Ranges.stats();
    Out.addBlocks(Flow, Names);
    for (Block = 0; Block < Flow.size(); ++Block) {
      Contents.clear();
      for (unsigned Slot = 0; Slot < Slots.slots().size(); ++Slot)
        Contents.push_back(Slots.definitionAtEntry(Slot, Block));
      Next = &Flow.block(Block)->front();
      addBlockRows(Out.Sections[Block], *Flow.block(Block),
                   [&](const Instruction *At) { return factsBefore(At); });
    }
    if (Out.TraceSteps)
      trace(Out);
  }

private:
  using Kind = ValueGraph::Kind;

  void trace(Report &Out) const {
    const ValueGraph &Graph = Ranges.graph();
    IntervalDomain Domain;
    WideningValueSystem<IntervalDomain> System(Graph, Domain);
    Out.Trace = traceStrategies(
        System, Out.TraceSteps,
        [&](Unknown X, const Interval &Range) -> std::vector<std::string> {
          if (Range.isEmpty())
            return {};
          return {isAboutControl(Graph[X]) ? "reached" : Range.toString()};
        });
    for (Unknown X = 0; X < Graph.size(); ++X) {
      const auto *I = dyn_cast_or_null<Instruction>(Graph[X].Subject);
      Out.Trace->Unknowns.push_back(
          {nameOfNode(X), Graph[X].Block,
           I && lineOf(*I) ? lineOf(*I) : Out.Sections[Graph[X].Block].Line});
    }
  }

  static bool isAboutControl(const ValueGraph::Node &Node) {
    return Node.What == Kind::Start || Node.What == Kind::Guard ||
           (Node.What == Kind::Merge && !Node.Subject);
  }

  std::string nameOfValue(const Value *V) const {
    if (const auto *Load = dyn_cast<LoadInst>(V);
        Load && Vars.loadedBy(*Load) != NoNode)
      return Names.of(Load->getPointerOperand());
    return Names.of(V);
  }

  std::string nameOfNode(Unknown X) const {
    const ValueGraph &Graph = Ranges.graph();
    const ValueGraph::Node &Node = Graph[X];
    std::string Place = Names.of(Flow.block(Node.Block));
    if (isAboutControl(Node))
      return (Node.What == Kind::Guard ? "edge from " : "block ") + Place;
    if (Node.What == Kind::Source)
      return nameOfValue(Node.Subject);
    if (Node.What <= Kind::Merge)
      return nameOfValue(Node.Subject) +
             (Node.What == Kind::Merge ? " merged at " : " in ") + Place;
    while (Graph[X].What > Kind::Guard)
      X = Graph.operands(X).front();
    return nameOfValue(Graph[X].Subject) + " tested in " + Place;
  }

  std::vector<std::string> factsBefore(const Instruction *At) {
    if (!Ranges.reaches(Block))
      return {"unreachable"};
    for (; Next != At; Next = Next->getNextNode())
      if (unsigned Made = Slots.definitionOf(*Next); Made != NoNode)
        Contents[Slots.definitions()[Made].Slot] = Made;
    std::vector<std::string> Facts;
    auto Add = [&](const Value *Variable, const Interval &Range) {
      if (!Range.isEmpty() && !Range.isFull())
        Facts.push_back(Names.of(Variable) + " = " + Range.toString());
    };
    const ValueGraph &Graph = Ranges.graph();
    for (auto [Slot, Definition] : zip(Slots.slots(), Contents))
      Add(Slot, Ranges.ofNode(
                    Graph.refinedAt(Graph.nodeOfDefinition(Definition), Block),
                    Slot->getAllocatedType()));
    const Instruction &Here = At ? *At : Flow.block(Block)->back();
    for (unsigned Variable = Slots.slots().size(); Variable < Vars.size();
         ++Variable)
      if (Flow.isAvailableAt(Vars[Variable], Here))
        Add(Vars[Variable], Ranges.atEntry(Vars[Variable], Block));
    // Where there are no slots to show, the block's own values are the answer.
    if (!At && Slots.slots().empty())
      for (const Instruction &I : *Flow.block(Block))
        if (Vars.ofValue(&I) == NoNode)
          Add(&I, Ranges.of(&I));
    return Facts;
  }

  const ControlFlow &Flow;
  const Variables &Vars;
  SlotValues &Slots;
  const SparseValues<IntervalDomain> &Ranges;
  const SourceNames Names;
  unsigned Block = 0;
  const Instruction *Next = nullptr;
  std::vector<unsigned> Contents;
};

} // namespace

void reportIntervals(Function &F, FunctionAnalysisManager &AM, Report &Out) {
  const ControlFlow &Flow = AM.getResult<ControlFlowAnalysis>(F);
  Variables Vars(Flow);
  if (!fitsDenseBudget(uint64_t(Vars.size()) * F.getInstructionCount(), Out))
    return;
  // Slots are shown also where they are dead, so every merge has to exist.
  SlotValues Slots(Flow, /*AnyBlock=*/true);
  for (unsigned Slot = 0; Slot < Slots.slots().size(); ++Slot)
    for (unsigned Block = 0; Block < Flow.size(); ++Block)
      Slots.definitionAtEntry(Slot, Block);
  ValueGraph Graph(Flow, Slots, IntervalDomain::tracks);
  IntervalPrinter(Flow, Vars, Slots, {Graph, IntervalDomain()}).print(Out);
}

} // namespace fixopt
