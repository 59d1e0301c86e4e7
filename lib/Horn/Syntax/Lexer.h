// Splits Prolog text into tokens, one sentence at a time.
#ifndef FIXOPT_HORN_SYNTAX_LEXER_H
#define FIXOPT_HORN_SYNTAX_LEXER_H

#include "fixopt/Horn/Term.h"
#include "fixopt/Support/TextFile.h"

namespace fixopt::horn {

struct Token {
  enum TokenKind {
    Name,
    QuotedName,
    Variable,
    Number,
    DoubleQuoted,
    BackQuoted,
    Punctuation,
    FullStop,
    EndOfFile
  };

  TokenKind Kind;
  /// Without quotes and escapes. A variable's is part of the file's text.
  StringRef Text;
  size_t Offset;
  bool FollowsLayout;
  SymbolKind NumberKind = SymbolKind::Integer;

  bool is(char C) const { return Kind == Punctuation && Text[0] == C; }
  bool isName() const { return Kind == Name || Kind == QuotedName; }
  bool isEnd() const { return Kind == FullStop || Kind == EndOfFile; }
};

enum class CharacterClass { Layout, Lower, Upper, Digit, Graphic, Other };

struct Character {
  /// Zero bytes for an invalid sequence, and at the end of the text.
  unsigned Code, Bytes;
  CharacterClass Class;

  static Character first(StringRef Text);
  bool isAlphanumeric() const {
    return Class == CharacterClass::Lower || Class == CharacterClass::Upper ||
           Class == CharacterClass::Digit;
  }
};

class Lexer {
public:
  explicit Lexer(const TextFile &File);

  /// The tokens up to and with the next full stop or the end of the file. They
  /// stay valid until the next call.
  Expected<ArrayRef<Token>> nextSentence();

private:
  char peek(size_t Ahead = 0) const {
    return Position + Ahead < Text.size() ? Text[Position + Ahead] : 0;
  }
  Character current() const { return Character::first(Text.substr(Position)); }
  StringRef keep(StringRef Temporary) { return Temporary.copy(Memory); }
  Error unexpectedCharacter() const;

  Error skipLayout();
  Error lexToken(Token &Result);
  Error lexQuoted(Token &Result);
  /// Nothing for an escape that stands for no character.
  Expected<std::optional<unsigned>> lexEscape();
  Error lexNumber(Token &Result);
  Error lexCharacterCode(Token &Result);
  Error lexFloat(Token &Result, std::string Digits);
  std::string lexDigits(unsigned Radix);

  const TextFile &File;
  StringRef Text;
  size_t Position = 0;
  std::vector<Token> Tokens;
  llvm::BumpPtrAllocator Memory;
};

} // namespace fixopt::horn

#endif
