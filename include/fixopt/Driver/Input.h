// From a user's C, C++, IR or bitcode file to a module.
#ifndef FIXOPT_DRIVER_INPUT_H
#define FIXOPT_DRIVER_INPUT_H

#include "fixopt/Support/TextFile.h"

#include <memory>

namespace llvm {
class AsmParserContext;
class LLVMContext;
class Module;
} // namespace llvm

namespace fixopt {

/// The language that a file's name stands for, as clang's -x has it. Empty if
/// it is not C or C++.
StringRef languageOf(StringRef Path);

/// The front end's bitcode. It is the decoded text that is compiled, so that
/// encodings which clang refuses work too.
Expected<std::string> compileToBitcode(const TextFile &Source,
                                       ArrayRef<std::string> Flags);

bool isBitcode(StringRef Bytes);

/// Parses and verifies bitcode, or decoded text with a null byte behind it.
Expected<std::unique_ptr<llvm::Module>>
parseModule(StringRef Name, StringRef Contents, llvm::LLVMContext &Context,
            llvm::AsmParserContext *Places = nullptr);

} // namespace fixopt

#endif
