// The lines of one C function, with its blocks and the names in them.
#ifndef FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CWRITER_H
#define FIXOPT_LIB_TRANSFORM_NEST_PRINTING_CWRITER_H

#include "fixopt/Support/LLVM.h"

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

#include <string>
#include <vector>

namespace fixopt {

/// Letters, digits and single underscores, starting with a letter. It may still
/// be a keyword.
std::string asIdentifier(StringRef Name);
/// One line that starts with two slashes, and that no text can leave.
std::string asComment(StringRef Text);
/// Breaks a long line of code after its weakest operators.
std::string wrapLine(StringRef Code, unsigned Indent);

class CWriter {
public:
  /// A name like \p Wanted that nothing visible has, until the block ends.
  std::string addName(StringRef Wanted);
  bool isVisible(StringRef Name) const { return Visible.contains(Name); }
  /// Whether a line since addName() has read the name.
  bool isRead(StringRef Name) const { return Reads.lookup(Name); }

  void line(const Twine &Code);
  /// \p Target is set and not read. \p Rest has the operator and the value.
  void assign(StringRef Target, const Twine &Rest);
  /// \p Declarator has the type and \p Name. There may be no \p Value.
  void define(StringRef Name, StringRef Declarator, StringRef Value);

  /// Starts the scope of a loop's counter, before its first line.
  void beginScope() { Scopes.emplace_back(); }
  /// Adds a line that ends in a brace. \p HasScope is after beginScope().
  void open(const Twine &Head, bool HasScope = false);
  /// Ends a block and opens the next, as in "} else {".
  void reopen(const Twine &Head);
  void close();
  /// The body of the function.
  std::string finish();

private:
  struct Line {
    unsigned Depth;
    std::string Code;
  };
  struct Scope {
    std::vector<std::string> Names;
    /// Each with the line that defines it.
    std::vector<std::pair<std::string, size_t>> Variables;
  };

  void noteReads(StringRef Code);
  void endScope();

  std::vector<Line> Lines;
  std::vector<Scope> Scopes{1};
  unsigned Depth = 1;
  llvm::StringSet<> Visible;
  llvm::StringMap<bool> Reads;
};

} // namespace fixopt

#endif
