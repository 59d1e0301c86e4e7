// How printers and remarks name values and places.
#ifndef FIXOPT_ANALYSIS_SOURCENAMES_H
#define FIXOPT_ANALYSIS_SOURCENAMES_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Function.h"

namespace fixopt {

/// Source names where debug information has them, and IR names otherwise.
class SourceNames {
public:
  explicit SourceNames(const llvm::Function &F);

  /// Two variables of one name are told apart by line, as in "i:12".
  std::string of(const llvm::Value *V) const;
  bool isSourceVariable(const llvm::Value *V) const {
    return Variables.count(V);
  }
  /// The line of the variable that \p I stands for, or else its own.
  unsigned declarationOf(const llvm::Instruction &I) const;

private:
  /// With the line of the declaration.
  DenseMap<const llvm::Value *, std::pair<std::string, unsigned>> Variables;
  /// Of unnamed values, as LLVM prints them. Its own tracker would go through
  /// the whole module for each function.
  DenseMap<const llvm::Value *, unsigned> Numbers;
};

/// Zero if there is none.
unsigned lineOf(const llvm::Instruction &I);

} // namespace fixopt

#endif
