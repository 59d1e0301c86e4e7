// The token stream, and the grammar of types and patterns.
#ifndef FIXOPT_FUNCTIONAL_PATTERNPARSER_H
#define FIXOPT_FUNCTIONAL_PATTERNPARSER_H

#include "Lexer.h"
#include "Syntax.h"

namespace fixopt::ml {

/// After an error the stream stands at its end, so that every loop stops.
class PatternParser {
protected:
  PatternParser(SourceModule &Module, std::vector<Token> Tokens)
      : Module(Module), Tokens(std::move(Tokens)) {}

  const Token &peek(size_t Ahead = 0) const {
    return Tokens[std::min(Position + Ahead, Tokens.size() - 1)];
  }
  const Token &take() {
    const Token &Taken = peek();
    ++Position;
    return Taken;
  }
  bool at(StringRef Spelling, size_t Ahead = 0) const {
    return peek(Ahead).Spelling == Spelling;
  }
  bool accept(StringRef Spelling);
  void expect(StringRef Spelling);
  void fail(size_t Offset, const Twine &Message);
  void failExpecting(const Twine &What);
  /// Takes an opening bracket; close() takes its partner.
  void open();
  void close(StringRef Spelling);
  /// Whether an operator in parentheses follows.
  bool atOperatorName() const {
    return at("(") && peek(1).Kind == Token::Operator && at(")", 2);
  }
  StringRef valueName();

  TypeSyntax *type();
  std::vector<TypeDefinition> typeDefinitions();

  Pattern *makePattern(Pattern::Form Kind, size_t Offset,
                       ArrayRef<Pattern *> Parts = {}, StringRef Name = "");
  Pattern *pattern();
  bool atSimplePattern() const;
  Pattern *simplePattern();

  SourceModule &Module;
  FirstError Errors;

private:
  TypeSyntax *makeType(TypeSyntax::Form Kind, size_t Offset,
                       ArrayRef<TypeSyntax *> Parts, StringRef Name = "");
  SmallVector<TypeSyntax *, 2> typeFactors();
  TypeSyntax *appliedType();
  TypeDefinition typeDefinition();

  Pattern *tuplePattern(Pattern *First);
  Pattern *consPattern(Pattern *Head);
  Pattern *constructorPattern();
  Pattern *listPattern();
  Pattern *makeCons(Pattern *Head, Pattern *Tail);

  std::vector<Token> Tokens;
  size_t Position = 0, Nesting = 0;
};

} // namespace fixopt::ml

#endif
