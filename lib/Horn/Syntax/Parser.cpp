// Operator-precedence parsing of one sentence's tokens.
#include "Lexer.h"

#include "fixopt/Horn/Syntax.h"
#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {
namespace {

class Parser {
public:
  Parser(const TextFile &File, TermStore &Terms, const Syntax &Grammar,
         ArrayRef<Token> Tokens)
      : File(File), Terms(Terms), Grammar(Grammar), Tokens(Tokens) {}

  Expected<Sentence> run(bool NeedsFullStop) {
    Result.File = &File;
    Result.Offset = Tokens[0].Offset;
    Result.Root = parse(1200, Context::Free);
    if (!peek().isEnd())
      expected("an operator or a full stop");
    else if (NeedsFullStop && peek().Kind != Token::FullStop)
      expected("a full stop");
    if (!Problem.empty())
      return File.error(ProblemOffset, Problem);
    if (Terms.size(Result.Root) > 2 * MaxClauseSize)
      return File.error(Result.Offset,
                        "the clause is longer than the limit of " +
                            Twine(MaxClauseSize) + " tokens");
    return std::move(Result);
  }

private:
  /// Says which of ',' and '|' end the term.
  enum class Context { Free, Argument, Element };

  const Token &peek(size_t Ahead = 0) const {
    return Tokens[std::min(Position + Ahead, Tokens.size() - 1)];
  }
  bool accept(char C) { return peek().is(C) && ++Position; }
  bool opensArguments(size_t Ahead) const {
    return peek(Ahead).is('(') && !peek(Ahead).FollowsLayout;
  }

  /// Keeps the first problem, and skips to the end so that parsing unwinds.
  Term fail(const Twine &Message) {
    if (Problem.empty()) {
      Problem = Message.str();
      ProblemOffset = peek().Kind == Token::EndOfFile && Position
                          ? Tokens[Position - 1].Offset
                          : peek().Offset;
    }
    Position = Tokens.size() - 1;
    return Terms.make(TermStore::Nil);
  }

  Term expected(const Twine &What) {
    const Token &Found = peek();
    if (Found.Kind == Token::EndOfFile)
      return fail("expected " + What + ", but the text ends after this");
    if (Found.Kind == Token::FullStop)
      return fail("expected " + What + ", but found the full stop");
    if (Found.Kind == Token::Name && Grammar.find(Found.Text, Syntax::Infix))
      return fail("the priority of '" + Found.Text +
                  "' does not fit here; add parentheses");
    std::string Quoted = formatAtom(Found.Text);
    if (Quoted[0] != '\'')
      Quoted = "'" + Quoted + "'";
    return fail("expected " + What + ", but found " + Quoted);
  }

  void close(char Bracket, const Twine &What) {
    if (!accept(Bracket))
      expected(What);
  }

  bool startsTerm(size_t Ahead) const {
    const Token &Next = peek(Ahead);
    if (Next.Kind == Token::Punctuation)
      return Next.is('(') || Next.is('[') || Next.is('{');
    return !Next.isEnd();
  }

  /// False before an infix operator that has an operand of its own.
  bool startsOperand(size_t Ahead) const {
    const Token &Next = peek(Ahead);
    if (Next.Kind != Token::Name || !Grammar.find(Next.Text, Syntax::Infix))
      return startsTerm(Ahead);
    return opensArguments(Ahead + 1) || !startsTerm(Ahead + 1) ||
           Grammar.find(Next.Text, Syntax::Prefix);
  }

  Term parse(unsigned MaxPriority, Context Where) {
    unsigned Priority = 0;
    Term Left = parseDictSuffixes(parseOperand(MaxPriority, Where, Priority));
    while (peek().isName() || (peek().is(',') && Where == Context::Free) ||
           (peek().is('|') && Where != Context::Element)) {
      StringRef Name = peek().Text;
      auto Fitting = [&](Syntax::Fixity Fixity) {
        const Syntax::Operator *Op = Grammar.find(Name, Fixity);
        return Op && Op->Priority <= MaxPriority && Priority <= Op->Left
                   ? Op
                   : nullptr;
      };
      const Syntax::Operator *Infix = Fitting(Syntax::Infix),
                             *Postfix = Fitting(Syntax::Postfix);
      if (!Infix && !Postfix)
        break;
      ++Position;
      if (Infix && (!Postfix || startsOperand(0))) {
        Left = Terms.make(Name, {Left, parse(Infix->Right, Where)});
        Priority = Infix->Priority;
      } else {
        Left = Terms.make(Name, Left);
        Priority = Postfix->Priority;
      }
    }
    return Left;
  }

  Term parseOperand(unsigned MaxPriority, Context Where, unsigned &Priority) {
    if (!startsTerm(0))
      return expected("a term");
    const Token &First = Tokens[Position++];
    switch (First.Kind) {
    case Token::Number:
      return Terms.constant(First.Text, First.NumberKind);
    case Token::Variable:
      if (opensArguments(0))
        return fail("a variable cannot take arguments; use call/N");
      return variable(First.Text);
    case Token::DoubleQuoted:
      return text(First.Text, Grammar.DoubleQuotes);
    case Token::BackQuoted:
      return text(First.Text, Syntax::TextAs::Codes);
    case Token::Punctuation:
      return parseBracketed(First);
    default:
      break;
    }
    if (First.Kind == Token::QuotedName || opensArguments(0))
      return parseArguments(First.Text);
    if (First.Text == "-" && peek().Kind == Token::Number &&
        !peek().FollowsLayout) {
      const Token &Number = Tokens[Position++];
      return Terms.constant(Number.Text == "0" ? "0" : "-" + Number.Text.str(),
                            Number.NumberKind);
    }
    const Syntax::Operator *Op = Grammar.find(First.Text, Syntax::Prefix);
    if (!Op || !startsOperand(0))
      return Terms.make(First.Text);
    // Accept "X = \+ a" in spite of the priorities: it has only one reading.
    Priority = std::min(Op->Priority, MaxPriority);
    return Terms.make(First.Text,
                      parse(std::min(Op->Right, MaxPriority), Where));
  }

  /// SWI-Prolog's Tag{key: Value} and Dict.key.
  Term parseDictSuffixes(Term Left) {
    if (peek().is('{') && !peek().FollowsLayout &&
        (Terms.isVariable(Left) || Terms.isAtom(Left))) {
      ++Position;
      SmallVector<Term> Pairs;
      if (!accept('}')) {
        Pairs = Terms.operands(parse(1200, Context::Free), ",");
        close('}', "',' or '}'");
      }
      if (!llvm::all_of(Pairs, [&](Term T) { return Terms.arity(T) == 2; }))
        return fail("a dict holds pairs such as key: Value");
      llvm::sort(Pairs, [&](Term A, Term B) {
        return Terms.argument(A, 0) < Terms.argument(B, 0);
      });
      Left = Terms.make("$dict", {Left, Terms.list(Pairs)});
    }
    while (peek().Kind == Token::Name && peek().Text == "." &&
           !peek().FollowsLayout &&
           (peek(1).isName() || peek(1).Kind == Token::Variable ||
            peek(1).Kind == Token::Number)) {
      // Without this demand, a full stop that lacks its space would pass.
      if (!Terms.isVariable(Left) && !Terms.is(Left, "$dict", 2) &&
          !Terms.is(Left, DictAccess, 2))
        return fail("a full stop needs a space or a new line after it");
      unsigned Priority = 0;
      Term Key = Tokens[++Position].isName()
                     ? parseArguments(Tokens[Position++].Text)
                     : parseOperand(0, Context::Argument, Priority);
      Left = Terms.make(DictAccess, {Left, Key});
      Result.HasDictAccess = true;
    }
    return Left;
  }

  Term parseArguments(StringRef Name) {
    SmallVector<Term, 4> Arguments;
    if (opensArguments(0) && accept('(') && !accept(')')) {
      do
        Arguments.push_back(parse(1200, Context::Argument));
      while (accept(','));
      close(')', "',' or ')'");
    }
    return Terms.make(Name, Arguments);
  }

  Term parseBracketed(const Token &Open) {
    if (Open.is('[')) {
      if (accept(']'))
        return parseArguments(TermStore::Nil);
      SmallVector<Term, 4> Elements;
      do
        Elements.push_back(parse(1200, Context::Element));
      while (accept(','));
      Term Tail = accept('|') ? parse(1200, Context::Element) : NoTerm;
      close(']', Tail == NoTerm ? "',', '|' or ']'" : "']'");
      return Terms.list(Elements, Tail);
    }
    if (Open.is('{') && accept('}'))
      return parseArguments("{}");
    Term Inner = parse(1200, Context::Free);
    if (Open.is('(')) {
      close(')', "an operator or ')'");
      return Inner;
    }
    close('}', "an operator or '}'");
    return Terms.make("{}", Inner);
  }

  Term variable(StringRef Name) {
    unsigned Index = Result.VariableNames.size();
    if (Name != "_")
      Index = VariableNumbers.try_emplace(Name, Index).first->second;
    if (Index == Result.VariableNames.size())
      Result.VariableNames.push_back(Name);
    return Terms.variable(Index);
  }

  Term text(StringRef Content, Syntax::TextAs Form) {
    if (Form == Syntax::TextAs::String)
      return Terms.constant(Content, SymbolKind::String);
    if (Form == Syntax::TextAs::Atom)
      return Terms.make(Content);
    SmallVector<Term> Elements;
    while (!Content.empty()) {
      Character C = Character::first(Content);
      Elements.push_back(
          Form == Syntax::TextAs::Chars
              ? Terms.make(Content.take_front(C.Bytes))
              : Terms.constant(llvm::utostr(C.Code), SymbolKind::Integer));
      Content = Content.drop_front(C.Bytes);
    }
    return Terms.list(Elements);
  }

  const TextFile &File;
  TermStore &Terms;
  const Syntax &Grammar;
  ArrayRef<Token> Tokens;
  size_t Position = 0;
  Sentence Result;
  DenseMap<StringRef, unsigned> VariableNumbers;
  std::string Problem;
  size_t ProblemOffset = 0;
};

} // namespace

Error readSentences(const TextFile &File, TermStore &Terms,
                    const Syntax &Grammar,
                    function_ref<Error(Sentence &)> Accept) {
  Lexer Source(File);
  while (true) {
    Expected<ArrayRef<Token>> Tokens = Source.nextSentence();
    if (!Tokens)
      return Tokens.takeError();
    if (Tokens->front().Kind == Token::EndOfFile)
      return Error::success();
    Expected<Sentence> Next = Parser(File, Terms, Grammar, *Tokens).run(true);
    if (!Next)
      return Next.takeError();
    if (Terms.is(Next->Root, "end_of_file", 0))
      return Error::success();
    if (Error Failure = Accept(*Next))
      return Failure;
  }
}

Expected<Sentence> readTerm(const TextFile &File, TermStore &Terms,
                            const Syntax &Grammar) {
  Lexer Source(File);
  Expected<ArrayRef<Token>> Tokens = Source.nextSentence();
  if (!Tokens)
    return Tokens.takeError();
  if (Tokens->front().Kind == Token::EndOfFile)
    return File.error(0, "expected a term");
  Expected<Sentence> Result = Parser(File, Terms, Grammar, *Tokens).run(false);
  if (!Result)
    return Result;
  Expected<ArrayRef<Token>> Rest = Source.nextSentence();
  if (!Rest)
    return Rest.takeError();
  if (Rest->front().Kind != Token::EndOfFile)
    return File.error(Rest->front().Offset, "expected only one term");
  return Result;
}

} // namespace fixopt::horn
