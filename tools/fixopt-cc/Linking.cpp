#include "Linking.h"

#include "fixopt/Driver/Clang.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace fixopt {

/// All that a command prints. It is empty if the command fails: the real call
/// will say why.
static Expected<std::string> answerOf(const Words &Command) {
  Expected<TemporaryFile> Out = TemporaryFile::create("out");
  if (!Out)
    return Out.takeError();
  if (sys::ExecuteAndWait(Command.front(), to_vector_of<StringRef>(Command),
                          std::nullopt, {"", Out->path(), Out->path()}))
    return "";
  auto Bytes = MemoryBuffer::getFile(Out->path());
  return Bytes ? (*Bytes)->getBuffer().str() : "";
}

/// The last command in the output of -###, which is the link if there is one.
static Words lastJob(StringRef Jobs) {
  BumpPtrAllocator Storage;
  StringSaver Saver(Storage);
  SmallVector<const char *> Job;
  if (size_t Start = Jobs.rfind("\n \""); Start != StringRef::npos)
    cl::TokenizeGNUCommandLine(Jobs.substr(Start), Saver, Job);
  return {Job.begin(), Job.end()};
}

/// Only lld does, for some file formats, and it must be of the plugin's LLVM.
static Expected<bool> loadsPlugin(const Words &Job, const std::string &Flag) {
  if (Job.size() < 2 || StringRef(Job[1]).starts_with("-cc1"))
    return false;
  Words Question{Job[0]};
  // These choose among the linkers that lld holds.
  for (auto [Option, Value] : zip(Job, drop_begin(Job)))
    if (Option == "-flavor" || Option == "-m")
      append_values(Question, Option, Value);
  append_values(Question, Flag, "--version");
  Expected<std::string> Answer = answerOf(Question);
  if (!Answer)
    return Answer.takeError();
  // A second line is a warning about the flag.
  StringRef Version = StringRef(*Answer).trim();
  return !Version.contains('\n') &&
         Version.contains("LLD " + utostr(LLVM_VERSION_MAJOR) + ".");
}

Expected<Words> linkerFlags(const Arguments &Given, const Installation &Own) {
  bool OptimizesAtLinkTime = false, IsDistributed = false, HasLinker = false;
  for (StringRef Flag : Given.options()) {
    // This only saves the question in the commonest cases.
    if (Flag == "-c" || Flag == "-S" || Flag == "-E")
      return Words();
    if (Flag == "-flto" || Flag.starts_with("-flto=") || Flag == "-fno-lto")
      OptimizesAtLinkTime = Flag != "-fno-lto";
    IsDistributed |= Flag.starts_with("-fthinlto-distributor=");
    HasLinker |=
        Flag.starts_with("-fuse-ld=") || Flag.starts_with("--ld-path=");
  }
  if (!OptimizesAtLinkTime || Given.bypassesDriver())
    return Words();

  Words Added, Question{Own.Clang, "-###"};
  if (!HasLinker)
    Added.emplace_back("-fuse-ld=lld");
  Expected<Words> Rest = Given.forClang(Own.Plugin, Added);
  if (!Rest)
    return Rest.takeError();
  append_range(Question, *Rest);
  Expected<std::string> Jobs = answerOf(Question);
  if (!Jobs)
    return Jobs.takeError();
  std::string Load = "--load-pass-plugin=" + Own.Plugin;
  Expected<bool> Loads = loadsPlugin(lastJob(*Jobs), Load);
  if (!Loads)
    return Loads.takeError();
  if (!*Loads)
    return Words();

  append_values(Added, "-Xlinker", Load);
  if (IsDistributed) {
    std::string Remote = "--thinlto-remote-compiler";
    append_values(Added, "-Xlinker", Remote + "=" + Own.Driver);
    for (const std::string &Option : Given.linkTimeOptions())
      append_values(Added, "-Xlinker",
                    (Remote + "-arg=-mllvm=").append(Option));
  }
  return Added;
}

} // namespace fixopt
