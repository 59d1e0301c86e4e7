// Reading and writing terms in the syntax of ISO Prolog and SWI-Prolog.
#ifndef FIXOPT_HORN_SYNTAX_H
#define FIXOPT_HORN_SYNTAX_H

#include "fixopt/Horn/Term.h"
#include "fixopt/Support/TextFile.h"
#include "llvm/ADT/StringMap.h"

namespace fixopt::horn {

/// The part of the syntax that directives change.
class Syntax {
public:
  enum Fixity { Prefix, Infix, Postfix };
  /// Left and Right are the greatest priorities that the operands may have.
  struct Operator {
    unsigned Priority = 0, Left = 0, Right = 0;
  };
  enum class TextAs { Codes, Chars, Atom, String };

  Syntax();

  /// As op/3, for each of the space-separated \p Names.
  void defineAll(unsigned Priority, StringRef Type, StringRef Names);
  /// As op/3. False if \p Type is none of xfx, fy and so on.
  bool define(unsigned Priority, StringRef Type, StringRef Name);
  const Operator *find(StringRef Name, Fixity Where) const;
  bool isOperator(StringRef Name) const;

  TextAs DoubleQuotes = TextAs::String;

private:
  llvm::StringMap<Operator> Operators[3];
};

/// A term that a full stop ends.
struct Sentence {
  Term Root;
  /// By variable number; "_" for an anonymous one.
  std::vector<StringRef> VariableNames;
  const TextFile *File = nullptr;
  size_t Offset = 0;
  bool HasDictAccess = false;
};

/// The functor that stands for Dict.key.
inline constexpr StringRef DictAccess = "$dot";

/// Hands each sentence of \p File to \p Accept, which may change \p Grammar.
Error readSentences(const TextFile &File, TermStore &Terms,
                    const Syntax &Grammar,
                    function_ref<Error(Sentence &)> Accept);

/// Reads a file that is one term, with or without a full stop.
Expected<Sentence> readTerm(const TextFile &File, TermStore &Terms,
                            const Syntax &Grammar);

/// Text that reads back as \p T. Variables past \p VariableNames are numbered.
/// Terms share subterms and so may be vast as text: that is cut off with "...".
std::string formatTerm(const TermStore &Terms, const Syntax &Grammar, Term T,
                       ArrayRef<StringRef> VariableNames = {},
                       unsigned MaxPriority = 1200, size_t MaxLength = 1 << 24);
/// \p Name, in quotes if it needs them.
std::string formatAtom(StringRef Name);
/// \p Text and a full stop that does not merge with it.
std::string endSentence(std::string Text);

} // namespace fixopt::horn

#endif
