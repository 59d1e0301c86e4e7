// The S-expressions of SMT-LIB.
#ifndef FIXOPT_TOOLS_PRESBURGER_SYNTAX_H
#define FIXOPT_TOOLS_PRESBURGER_SYNTAX_H

#include "fixopt/Support/TextFile.h"

#include "llvm/Support/Allocator.h"

namespace fixopt::smtlib {

struct Expression {
  /// A Literal is a decimal fraction or a bit vector, which only set-info and
  /// annotations can use.
  enum ExpressionKind { List, Symbol, Keyword, Numeral, String, Literal };
  ExpressionKind Kind;
  /// As it stands in the file.
  StringRef Text;
  ArrayRef<Expression> Items;

  /// A symbol without the bars that quote it; nothing for other kinds.
  StringRef name() const { return Kind == Symbol ? Text.trim('|') : ""; }
  /// The name that a list starts with.
  StringRef head() const { return Items.empty() ? "" : Items[0].name(); }
  /// On one line, without comments.
  void print(raw_ostream &OS) const;
};

/// A file's expressions, and the way to report an error in them.
class Source {
public:
  explicit Source(const TextFile &File) : File(File) {}

  Expected<std::vector<Expression>> parse();

  std::string place(const Expression &Where) const {
    return File.place(offset(Where.Text));
  }
  Error error(const Expression &Where, const Twine &Message) const {
    return File.error(offset(Where.Text), Message);
  }
  /// Fails unless the list has this many items after its first.
  Error checkArity(const Expression &Call, size_t Least, size_t Most) const;

private:
  size_t offset(StringRef Part) const {
    return Part.data() - File.text().data();
  }
  Expected<Expression> readAtom(StringRef Rest) const;

  const TextFile &File;
  llvm::BumpPtrAllocator Memory;
};

constexpr size_t AnyNumber = ~size_t(0);

} // namespace fixopt::smtlib

#endif
