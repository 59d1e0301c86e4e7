#include "Ccache.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

#include <unistd.h>

using namespace llvm;

namespace fixopt {

/// How many processes up ccache is, 1 for the parent; none if it is not near.
/// A wrapper script or distcc may stand between.
static std::optional<unsigned> distanceToCcache() {
  constexpr unsigned Farthest = 4;
  // ccache sets this for every compiler that it starts, but so may the user.
  if (!getenv("CCACHE_DISABLE"))
    return std::nullopt;
  std::string Process = itostr(getppid());
  for (unsigned Distance = 1; Distance <= Farthest; ++Distance) {
    SmallString<128> Program;
    if (!sys::fs::real_path("/proc/" + Process + "/exe", Program) &&
        sys::path::filename(Program).starts_with("ccache"))
      return Distance;
    auto Status = MemoryBuffer::getFileAsStream("/proc/" + Process + "/status");
    if (!Status)
      break;
    Process =
        (*Status)->getBuffer().split("\nPPid:\t").second.take_while(isDigit);
  }
  return std::nullopt;
}

bool worksForCcache() { return distanceToCcache().has_value(); }

Words dependencyFlags(const Installation &Own) {
  return {"-Xclang", "-fdepfile-entry=" + Own.Plugin, "-Xclang",
          "-fdepfile-entry=" + Own.Clang};
}

/// ccache hashes the text, and watches each file that a line marker names.
Error addToCacheKey(StringRef Output, const Installation &Own) {
  std::error_code Failure;
  raw_fd_ostream OS(Output.empty() ? "-" : Output, Failure, sys::fs::OF_Append);
  for (const std::string &File : {Own.Plugin, Own.Clang}) {
    auto Bytes = MemoryBuffer::getFile(File);
    if (Failure || !Bytes)
      return createStringError("error: cannot add " + File + " to " + Output);
    OS << "\n# 1 \"" << File << "\"\n/* " << xxh3_64bits((*Bytes)->getBuffer())
       << " */\n";
  }
  return Error::success();
}

static bool skipsPreprocessor(const Arguments &Given) {
  StringRef Language = Given.valueOf("-x");
  bool IsPreprocessed = Language.ends_with("cpp-output") || Language == "ir";
  for (StringRef Word : Given.options()) {
    if (Word.starts_with("-"))
      continue;
    // That is our own preprocessor's output, with the key in it.
    if (sys::path::filename(Word).contains("cpp_stdout"))
      return false;
    IsPreprocessed |=
        Language.empty() &&
        is_contained({".i", ".ii", ".mi", ".mii"}, sys::path::extension(Word));
  }
  return IsPreprocessed;
}

bool wouldGoStale(const Arguments &Given) {
  StringRef Output = Given.valueOf("-o");
  bool MakesFile =
      !Output.empty() && !Given.has("-E") && !Given.has("-fsyntax-only") &&
      (!sys::fs::exists(Output) || sys::fs::is_regular_file(Output));
  // ccache does hash the file behind -fplugin.
  auto IsHashedPlugin = [&](StringRef Word) {
    return Word.consume_front("-fplugin=") && Word == Given.namedPlugin();
  };
  return MakesFile && skipsPreprocessor(Given) &&
         none_of(Given.options(), IsHashedPlugin) && distanceToCcache() == 1U;
}

} // namespace fixopt
