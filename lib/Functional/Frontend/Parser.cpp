// The grammar of expressions and of the top level.
#include "PatternParser.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

struct Precedence {
  /// Zero for what is no infix operator.
  unsigned Level;
  bool ToTheRight;
};

Precedence precedenceOf(const Token &T) {
  if (T.Kind != Token::Operator)
    return {0, false};
  StringRef Name = T.Spelling;
  if (Name == "||" || Name == "or")
    return {1, true};
  if (Name == "&&" || Name == "&")
    return {2, true};
  if (Name == "!=" || StringRef("=<>|&$").contains(Name[0]))
    return {3, false};
  if (Name[0] == '@' || Name[0] == '^')
    return {4, true};
  if (Name == "::")
    return {5, true};
  if (Name[0] == '+' || Name[0] == '-')
    return {6, false};
  if (Name.starts_with("**") || Name == "lsl" || Name == "lsr" || Name == "asr")
    return {8, true};
  return {StringRef("!~?").contains(Name[0]) ? 0U : 7U, false};
}

class Parser : PatternParser {
public:
  Parser(SourceModule &Module, std::vector<Token> Tokens)
      : PatternParser(Module, std::move(Tokens)) {}

  Error run() {
    for (bool MayBeExpression = true; peek().Kind != Token::End;) {
      if (accept(";;"))
        MayBeExpression = true;
      else
        Module.Items.push_back(item(std::exchange(MayBeExpression, false)));
    }
    return Errors.take();
  }

private:
  Item item(bool MayBeExpression) {
    Item Result;
    if (accept("type")) {
      Result.Types = typeDefinitions();
      return Result;
    }
    if (accept("external")) {
      Result.External = simplePattern();
      expect(":");
      Result.External->Annotation = type();
      expect("=");
      Result.External->Text = take().Text;
      return Result;
    }
    Term *Let = at("let") ? definitions() : nullptr;
    if (Let && !at("in")) {
      Result.Definitions = Let;
      return Result;
    }
    if (!MayBeExpression)
      failExpecting("a definition or ';;'");
    Term *Body = Let ? letBody(Let) : expression();
    Result.Definitions = make(Term::Let, Body->Offset);
    Result.Definitions->Arms.push_back(
        {makePattern(Pattern::Any, Body->Offset), nullptr, Body});
    return Result;
  }

  Term *make(Term::Form Kind, size_t Offset, ArrayRef<Term *> Parts = {},
             StringRef Spelling = "") {
    Module.Terms.push_back({Kind, Offset, Spelling, to_vector<2>(Parts)});
    return &Module.Terms.back();
  }

  Term *makeCons(Term *Head, Term *Tail) {
    return make(Term::Construct, Head->Offset,
                make(Term::Tuple, Head->Offset, {Head, Tail}), "::");
  }

  Term *annotate(Term *Inner, TypeSyntax *Annotation) {
    if (!Annotation)
      return Inner;
    Term *Typed = make(Term::Typed, Inner->Offset, Inner);
    Typed->Annotation = Annotation;
    return Typed;
  }

  bool atSimple() const {
    return at("begin") || (atSimplePattern() && !at("_") && !at("-"));
  }

  bool atExpression() const {
    return atSimple() || is_contained({"let", "match", "fun", "function", "if",
                                       "-", "+", "~-"},
                                      peek().Spelling);
  }

  Term *expression() {
    Term *First = tuple();
    if (!accept(";") || !atExpression())
      return First;
    return make(Term::Sequence, First->Offset, {First, expression()});
  }

  Term *tuple() {
    Term *First = binary(1);
    if (!at(","))
      return First;
    Term *Tuple = make(Term::Tuple, First->Offset, First);
    while (accept(","))
      Tuple->Parts.push_back(binary(1));
    return Tuple;
  }

  Term *binary(unsigned MinLevel) {
    Term *Left = operand();
    for (Precedence Next; (Next = precedenceOf(peek())).Level >= MinLevel;) {
      const Token &Sign = take();
      Term *Right = binary(Next.Level + !Next.ToTheRight);
      if (Sign.Spelling == "::")
        Left = makeCons(Left, Right);
      else
        Left = make(
            Term::Apply, Left->Offset,
            {make(Term::Name, Sign.Offset, {}, Sign.Spelling), Left, Right});
    }
    return Left;
  }

  Term *operand() {
    size_t Offset = peek().Offset;
    if (at("let"))
      return letBody(definitions());
    if (accept("fun")) {
      if (!atSimplePattern())
        failExpecting("a parameter");
      Term *Function = abstraction("->");
      Function->Offset = Offset;
      return Function;
    }
    if (accept("function"))
      return arms(make(Term::Function, Offset));
    if (accept("match")) {
      Term *Match = make(Term::Match, Offset, expression());
      expect("with");
      return arms(Match);
    }
    if (accept("if")) {
      Term *If = make(Term::If, Offset, expression());
      expect("then");
      If->Parts.push_back(tuple());
      if (accept("else"))
        If->Parts.push_back(tuple());
      return If;
    }
    if (at("-") || at("~-") || at("+"))
      return signedOperand();
    if (at("-."))
      fail(Offset, outsideSubset("floating-point numbers"));
    return application();
  }

  Term *signedOperand() {
    const Token &Sign = take();
    bool Negates = Sign.Spelling != "+";
    Term *Inner = operand();
    if (Inner->Kind != Term::Integer)
      return make(
          Term::Apply, Sign.Offset,
          {make(Term::Name, Sign.Offset, {}, Negates ? "~-" : "~+"), Inner});
    Inner->Int = wrapInteger(Negates ? -Inner->Int : Inner->Int);
    Inner->Offset = Sign.Offset;
    return Inner;
  }

  Term *application() {
    bool IsConstructor = peek().Kind == Token::ConstructorName;
    Term *Head = simple();
    if (!atSimple())
      return Head;
    if (IsConstructor) {
      Head->Parts.push_back(simple());
      return Head;
    }
    Term *Call = make(Term::Apply, Head->Offset, Head);
    while (atSimple())
      Call->Parts.push_back(simple());
    return Call;
  }

  Term *simple() {
    size_t Offset = peek().Offset;
    if (!atSimple())
      failExpecting("an expression");
    if (peek().Kind == Token::Name || atOperatorName())
      return make(Term::Name, Offset, {}, valueName());
    if (at("["))
      return list();
    if (at("(") || at("begin"))
      return bracketed(at("(") ? ")" : "end");
    const Token &Only = take();
    Term *Result = make(Only.Kind == Token::Integer     ? Term::Integer
                        : Only.Kind == Token::Character ? Term::Character
                        : Only.Kind == Token::String    ? Term::String
                                                        : Term::Construct,
                        Offset, {}, Only.Spelling);
    Result->Int = Only.Int;
    Result->Text = Only.Text;
    return Result;
  }

  Term *bracketed(StringRef Closing) {
    size_t Offset = peek().Offset;
    open();
    Term *Inner =
        at(Closing) ? make(Term::Construct, Offset, {}, "()") : expression();
    if (accept(":"))
      Inner = annotate(Inner, type());
    close(Closing);
    Inner->Offset = Offset;
    return Inner;
  }

  Term *list() {
    size_t Offset = peek().Offset;
    SmallVector<Term *> Elements;
    open();
    while (!at("]")) {
      Elements.push_back(tuple());
      if (!accept(";"))
        break;
    }
    close("]");
    Term *List = make(Term::Construct, Offset, {}, "[]");
    for (Term *Element : reverse(Elements))
      List = makeCons(Element, List);
    List->Offset = Offset;
    return List;
  }

  Term *arms(Term *Owner) {
    accept("|");
    do {
      Pattern *Left = pattern();
      Term *Guard = accept("when") ? expression() : nullptr;
      expect("->");
      Owner->Arms.push_back({Left, Guard, expression()});
    } while (accept("|"));
    return Owner;
  }

  /// Any number of parameters, perhaps a type, \p Separator, and a body.
  Term *abstraction(StringRef Separator) {
    if (atSimplePattern()) {
      Term *Function = make(Term::Function, peek().Offset);
      Pattern *Param = simplePattern();
      Function->Arms.push_back({Param, nullptr, abstraction(Separator)});
      return Function;
    }
    TypeSyntax *Result = Separator == "=" && accept(":") ? type() : nullptr;
    expect(Separator);
    return annotate(expression(), Result);
  }

  Term *definitions() {
    size_t Offset = take().Offset;
    Term *Let = make(accept("rec") ? Term::LetRec : Term::Let, Offset);
    do {
      Pattern *Left = pattern();
      if (atSimplePattern() &&
          (Left->Kind != Pattern::Bind || !Left->Parts.empty()))
        failExpecting("'='");
      Let->Arms.push_back({Left, nullptr, abstraction("=")});
    } while (accept("and"));
    return Let;
  }

  Term *letBody(Term *Let) {
    expect("in");
    Let->Parts.push_back(expression());
    return Let;
  }
};

} // namespace

Error parse(SourceModule &Module) {
  Expected<std::vector<Token>> Tokens = tokenize(Module.File, Module.IsPrelude);
  if (!Tokens)
    return Tokens.takeError();
  return Parser(Module, std::move(*Tokens)).run();
}

} // namespace fixopt::ml
