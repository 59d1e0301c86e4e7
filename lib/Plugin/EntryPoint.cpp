// What happens when clang, opt or lld loads FixOpt.so.
#include "fixopt/Plugin/Plugin.h"

#include "fixopt/Support/Tool.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Plugins/PassPlugin.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Signals.h"

#include <dlfcn.h>

using namespace llvm;

static StringRef fileThatHolds(const void *Address) {
  Dl_info Place;
  return dladdr(Address, &Place) ? Place.dli_fname : "an unknown file";
}

/// Two copies cannot share a process: the second would register the same
/// options, and construct the first one's variables again. The priority puts
/// this before all such constructors.
__attribute__((constructor(101))) static void refuseSecondCopy() {
  cl::Option *First = cl::getRegisteredOptions().lookup("fixopt-verify");
  if (!First)
    return;
  errs() << "error: fixopt is loaded twice, from " << fileThatHolds(First)
         << " and from "
         << fileThatHolds(reinterpret_cast<void *>(&refuseSecondCopy))
         << "; name only one of them\n";
  // clang would present one of LLVM's fatal errors as its own crash.
  sys::RunInterruptHandlers();
  std::_Exit(1);
}

/// fixopt-cc hands on options in the environment, one a line, since lld reads
/// its own before it loads a plugin. Those that the host has set stay.
static bool readLinkOptions() {
  // clang gets its share on its command line.
  if (sys::path::filename(sys::fs::getMainExecutable("", nullptr))
          .starts_with("clang"))
    return false;
  const char *Text = getenv("FIXOPT_LINK_OPTIONS");
  SmallVector<std::tuple<cl::Option *, StringRef, StringRef>> Unset;
  for (StringRef Word : split(Text ? Text : "", '\n')) {
    auto [Name, Value] = Word.ltrim('-').split('=');
    cl::Option *Known = cl::getRegisteredOptions().lookup(Name);
    if (Known && !Known->getNumOccurrences())
      Unset.emplace_back(Known, Name, Value);
    else if (!Known && !Word.empty())
      reportFatalUsageError("fixopt has no option " + Word);
  }
  for (auto [Option, Name, Value] : Unset) {
    bool IsList = Option->getMiscFlags() & cl::CommaSeparated;
    // A flag has one value, the empty one.
    SmallVector<StringRef> Parts;
    Value.split(Parts, IsList ? ',' : '\n');
    for (StringRef Part : Parts)
      if (Option->addOccurrence(0, Name, Part))
        reportFatalUsageError("fixopt cannot use -" + Name + "=" + Value);
  }
  return true;
}

static void registerInHost(PassBuilder &Builder) {
  // ThinLTO comes here on many threads.
  [[maybe_unused]] static const bool Once = readLinkOptions();
  fixopt::registerPlugin(Builder);
}

extern "C" PassPluginLibraryInfo llvmGetPassPluginInfo() {
  return {LLVM_PLUGIN_API_VERSION, "FixOpt", fixopt::version(), registerInHost};
}
