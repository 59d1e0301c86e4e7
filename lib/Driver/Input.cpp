#include "fixopt/Driver/Input.h"

#include "fixopt/Driver/Clang.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/AsmParser/Parser.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Verifier.h"
#include "llvm/IRReader/IRReader.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"

using namespace llvm;

namespace fixopt {

StringRef languageOf(StringRef Path) {
  return StringSwitch<StringRef>(sys::path::extension(Path))
      .Cases({".c", ".i", ".h"}, "c")
      .Cases({".cpp", ".cc", ".cxx", ".c++", ".C", ".ii", ".hpp"}, "c++")
      .Default("");
}

static std::string lineDirective(StringRef Name) {
  std::string Text;
  raw_string_ostream OS(Text);
  OS << "#line 1 \"";
  for (char C : Name)
    if (C == '"' || C == '\\' || C == '?')
      OS << '\\' << C;
    else
      OS << (C == '\n' || C == '\r' ? ' ' : C);
  OS << "\"\n";
  return Text;
}

Expected<std::string> compileToBitcode(const TextFile &Source,
                                       ArrayRef<std::string> Flags) {
  Expected<std::string> Clang = findClang();
  if (!Clang)
    return Clang.takeError();
  StringRef Folder = sys::path::parent_path(Source.name());
  // A file of its own, since includes in standard input search "." first.
  Expected<TemporaryFile> Decoded = TemporaryFile::create(
      "src", lineDirective(Source.name()) + Source.text().str());
  if (!Decoded)
    return Decoded.takeError();
  std::string Search = ("-iquote" + (Folder.empty() ? "." : Folder)).str();
  SmallVector<StringRef> Command{*Clang, Search, "-x",
                                 languageOf(Source.name())};
  append_range(Command, Flags);
  Command.append({"-Xclang", "-disable-llvm-passes", "-c", "-emit-llvm", "-o",
                  "-", Decoded->path()});
  if (auto Bitcode = expectedToOptional(outputOf(Command));
      Bitcode && isBitcode(*Bitcode))
    return *Bitcode;
  return createStringError(Source.name() +
                           ": error: clang could not compile it");
}

bool isBitcode(StringRef Bytes) {
  return Bytes.size() >= 4 &&
         llvm::isBitcode(Bytes.bytes_begin(), Bytes.bytes_end());
}

Expected<std::unique_ptr<Module>> parseModule(StringRef Name,
                                              StringRef Contents,
                                              LLVMContext &Context,
                                              AsmParserContext *Places) {
  // LLVM's upgrade of debug information aborts on invalid IR.
  if (cl::Option *Skip =
          cl::getRegisteredOptions().lookup("disable-auto-upgrade-debug-info");
      Skip && !Skip->getNumOccurrences())
    Skip->addOccurrence(0, Skip->ArgStr, "true");
  SMDiagnostic Diagnostic;
  std::string Complaint;
  raw_string_ostream OS(Complaint);
  std::unique_ptr<Module> M =
      parseIR({Contents, Name}, Diagnostic, Context, {}, Places);
  if (!M) {
    Diagnostic.print(nullptr, OS, /*ShowColors=*/false);
    return createStringError(StringRef(Complaint).rtrim());
  }
  if (verifyModule(*M, &OS))
    return createStringError(
        Name + ": error: invalid IR: " + StringRef(Complaint).rtrim());
  return M;
}

} // namespace fixopt
