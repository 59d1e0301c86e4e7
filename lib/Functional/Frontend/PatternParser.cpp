#include "PatternParser.h"

#include "fixopt/Functional/Frontend.h"

using namespace llvm;

namespace fixopt::ml {

bool PatternParser::accept(StringRef Spelling) {
  if (!at(Spelling))
    return false;
  take();
  return true;
}

void PatternParser::expect(StringRef Spelling) {
  if (!accept(Spelling))
    failExpecting("'" + Spelling + "'");
}

void PatternParser::fail(size_t Offset, const Twine &Message) {
  Errors.report(Module.File, Offset, Message);
  Position = Tokens.size();
}

void PatternParser::failExpecting(const Twine &What) {
  const Token &Next = peek();
  std::string Found = Next.Kind == Token::End ? "the end of the file"
                      : Next.Kind == Token::String
                          ? "a string"
                          : "'" + Next.Spelling.str() + "'";
  fail(Next.Offset, "expected " + What + ", but found " + Found);
}

void PatternParser::open() {
  size_t Offset = take().Offset;
  if (++Nesting > MaxNesting)
    fail(Offset, "brackets nest deeper than the limit of " + Twine(MaxNesting));
}

void PatternParser::close(StringRef Spelling) {
  --Nesting;
  expect(Spelling);
}

StringRef PatternParser::valueName() {
  if (!accept("("))
    return take().Spelling;
  StringRef Name = take().Spelling;
  take();
  return Name;
}

TypeSyntax *PatternParser::makeType(TypeSyntax::Form Kind, size_t Offset,
                                    ArrayRef<TypeSyntax *> Parts,
                                    StringRef Name) {
  Module.Types.push_back({Kind, Offset, Name, to_vector<2>(Parts)});
  return &Module.Types.back();
}

TypeSyntax *PatternParser::type() {
  size_t Offset = peek().Offset;
  SmallVector<TypeSyntax *, 2> Factors = typeFactors();
  TypeSyntax *Left = Factors.size() == 1
                         ? Factors[0]
                         : makeType(TypeSyntax::Tuple, Offset, Factors);
  if (!accept("->"))
    return Left;
  return makeType(TypeSyntax::Arrow, Offset, {Left, type()});
}

SmallVector<TypeSyntax *, 2> PatternParser::typeFactors() {
  SmallVector<TypeSyntax *, 2> Factors;
  do
    Factors.push_back(appliedType());
  while (accept("*"));
  return Factors;
}

TypeSyntax *PatternParser::appliedType() {
  size_t Offset = peek().Offset;
  SmallVector<TypeSyntax *, 2> Arguments;
  if (peek().Kind == Token::TypeVariable || at("_")) {
    Arguments = {makeType(TypeSyntax::Variable, Offset, {}, take().Spelling)};
  } else if (at("(")) {
    open();
    do
      Arguments.push_back(type());
    while (accept(","));
    close(")");
  }
  while (peek().Kind == Token::Name) {
    const Token &Name = take();
    Arguments = {
        makeType(TypeSyntax::Named, Name.Offset, Arguments, Name.Spelling)};
  }
  if (Arguments.size() == 1)
    return Arguments[0];
  failExpecting("a type");
  return nullptr;
}

TypeDefinition PatternParser::typeDefinition() {
  TypeDefinition Result;
  bool Several = accept("(");
  if (Several || peek().Kind == Token::TypeVariable)
    do {
      if (peek().Kind != Token::TypeVariable)
        failExpecting("a type variable");
      Result.Params.push_back(take().Spelling);
    } while (Several && accept(","));
  if (Several)
    expect(")");
  if (peek().Kind != Token::Name || peek().Spelling.contains('.'))
    failExpecting("the name of a type");
  Result.Offset = peek().Offset;
  Result.Name = take().Spelling;
  if (!accept("="))
    fail(Result.Offset, outsideSubset("abstract types"));
  if (!accept("|") && peek().Kind != Token::ConstructorName) {
    Result.Alias = type();
    return Result;
  }
  do {
    if (peek().Kind != Token::ConstructorName || peek().Spelling.contains('.'))
      failExpecting("a constructor");
    const Token &Name = take();
    Result.Variants.push_back({Name.Spelling, Name.Offset});
    if (at(":"))
      fail(peek().Offset, outsideSubset("generalised algebraic data types"));
    if (accept("of"))
      Result.Variants.back().Fields = typeFactors();
  } while (accept("|"));
  return Result;
}

std::vector<TypeDefinition> PatternParser::typeDefinitions() {
  std::vector<TypeDefinition> Group;
  do
    Group.push_back(typeDefinition());
  while (accept("and"));
  return Group;
}

Pattern *PatternParser::makePattern(Pattern::Form Kind, size_t Offset,
                                    ArrayRef<Pattern *> Parts, StringRef Name) {
  Module.Patterns.push_back({Kind, Offset, Name, to_vector<2>(Parts)});
  return &Module.Patterns.back();
}

Pattern *PatternParser::makeCons(Pattern *Head, Pattern *Tail) {
  return makePattern(Pattern::Construct, Head->Offset,
                     makePattern(Pattern::Tuple, Head->Offset, {Head, Tail}),
                     "::");
}

Pattern *PatternParser::pattern() {
  Pattern *Left = constructorPattern();
  // An alias takes all that is on its left, and the pattern may then go on.
  while (true) {
    Left = tuplePattern(Left);
    if (at("|")) {
      Left = makePattern(Pattern::Or, Left->Offset, Left);
      while (accept("|"))
        Left->Parts.push_back(tuplePattern(constructorPattern()));
    }
    if (!accept("as"))
      return Left;
    if (peek().Kind != Token::Name || peek().Spelling.contains('.'))
      failExpecting("a name");
    Left = makePattern(Pattern::Bind, Left->Offset, Left, take().Spelling);
  }
}

Pattern *PatternParser::tuplePattern(Pattern *First) {
  First = consPattern(First);
  if (!at(","))
    return First;
  Pattern *Tuple = makePattern(Pattern::Tuple, First->Offset, First);
  while (accept(","))
    Tuple->Parts.push_back(consPattern(constructorPattern()));
  return Tuple;
}

Pattern *PatternParser::consPattern(Pattern *Head) {
  return accept("::") ? makeCons(Head, consPattern(constructorPattern()))
                      : Head;
}

Pattern *PatternParser::constructorPattern() {
  bool TakesArgument = peek().Kind == Token::ConstructorName;
  Pattern *Result = simplePattern();
  if (TakesArgument && atSimplePattern())
    Result->Parts.push_back(constructorPattern());
  return Result;
}

bool PatternParser::atSimplePattern() const {
  return is_contained({Token::Name, Token::ConstructorName, Token::Integer,
                       Token::Character, Token::String},
                      peek().Kind) ||
         at("(") || at("[") || at("_") ||
         (at("-") && peek(1).Kind == Token::Integer);
}

Pattern *PatternParser::listPattern() {
  size_t Offset = peek().Offset;
  SmallVector<Pattern *> Elements;
  open();
  while (!at("]")) {
    Elements.push_back(pattern());
    if (!accept(";"))
      break;
  }
  close("]");
  Pattern *List = makePattern(Pattern::Construct, Offset, {}, "[]");
  for (Pattern *Element : reverse(Elements))
    List = makeCons(Element, List);
  List->Offset = Offset;
  return List;
}

Pattern *PatternParser::simplePattern() {
  size_t Offset = peek().Offset;
  if (!atSimplePattern() ||
      (peek().Kind == Token::Name && peek().Spelling.contains('.')))
    failExpecting("a pattern");
  if (peek().Kind == Token::Name || atOperatorName())
    return makePattern(Pattern::Bind, Offset, {}, valueName());
  if (at("["))
    return listPattern();
  if (at("(")) {
    open();
    if (at("type"))
      fail(Offset, outsideSubset("locally abstract types"));
    Pattern *Inner =
        at(")") ? makePattern(Pattern::Construct, Offset, {}, "()") : pattern();
    if (accept(":")) {
      Inner = makePattern(Pattern::Typed, Offset, Inner);
      Inner->Annotation = type();
    }
    close(")");
    Inner->Offset = Offset;
    return Inner;
  }
  bool Negative = accept("-");
  const Token &Only = take();
  Pattern *Result =
      makePattern(Only.Kind == Token::Integer           ? Pattern::Integer
                  : Only.Kind == Token::Character       ? Pattern::Character
                  : Only.Kind == Token::String          ? Pattern::String
                  : Only.Kind == Token::ConstructorName ? Pattern::Construct
                                                        : Pattern::Any,
                  Offset, {}, Only.Spelling);
  Result->Int = wrapInteger(Negative ? -Only.Int : Only.Int);
  Result->Text = Only.Text;
  return Result;
}

} // namespace fixopt::ml
