#include "fixopt/Driver/Clang.h"

#include "fixopt/Support/OutputFile.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace fixopt {

Expected<TemporaryFile> TemporaryFile::create(StringRef Suffix,
                                              StringRef Contents) {
  SmallString<128> Path;
  if (std::error_code Failure =
          sys::fs::createTemporaryFile("fixopt", Suffix, Path))
    return createStringError("error: cannot make a temporary file: " +
                             Failure.message());
  TemporaryFile File(Path);
  if (Error Failure = writeFile(Path, [&](raw_ostream &OS) { OS << Contents; }))
    return Failure;
  return File;
}

TemporaryFile::~TemporaryFile() {
  if (!Path.empty())
    consumeError(errorCodeToError(sys::fs::remove(Path)));
}

Expected<std::string> outputOf(ArrayRef<StringRef> Command, StringRef Input) {
  Expected<TemporaryFile> In = TemporaryFile::create("in", Input);
  if (!In)
    return In.takeError();
  Expected<TemporaryFile> Out = TemporaryFile::create("out");
  if (!Out)
    return Out.takeError();
  if (sys::ExecuteAndWait(Command.front(), Command, std::nullopt,
                          {In->path(), Out->path(), std::nullopt}))
    return createStringError("error: " + Command.front() + " failed");
  auto Bytes = MemoryBuffer::getFile(Out->path());
  if (!Bytes)
    return errorCodeToError(Bytes.getError());
  return (*Bytes)->getBuffer().str();
}

static Expected<std::string> checked(StringRef Name, StringRef Needed) {
  ErrorOr<std::string> Path = sys::findProgramByName(Name);
  if (!Path || !sys::fs::can_execute(*Path))
    return createStringError("error: cannot find " + Name + "; install " +
                             Needed + ", or set FIXOPT_CLANG to it");
  std::string Banner =
      expectedToOptional(outputOf({*Path, "--version"})).value_or("");
  StringRef Version =
      StringRef(Banner).split("clang version ").second.take_while([](char C) {
        return C == '.' || (C >= '0' && C <= '9');
      });
  if (Version.split('.').first != std::to_string(LLVM_VERSION_MAJOR))
    return createStringError("error: " + *Path + " is " +
                             (Version.empty() ? "not clang" : "clang ") +
                             Version + ", but fixopt needs " + Needed);
  return *Path;
}

Expected<std::string> findClang() {
  std::string Needed = "clang-" + std::to_string(LLVM_VERSION_MAJOR);
  if (const char *Chosen = getenv("FIXOPT_CLANG"); Chosen && *Chosen)
    return checked(Chosen, Needed);
  // Asking for the version would cost as much as compiling a small file.
  if (const char *Own = FIXOPT_LLVM_BIN "/clang"; sys::fs::can_execute(Own))
    return Own;
  return checked(Needed, Needed);
}

} // namespace fixopt
