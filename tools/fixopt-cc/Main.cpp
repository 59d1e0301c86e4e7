// fixopt-cc and fixopt-c++: the matching clang, with the plugin loaded.
#include "Arguments.h"

#include "fixopt/Driver/Clang.h"
#include "fixopt/Support/Tool.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/xxhash.h"

#include <unistd.h>

using namespace llvm;
using namespace fixopt;

static constexpr StringRef Help = R"(
fixopt-cc and fixopt-c++ take all of clang's options, and load FixOpt.so.

  -O1, -O2, -O3              LLVM's pipeline, with the passes that gain over it
  -mllvm -fixopt-standalone  Only fixopt's passes optimise
  -Rpass=fixopt              Report what was done
  -Rpass-missed=fixopt       Report why something was not

The environment variable FIXOPT_CLANG names the clang to run.
)";

static Expected<Installation> findInstallation(const char *Self) {
  std::string Program = sys::fs::getMainExecutable(
      Self, reinterpret_cast<void *>(&findInstallation));
  SmallString<128> Plugin(
      sys::path::parent_path(sys::path::parent_path(Program)));
  sys::path::append(Plugin, "lib", "FixOpt.so");
  if (!sys::fs::exists(Plugin))
    return createStringError("error: cannot find the plugin at " + Plugin);
  return Installation{Program, Plugin.str().str()};
}

/// ccache sets this for the compiler that it runs.
static bool runsUnderCcache() { return getenv("CCACHE_DISABLE"); }

/// ccache knows only this small program as the compiler. It does hash the
/// preprocessor's output, and watches each file that a line marker there names.
static Error addToCacheKey(StringRef Output, ArrayRef<std::string> Files) {
  std::error_code Failure;
  raw_fd_ostream OS(Output, Failure, sys::fs::OF_Append);
  for (const std::string &File : Files) {
    auto Bytes = MemoryBuffer::getFile(File);
    if (Failure || !Bytes)
      return createStringError("error: cannot add " + File + " to " + Output);
    OS << "\n# 1 \"" << File << "\"\n/* " << xxh3_64bits((*Bytes)->getBuffer())
       << " */\n";
  }
  return Error::success();
}

namespace {

struct Compiler {
  /// Returns clang's status, or with \p IsLast becomes clang.
  Expected<int> run(const Arguments &Given, bool IsLast) const {
    std::vector<std::string> Words{Clang};
    if (ForCxx)
      Words.emplace_back("--driver-mode=g++");
    if (runsUnderCcache() && (Given.has("-MD") || Given.has("-MMD")))
      append_values(Words, "--start-no-unused-arguments", "-Xclang",
                    "-fdepfile-entry=" + Own.Plugin,
                    "--end-no-unused-arguments");
    Expected<std::vector<std::string>> Rest = Given.forClang(Own);
    if (!Rest)
      return Rest.takeError();
    append_range(Words, *Rest);
    if (!IsLast) {
      int Status = sys::ExecuteAndWait(Clang, to_vector_of<StringRef>(Words));
      return Status < 0 ? 1 : Status;
    }
    std::vector<char *> Command(Words.size() + 1);
    transform(Words, Command.begin(),
              [](std::string &Word) { return Word.data(); });
    execv(Clang.c_str(), Command.data());
    return createStringError("error: cannot run " + Clang + ": " +
                             errnoAsErrorCode().message());
  }

  /// clang 22 runs no plugin in a ThinLTO back end. So that only imports and
  /// optimises, and its result is compiled like any other IR.
  Expected<int> runThinBackend(const Arguments &Given) const {
    Expected<TemporaryFile> Imported = TemporaryFile::create("bc");
    if (!Imported)
      return Imported.takeError();
    auto [First, Second] = Given.splitThinBackend(Imported->path());
    Expected<int> Status = run(First, /*IsLast=*/false);
    return !Status || *Status ? std::move(Status)
                              : run(Second, /*IsLast=*/false);
  }

  std::string Clang;
  Installation Own;
  bool ForCxx;
};

} // namespace

static Expected<int> runClang(const char *Self, const Arguments &Given) {
  Compiler Tool{{}, {}, sys::path::filename(Self).contains("++")};
  if (Error Failure = findClang().moveInto(Tool.Clang))
    return Failure;
  if (Error Failure = findInstallation(Self).moveInto(Tool.Own))
    return Failure;
  // lld reads its -mllvm options before it loads a plugin.
  if (!Given.pluginOptions().empty())
    setenv("FIXOPT_LINK_OPTIONS", join(Given.pluginOptions(), "\n").c_str(), 1);
  if (Given.isThinBackend())
    return Tool.runThinBackend(Given);

  bool AddsKey = runsUnderCcache() && Given.has("-E") && !Given.has("-P");
  // clang's text comes first, because build systems know a compiler by it.
  Expected<int> Status =
      Tool.run(Given, /*IsLast=*/!AddsKey && !Given.has("--help") &&
                          !Given.has("--version"));
  if (!Status || *Status)
    return Status;
  if (Given.has("--help"))
    outs() << Help;
  else if (Given.has("--version"))
    printVersion(outs());
  else if (Error Failure =
               addToCacheKey(Given.output(), {Tool.Own.Plugin, Tool.Clang}))
    return Failure;
  return 0;
}

int main(int Argc, char **Argv) {
  Expected<int> Status = runClang(Argv[0], Arguments({Argv + 1, Argv + Argc}));
  if (Status)
    return finishTool(Error::success()) ? 1 : *Status;
  return finishTool(createStringError(sys::path::filename(Argv[0]) + ": " +
                                      toString(Status.takeError())));
}
