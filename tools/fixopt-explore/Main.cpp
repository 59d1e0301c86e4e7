// fixopt-explore: one page that shows what fixopt knows of a file, and does to
// it.
#include "Views.h"

#include "fixopt/Support/OutputFile.h"
#include "fixopt/Support/Tool.h"
#include "fixopt/VLIW/Machine.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::explore;

namespace {

struct CommandLine {
  cl::OptionCategory Category{"fixopt-explore options"};
  cl::cat Ours{Category};
  cl::opt<std::string> Input{
      cl::Positional, Ours,
      cl::desc("<.c, .cpp, .ll or .bc file> [-- compiler flags]")};
  cl::opt<std::string> Output{"o", Ours, cl::value_desc("page.html"),
                              cl::desc("Where the page goes")};
  cl::list<std::string> Functions{
      "function", Ours, cl::CommaSeparated, cl::value_desc("name,..."),
      cl::desc("Show only these functions, which may be in headers")};
  cl::list<std::string> Pipelines{
      "passes", Ours, cl::value_desc("pipeline"),
      cl::desc("Show these passes, written as for opt, and not the two modes")};
  cl::opt<std::string> MachineName{
      "machine", Ours, cl::init("quad"), cl::value_desc("name|file"),
      cl::desc("The VLIW machine, as for fixopt-vliw")};
  std::vector<std::string> CompilerFlags;
};

/// Each one's title, and its passes.
using Pipelines = std::vector<std::pair<std::string, std::string>>;

} // namespace

static Pipelines chosenPipelines(const CommandLine &Given,
                                 const Program &Code) {
  // On much more code, LLVM's own passes can take minutes.
  constexpr unsigned MaxForBoost = 5000;
  Pipelines Chosen;
  for (const std::string &Passes : Given.Pipelines)
    Chosen.emplace_back(Passes, Passes);
  if (!Chosen.empty())
    return Chosen;
  std::string Level = Code.level().str();
  Chosen.emplace_back("standalone -" + Level, "fixopt<" + Level + ">");
  unsigned Shown = 0;
  for (const Program::ShownFunction &F : Code.functions())
    Shown += F.Written->getInstructionCount();
  if (Shown <= MaxForBoost && all_of(Code.written(), [](const Function &F) {
        return F.getInstructionCount() <= MaxForBoost;
      }))
    Chosen.emplace_back("boost -" + Level, "default<" + Level + ">");
  return Chosen;
}

static json::Value describe(const Program &Code, const Pipelines &Chosen,
                            const vliw::Machine &Target) {
  json::Array Files, Functions;
  for (const Program::Source &File : Code.sources())
    Files.push_back(json::Object{{"name", validText(File.Name)},
                                 {"text", validText(File.Text)}});
  for (const Program::ShownFunction &F : Code.functions())
    Functions.push_back(json::Object{{"name", validText(F.Written->getName())},
                                     {"file", F.File},
                                     {"first", F.FirstLine},
                                     {"last", F.LastLine}});
  return json::Object{{"files", std::move(Files)},
                      {"functions", std::move(Functions)},
                      {"pipelines", json::Array(map_range(
                                        make_first_range(Chosen), validText))},
                      {"machine", json::Object{{"name", validText(Target.Name)},
                                               {"width", Target.Width}}}};
}

static Error runTool(const CommandLine &Given) {
  if (Given.Input.empty() || Given.Output.empty())
    return createStringError(
        "error: name an input file, and the page with -o; --help has the rest");
  if (Error Failure = checkDistinct(Given.Output, Given.Input))
    return Failure;
  Expected<vliw::Machine> Target = vliw::Machine::find(Given.MachineName);
  if (!Target)
    return Target.takeError();
  Program Code;
  if (Error Failure =
          Code.load(Given.Input, Given.CompilerFlags, Given.Functions))
    return Failure;

  Page Out;
  Pipelines Chosen = chosenPipelines(Given, Code);
  Out.add("index", [&](json::OStream &Json) {
    Json.value(describe(Code, Chosen, *Target));
  });
  for (auto [Number, Pipeline] : enumerate(Chosen))
    if (Error Failure = addPasses(Out, Code, Number, Pipeline.second))
      return Failure;
  if (Error Failure = addOptimizedCode(Out, Code, *Target))
    return Failure;
  addAnalyses(Out, Code);
  return writeFile(Given.Output, [&](raw_ostream &OS) { Out.print(OS); });
}

int main(int Argc, char **Argv) {
  CommandLine Given;
  char **Dashes = std::find(Argv + 1, Argv + Argc, StringRef("--"));
  Given.CompilerFlags.assign(std::min(Dashes + 1, Argv + Argc), Argv + Argc);
  parseToolOptions(Dashes - Argv, Argv, Given.Category,
                   "Writes a page that shows what fixopt knows of a file, and "
                   "what it does to it\n");
  return finishTool(runTool(Given));
}
