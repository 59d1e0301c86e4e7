#include "Script.h"

#include "fixopt/Support/Tool.h"

using namespace llvm;
using namespace fixopt;
using presburger::Engine;

static cl::OptionCategory Category("fixopt-presburger options");
static cl::opt<std::string> Path(cl::Positional, cl::Required,
                                 cl::desc("<SMT-LIB file>"), cl::cat(Category));
static cl::opt<Engine> Using(
    "engine", cl::init(Engine::Automatic), cl::cat(Category),
    cl::desc("How to decide"),
    cl::values(clEnumValN(Engine::Automatic, "auto",
                          "Whichever engine finds the answer (the default)"),
               clEnumValN(Engine::Omega, "omega",
                          "The Omega test, with case splits"),
               clEnumValN(Engine::Automata, "automata",
                          "Finite automata over binary digits")));
static cl::opt<uint64_t>
    Steps("steps", cl::init(100'000'000), cl::value_desc("count"),
          cl::cat(Category),
          cl::desc("Work for each check-sat before it answers 'unknown' "
                   "(default: 100000000)"));

static Error run(bool WithStats) {
  Expected<TextFile> File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  return smtlib::runScript(*File, {Using, Steps, WithStats}, outs(), errs());
}

int main(int Argc, char **Argv) {
  releaseOptionName("stats");
  static cl::opt<bool> Stats("stats", cl::cat(Category),
                             cl::desc("Print the steps of each check-sat"));
  parseToolOptions(Argc, Argv, Category,
                   "decides linear integer arithmetic with quantifiers\n");
  return finishTool(run(Stats));
}
