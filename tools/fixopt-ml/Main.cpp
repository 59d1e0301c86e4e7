#include "Native.h"

#include "fixopt/Functional/Frontend.h"
#include "fixopt/Functional/Interpreter.h"
#include "fixopt/Functional/Optimizer.h"
#include "fixopt/Functional/Printer.h"
#include "fixopt/Functional/Reports.h"
#include "fixopt/Functional/Representation.h"
#include "fixopt/Support/OutputFile.h"
#include "fixopt/Support/Tool.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/thread.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::ml;

namespace {
enum class Emission { None, Core, LLVM };
enum class Report { None, Values, Effects, Strictness, Escape, Fusion };
enum class Level { O0, O2 };
} // namespace

static cl::OptionCategory Category("fixopt-ml options");
static cl::opt<std::string> Path(cl::Positional, cl::desc("<file.ml>"),
                                 cl::cat(Category));
static cl::opt<std::string> Output(
    "o", cl::value_desc("file"), cl::cat(Category),
    cl::desc("Where to write (default: a.out, or standard output for text)"));
static cl::opt<bool> Run("run", cl::cat(Category),
                         cl::desc("Interpret the program"));
static cl::opt<bool> Lazy("lazy", cl::cat(Category),
                          cl::desc("Evaluate by need"));
static cl::opt<Level> Optimization(
    cl::desc("Optimisation:"), cl::init(Level::O2), cl::cat(Category),
    cl::values(clEnumValN(Level::O0, "O0", "None: the program as written"),
               clEnumValN(Level::O2, "O2", "All (the default)")));
static cl::opt<Emission>
    Emit("emit", cl::desc("Print the program"), cl::cat(Category),
         cl::values(clEnumValN(Emission::Core, "core", "in the core language"),
                    clEnumValN(Emission::LLVM, "llvm", "as LLVM IR")));
static cl::opt<Report> Analyze(
    "analyze", cl::desc("Print an analysis"), cl::cat(Category),
    cl::values(
        clEnumValN(Report::Values, "values",
                   "a tree grammar for each expression"),
        clEnumValN(Report::Effects, "effects", "what each function may do"),
        clEnumValN(Report::Strictness, "strictness",
                   "what each function needs when evaluated by need"),
        clEnumValN(Report::Escape, "escape", "which tuples are unboxed"),
        clEnumValN(Report::Fusion, "fusion",
                   "which lists are deforested, and why others are not")));
static cl::opt<bool> CountAllocations(
    "count-allocations", cl::cat(Category),
    cl::desc("Make the executable report its allocations on standard error"));
static cl::opt<bool> NoPasses("no-ir-passes", cl::cat(Category),
                              cl::desc("Do not run fixopt's passes on the IR"));
static cl::opt<bool> PrintTree(
    "print-tree-module", cl::cat(Category),
    cl::desc("Print the prelude's Tree, which ocamlopt needs as tree.ml"));

static Error checkOptions() {
  bool PrintsText =
      Emit != Emission::None || Analyze != Report::None || PrintTree;
  if (Run + (Emit != Emission::None) + (Analyze != Report::None) + PrintTree >
      1)
    return createStringError("error: give only one of --run, --emit, --analyze "
                             "and --print-tree-module");
  if (Path.empty() && !PrintTree)
    return createStringError("error: no input file; see --help");
  if (Run && (!Output.empty() || CountAllocations))
    return createStringError("error: --run makes no executable, so it takes "
                             "neither -o nor --count-allocations");
  if (Output == "-" && !PrintsText)
    return createStringError(
        "error: an executable cannot go to standard output");
  if (sys::fs::equivalent(Path, Output))
    return createStringError(Output +
                             ": error: this would overwrite the input");
  return Error::success();
}

static Error writeText(function_ref<Error(raw_ostream &)> Write) {
  std::string Text;
  raw_string_ostream OS(Text);
  if (Error Failure = Write(OS))
    return Failure;
  return writeFile(Output.empty() ? "-" : StringRef(Output),
                   [&](raw_ostream &File) { File << Text; });
}

static Error analyze(Program &P, raw_ostream &OS) {
  if (Analyze == Report::Fusion) {
    optimize(P, [&](const FusionStep &Step) { printFusionStep(P, Step, OS); });
    return Error::success();
  }
  removeUnusedPrelude(P);
  if (Analyze == Report::Values)
    return printValues(P, OS);
  if (Analyze == Report::Effects) {
    printEffects(P, OS);
  } else if (Analyze == Report::Strictness) {
    printStrictness(P, OS);
  } else {
    removeDeadCode(P);
    printEscapes(P, OS);
  }
  return Error::success();
}

static Error interpretProgram(const Program &P,
                              std::optional<std::string> &Exception) {
  constexpr size_t MaxMebibytes = (StackBytes >> 20) - 1;
  size_t Mebibytes = MLDefaultStackMebibytes;
  if (const char *Setting = std::getenv("FIXOPT_ML_STACK_MIB"))
    if (StringRef(Setting).getAsInteger(10, Mebibytes) || Mebibytes < 1 ||
        Mebibytes > MaxMebibytes)
      return createStringError(
          "error: with --run, FIXOPT_ML_STACK_MIB must be a number from 1 to " +
          Twine(MaxMebibytes));
  Exception = interpret(P, outs(), {Mebibytes << 20});
  return Error::success();
}

static Error run(std::optional<std::string> &Exception) {
  if (Error Failure = checkOptions())
    return Failure;
  if (PrintTree)
    return writeText([](raw_ostream &OS) {
      OS << preludeSource("Tree");
      return Error::success();
    });
  Expected<TextFile> File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  Expected<std::unique_ptr<Program>> Translated =
      translate(*File, Lazy || Analyze == Report::Strictness);
  if (!Translated)
    return Translated.takeError();
  Program &P = **Translated;
  if (Analyze != Report::None)
    return writeText([&](raw_ostream &OS) { return analyze(P, OS); });

  bool Optimize = Optimization == Level::O2;
  if (Optimize)
    optimize(P);
  else
    removeUnusedPrelude(P);
  if (Error Failure = verify(P))
    return Failure;
  if (Run)
    return interpretProgram(P, Exception);
  if (Emit == Emission::Core)
    return writeText([&](raw_ostream &OS) {
      printCore(P, OS);
      return Error::success();
    });

  removeDeadCode(P);
  NativeOptions Options{File->name(), Optimize, Optimize && !NoPasses,
                        CountAllocations};
  if (Emit == Emission::LLVM)
    return writeText(
        [&](raw_ostream &OS) { return printLLVM(P, Options, OS); });
  return buildExecutable(P, Options, Output.empty() ? "a.out" : Output.c_str());
}

int main(int Argc, char **Argv) {
  parseToolOptions(Argc, Argv, Category, "a compiler for a subset of OCaml\n");
  int Status = 0;
  llvm::thread(std::optional<unsigned>(StackBytes), [&] {
    std::optional<std::string> Exception;
    Status = finishTool(run(Exception));
    if (Exception) {
      errs() << "Fatal error: exception " << *Exception << '\n';
      Status = 2;
    }
  }).join();
  return Status;
}
