#include "Lines.h"

#include "llvm/AsmParser/AsmParserContext.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt::explore {

void attachOwnLines(Module &M, StringRef Path, const AsmParserContext &Places) {
  StripDebugInfo(M);
  DIBuilder Builder(M);
  DIFile *File = Builder.createFile(Path, "");
  Builder.createCompileUnit(dwarf::DW_LANG_C, File, "", false, "", 0);
  // The parser counts lines from 0.
  auto LineOf = [](std::optional<FileLocRange> Place) {
    return Place ? Place->Start.Line + 1 : 0;
  };
  for (Function &F : M) {
    if (F.isDeclaration())
      continue;
    unsigned Line = LineOf(Places.getFunctionLocation(&F));
    DISubprogram *Scope = Builder.createFunction(
        File, F.getName(), "", File, Line,
        Builder.createSubroutineType(Builder.getOrCreateTypeArray({})), Line,
        DINode::FlagZero, DISubprogram::SPFlagDefinition);
    F.setSubprogram(Scope);
    for (Instruction &I : instructions(F))
      I.setDebugLoc(DILocation::get(
          M.getContext(), LineOf(Places.getInstructionLocation(&I)), 0, Scope));
  }
  Builder.finalize();
}

void keepOwnLines(Function &F) {
  for (Instruction &I : instructions(F)) {
    DILocation *Place = I.getDebugLoc();
    if (!Place)
      continue;
    while (Place->getInlinedAt())
      Place = Place->getInlinedAt();
    bool IsOwn = Place->getFilename() == F.getSubprogram()->getFilename();
    I.setDebugLoc(
        IsOwn ? Place
              : DILocation::get(F.getContext(), 0, 0, F.getSubprogram()));
  }
}

} // namespace fixopt::explore
