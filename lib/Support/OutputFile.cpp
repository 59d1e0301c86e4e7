#include "fixopt/Support/OutputFile.h"

#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace fixopt {

static std::error_code fill(raw_fd_ostream &OS,
                            function_ref<void(raw_ostream &)> Fill) {
  Fill(OS);
  OS.flush();
  std::error_code Failure = OS.error();
  OS.clear_error();
  return Failure;
}

static std::error_code replace(StringRef Path,
                               function_ref<void(raw_ostream &)> Fill) {
  Expected<sys::fs::TempFile> Draft =
      sys::fs::TempFile::create(Path + ".tmp%%%%%%");
  if (!Draft)
    return errorToErrorCode(Draft.takeError());
  raw_fd_ostream OS(Draft->FD, /*shouldClose=*/false);
  if (std::error_code Failure = fill(OS, Fill)) {
    consumeError(Draft->discard());
    return Failure;
  }
  return errorToErrorCode(Draft->keep(Path));
}

Error writeFile(StringRef Path, function_ref<void(raw_ostream &)> Fill) {
  if (Path == "-")
    return Fill(outs()), Error::success();
  std::error_code Failure;
  if (sys::fs::exists(Path) && !sys::fs::is_regular_file(Path)) {
    raw_fd_ostream OS(Path, Failure);
    if (!Failure)
      Failure = fill(OS, Fill);
  } else {
    Failure = replace(Path, Fill);
  }
  return Failure ? createStringError(
                       Path + ": error: cannot write: " + Failure.message())
                 : Error::success();
}

Error checkDistinct(StringRef Output, StringRef Input) {
  if (sys::fs::is_regular_file(Output) && sys::fs::equivalent(Output, Input))
    return createStringError("error: the output would replace the input " +
                             Output);
  return Error::success();
}

} // namespace fixopt
