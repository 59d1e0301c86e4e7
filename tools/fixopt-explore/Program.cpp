#include "Program.h"

#include "Lines.h"
#include "fixopt/Analysis/SourceNames.h"
#include "fixopt/Driver/Input.h"
#include "llvm/AsmParser/AsmParserContext.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/MC/TargetRegistry.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Transforms/Utils/Cloning.h"

using namespace llvm;

namespace fixopt::explore {

std::string readableName(StringRef Symbol) {
  ItaniumPartialDemangler Parts;
  std::string Mangled = Symbol.split('.').first.str();
  if (!Symbol.starts_with("_Z") || Parts.partialDemangle(Mangled.c_str()))
    return Symbol.str();
  if (!Parts.isFunction())
    return demangle(Symbol);
  std::unique_ptr<char, decltype(&free)> Name(
      Parts.getFunctionName(nullptr, nullptr), free);
  return Name.get() + Symbol.substr(Mangled.size()).str();
}

static std::string pathOf(const DIFile &File) {
  SmallString<128> Path(File.getFilename());
  if (sys::path::is_relative(Path) && !File.getDirectory().empty())
    sys::path::append(Path = File.getDirectory(), File.getFilename());
  return sys::path::remove_leading_dotslash(Path).str();
}

std::optional<unsigned> Program::sourceAt(StringRef Path) const {
  auto [It, IsNew] = ByPath.try_emplace(Path);
  for (unsigned Index = 0; IsNew && Index < Sources.size(); ++Index)
    if (Sources[Index].Name == Path ||
        sys::fs::equivalent(Sources[Index].Name, Path))
      It->second = Index;
  return It->second;
}

std::optional<unsigned> Program::sourceOf(const DIFile &File) const {
  return sourceAt(pathOf(File));
}

std::optional<unsigned> Program::addSource(const DIFile &File) {
  std::string Path = pathOf(File);
  if (sourceAt(Path) || !sys::fs::is_regular_file(Path))
    return sourceAt(Path);
  std::optional<TextFile> Text = expectedToOptional(TextFile::read(Path));
  if (!Text)
    return std::nullopt;
  Sources.push_back({Path, Text->text().str()});
  ByPath.clear();
  return Sources.size() - 1;
}

Error Program::compile(StringRef Path, ArrayRef<std::string> Flags) {
  Expected<TextFile> File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  Sources.push_back({Path.str(), File->text().str()});
  for (StringRef Flag : Flags)
    if (is_contained({"-O1", "-O2", "-O3", "-Os", "-Oz"}, Flag))
      Level = Flag.drop_front();
  auto Build = [&](ArrayRef<std::string> Own,
                   std::unique_ptr<Module> &Result) -> Error {
    std::vector<std::string> All = Flags;
    append_range(All, Own);
    All.insert(All.end(),
               {"-g", "-fno-discard-value-names", "-fdebug-compilation-dir=."});
    Expected<std::string> Bitcode = compileToBitcode(*File, All);
    if (!Bitcode)
      return Bitcode.takeError();
    return parseModule(Path, *Bitcode, Context).moveInto(Result);
  };
  if (Error Failure = Build({"-O0", "-U_FORTIFY_SOURCE"}, Written))
    return Failure;
  return Build({"-" + Level, "-w"}, Optimizable);
}

Error Program::readIR(StringRef Path) {
  Expected<std::string> Text = readBytes(Path);
  if (!Text)
    return Text.takeError();
  if (isBitcode(*Text)) {
    if (Error Failure = parseModule(Path, *Text, Context).moveInto(Written))
      return Failure;
    Text->clear();
    raw_string_ostream(*Text) << *Written;
  }
  Expected<TextFile> File = TextFile::decode(Path, *Text);
  if (!File)
    return File.takeError();
  AsmParserContext Places;
  if (Error Failure =
          parseModule(Path, File->text(), Context, &Places).moveInto(Written))
    return Failure;
  // Without the source that it was compiled from, the IR is its own source.
  auto Units = Written->debug_compile_units();
  if (Units.empty() || !addSource(*Units.begin()->getFile())) {
    Sources.push_back({Path.str(), File->text().str()});
    ByPath.clear();
    attachOwnLines(*Written, Path, Places);
  }
  Optimizable = CloneModule(*Written);
  // Otherwise no pass would touch what clang -O0 has written.
  for (Function &F : *Optimizable)
    if (F.hasOptNone()) {
      F.removeFnAttr(Attribute::OptimizeNone);
      F.removeFnAttr(Attribute::NoInline);
    }
  return Error::success();
}

static bool isCalled(const Function &F, StringRef Name) {
  std::string Readable = readableName(F.getName());
  StringRef Short = F.getSubprogram()->getName();
  return Name == F.getName() || Name == Readable || Name == Short ||
         Name == Short.split('<').first;
}

Error Program::choose(StringRef Path, ArrayRef<std::string> Wanted) {
  std::vector<StringRef> Missing(Wanted.begin(), Wanted.end());
  for (Function &F : *Written) {
    const DISubprogram *Place = F.getSubprogram();
    if (F.isDeclaration() || !Place || !Place->getFile() || !Place->getLine())
      continue;
    auto Names = [&](StringRef Name) { return isCalled(F, Name); };
    std::optional<unsigned> File;
    if (Wanted.empty())
      File = sourceOf(*Place->getFile());
    else if (any_of(Wanted, Names))
      File = addSource(*Place->getFile());
    if (!File)
      continue;
    erase_if(Missing, Names);
    keepOwnLines(F);
    unsigned Last = Place->getLine();
    for (const Instruction &I : instructions(F))
      Last = std::max(Last, lineOf(I));
    Functions.push_back({&F, F.getName().str(), *File, Place->getLine(), Last});
  }
  if (!Missing.empty())
    return createStringError(Path + ": error: it defines no function '" +
                             Missing.front() +
                             "'; clang drops static and inline ones that "
                             "nothing uses");
  if (Functions.empty())
    return createStringError(Path + ": error: it defines no function; "
                                    "--function also finds those in headers");
  stable_sort(Functions, [](const ShownFunction &A, const ShownFunction &B) {
    return std::pair(A.File, A.FirstLine) < std::pair(B.File, B.FirstLine);
  });
  for (auto [Index, Shown] : enumerate(Functions))
    BySymbol[Shown.Symbol] = Index;
  return Error::success();
}

static std::unique_ptr<TargetMachine> targetOf(const Module &M) {
  InitializeAllTargets();
  InitializeAllTargetMCs();
  std::string Ignored;
  const Target *Known =
      TargetRegistry::lookupTarget(M.getTargetTriple(), Ignored);
  return std::unique_ptr<TargetMachine>(
      Known ? Known->createTargetMachine(M.getTargetTriple(), "", "", {},
                                         std::nullopt)
            : nullptr);
}

Error Program::load(StringRef Path, ArrayRef<std::string> CompilerFlags,
                    ArrayRef<std::string> Wanted) {
  bool IsIR = is_contained({".ll", ".bc"}, sys::path::extension(Path).lower());
  if (!IsIR && languageOf(Path).empty())
    return createStringError(
        Path + ": error: the name must end in .c, .cpp, .cc, .ll or .bc");
  if (IsIR && !CompilerFlags.empty())
    return createStringError(Path + ": error: IR takes no compiler flags");
  if (Error Failure = IsIR ? readIR(Path) : compile(Path, CompilerFlags))
    return Failure;
  if (Error Failure = choose(Path, Wanted))
    return Failure;
  // A declaration keeps its name, by which the analyses know the library.
  for (GlobalObject &G : Written->global_objects())
    if (!G.isDeclaration())
      G.setName(readableName(G.getName()));
  Optimizable->setSourceFileName(Path);
  Target = targetOf(*Optimizable);
  return Error::success();
}

std::unique_ptr<Module> Program::optimizable() const {
  return CloneModule(*Optimizable);
}

std::optional<unsigned> Program::indexOf(const Function &F) const {
  for (StringRef Name : {F.getName(), F.getName().split('.').first})
    if (auto It = BySymbol.find(Name); It != BySymbol.end())
      return It->second;
  return std::nullopt;
}

} // namespace fixopt::explore
