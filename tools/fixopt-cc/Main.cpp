// fixopt-cc and fixopt-c++: the matching clang, with the plugin loaded.
#include "fixopt/Support/Tool.h"

#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <unistd.h>

using namespace llvm;
using namespace fixopt;

/// Any other major version would crash on loading the plugin.
static Expected<std::string> findClang(bool ForCxx) {
  std::string Name = ForCxx ? "clang++" : "clang";
  std::string Beside = FIXOPT_LLVM_BIN "/" + Name;
  if (sys::fs::can_execute(Beside))
    return Beside;
  Name += "-" + std::to_string(LLVM_VERSION_MAJOR);
  if (ErrorOr<std::string> OnPath = sys::findProgramByName(Name))
    return *OnPath;
  return createStringError("cannot find " + Name +
                           ", the only clang that this plugin fits");
}

static Expected<std::string> findPlugin(const char *Self) {
  std::string Program =
      sys::fs::getMainExecutable(Self, reinterpret_cast<void *>(&findPlugin));
  SmallString<128> Plugin(
      sys::path::parent_path(sys::path::parent_path(Program)));
  sys::path::append(Plugin, "lib", "FixOpt.so");
  if (!sys::fs::exists(Plugin))
    return createStringError("cannot find the plugin at " + Plugin);
  return Plugin.str().str();
}

/// What to add to the user's arguments.
static std::vector<std::string> pluginArguments(ArrayRef<const char *> Given,
                                                const std::string &Plugin) {
  BumpPtrAllocator Storage;
  SmallVector<const char *> Expanded(Given);
  // clang reports a response file that cannot be read.
  consumeError(cl::ExpansionContext(Storage, cl::TokenizeGNUCommandLine)
                   .expandResponseFiles(Expanded));
  bool OptimizesAtLinkTime = false;
  StringRef Linker;
  for (StringRef Argument : Expanded)
    if (Argument == "-flto" || Argument.starts_with("-flto=") ||
        Argument == "-fno-lto")
      OptimizesAtLinkTime = Argument != "-fno-lto";
    else if (Argument.consume_front("-fuse-ld=") ||
             Argument.consume_front("--ld-path="))
      Linker = Argument;

  std::vector<std::string> Added{"--start-no-unused-arguments",
                                 "-fpass-plugin=" + Plugin};
  // Only lld loads pass plugins; a linker of the user's choice stays.
  if (OptimizesAtLinkTime &&
      (Linker.empty() || sys::path::filename(Linker).contains("lld")))
    Added.insert(Added.end(),
                 {"-fuse-ld=lld", "-Xlinker", "--load-pass-plugin=" + Plugin});
  Added.emplace_back("--end-no-unused-arguments");
  return Added;
}

static Error runClang(ArrayRef<const char *> Arguments) {
  Expected<std::string> Clang =
      findClang(sys::path::filename(Arguments.front()).contains("++"));
  if (!Clang)
    return Clang.takeError();
  Expected<std::string> Plugin = findPlugin(Arguments.front());
  if (!Plugin)
    return Plugin.takeError();

  std::vector<std::string> Added =
      pluginArguments(Arguments.drop_front(), *Plugin);
  std::vector<const char *> Command{Clang->c_str()};
  for (const std::string &Argument : Added)
    Command.push_back(Argument.c_str());
  append_range(Command, Arguments.drop_front());
  Command.push_back(nullptr);
  execv(Clang->c_str(), const_cast<char *const *>(Command.data()));
  return createStringError("cannot run " + *Clang + ": " +
                           errnoAsErrorCode().message());
}

int main(int Argc, char **Argv) {
  std::string Cause = toString(runClang({Argv, Argv + Argc}));
  return finishTool(
      createStringError(sys::path::filename(Argv[0]) + ": error: " + Cause));
}
