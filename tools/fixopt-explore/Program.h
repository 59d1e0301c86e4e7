// The user's file as modules, source texts and the functions to show.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_PROGRAM_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_PROGRAM_H

#include "fixopt/Support/LLVM.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/IR/Module.h"
#include "llvm/Target/TargetMachine.h"

namespace llvm {
class DIFile;
} // namespace llvm

namespace fixopt::explore {

/// "ns::f" for a mangled name, and any other name as it is.
std::string readableName(StringRef Symbol);

class Program {
public:
  struct Source {
    std::string Name, Text;
  };
  struct ShownFunction {
    /// In written(), where functions bear their readable names.
    llvm::Function *Written;
    std::string Symbol;
    unsigned File, FirstLine, LastLine;
  };

  /// Shows the functions that \p Wanted names, or all of the file's own.
  Error load(StringRef Path, ArrayRef<std::string> CompilerFlags,
             ArrayRef<std::string> Wanted);

  /// The code with its variables still in memory.
  llvm::Module &written() const { return *Written; }
  /// A new copy of the code as the optimiser gets it.
  std::unique_ptr<llvm::Module> optimizable() const;
  /// Null if LLVM does not know the module's target.
  llvm::TargetMachine *target() const { return Target.get(); }
  /// As in "O2".
  StringRef level() const { return Level; }

  ArrayRef<Source> sources() const { return Sources; }
  ArrayRef<ShownFunction> functions() const { return Functions; }
  /// The shown function that \p F is, or is a pass's copy of.
  std::optional<unsigned> indexOf(const llvm::Function &F) const;
  /// The source at this path, if it is shown.
  std::optional<unsigned> sourceAt(StringRef Path) const;
  std::optional<unsigned> sourceOf(const llvm::DIFile &File) const;

private:
  Error compile(StringRef Path, ArrayRef<std::string> Flags);
  Error readIR(StringRef Path);
  Error choose(StringRef Path, ArrayRef<std::string> Wanted);
  std::optional<unsigned> addSource(const llvm::DIFile &File);

  llvm::LLVMContext Context;
  std::unique_ptr<llvm::Module> Written, Optimizable;
  std::unique_ptr<llvm::TargetMachine> Target;
  std::string Level = "O2";
  std::vector<Source> Sources;
  std::vector<ShownFunction> Functions;
  llvm::StringMap<unsigned> BySymbol;
  mutable llvm::StringMap<std::optional<unsigned>> ByPath;
};

} // namespace fixopt::explore

#endif
