#include "Arguments.h"

#include "fixopt/Driver/Clang.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

#include <fcntl.h>

using namespace llvm;

namespace fixopt {

/// Whether a program that has not loaded the plugin would refuse \p Word.
static bool isPluginOption(StringRef Word) {
  StringRef Name = Word.ltrim('-');
  if (Name.size() == Word.size())
    return false;
  auto IsOurs = [](StringRef Name) { return Name.starts_with("fixopt-"); };
  return Name.consume_front("debug-counter=") ? any_of(split(Name, ','), IsOurs)
                                              : IsOurs(Name);
}

/// The common options whose value is the next word. Any other value is taken
/// for an input, which matters only if it looks like an option.
static bool takesNextWord(StringRef Flag) {
  static constexpr StringRef Known[] = {
      "-o", "-x", "-mllvm", "-MF",      "-MT",      "-MQ",     "-MJ",     "-D",
      "-U", "-I", "-L",     "-include", "-isystem", "-iquote", "-target", "-z"};
  return is_contained(Known, Flag) || Flag.starts_with("-Xopenmp-target") ||
         (Flag.starts_with("-X") && Flag != "-X" && !Flag.contains('='));
}

/// A pipe has nothing left for clang once we have read it.
static bool isOneTimeResponseFile(StringRef Word) {
  return Word.consume_front("@") && sys::fs::exists(Word) &&
         !sys::fs::is_regular_file(Word);
}

Arguments::Arguments(ArrayRef<const char *> Typed) {
  BumpPtrAllocator Storage;
  SmallVector<const char *> Expanded(Typed);
  // clang reports a response file that cannot be read.
  consumeError(cl::ExpansionContext(Storage, cl::TokenizeGNUCommandLine)
                   .expandResponseFiles(Expanded));
  for (ArrayRef<const char *> Rest = Expanded; !Rest.empty();) {
    if (StringRef(Rest.front()) == "--") {
      Files.assign(Rest.begin(), Rest.end());
      break;
    }
    if (!bypassesDriver() && takePluginOption(Rest))
      continue;
    Options.emplace_back(Rest.front());
    Flags.emplace_back(Rest.consume_front());
    if (takesNextWord(Flags.back()) && !Rest.empty())
      Flags.emplace_back(Rest.consume_front());
  }
  if (LinkTimeOptions.empty() && none_of(Typed, isOneTimeResponseFile))
    Given.assign(Typed.begin(), Typed.end());
}

/// Moves an option for the plugin from the front of \p Rest to its lists.
bool Arguments::takePluginOption(ArrayRef<const char *> &Rest) {
  auto At = [&](size_t Index) {
    return StringRef(Index < Rest.size() ? Rest[Index] : "");
  };
  StringRef Word = At(0);
  std::string Option;
  size_t Length = 1;
  bool IsForLinker = false;
  if (Word == "-mllvm") {
    Option = At(1);
    Length = 2;
    // The option's value may come as another -mllvm.
    if (!At(1).contains('=') && At(2) == "-mllvm" && !At(3).empty() &&
        isAlnum(At(3).front())) {
      Option = (At(1) + "=" + At(3)).str();
      Length = 4;
    }
  } else if (Word.consume_front("-mllvm=")) {
    Option = Word;
  } else if (Word == "-Xlinker" && At(1) == "-mllvm" && At(2) == "-Xlinker") {
    Option = At(3);
    Length = 4;
    IsForLinker = true;
  } else if ((Word.consume_front("-Wl,-mllvm,") ||
              Word.consume_front("-Wl,-mllvm=")) &&
             !Word.contains(",-")) {
    Option = Word;
    IsForLinker = true;
  }
  if (!isPluginOption(Option))
    return false;
  if (!IsForLinker)
    PluginOptions.push_back(Option);
  LinkTimeOptions.push_back(Option);
  Rest = Rest.drop_front(Length);
  return true;
}

StringRef Arguments::valueOf(StringRef Flag) const {
  StringRef Value;
  for (size_t Index = 0; Index + 1 < Flags.size(); ++Index) {
    if (Flags[Index] == Flag)
      Value = Flags[Index + 1];
    Index += takesNextWord(Flags[Index]);
  }
  return Value;
}

StringRef Arguments::namedPlugin() const {
  for (StringRef Word : Flags)
    for (StringRef Part : split(Word, Word.starts_with("-Wl,") ? ',' : '\0'))
      if ((Part.consume_front("-fpass-plugin=") ||
           Part.consume_front("-fplugin=") ||
           Part.consume_front("--load-pass-plugin=")) &&
          sys::path::filename(Part) == "FixOpt.so")
        return Part;
  return {};
}

bool Arguments::bypassesDriver() const {
  return !Flags.empty() && StringRef(Flags.front()).starts_with("-cc1");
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
static Expected<std::string> asResponseFile(const Words &Command) {
  std::string Text;
  raw_string_ostream OS(Text);
  for (const std::string &Word : Command) {
    sys::printArg(OS, Word, /*Quote=*/true);
    OS << '\n';
  }
  Expected<TemporaryFile> File = TemporaryFile::create("rsp", Text);
  if (!File)
    return File.takeError();
  return "@/dev/fd/" +
         std::to_string(open(File->path().str().c_str(), O_RDONLY));
}

Expected<Words> Arguments::forClang(StringRef Plugin,
                                    ArrayRef<std::string> Added) const {
  std::string Load = ("-fpass-plugin=" + Plugin).str();
  Words Command;
  if (bypassesDriver()) {
    append_range(Command, concat<const std::string>(Flags, Files));
    // The assembler, -cc1as, loads no plugin.
    if (Command.front() == "-cc1")
      Command.insert(Command.begin() + 1, Load);
  } else {
    // Unlike the driver's own flag, this is known in every driver mode.
    Command = {"--start-no-unused-arguments", "-Xclang", Load};
    append_range(Command, Added);
    // Plain -mllvm would also reach the assembler, which has no plugin.
    for (const std::string &Option : PluginOptions)
      Command.insert(Command.end(), {"-Xclang", "-mllvm", "-Xclang", Option});
    Command.emplace_back("--end-no-unused-arguments");
    if (!Given.empty()) {
      append_range(Command, Given);
      return Command;
    }
    append_range(Command, concat<const std::string>(Flags, Files));
  }
  if (sys::commandLineFitsWithinSystemLimits("clang",
                                             to_vector_of<StringRef>(Command)))
    return Command;
  Expected<std::string> File = asResponseFile(Command);
  if (!File)
    return File.takeError();
  return Words{*File};
}

} // namespace fixopt
