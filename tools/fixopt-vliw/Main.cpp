// fixopt-vliw: compiles for a VLIW machine, and runs the result.
#include "Input.h"
#include "Statistics.h"

#include "fixopt/Support/OutputFile.h"
#include "fixopt/Support/Tool.h"
#include "fixopt/VLIW/Assembly.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::vliw;

namespace {

enum class Output {
  Selected,
  Allocated,
  Scheduled,
  Interference,
  Dependences,
  Machine
};

/// Made in main, after LLVM's options have given up their names.
struct CommandLine {
  cl::OptionCategory Category{"fixopt-vliw options"};
  cl::cat Ours{Category};
  cl::opt<std::string> Input{cl::Positional, Ours,
                             cl::desc("<C, IR, bitcode or assembly file>")};
  cl::opt<std::string> MachineName{
      "machine", Ours, cl::init("quad"), cl::value_desc("name|file"),
      cl::desc("textbook, scalar, quad (the default), tiny, or a JSON file")};
  cl::opt<std::string> OutputPath{"o", Ours, cl::init("-"),
                                  cl::value_desc("file"),
                                  cl::desc("Where the output goes")};
  cl::opt<Output> Emit{
      "emit", Ours, cl::init(Output::Scheduled), cl::desc("What to print"),
      cl::values(
          clEnumValN(Output::Selected, "selected", "machine IR in SSA form"),
          clEnumValN(Output::Allocated, "allocated", "machine IR on registers"),
          clEnumValN(Output::Scheduled, "scheduled", "assembly (the default)"),
          clEnumValN(Output::Interference, "interference",
                     "interference graphs, as DOT"),
          clEnumValN(Output::Dependences, "dependences",
                     "dependence graphs, as DOT"),
          clEnumValN(Output::Machine, "machine", "the machine's description"))};
  cl::opt<bool> Run{
      "run", Ours,
      cl::desc("Simulate; take on the program's output and status")};
  cl::list<std::string> Arguments{"arg", Ours, cl::value_desc("text"),
                                  cl::desc("An argument for main")};
  cl::opt<uint64_t> MaxCycles{"max-cycles", Ours, cl::init(UINT64_MAX),
                              cl::value_desc("n"),
                              cl::desc("Fail a run that takes longer")};
  cl::opt<std::string> StatsPath{"stats-json", Ours, cl::value_desc("file"),
                                 cl::desc("Write statistics")};
  cl::list<std::string> Includes{"I", Ours, cl::Prefix,
                                 cl::value_desc("folder"),
                                 cl::desc("Where clang looks for headers")};
  cl::list<std::string> Macros{"D", Ours, cl::AlwaysPrefix,
                               cl::value_desc("name=value"),
                               cl::desc("A macro for clang")};
  cl::list<std::string> ClangFlags{"cflag", Ours, cl::value_desc("flag"),
                                   cl::desc("Any other argument for clang")};
  cl::opt<bool> Optimize{
      "optimize", Ours, cl::desc("Run fixopt<O2> first (default: only for C)")};
  cl::opt<Allocator> Allocate{
      "allocator", Ours, cl::init(Allocator::SSA),
      cl::desc("How registers are chosen"),
      cl::values(
          clEnumValN(Allocator::SSA, "ssa", "along the flow (the default)"),
          clEnumValN(Allocator::Greedy, "greedy", "in the interference graph"),
          clEnumValN(Allocator::Interval, "interval", "block by block"))};
  cl::opt<bool> Tight{"tight", Ours,
                      cl::desc("Use no more registers than are live at once")};
  cl::opt<bool> NoPeepholes{"no-peepholes", Ours,
                            cl::desc("Skip the peepholes")};
  cl::opt<bool> NoLayout{"no-layout", Ours,
                         cl::desc("Keep the order of blocks")};
  cl::opt<bool> NoPipeline{"no-pipeline", Ours,
                           cl::desc("Skip modulo scheduling")};
  cl::opt<bool> Local{"local-schedule", Ours,
                      cl::desc("Finish each block's work within it")};
  cl::opt<unsigned> Unroll{
      "unroll", Ours, cl::init(BackendOptions().Unroll), cl::value_desc("1-16"),
      cl::desc("Copies of each small inner loop that is not pipelined")};
  cl::opt<bool> Exhaustive{
      "compare-exhaustive", Ours,
      cl::desc("Add the shortest schedules of small blocks to the statistics")};
};

} // namespace

static Expected<Stage> checkRequest(const CommandLine &Given) {
  if (Given.Input.empty())
    return createStringError("error: name an input file; --help has the rest");
  if (Given.Unroll < 1 || Given.Unroll > 16)
    return createStringError("error: --unroll must be from 1 to 16");
  if (Given.Run && Given.Emit != Output::Scheduled)
    return createStringError("error: only scheduled code can be run");
  for (const std::string &Path :
       {Given.OutputPath.getValue(), Given.StatsPath.getValue()})
    if (Error Failure = checkDistinct(Path, Given.Input))
      return Failure;
  return Given.Emit == Output::Interference  ? Stage::Selected
         : Given.Emit == Output::Dependences ? Stage::Allocated
                                             : Stage(Given.Emit.getValue());
}

static InputOptions inputOptions(const CommandLine &Given) {
  InputOptions Options;
  if (Given.Optimize.getNumOccurrences())
    Options.Optimize = Given.Optimize;
  for (const std::string &Folder : Given.Includes)
    Options.ClangArguments.push_back("-I" + Folder);
  for (const std::string &Macro : Given.Macros)
    Options.ClangArguments.push_back("-D" + Macro);
  append_range(Options.ClangArguments, Given.ClangFlags);
  return Options;
}

static Error runTool(const CommandLine &Given, int &Status) {
  Expected<Machine> Target = Machine::find(Given.MachineName);
  if (!Target)
    return Target.takeError();
  if (Given.Emit == Output::Machine)
    return writeFile(Given.OutputPath,
                     [&](raw_ostream &OS) { Target->print(OS); });
  Expected<Stage> Goal = checkRequest(Given);
  if (!Goal)
    return Goal.takeError();
  Expected<Program> Code =
      readProgram(Given.Input, *Target, inputOptions(Given));
  if (!Code)
    return Code.takeError();
  if (Code->Reached > *Goal)
    return createStringError(Given.Input + ": error: the code is " +
                             StageNames[unsigned(Code->Reached)] +
                             " already, and cannot go back");

  BackendOptions Options{{Given.Allocate, Given.Tight},
                         !Given.NoPeepholes,
                         !Given.NoLayout,
                         !Given.NoPipeline,
                         !Given.Local,
                         Given.Unroll,
                         Given.Exhaustive};
  Statistics Stats;
  if (Error Failure =
          compile(*Code, *Goal, *Target, Options).moveInto(Stats.Procedures))
    return Failure;
  auto Print = [&](raw_ostream &OS) {
    if (Given.Emit == Output::Interference)
      printInterferenceGraphs(*Code, OS);
    else if (Given.Emit == Output::Dependences)
      printDependenceGraphs(*Code, *Target, OS);
    else
      printAssembly(*Code, *Target, OS);
  };
  if (!Given.Run || Given.OutputPath.getNumOccurrences())
    if (Error Failure = writeFile(Given.OutputPath, Print))
      return Failure;
  if (Given.Run) {
    RunOptions Limits{Given.MaxCycles, {Given.Input}};
    append_range(Limits.Arguments, Given.Arguments);
    if (Error Failure = simulate(*Code, *Target, Limits, outs(), errs())
                            .moveInto(Stats.Run))
      return Failure;
    Status = Stats.Run->ExitStatus;
  }
  if (Given.StatsPath.empty())
    return Error::success();
  return writeFile(Given.StatsPath,
                   [&](raw_ostream &OS) { Stats.print(*Code, *Target, OS); });
}

int main(int Argc, char **Argv) {
  releaseOptionName("stats-json");
  CommandLine Given;
  parseToolOptions(Argc, Argv, Given.Category,
                   "Compiles for a VLIW machine, and counts its cycles\n");
  int Status = 0;
  return finishTool(runTool(Given, Status)) ? 1 : Status;
}
