// OCaml's tokens. Those that the subset lacks are refused here, by name.
#ifndef FIXOPT_FUNCTIONAL_LEXER_H
#define FIXOPT_FUNCTIONAL_LEXER_H

#include "fixopt/Support/TextFile.h"

namespace fixopt::ml {

struct Token {
  enum Form {
    /// These two include a module's name, as in List.map.
    Name,
    ConstructorName,
    TypeVariable,
    /// A keyword or punctuation.
    Reserved,
    Operator,
    Integer,
    Character,
    String,
    End
  };
  Form Kind = End;
  size_t Offset = 0;
  StringRef Spelling;
  int64_t Int = 0;
  std::string Text;
};

/// The last token is End.
Expected<std::vector<Token>> tokenize(const TextFile &File, bool IsPrelude);

/// The message that refuses \p What, which is a plural.
inline std::string outsideSubset(const Twine &What) {
  return (What + " are outside the supported subset of OCaml").str();
}

} // namespace fixopt::ml

#endif
