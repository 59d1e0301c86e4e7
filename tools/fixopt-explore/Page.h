// The page that is written: its fixed files, and named pieces of JSON.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_PAGE_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_PAGE_H

#include "fixopt/Support/LLVM.h"

#include "llvm/Support/JSON.h"

namespace fixopt {
struct Report;
} // namespace fixopt

namespace fixopt::explore {

/// Text for JSON, with bytes that are not UTF-8 replaced.
std::string validText(StringRef Text);

/// Writes \p R as the printers do.
void writeReport(llvm::json::OStream &Json, const Report &R);

class Page {
public:
  /// The page parses a piece only when a view asks for it.
  void add(const Twine &Name, function_ref<void(llvm::json::OStream &)> Fill);
  void print(raw_ostream &OS) const;

private:
  std::string Pieces;
};

} // namespace fixopt::explore

#endif
