// A function's IR as lines of text, for readers rather than parsers.
#ifndef FIXOPT_ANALYSIS_LISTING_H
#define FIXOPT_ANALYSIS_LISTING_H

#include "fixopt/Support/LLVM.h"

#include <string>
#include <vector>

namespace llvm {
class Function;
class Instruction;
} // namespace llvm

namespace fixopt {

struct ListedLine {
  std::string Text;
  /// Null for the heading, a label or the closing brace.
  const llvm::Instruction *Origin = nullptr;
};

/// Without comments, debug records, and the numbers of metadata and attribute
/// groups, all of which change when other functions do.
std::vector<ListedLine> listFunction(const llvm::Function &F);

} // namespace fixopt

#endif
