#include "fixopt/VLIW/Backend.h"

#include "IR/Loops.h"
#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Lowering.h"

using namespace llvm;

namespace fixopt::vliw {

static Error allocate(Procedure &P, const Program &Code, const Machine &Target,
                      AllocationOptions Options, ProcedureStats &Stats) {
  tidySelected(P);
  splitEdges(P);
  constexpr unsigned MaxSpilled = 96;
  relieveCrowdedBlocks(P, Target.allRegisters().count() + MaxSpilled);
  Procedure Selected = P;
  Stats.MostLive = allocateRegisters(P, Target, Options);
  return checkAllocation(Selected, P, Target, Code);
}

static void countAllocated(const Procedure &P, ProcedureStats &Stats) {
  for (const Block &B : P.Blocks)
    for (const Op &O : B.Ops) {
      Stats.Calls += O.isCall();
      Stats.Moves += O.Code == Opcode::Swap;
      if (O.Code == Opcode::Move)
        ++(O.Defs[0].isSlot()   ? Stats.Spills
           : O.Uses[0].isSlot() ? Stats.Reloads
                                : Stats.Moves);
    }
}

static void compareExhaustive(const Procedure &P, const Machine &Target,
                              const ResourceAutomaton &Resources,
                              ProcedureStats &Stats) {
  // With fewer operations there is nothing to choose.
  constexpr size_t Fewest = 3;
  for (const Block &B : P.Blocks) {
    if (B.IsPipelined || B.Ops.size() < Fewest ||
        B.Ops.size() > ExhaustiveLimit)
      continue;
    DependenceGraph Graph(B.Ops, Target);
    ++Stats.SmallBlocks;
    Stats.ListWords += listScheduleLength(Graph, Resources);
    Stats.ShortestWords += shortestLength(Graph, Resources);
  }
}

static void schedule(Procedure &P, const Machine &Target,
                     const ResourceAutomaton &Resources,
                     const BackendOptions &Options, ProcedureStats &Stats) {
  P.removeUnreachable();
  lowerMoves(P, Target);
  if (Options.Peepholes)
    runPeepholes(P, Target);
  bool IsTight = Options.Allocation.Tight;
  if (Options.Pipeline)
    Stats.Loops =
        pipelineLoops(P, Target, Resources,
                      IsTight ? Stats.Registers : Target.allRegisters());
  if (!Stats.Loops.empty())
    lowerMoves(P, Target);
  RegisterSet Unsaved = Target.allRegisters() & Target.callerSaved();
  Stats.Unrolled = unrollLoops(
      P, Options.Unroll, Stats.Registers | (IsTight ? RegisterSet() : Unsaved));
  layOutBlocks(P, Options.Layout);
  layOutFrame(P, Target);
  useFallThrough(P);
  if (Options.CompareExhaustive)
    compareExhaustive(P, Target, Resources, Stats);
  Stats.Speculated =
      scheduleBlocks(P, Target, Resources, Options.AcrossBranches);
}

Expected<std::vector<ProcedureStats>> compile(Program &Code, Stage Goal,
                                              const Machine &Target,
                                              const BackendOptions &Options) {
  ResourceAutomaton Resources(Target);
  std::vector<ProcedureStats> All(Code.Procedures.size());
  auto Runs = [&](Stage Step) { return Code.Reached < Step && Step <= Goal; };
  for (auto [P, Stats] : zip(Code.Procedures, All)) {
    if (Goal == Stage::Selected)
      tidySelected(P);
    if (Runs(Stage::Allocated))
      if (Error Failure = allocate(P, Code, Target, Options.Allocation, Stats))
        return Failure;
    countAllocated(P, Stats);
    Stats.Registers = P.usedRegisters();
    if (Runs(Stage::Scheduled))
      schedule(P, Target, Resources, Options, Stats);
    Stats.Registers |= P.usedRegisters();
    if (Goal == Stage::Scheduled)
      for (const Block &B : P.Blocks)
        Stats.Words += B.Words;
  }
  Code.Reached = Goal;
  return All;
}

static std::string quoted(StringRef Text) {
  std::string Result = "\"";
  for (char C : Text) {
    if (C == '"' || C == '\\')
      Result += '\\';
    Result += C == '\n' ? ' ' : C;
  }
  return Result + '"';
}

void printInterferenceGraphs(const Program &Code, raw_ostream &OS) {
  for (const Procedure &P : Code.Procedures) {
    auto Graph = buildInterference(P, BitVector(P.Classes.size()));
    std::vector<unsigned> Home = definingBlocks(P);
    auto Name = [&](unsigned Value) {
      return quoted(toText(Operand::value(Value), P, Code));
    };
    OS << "graph " << quoted(Code.nameOf(P)) << " {\n";
    for (auto [Value, Others] : enumerate(Graph)) {
      if (Home[Value] != NoNode)
        OS << "  " << Name(Value) << ";\n";
      for (unsigned Other : Others)
        if (Other < Value)
          OS << "  " << Name(Other) << " -- " << Name(Value) << ";\n";
    }
    OS << "}\n";
  }
}

void printDependenceGraphs(const Program &Code, const Machine &Target,
                           raw_ostream &OS) {
  static constexpr StringRef Kinds[] = {"DU", "UD", "DD", "memory", "control"};
  for (Procedure P : Code.Procedures) {
    lowerMoves(P, Target);
    OS << "digraph " << quoted(Code.nameOf(P)) << " {\n  node [shape=box];\n";
    for (auto [Index, B] : enumerate(P.Blocks)) {
      std::string Prefix = "b" + std::to_string(Index);
      OS << "  subgraph cluster_" << Prefix << " {\n    label=" << Prefix
         << ";\n";
      for (auto [Node, O] : enumerate(B.Ops))
        OS << "    " << Prefix << '_' << Node
           << " [label=" << quoted(toText(O, P, Code)) << "];\n";
      DependenceGraph Graph(B.Ops, Target);
      for (const Dependence &Edge : Graph.edges())
        OS << "    " << Prefix << '_' << Edge.From << " -> " << Prefix << '_'
           << Edge.To << " [label=\"" << Kinds[Edge.Kind] << ' ' << Edge.Latency
           << (Edge.Kind == Dependence::Control ? "\", style=dotted" : "\"")
           << "];\n";
      OS << "  }\n";
    }
    OS << "}\n";
  }
}

} // namespace fixopt::vliw
