#include "Lexer.h"

#include "fixopt/Functional/Frontend.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"

using namespace llvm;

namespace fixopt::ml {

static constexpr StringLiteral Keywords[] = {
    "_",        "and",  "as",   "begin", "else",  "end", "external", "fun",
    "function", "if",   "in",   "let",   "match", "of",  "rec",      "then",
    "type",     "when", "with", "->",    "|",     ":"};
static constexpr StringLiteral WordOperators[] = {"asr", "land", "lor", "lsl",
                                                  "lsr", "lxor", "mod", "or"};

static constexpr std::pair<StringLiteral, StringLiteral> Refused[] = {
    {"assert", "assertions"},
    {"class", "classes"},
    {"constraint", "type constraints"},
    {"do", "loops"},
    {"done", "loops"},
    {"downto", "loops"},
    {"exception", "exceptions"},
    {"external", "external declarations"},
    {"for", "loops"},
    {"functor", "modules"},
    {"include", "modules"},
    {"inherit", "classes"},
    {"initializer", "classes"},
    {"lazy", "lazy expressions"},
    {"method", "objects"},
    {"module", "modules"},
    {"mutable", "mutable fields"},
    {"new", "objects"},
    {"nonrec", "non-recursive types"},
    {"object", "objects"},
    {"open", "modules"},
    {"private", "private types"},
    {"sig", "modules"},
    {"struct", "modules"},
    {"to", "loops"},
    {"try", "exception handlers"},
    {"val", "modules"},
    {"virtual", "classes"},
    {"while", "loops"},
    {"[|", "arrays"},
    {".(", "arrays and local opens"},
    {".[", "string indices"},
    {"..", "range patterns"},
    {"[@", "attributes"},
    {"[%", "extension nodes"},
    {"{", "records"},
    {".", "record fields and explicit polymorphism"},
    {"`", "polymorphic variants"},
    {"#", "objects and directives"},
    {"~", "labelled arguments"},
    {"?", "optional arguments"},
    {"!", "references"},
    {":=", "references"},
    {":>", "coercions"},
    {"<-", "assignments"},
    {"let*", "binding operators"},
    {"let+", "binding operators"}};

static bool isWordCharacter(char C) {
  return isAlnum(C) || C == '_' || C == '\'';
}

static bool isSymbol(char C) {
  return StringRef("!$%&*+-./:<=>?@^|~").contains(C);
}

namespace {

class Lexer {
public:
  Lexer(const TextFile &File, bool IsPrelude)
      : File(File), Rest(File.text()), IsPrelude(IsPrelude) {}

  Expected<std::vector<Token>> run() {
    std::vector<Token> Tokens;
    do {
      if (Error Failure = skipSpace())
        return Failure;
      if (Tokens.size() > MaxTokens)
        return File.error(offset(), "the program is longer than the limit of " +
                                        Twine(MaxTokens) + " tokens");
      Token &Next = Tokens.emplace_back();
      Next.Offset = offset();
      if (Error Failure = scan(Next))
        return Failure;
      Next.Spelling = File.text().slice(Next.Offset, offset());
      if (Error Failure = classify(Next))
        return Failure;
    } while (Tokens.back().Kind != Token::End);
    // The end is reported where the last token stands.
    if (Tokens.size() > 1) {
      const Token &Last = Tokens[Tokens.size() - 2];
      Tokens.back().Offset = Last.Offset + Last.Spelling.size();
    }
    return Tokens;
  }

private:
  size_t offset() const { return File.text().size() - Rest.size(); }
  char peek(size_t Ahead = 0) const {
    return Ahead < Rest.size() ? Rest[Ahead] : '\0';
  }
  void skip(size_t Count = 1) { Rest = Rest.substr(Count); }

  Error skipSpace() {
    while ((Rest = Rest.ltrim(" \t\n\r\f")).starts_with("(*")) {
      size_t Start = offset();
      skip(2);
      for (size_t Depth = 1; Depth;) {
        Token Ignored;
        if (Rest.empty())
          return File.error(Start, "this comment is not closed");
        if (Rest.consume_front("(*"))
          ++Depth;
        else if (Rest.consume_front("*)"))
          --Depth;
        else if (Rest.starts_with("'\"'") || Rest.starts_with("'\\\"'"))
          skip(3);
        else if (peek() != '"')
          skip();
        else if (Error Failure = string(Ignored))
          return Failure;
      }
    }
    return Error::success();
  }

  Error scan(Token &T) {
    char First = peek();
    if (Rest.empty())
      return Error::success();
    if (isDigit(First))
      return number(T);
    if (First == '"')
      return string(T);
    if (First == '\'')
      return quote(T);
    if (isAlpha(First) || First == '_') {
      word(T);
      return Error::success();
    }
    if (Rest.consume_front("{|")) {
      size_t Length = Rest.find("|}");
      if (Length == StringRef::npos)
        return File.error(T.Offset, "this string is not closed");
      T.Kind = Token::String;
      T.Text = Rest.take_front(Length);
      skip(Length + 2);
      return Error::success();
    }
    T.Kind = Token::Reserved;
    for (StringRef Mark : {";;", "[|", "[@", "[%", ".(", ".[", "..", ":=", ":>",
                           "(", ")", "[", "]", ",", ";", "{", "`", "#", "."})
      if (Rest.consume_front(Mark))
        return Error::success();
    if (!isSymbol(First))
      return File.error(T.Offset,
                        "unexpected " + File.describeCharacter(T.Offset));
    T.Kind = Token::Operator;
    if (!Rest.consume_front("::") && !Rest.consume_front(":"))
      Rest = Rest.drop_while(isSymbol);
    return Error::success();
  }

  void word(Token &T) {
    while (true) {
      T.Kind = isUpper(peek()) ? Token::ConstructorName : Token::Name;
      if (Rest.consume_front("let*") || Rest.consume_front("let+"))
        return;
      Rest = Rest.drop_while(isWordCharacter);
      if (T.Kind == Token::Name || peek() != '.' ||
          !(isAlpha(peek(1)) || peek(1) == '_'))
        return;
      skip();
    }
  }

  Error classify(Token &T) const {
    if (T.Kind >= Token::Integer)
      return Error::success();
    for (auto [Spelling, What] : Refused)
      if (T.Spelling == Spelling && !(IsPrelude && Spelling == "external"))
        return File.error(T.Offset,
                          outsideSubset(What + " ('" + Spelling + "')"));
    if (is_contained(Keywords, T.Spelling))
      T.Kind = Token::Reserved;
    else if (is_contained(WordOperators, T.Spelling))
      T.Kind = Token::Operator;
    else if (T.Spelling == "true" || T.Spelling == "false")
      T.Kind = Token::ConstructorName;
    return Error::success();
  }

  Error number(Token &T) {
    StringRef Word = Rest.take_while(isWordCharacter), Digits = Word;
    skip(Word.size());
    unsigned Radix = Digits.consume_front_insensitive("0x")   ? 16
                     : Digits.consume_front_insensitive("0o") ? 8
                     : Digits.consume_front_insensitive("0b") ? 2
                                                              : 10;
    if (peek() == '.' || (Radix == 10 && Word.contains_insensitive('e')))
      return File.error(T.Offset, outsideSubset("floating-point numbers"));
    if (StringRef("lLn").contains(Word.back()))
      return File.error(T.Offset, outsideSubset("boxed integers"));
    std::string Plain = Digits.str();
    erase(Plain, '_');
    if (Plain.empty() ||
        any_of(Plain, [&](char C) { return hexDigitValue(C) >= Radix; }))
      return File.error(T.Offset, "'" + Word + "' is not a number");
    // As in OCaml, 2^62 is allowed so that min_int can be written.
    uint64_t Value, Limit = Radix == 10 ? uint64_t(1) << 62 : INT64_MAX;
    if (StringRef(Plain).getAsInteger(Radix, Value) || Value > Limit)
      return File.error(T.Offset, "this number does not fit in 63 bits");
    T.Kind = Token::Integer;
    T.Int = wrapInteger(Value);
    return Error::success();
  }

  /// Reads what follows a backslash, or says that it is no escape.
  Expected<bool> escape(std::string &Text) {
    size_t Simple = StringRef("\\\"' ntbr").find(peek());
    if (Simple != StringRef::npos) {
      Text += "\\\"' \n\t\b\r"[Simple];
      skip();
      return true;
    }
    unsigned Code;
    if (Rest.starts_with("u{")) {
      StringRef Digits = Rest.substr(2).take_while(isHexDigit);
      char Bytes[UNI_MAX_UTF8_BYTES_PER_CODE_POINT], *End = Bytes;
      if (peek(2 + Digits.size()) != '}' || Digits.getAsInteger(16, Code) ||
          !ConvertCodePointToUTF8(Code, End))
        return File.error(offset() - 1, "this is not a Unicode character");
      Text.append(Bytes, End);
      skip(Digits.size() + 3);
      return true;
    }
    unsigned Radix = peek() == 'x' ? 16 : peek() == 'o' ? 8 : 10;
    StringRef Digits = Rest.substr(Radix != 10, Radix == 16 ? 2 : 3);
    if (Digits.getAsInteger(Radix, Code))
      return false;
    if (Code > 255)
      return File.error(offset() - 1, "this character code is over 255");
    Text += char(Code);
    skip(Digits.size() + (Radix != 10));
    return true;
  }

  Error string(Token &T) {
    size_t Start = offset();
    T.Kind = Token::String;
    for (skip(); !Rest.consume_front("\"");) {
      if (Rest.empty())
        return File.error(Start, "this string is not closed");
      if (Rest.consume_front("\\\n")) {
        Rest = Rest.ltrim(" \t");
      } else if (Rest.consume_front("\\")) {
        Expected<bool> Known = escape(T.Text);
        if (!Known)
          return Known.takeError();
        if (!*Known)
          T.Text += '\\';
      } else {
        T.Text += peek();
        skip();
      }
    }
    return Error::success();
  }

  Error quote(Token &T) {
    skip();
    if (Rest.consume_front("\\")) {
      if (Expected<bool> Known = escape(T.Text); !Known)
        return Known.takeError();
    } else if (peek(1) == '\'') {
      T.Text = peek();
      skip();
    } else if (isAlpha(peek())) {
      T.Kind = Token::TypeVariable;
      Rest = Rest.drop_while(isWordCharacter);
      return Error::success();
    }
    if (T.Text.size() != 1 || !Rest.consume_front("'"))
      return File.error(T.Offset, "a character literal must hold one byte");
    T.Kind = Token::Character;
    T.Int = uint8_t(T.Text[0]);
    return Error::success();
  }

  const TextFile &File;
  StringRef Rest;
  bool IsPrelude;
};

} // namespace

Expected<std::vector<Token>> tokenize(const TextFile &File, bool IsPrelude) {
  return Lexer(File, IsPrelude).run();
}

} // namespace fixopt::ml
