#include "Native.h"

#include "fixopt/Driver/Clang.h"
#include "fixopt/Functional/CodeGen.h"
#include "fixopt/Plugin/Plugin.h"
#include "llvm/IR/LegacyPassManager.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Target/TargetMachine.h"
#include "llvm/TargetParser/Host.h"

using namespace llvm;

extern "C" const char FixOptMLRuntime[], FixOptMLRuntimeEnd[];

namespace fixopt::ml {

static Error checkModule(const Module &M, StringRef Stage) {
  std::string Problems;
  raw_string_ostream OS(Problems);
  if (!verifyModule(M, &OS))
    return Error::success();
  return createStringError("internal error: invalid IR after " + Stage + ": " +
                           Problems);
}

static Error withModule(const Program &P, const NativeOptions &Options,
                        function_ref<Error(Module &, TargetMachine &)> Use) {
  InitializeNativeTarget();
  InitializeNativeTargetAsmPrinter();
  Triple Host(sys::getProcessTriple());
  std::string Problem;
  const Target *Native = TargetRegistry::lookupTarget(Host, Problem);
  if (!Native)
    return createStringError("error: " + Problem);
  std::unique_ptr<TargetMachine> Machine(Native->createTargetMachine(
      Host, "", "", TargetOptions(), Reloc::PIC_, std::nullopt,
      Options.Optimize ? CodeGenOptLevel::Default : CodeGenOptLevel::None));

  LLVMContext Context;
  Module M(Options.SourceName, Context);
  M.setTargetTriple(Host);
  M.setDataLayout(Machine->createDataLayout());
  M.setPIELevel(PIELevel::Large);
  generateCode(P, M, {Options.Optimize, Options.CountAllocations});
  if (Error Failure = checkModule(M, "closure conversion"))
    return Failure;
  if (Options.RunPasses) {
    optimizeStandalone(M, Machine.get());
    if (Error Failure = checkModule(M, "fixopt's passes"))
      return Failure;
  }
  finishTailCalls(M);
  return Use(M, *Machine);
}

Error printLLVM(const Program &P, const NativeOptions &Options,
                raw_ostream &OS) {
  return withModule(P, Options, [&](Module &M, TargetMachine &) {
    M.print(OS, nullptr);
    return Error::success();
  });
}

static Error cannotWrite(StringRef Path, std::error_code Cause) {
  return createStringError(Path + ": error: cannot write: " + Cause.message());
}

static Error link(StringRef Code, StringRef Path) {
  ErrorOr<std::string> System = sys::findProgramByName("cc");
  Expected<std::string> Linker = System ? *System : findClang();
  if (!Linker)
    return Linker.takeError();
  Expected<TemporaryFile> Own = TemporaryFile::create("o", Code);
  if (!Own)
    return Own.takeError();
  Expected<TemporaryFile> Runtime = TemporaryFile::create(
      "o", StringRef(FixOptMLRuntime, FixOptMLRuntimeEnd - FixOptMLRuntime));
  if (!Runtime)
    return Runtime.takeError();

  SmallString<128> Draft;
  if (std::error_code Failure =
          sys::fs::createUniqueFile(Path + ".tmp%%%%%%", Draft))
    return cannotWrite(Path, Failure);
  FileRemover Remover(Draft);
  // A relative name could start with a dash or an at sign.
  if (std::error_code Failure = sys::fs::make_absolute(Draft))
    return cannotWrite(Path, Failure);
  if (sys::ExecuteAndWait(*Linker, {*Linker, Own->path(), Runtime->path(),
                                    "-lgc", "-o", Draft}))
    return createStringError(
        "error: linking failed; it needs Boehm's collector (libgc-dev)");
  // Renaming would replace a device such as /dev/null.
  sys::fs::file_status Existing;
  bool IsDevice =
      !sys::fs::status(Path, Existing) && sys::fs::is_other(Existing);
  std::error_code Failure =
      IsDevice ? sys::fs::copy_file(Draft, Path) : sys::fs::rename(Draft, Path);
  return Failure ? cannotWrite(Path, Failure) : Error::success();
}

Error buildExecutable(const Program &P, const NativeOptions &Options,
                      StringRef Path) {
  return withModule(P, Options,
                    [&](Module &M, TargetMachine &Machine) -> Error {
                      SmallString<0> Code;
                      raw_svector_ostream OS(Code);
                      legacy::PassManager Passes;
                      if (Machine.addPassesToEmitFile(
                              Passes, OS, nullptr, CodeGenFileType::ObjectFile))
                        return createStringError(
                            "error: LLVM cannot write objects for this host");
                      Passes.run(M);
                      return link(Code, Path);
                    });
}

} // namespace fixopt::ml
