#include "Lexer.h"

#include "fixopt/Horn/Syntax.h"
#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {

static std::string quote(StringRef Text, char Quote) {
  std::string Result(1, Quote);
  for (char C : Text) {
    if (C == Quote || C == '\\')
      Result += {'\\', C};
    else if (C == '\n')
      Result += "\\n";
    else if (llvm::isASCII(C) && !llvm::isPrint(C))
      Result += "\\x" + llvm::utohexstr(C) + "\\";
    else
      Result += C;
  }
  return Result + Quote;
}

static bool needsQuotes(StringRef Name) {
  if (Name == "[]" || Name == "{}" || Name == "!" || Name == ";")
    return false;
  CharacterClass First = Character::first(Name).Class;
  if ((First != CharacterClass::Lower && First != CharacterClass::Graphic) ||
      Name == "." || Name.starts_with("/*"))
    return true;
  while (!Name.empty()) {
    Character C = Character::first(Name);
    if (First == CharacterClass::Lower ? !C.isAlphanumeric() : C.Class != First)
      return true;
    Name = Name.drop_front(C.Bytes);
  }
  return false;
}

std::string formatAtom(StringRef Name) {
  return needsQuotes(Name) ? quote(Name, '\'') : Name.str();
}

std::string endSentence(std::string Text) {
  if (Text.empty() || !(llvm::isAlnum(Text.back()) ||
                        StringRef(")]}'\"_").contains(Text.back())))
    Text += ' ';
  return Text += '.';
}

namespace {

struct Writer {
  const TermStore &Terms;
  const Syntax &Grammar;
  ArrayRef<StringRef> VariableNames;
  size_t MaxLength;
  std::string Out;
  size_t CutAt = 0;

  /// Appends \p Text, apart from what precedes if the two would be one token.
  void emit(StringRef Text) {
    auto IsGraphic = [](StringRef S) {
      return Character::first(S).Class == CharacterClass::Graphic;
    };
    size_t Last = Out.size() - !Out.empty();
    while (Last && (Out[Last] & 0xC0) == 0x80) // within a UTF-8 sequence
      --Last;
    if (IsGraphic(Text) && IsGraphic(StringRef(Out).substr(Last)))
      Out += ' ';
    Out += Text;
  }

  void write(Term T, unsigned MaxPriority) {
    if (!CutAt && Out.size() > MaxLength)
      CutAt = Out.size();
    if (CutAt)
      return;
    if (Terms.isVariable(T)) {
      unsigned Index = Terms.variableIndex(T);
      return emit(Index < VariableNames.size() ? VariableNames[Index].str()
                                               : "_" + llvm::utostr(Index));
    }
    StringRef Name = Terms.name(T);
    if (Terms.hasKind(T, SymbolKind::String))
      return emit(quote(Name, '"'));
    if (!Terms.isCallable(T))
      return emit(Name);
    if (Terms.is(T, TermStore::Cons, 2))
      return writeList(T);
    if (Terms.is(T, "{}", 1)) {
      Out += '{';
      write(Terms.argument(T, 0), 1200);
      Out += '}';
      return;
    }
    // Unary operators are written as functors, which is never ambiguous.
    if (const Syntax::Operator *Op =
            Terms.arity(T) == 2 ? Grammar.find(Name, Syntax::Infix) : nullptr)
      return writeInfix(T, *Op, MaxPriority);
    emit(formatAtom(Name));
    for (auto [Index, Argument] : llvm::enumerate(Terms.arguments(T))) {
      Out += Index ? ", " : "(";
      write(Argument, 999);
    }
    if (Terms.arity(T))
      Out += ')';
  }

  void writeOperand(Term T, unsigned MaxPriority) {
    if (Terms.isAtom(T) && Grammar.isOperator(Terms.name(T)))
      Out += "(" + formatAtom(Terms.name(T)) + ")";
    else
      write(T, MaxPriority);
  }

  void writeInfix(Term T, const Syntax::Operator &Op, unsigned MaxPriority) {
    StringRef Name = Terms.name(T);
    if (Op.Priority > MaxPriority)
      Out += '(';
    writeOperand(Terms.argument(T, 0), Op.Left);
    if (Name == ",")
      Out += ", ";
    else if (Op.Priority < 700 && llvm::isASCII(Name.empty() ? 0 : Name[0]) &&
             Character::first(Name).Class == CharacterClass::Graphic)
      emit(formatAtom(Name));
    else
      Out += " " + (Name == "|" ? "|" : formatAtom(Name)) + " ";
    writeOperand(Terms.argument(T, 1), Op.Right);
    if (Op.Priority > MaxPriority)
      Out += ')';
  }

  void writeList(Term T) {
    for (const char *Before = "["; !CutAt && Terms.is(T, TermStore::Cons, 2);
         T = Terms.argument(T, 1), Before = ", ") {
      Out += Before;
      write(Terms.argument(T, 0), 999);
    }
    if (!Terms.is(T, TermStore::Nil, 0)) {
      Out += '|';
      write(T, 999);
    }
    Out += ']';
  }
};

} // namespace

std::string formatTerm(const TermStore &Terms, const Syntax &Grammar, Term T,
                       ArrayRef<StringRef> VariableNames, unsigned MaxPriority,
                       size_t MaxLength) {
  Writer Text{Terms, Grammar, VariableNames, MaxLength};
  if (MaxPriority < 1200)
    Text.writeOperand(T, MaxPriority);
  else
    Text.write(T, MaxPriority);
  if (Text.CutAt)
    Text.Out.replace(Text.CutAt, std::string::npos, "...");
  return std::move(Text.Out);
}

} // namespace fixopt::horn
