#include "CWriter.h"

#include "CSyntax.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt {

static constexpr size_t Columns = 100, MaxNameLength = 48;

/// The keywords of C23 and GNU C, and the macros that clang predefines on some
/// target. All others start with an underscore.
static constexpr StringRef Reserved =
    " alignas alignof asm auto bool break case char const constexpr continue"
    " default do double else enum extern false float for goto if inline int"
    " long nullptr register restrict return short signed sizeof static"
    " static_assert struct switch thread_local true typedef typeof"
    " typeof_unqual union unsigned void volatile while"
    " AVR MIPSEB MIPSEL MSP430 WIN32 WIN64 WINNT i386 linux mc68000 mips pixel"
    " sparc sun unix vector ";

std::string asIdentifier(StringRef Name) {
  std::string Result;
  for (char C : Name.take_front(MaxNameLength))
    if (isAlnum(C))
      Result += C;
    else if (!Result.empty() && Result.back() != '_')
      Result += '_';
  if (!Result.empty() && Result.back() == '_' && Name.back() != '_')
    Result.pop_back();
  return Result.empty() || isDigit(Result.front()) ? "v" + Result : Result;
}

std::string asComment(StringRef Text) {
  std::string Line = "// ";
  for (char C : Text) {
    // A backslash joins lines, and so does the trigraph for it.
    bool IsSpecial = C == '\\' || (C == '?' && Line.back() == '?') ||
                     (C == '/' && Line.back() == '*');
    Line += isPrint(C) && !IsSpecial ? C : '_';
  }
  return Line;
}

/// The space at which to end a line of at most \p Room characters, or else the
/// first one after that.
static size_t findBreak(StringRef Code, size_t Room) {
  constexpr StringRef WeakestFirst = ";=?:,|&<>+-^*/%";
  size_t Best = StringRef::npos;
  int Nesting = 0, BestCost = INT_MAX;
  for (size_t At = 1; At < Code.size(); ++At) {
    char Before = Code[At - 1];
    Nesting +=
        (Before == '(' || Before == '[') - (Before == ')' || Before == ']');
    size_t Strength = WeakestFirst.find(Before);
    if (Code[At] != ' ' || Strength == StringRef::npos)
      continue;
    if (At > Room)
      return Best == StringRef::npos ? At : Best;
    // A comparison is no assignment, and plus is as weak as minus.
    if (Before == '=' && StringRef("<>=!").contains(Code[At - 2]))
      Strength = WeakestFirst.find('<');
    Strength -= Before == '-';
    int Cost = Nesting * int(WeakestFirst.size()) + int(Strength);
    if (At >= Room / 4 && Cost <= BestCost) {
      Best = At;
      BestCost = Cost;
    }
  }
  return Best;
}

std::string wrapLine(StringRef Code, unsigned Indent) {
  std::string Text;
  for (unsigned Own = Indent; !Code.empty(); Own = Indent + 4) {
    size_t Room = Columns - std::min<size_t>(Own, Columns / 2);
    size_t End = Code.size() > Room ? findBreak(Code, Room) : StringRef::npos;
    Text += std::string(Own, ' ') + Code.take_front(End).str() + '\n';
    Code = Code.substr(End).ltrim();
  }
  return Text;
}

std::string CWriter::addName(StringRef Wanted) {
  std::string Stem = asIdentifier(Wanted), Name = Stem;
  if (Reserved.contains(" " + Name + " ") || isHelperName(Name))
    Name = Stem += '_';
  if (isDigit(Stem.back()))
    Stem += '_';
  for (unsigned Number = 2; isHelperName(Name) || !Visible.insert(Name).second;
       ++Number)
    Name = Stem + (isHelperName(Stem) ? "_" : "") + utostr(Number);
  Scopes.back().Names.push_back(Name);
  Reads.erase(Name);
  return Name;
}

void CWriter::noteReads(StringRef Code) {
  auto IsInWord = [](char C) { return isAlnum(C) || C == '_'; };
  while (!(Code = Code.drop_until(IsInWord)).empty()) {
    StringRef Word = Code.take_while(IsInWord);
    Reads[Word] = true;
    Code = Code.drop_front(Word.size());
  }
}

void CWriter::line(const Twine &Code) {
  Lines.push_back({Depth, Code.str()});
  noteReads(Lines.back().Code);
}

void CWriter::assign(StringRef Target, const Twine &Rest) {
  line(Rest + ";");
  Lines.back().Code.insert(0, Target.str() + " ");
  if (!Visible.contains(Target))
    noteReads(Target);
}

void CWriter::define(StringRef Name, StringRef Declarator, StringRef Value) {
  line(Declarator + (Value.empty() ? "" : " = ") + Value + ";");
  Reads.erase(Name);
  Scopes.back().Variables.emplace_back(Name, Lines.size() - 1);
}

void CWriter::open(const Twine &Head, bool HasScope) {
  line(Head + " {");
  ++Depth;
  if (!HasScope)
    beginScope();
}

void CWriter::endScope() {
  for (const auto &[Name, Defined] : Scopes.back().Variables)
    if (!isRead(Name))
      Lines[Defined].Code.insert(0, "__attribute__((unused)) ");
  for (const std::string &Name : Scopes.back().Names)
    Visible.erase(Name);
  Scopes.pop_back();
}

void CWriter::reopen(const Twine &Head) {
  endScope();
  --Depth;
  open("} " + Head);
}

void CWriter::close() {
  endScope();
  --Depth;
  line("}");
}

std::string CWriter::finish() {
  endScope();
  assert(Scopes.empty() && "all blocks are closed");
  std::string Text;
  for (const Line &Next : Lines)
    Text += wrapLine(Next.Code, 2 * Next.Depth);
  return Text;
}

} // namespace fixopt
