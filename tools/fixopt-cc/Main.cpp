// fixopt-cc and fixopt-c++: the matching clang, with the plugin loaded.
#include "Arguments.h"
#include "Ccache.h"
#include "Linking.h"

#include "fixopt/Driver/Clang.h"
#include "fixopt/Support/Tool.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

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

/// A process can hold only one copy of the plugin, so the user's wins.
static Expected<Installation> findInstallation(const char *Self,
                                               const Arguments &Given) {
  Installation Own{sys::fs::getMainExecutable(
                       Self, reinterpret_cast<void *>(&findInstallation)),
                   Given.namedPlugin().str()};
  if (Error Failure = findClang().moveInto(Own.Clang))
    return Failure;
  if (!Own.Plugin.empty())
    return Own;
  SmallString<128> Plugin(
      sys::path::parent_path(sys::path::parent_path(Own.Driver)));
  sys::path::append(Plugin, "lib", "FixOpt.so");
  if (!sys::fs::exists(Plugin))
    return createStringError("error: cannot find the plugin at " + Plugin);
  Own.Plugin = Plugin.str();
  return Own;
}

namespace {

struct Compiler {
  /// Returns clang's status, or with \p IsLast becomes clang.
  Expected<int> run(const Arguments &Given, bool IsLast) const {
    const std::string &Clang = Own.Clang;
    Words Call{Clang};
    if (ForCxx && !Given.bypassesDriver())
      Call.emplace_back("--driver-mode=g++");
    Expected<Words> Rest = Given.forClang(Own.Plugin, Added);
    if (!Rest)
      return Rest.takeError();
    append_range(Call, *Rest);
    if (!IsLast) {
      int Status = sys::ExecuteAndWait(Clang, to_vector_of<StringRef>(Call));
      return Status < 0 ? 1 : Status;
    }
    std::vector<char *> Command(Call.size() + 1);
    transform(Call, Command.begin(),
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

  Installation Own;
  /// Flags for the linker and for ccache.
  Words Added;
  bool ForCxx;
};

} // namespace

static Expected<int> runClang(const char *Self, const Arguments &Given) {
  Compiler Tool{{}, {}, sys::path::filename(Self).contains("++")};
  if (Error Failure = findInstallation(Self, Given).moveInto(Tool.Own))
    return Failure;
  if (Given.bypassesDriver())
    return Tool.run(Given, /*IsLast=*/true);
  // If there is no output, ccache stores nothing and runs the command again in
  // its own place.
  if (wouldGoStale(Given) && !sys::fs::remove(Given.valueOf("-o")))
    return 0;

  if (Error Failure = linkerFlags(Given, Tool.Own).moveInto(Tool.Added))
    return Failure;
  // lld reads its -mllvm options before it loads a plugin.
  if (!Given.linkTimeOptions().empty())
    setenv("FIXOPT_LINK_OPTIONS", join(Given.linkTimeOptions(), "\n").c_str(),
           1);
  bool IsCached = worksForCcache();
  if (IsCached)
    append_range(Tool.Added, dependencyFlags(Tool.Own));
  if (Given.isThinBackend())
    return Tool.runThinBackend(Given);

  bool AddsKey = IsCached && Given.has("-E");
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
  else if (Error Failure = addToCacheKey(Given.valueOf("-o"), Tool.Own))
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
