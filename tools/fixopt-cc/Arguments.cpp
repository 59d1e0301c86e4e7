#include "Arguments.h"

#include "fixopt/Driver/Clang.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <fcntl.h>

using namespace llvm;

namespace fixopt {

static bool isPluginOption(StringRef Word) {
  return Word.starts_with("-fixopt-") || Word.starts_with("--fixopt-");
}

Arguments::Arguments(ArrayRef<const char *> Words)
    : Given(Words.begin(), Words.end()) {
  BumpPtrAllocator Storage;
  SmallVector<const char *> Expanded(Words);
  // clang reports a response file that cannot be read.
  consumeError(cl::ExpansionContext(Storage, cl::TokenizeGNUCommandLine)
                   .expandResponseFiles(Expanded));
  for (StringRef Word : Expanded) {
    // What follows -Xclang or the like is not for the driver.
    auto IsForDriver = [&](size_t Back) {
      return Flags.size() <= Back ||
             !StringRef(Flags[Flags.size() - 1 - Back]).starts_with("-X");
    };
    if (Word == "--" || !Files.empty()) {
      Files.emplace_back(Word);
    } else if (isPluginOption(Word) && !Flags.empty() &&
               Flags.back() == "-mllvm" && IsForDriver(1)) {
      Flags.pop_back();
      PluginOptions.emplace_back(Word);
    } else if (StringRef Joined = Word; Joined.consume_front("-mllvm=") &&
                                        isPluginOption(Joined) &&
                                        IsForDriver(0)) {
      PluginOptions.emplace_back(Joined);
    } else {
      Flags.emplace_back(Word);
    }
  }
}

StringRef Arguments::output() const {
  auto Last = find(reverse(Flags), "-o");
  return Last == Flags.rend() || Last == Flags.rbegin() ? StringRef("-")
                                                        : *std::prev(Last);
}

std::vector<std::string> Arguments::linkerFlags(const Installation &Own) const {
  bool OptimizesAtLinkTime = false, IsDistributed = false;
  StringRef Linker;
  for (StringRef Flag : Flags)
    if (Flag == "-flto" || Flag.starts_with("-flto=") || Flag == "-fno-lto")
      OptimizesAtLinkTime = Flag != "-fno-lto";
    else if (Flag.starts_with("-fthinlto-distributor="))
      IsDistributed = true;
    else if (Flag.consume_front("-fuse-ld=") ||
             Flag.consume_front("--ld-path="))
      Linker = Flag;

  // Only lld loads pass plugins; a linker of the user's choice stays.
  if (!OptimizesAtLinkTime ||
      (!Linker.empty() && !sys::path::filename(Linker).contains("lld")))
    return {};
  std::vector<std::string> Added{"-fuse-ld=lld", "-Xlinker",
                                 "--load-pass-plugin=" + Own.Plugin};
  if (IsDistributed) {
    std::string Remote = "--thinlto-remote-compiler";
    append_values(Added, "-Xlinker", Remote + "=" + Own.Driver);
    for (const std::string &Option : PluginOptions)
      append_values(Added, "-Xlinker",
                    (Remote + "-arg=-mllvm=").append(Option));
  }
  return Added;
}

static bool namesThinIndex(StringRef Flag) {
  return Flag.starts_with("-fthinlto-index=");
}

std::optional<size_t> Arguments::thinInput() const {
  if (none_of(Flags, namesThinIndex) || has("-###"))
    return std::nullopt;
  for (size_t Index = 0; Index < Flags.size(); ++Index)
    if ((!Index || Flags[Index - 1] != "-o") &&
        sys::fs::is_regular_file(Flags[Index]))
      if (auto Start = MemoryBuffer::getFileSlice(Flags[Index], 4, 0);
          Start && (*Start)->getBuffer() == "BC\xC0\xDE")
        return Index;
  return std::nullopt;
}

std::pair<Arguments, Arguments>
Arguments::splitThinBackend(StringRef Imported) const {
  Arguments First = *this;
  First.Given.clear();
  Arguments Second = First;
  append_values(First.Flags, "-emit-llvm", "-o", Imported.str());

  size_t Input = thinInput().value_or(0);
  Second.Flags[Input] = Imported;
  Second.Flags.insert(Second.Flags.begin() + Input, "-xir");
  erase_if(Second.Flags, namesThinIndex);
  bool IsIR = has("-emit-llvm");
  StringRef Suffix = has("-S") ? (IsIR ? ".ll" : ".s") : (IsIR ? ".bc" : ".o");
  // Any -o of the user's comes later, and wins.
  Second.Flags.insert(Second.Flags.begin(),
                      {"-o", (sys::path::stem(Flags[Input]) + Suffix).str()});
  return {First, Second};
}

/// The file lives on as a descriptor that clang inherits.
static Expected<std::string> asResponseFile(ArrayRef<std::string> Words) {
  std::string Text;
  raw_string_ostream OS(Text);
  for (const std::string &Word : Words) {
    sys::printArg(OS, Word, /*Quote=*/true);
    OS << '\n';
  }
  Expected<TemporaryFile> File = TemporaryFile::create("rsp", Text);
  if (!File)
    return File.takeError();
  return "@/dev/fd/" +
         std::to_string(open(File->path().str().c_str(), O_RDONLY));
}

Expected<std::vector<std::string>>
Arguments::forClang(const Installation &Own) const {
  std::vector<std::string> Command{"--start-no-unused-arguments",
                                   "-fpass-plugin=" + Own.Plugin};
  append_range(Command, linkerFlags(Own));
  // Plain -mllvm would also reach the assembler, which has no plugin.
  for (const std::string &Option : PluginOptions)
    Command.insert(Command.end(), {"-Xclang", "-mllvm", "-Xclang", Option});
  Command.emplace_back("--end-no-unused-arguments");
  if (PluginOptions.empty() && !Given.empty()) {
    append_range(Command, Given);
    return Command;
  }
  append_range(Command, concat<const std::string>(Flags, Files));
  if (sys::commandLineFitsWithinSystemLimits("clang",
                                             to_vector_of<StringRef>(Command)))
    return Command;
  Expected<std::string> File = asResponseFile(Command);
  if (!File)
    return File.takeError();
  return std::vector{*File};
}

} // namespace fixopt
