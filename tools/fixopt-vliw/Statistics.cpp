#include "Statistics.h"

#include "llvm/Support/JSON.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr std::pair<StringRef, unsigned ProcedureStats::*> Counters[] = {
    {"words", &ProcedureStats::Words},
    {"spills", &ProcedureStats::Spills},
    {"reloads", &ProcedureStats::Reloads},
    {"moves", &ProcedureStats::Moves},
    {"calls", &ProcedureStats::Calls},
    {"unrolled_loops", &ProcedureStats::Unrolled},
    {"moved_across_branches", &ProcedureStats::Speculated}};

static void printCounts(json::OStream &Out, ArrayRef<ProcedureStats> List) {
  auto Sum = [&](unsigned ProcedureStats::*Counter) {
    uint64_t Total = 0;
    for (const ProcedureStats &Stats : List)
      Total += Stats.*Counter;
    return Total;
  };
  for (auto [Name, Counter] : Counters)
    Out.attribute(Name, Sum(Counter));
  RegisterSet Used;
  for (const ProcedureStats &Stats : List)
    Used |= Stats.Registers;
  size_t Floats = (Used >> MaxRegisters).count();
  Out.attribute("registers", Used.count());
  Out.attribute("integer_registers", Used.count() - Floats);
  Out.attribute("float_registers", Floats);
  if (Sum(&ProcedureStats::SmallBlocks))
    Out.attributeObject("small_blocks", [&] {
      Out.attribute("count", Sum(&ProcedureStats::SmallBlocks));
      Out.attribute("list_words", Sum(&ProcedureStats::ListWords));
      Out.attribute("shortest_words", Sum(&ProcedureStats::ShortestWords));
    });
}

static void printLoop(json::OStream &Out, const PipelinedLoop &Loop) {
  Out.attribute("operations", Loop.Operations);
  Out.attribute("interval", Loop.Interval);
  Out.attribute("resource_bound", Loop.ResourceBound);
  Out.attribute("recurrence_bound", Loop.RecurrenceBound);
  Out.attribute("stages", Loop.Stages);
  Out.attribute("copies", Loop.Copies);
  Out.attribute("guarded", Loop.IsGuarded);
}

void Statistics::print(const Program &Code, const Machine &Target,
                       raw_ostream &OS) const {
  json::OStream Out(OS, 2);
  auto Function = [&](const Procedure &P, const ProcedureStats &Stats) {
    StringRef Name = Code.nameOf(P);
    Out.attribute("name",
                  json::isUTF8(Name) ? Name.str() : json::fixUTF8(Name));
    printCounts(Out, Stats);
    Out.attribute("integer_live", Stats.MostLive[Integer]);
    Out.attribute("float_live", Stats.MostLive[Float]);
    Out.attributeArray("pipelined_loops", [&] {
      for (const PipelinedLoop &Loop : Stats.Loops)
        Out.object([&] { printLoop(Out, Loop); });
    });
  };
  Out.object([&] {
    Out.attribute("version", FormatVersion);
    Out.attribute("machine", Target.Name);
    RunResult Counts = Run.value_or(RunResult());
    Out.attribute("ran", Run.has_value());
    Out.attribute("cycles", Counts.Cycles);
    Out.attribute("operations", Counts.Operations);
    Out.attribute("library_calls", Counts.LibraryCalls);
    printCounts(Out, Procedures);
    Out.attributeArray("functions", [&] {
      for (auto Entry : zip(Code.Procedures, Procedures))
        Out.object([&] { std::apply(Function, Entry); });
    });
  });
  OS << '\n';
}

} // namespace fixopt::vliw
