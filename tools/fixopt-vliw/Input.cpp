#include "Input.h"

#include "fixopt/Driver/Input.h"
#include "fixopt/Plugin/Plugin.h"
#include "fixopt/VLIW/Assembly.h"
#include "fixopt/VLIW/Selection.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt::vliw {

static Expected<Program> fromIR(StringRef Path, StringRef Contents,
                                const Machine &Target, bool Optimize) {
  LLVMContext Context;
  std::unique_ptr<Module> M;
  if (Error Failure = parseModule(Path, Contents, Context).moveInto(M))
    return Failure;
  M->setSourceFileName(Path);
  if (Optimize)
    optimizeStandalone(*M, nullptr);
  std::optional<Expected<Program>> Code;
  withAnalyses(nullptr, [&](AnalysisManager<Module> &AM) {
    Code.emplace(selectInstructions(*M, AM, Target));
  });
  return std::move(*Code);
}

static Expected<Program> fromC(const TextFile &Source, const Machine &Target,
                               const InputOptions &Options) {
  // Line tables give a refusal its place. The library has no checked variants.
  std::vector<std::string> Flags{"-O2", "-gline-tables-only",
                                 "-U_FORTIFY_SOURCE"};
  append_range(Flags, Options.ClangArguments);
  Expected<std::string> Bitcode = compileToBitcode(Source, Flags);
  if (!Bitcode)
    return Bitcode.takeError();
  return fromIR(Source.name(), *Bitcode, Target,
                Options.Optimize.value_or(true));
}

static bool isAssembly(const TextFile &File) {
  StringRef Text = File.text().ltrim();
  while (Text.starts_with(";"))
    Text = Text.split('\n').second.ltrim();
  return Text.starts_with("vliw") || File.name().ends_with(".vliw");
}

Expected<Program> readProgram(StringRef Path, const Machine &Target,
                              const InputOptions &Options) {
  Expected<std::string> Bytes = readBytes(Path);
  if (!Bytes)
    return Bytes.takeError();
  bool Optimize = Options.Optimize.value_or(false);
  if (isBitcode(*Bytes))
    return fromIR(Path, *Bytes, Target, Optimize);
  Expected<TextFile> File = TextFile::decode(Path, *Bytes);
  if (!File)
    return File.takeError();
  if (languageOf(Path) == "c")
    return fromC(*File, Target, Options);
  if (isAssembly(*File))
    return parseAssembly(*File, Target);
  return fromIR(Path, File->text(), Target, Optimize);
}

} // namespace fixopt::vliw
