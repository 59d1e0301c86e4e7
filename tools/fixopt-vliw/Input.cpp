#include "Input.h"

#include "fixopt/Plugin/Plugin.h"
#include "fixopt/Support/TextFile.h"
#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Selection.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/SourceMgr.h"

using namespace llvm;

namespace fixopt::vliw {

using Buffer = std::unique_ptr<MemoryBuffer>;

static Expected<Buffer> readBytes(StringRef Path) {
  ErrorOr<Buffer> Bytes = MemoryBuffer::getFileOrSTDIN(Path);
  if (!Bytes)
    return createStringError(
        Path + ": error: cannot read it: " + Bytes.getError().message());
  return std::move(*Bytes);
}

static Expected<Buffer> runClang(StringRef Path, const InputOptions &Options) {
  std::string Clang = FIXOPT_LLVM_BIN "/clang";
  if (!sys::fs::can_execute(Clang)) {
    std::string Name = "clang-" + std::to_string(LLVM_VERSION_MAJOR);
    ErrorOr<std::string> OnPath = sys::findProgramByName(Name);
    if (!OnPath)
      return createStringError("error: C input needs " + Name);
    Clang = *OnPath;
  }
  SmallString<128> Output;
  if (std::error_code Failure =
          sys::fs::createTemporaryFile("fixopt-vliw", "bc", Output))
    return createStringError("error: cannot make a temporary file: " +
                             Failure.message());
  FileRemover Remover(Output);
  // Line tables give a refusal its place. The library has no checked variants.
  SmallVector<StringRef> Command{Clang,
                                 "-O2",
                                 "-Xclang",
                                 "-disable-llvm-passes",
                                 "-gline-tables-only",
                                 "-U_FORTIFY_SOURCE",
                                 "-c",
                                 "-emit-llvm",
                                 "-o",
                                 Output};
  append_range(Command, Options.ClangArguments);
  Command.append({"--", Path});
  std::optional<StringRef> NoInput[] = {"", std::nullopt, std::nullopt};
  if (sys::ExecuteAndWait(Clang, Command, std::nullopt, NoInput))
    return createStringError(Path + ": error: clang could not compile it");
  return readBytes(Output);
}

static Expected<Program> fromIR(MemoryBufferRef Bytes, const Machine &Target,
                                bool Optimize) {
  LLVMContext Context;
  SMDiagnostic Diagnostic;
  std::string Complaint;
  raw_string_ostream OS(Complaint);
  std::unique_ptr<Module> M = parseIR(Bytes, Diagnostic, Context);
  if (!M) {
    Diagnostic.print(nullptr, OS, /*ShowColors=*/false);
    return createStringError(StringRef(Complaint).rtrim());
  }
  if (verifyModule(*M, &OS))
    return createStringError(
        Bytes.getBufferIdentifier() +
        ": error: invalid IR: " + StringRef(Complaint).rtrim());
  if (Optimize)
    optimizeStandalone(*M, nullptr);
  std::optional<Expected<Program>> Code;
  withAnalyses(nullptr, [&](AnalysisManager<Module> &AM) {
    Code.emplace(selectInstructions(*M, AM, Target));
  });
  return std::move(*Code);
}

static bool isAssembly(const TextFile &File) {
  StringRef Text = File.text().ltrim();
  while (Text.starts_with(";"))
    Text = Text.split('\n').second.ltrim();
  return Text.starts_with("vliw") || File.name().ends_with(".vliw");
}

Expected<Program> readProgram(StringRef Path, const Machine &Target,
                              const InputOptions &Options) {
  Expected<Buffer> Bytes = readBytes(Path);
  if (!Bytes)
    return Bytes.takeError();
  StringRef Suffix = sys::path::extension(Path);
  bool IsC = Suffix == ".c" || Suffix == ".i";
  if (IsC && !(Bytes = runClang(Path, Options)))
    return Bytes.takeError();
  StringRef Contents = (*Bytes)->getBuffer();
  bool Optimize = Options.Optimize.value_or(IsC);
  if (isBitcode(Contents.bytes_begin(), Contents.bytes_end()))
    return fromIR({Contents, Path}, Target, Optimize);
  Expected<TextFile> File = TextFile::decode(Path, Contents);
  if (!File)
    return File.takeError();
  if (isAssembly(*File))
    return parseAssembly(*File, Target);
  return fromIR({File->text(), Path}, Target, Optimize);
}

} // namespace fixopt::vliw
