#include "Lexer.h"

#include "llvm/ADT/APInt.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Unicode.h"

#include <charconv>
#include <cmath>

namespace fixopt::horn {

static constexpr size_t MaxDigits = 10'000;

static CharacterClass classifyAscii(char C) {
  if (llvm::isLower(C))
    return CharacterClass::Lower;
  if (llvm::isUpper(C) || C == '_')
    return CharacterClass::Upper;
  if (llvm::isDigit(C))
    return CharacterClass::Digit;
  if (llvm::isSpace(C))
    return CharacterClass::Layout;
  return StringRef("+-*/\\^<>=~:.?@#&$").contains(C) ? CharacterClass::Graphic
                                                     : CharacterClass::Other;
}

static CharacterClass classifyWide(unsigned Code) {
  auto In = [&](unsigned Low, unsigned High) {
    return Low <= Code && Code <= High;
  };
  if (Code == 0xA0 || Code == 0x202F || Code == 0x3000 || In(0x2000, 0x200A))
    return CharacterClass::Layout;
  // Typographic quotes and dashes, and invisible marks, are accidents.
  if (Code < 0xA0 || Code == 0xFEFF || In(0x200B, 0x206F))
    return CharacterClass::Other;
  if (Code < 0xC0 || Code == 0xD7 || Code == 0xF7 || In(0x20A0, 0x20CF) ||
      In(0x2190, 0x2BFF))
    return CharacterClass::Graphic;
  // Final sigma folds to sigma, and yet is small.
  bool Folds = llvm::sys::unicode::foldCharSimple(Code) != int(Code);
  return Folds && Code != 0x3C2 ? CharacterClass::Upper : CharacterClass::Lower;
}

Character Character::first(StringRef Text) {
  if (!Text.empty() && llvm::isASCII(Text[0]))
    return {unsigned(Text[0]), 1, classifyAscii(Text[0])};
  const llvm::UTF8 *Next = Text.bytes_begin();
  llvm::UTF32 Code;
  if (Text.empty() ||
      llvm::convertUTF8Sequence(&Next, Text.bytes_end(), &Code,
                                llvm::strictConversion) != llvm::conversionOK)
    return {0, 0, CharacterClass::Other};
  return {Code, unsigned(Next - Text.bytes_begin()), classifyWide(Code)};
}

static unsigned digitValue(char C) {
  return llvm::isDigit(C)   ? C - '0'
         : llvm::isAlpha(C) ? llvm::toLower(C) - 'a' + 10
                            : ~0U;
}

Lexer::Lexer(const TextFile &File) : File(File), Text(File.text()) {
  if (Text.starts_with("#!"))
    Position = Text.find('\n');
}

Error Lexer::unexpectedCharacter() const {
  return File.error(Position, "unexpected " + File.describeCharacter(Position));
}

Expected<ArrayRef<Token>> Lexer::nextSentence() {
  Tokens.clear();
  Memory.Reset();
  do {
    size_t Before = Position;
    if (Error Failure = skipLayout())
      return Failure;
    Tokens.push_back({Token::EndOfFile, "", Position, Position != Before});
    if (Position == Text.size())
      break;
    if (Error Failure = lexToken(Tokens.back()))
      return Failure;
    if (Tokens.size() > MaxClauseSize)
      return File.error(Tokens[0].Offset,
                        "the clause is longer than the limit of " +
                            Twine(MaxClauseSize) + " tokens");
  } while (!Tokens.back().isEnd());
  return Tokens;
}

Error Lexer::skipLayout() {
  while (true) {
    if (Character C = current(); C.Class == CharacterClass::Layout) {
      Position += C.Bytes;
    } else if (peek() == '%') {
      Position = Text.find('\n', Position);
    } else if (peek() == '/' && peek(1) == '*') {
      size_t End = Text.find("*/", Position + 2);
      if (End == StringRef::npos)
        return File.error(Position, "this comment is never closed");
      Position = End + 2;
    } else {
      return Error::success();
    }
  }
}

Error Lexer::lexToken(Token &Result) {
  Character First = current();
  if (First.Class == CharacterClass::Digit)
    return lexNumber(Result);
  if (llvm::is_contained({'\'', '"', '`'}, peek()))
    return lexQuoted(Result);

  Result.Kind = Token::Name;
  if (First.isAlphanumeric()) {
    if (First.Class == CharacterClass::Upper)
      Result.Kind = Token::Variable;
    for (Character C = First; C.isAlphanumeric(); C = current())
      Position += C.Bytes;
  } else if (First.Class == CharacterClass::Graphic) {
    for (Character C = First; C.Class == First.Class; C = current())
      Position += C.Bytes;
  } else if (StringRef("()[]{},|").contains(peek())) {
    Result.Kind = Token::Punctuation;
    ++Position;
  } else if (peek() == '!' || peek() == ';') {
    ++Position;
  } else {
    return unexpectedCharacter();
  }
  Result.Text = Text.slice(Result.Offset, Position);
  if (Result.Text == "." &&
      (peek() == '%' || current().Class == CharacterClass::Layout))
    Result.Kind = Token::FullStop;
  return Error::success();
}

Error Lexer::lexQuoted(Token &Result) {
  char Quote = Text[Position++];
  Result.Kind = Quote == '\''  ? Token::QuotedName
                : Quote == '"' ? Token::DoubleQuoted
                               : Token::BackQuoted;
  StringRef Plain = Text.substr(Position).take_while(
      [Quote](char C) { return C != Quote && C != '\\' && llvm::isASCII(C); });
  Position += Plain.size();
  if (peek() == Quote && peek(1) != Quote) {
    ++Position;
    Result.Text = Plain;
    return Error::success();
  }
  SmallVector<char, 128> Content(Plain.begin(), Plain.end());
  while (peek() != Quote || peek(1) == Quote) {
    if (Position == Text.size())
      return File.error(Result.Offset, "this quote is never closed");
    if (peek() == '\\') {
      Expected<std::optional<unsigned>> Code = lexEscape();
      if (!Code)
        return Code.takeError();
      char Bytes[UNI_MAX_UTF8_BYTES_PER_CODE_POINT], *End = Bytes;
      if (*Code)
        llvm::ConvertCodePointToUTF8(**Code, End);
      Content.append(Bytes, End);
      continue;
    }
    Position += peek() == Quote;
    unsigned Bytes = llvm::isASCII(peek()) ? 1 : current().Bytes;
    if (!Bytes)
      return unexpectedCharacter();
    llvm::append_range(Content, Text.substr(Position, Bytes));
    Position += Bytes;
  }
  ++Position;
  Result.Text = keep({Content.data(), Content.size()});
  return Error::success();
}

Expected<std::optional<unsigned>> Lexer::lexEscape() {
  size_t Start = Position++;
  char Letter = peek();
  static constexpr StringRef Letters = "abefnrstv\\'\"`",
                             Meanings = "\a\b\x1b\f\n\r \t\v\\'\"`";
  if (size_t Index = Letters.find(Letter); Index != StringRef::npos) {
    ++Position;
    return Meanings[Index];
  }
  if (Letter == '\n' || Letter == 'c') {
    ++Position;
    while (Letter == 'c' && llvm::isSpace(peek()))
      ++Position;
    return std::nullopt;
  }
  unsigned Radix = llvm::is_contained({'x', 'u', 'U'}, Letter) ? 16 : 8;
  size_t Width = Letter == 'u' ? 4 : Letter == 'U' ? 8 : 0;
  Position += Radix == 16;
  size_t Length = 0;
  while (digitValue(peek(Length)) < Radix && (!Width || Length < Width))
    ++Length;
  unsigned Code;
  if (Text.substr(Position, Length).getAsInteger(Radix, Code) ||
      Length < Width || Code > 0x10FFFF || (Code >= 0xD800 && Code < 0xE000))
    return File.error(Start, "this escape stands for no character; a "
                             "backslash itself is written \\\\");
  Position += Length;
  Position += !Width && peek() == '\\';
  return Code;
}

std::string Lexer::lexDigits(unsigned Radix) {
  std::string Digits;
  while (digitValue(peek()) < Radix) {
    Digits += Text[Position++];
    Position += (peek() == '_' && digitValue(peek(1)) < Radix) ||
                (peek() == ' ' && Radix == 10 && llvm::isDigit(peek(1)) &&
                 llvm::isDigit(peek(2)) && llvm::isDigit(peek(3)));
  }
  return Digits;
}

Error Lexer::lexCharacterCode(Token &Result) {
  Position += 2;
  unsigned Code = current().Code;
  if (peek() == '\\') {
    Expected<std::optional<unsigned>> Escaped = lexEscape();
    if (!Escaped)
      return Escaped.takeError();
    if (!*Escaped)
      return File.error(Result.Offset, "expected a character after 0'");
    Code = **Escaped;
  } else if (!current().Bytes) {
    return unexpectedCharacter();
  } else {
    Position += peek() == '\'' && peek(1) == '\'' ? 2 : current().Bytes;
  }
  Result.Text = keep(llvm::utostr(Code));
  return Error::success();
}

Error Lexer::lexFloat(Token &Result, std::string Digits) {
  Result.NumberKind = SymbolKind::Float;
  if (peek() == '.') {
    ++Position;
    Digits += "." + lexDigits(10);
  }
  if (StringRef Special = Text.substr(Position, 3);
      Special == "Inf" || Special == "NaN") {
    Position += 3;
    Result.Text = Special == "Inf" ? "1.0Inf" : "1.5NaN";
    return Error::success();
  }
  unsigned Marks = 1 + (peek(1) == '+' || peek(1) == '-');
  if (llvm::toLower(peek()) == 'e' && llvm::isDigit(peek(Marks))) {
    Digits += Text.substr(Position, Marks);
    Position += Marks;
    Digits += lexDigits(10);
  }
  double Value = std::strtod(Digits.c_str(), nullptr);
  if (std::isinf(Value))
    return File.error(Result.Offset, "this number is too large for a float");
  char Buffer[32];
  std::string Shortest(Buffer,
                       std::to_chars(Buffer, std::end(Buffer), Value).ptr);
  if (!StringRef(Shortest).contains('.'))
    Shortest.insert(std::min(Shortest.find('e'), Shortest.size()), ".0");
  Result.Text = keep(Shortest);
  return Error::success();
}

Error Lexer::lexNumber(Token &Result) {
  Result.Kind = Token::Number;
  if (peek() == '0' && peek(1) == '\'')
    return lexCharacterCode(Result);
  std::string Digits = lexDigits(10), Denominator = "1";
  unsigned Radix = 0;
  if (Digits == "0")
    Radix = peek() == 'x' ? 16 : peek() == 'o' ? 8 : peek() == 'b' ? 2 : 0;
  else if (peek() == '\'' && StringRef(Digits).getAsInteger(10, Radix))
    Radix = 0;
  if (Radix >= 2 && Radix <= 36 && digitValue(peek(1)) < Radix) {
    ++Position;
    Digits = lexDigits(Radix);
  } else {
    Radix = 10;
    bool Signed = peek(1) == '+' || peek(1) == '-';
    if ((peek() == '.' && llvm::isDigit(peek(1))) ||
        (llvm::toLower(peek()) == 'e' && llvm::isDigit(peek(1 + Signed))))
      return lexFloat(Result, Digits);
    if (peek() == 'r' && llvm::isDigit(peek(1))) {
      ++Position;
      Denominator = lexDigits(10);
    }
  }
  if (Radix == 10 && Digits[0] != '0' && Denominator == "1") {
    Result.Text = keep(Digits);
    return Error::success();
  }

  size_t Length = Digits.size() + Denominator.size();
  if (Length > MaxDigits)
    return File.error(Result.Offset, "this number has more than " +
                                         Twine(MaxDigits) + " digits");
  llvm::APInt Above(6 * Length + 8, 0), Below = Above;
  StringRef(Digits).getAsInteger(Radix, Above);
  StringRef(Denominator).getAsInteger(10, Below);
  if (Below.isZero())
    return File.error(Result.Offset, "this fraction divides by zero");
  Above = Above.zextOrTrunc(Below.getBitWidth());
  llvm::APInt Common = llvm::APIntOps::GreatestCommonDivisor(Above, Below);
  std::string Spelling = llvm::toString(Above.udiv(Common), 10, false);
  if (Below != Common) {
    Result.NumberKind = SymbolKind::Rational;
    Spelling += "r" + llvm::toString(Below.udiv(Common), 10, false);
  }
  Result.Text = keep(Spelling);
  return Error::success();
}

} // namespace fixopt::horn
