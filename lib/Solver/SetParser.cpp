// The reader of constraint files; docs/fixopt-solve.md has the grammar.
#include "fixopt/Solver/SetSystem.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Unicode.h"

#include <numeric>

using namespace llvm;

namespace fixopt {
namespace {

/// Unknowns times elements: the size of a solution, in bits.
constexpr uint64_t MaxSolutionBits = uint64_t(1) << 33;
constexpr unsigned MaxNesting = 1000;

/// Numbers names in the order in which they appear.
struct NameTable {
  unsigned intern(StringRef Name) {
    auto [It, IsNew] = Numbers.try_emplace(Name, Names.size());
    if (IsNew)
      Names.push_back(Name);
    return It->second;
  }
  StringMap<unsigned> Numbers;
  std::vector<StringRef> Names;
};

bool elementPrecedes(StringRef A, StringRef B) {
  auto Key = [](StringRef Name) {
    bool IsNumber = all_of(Name, isDigit);
    return std::tuple(!IsNumber, IsNumber ? Name.size() : 0, Name);
  };
  return Key(A) < Key(B);
}

class SetParser {
public:
  explicit SetParser(const TextFile &File) : File(File), Rest(File.text()) {}

  Expected<SetConstraints> parse() {
    for (skipBlanks(); !Rest.empty(); skipBlanks())
      if (!Rest.consume_front("\n"))
        if (Error Failure = parseConstraint())
          return Failure;
    if (uint64_t(Unknowns.Names.size()) * Elements.Names.size() >
        MaxSolutionBits)
      return File.error(0, "the system is too large: unknowns times elements "
                           "may be at most " +
                               Twine(MaxSolutionBits));
    orderUnknowns();
    orderElements();
    return std::move(Result);
  }

private:
  size_t offsetOf(StringRef Text) const {
    return Text.data() - File.text().data();
  }

  Error expected(const Twine &What) const {
    return File.error(offsetOf(Rest),
                      "expected " + What + ", but found " +
                          File.describeCharacter(offsetOf(Rest)));
  }

  void skipBlanks() {
    do
      Rest = Rest.ltrim(" \t\f");
    while (Rest.consume_front("\u00A0"));
    if (Rest.starts_with("#"))
      Rest = Rest.drop_until([](char C) { return C == '\n'; });
  }

  bool accept(StringRef Token) {
    skipBlanks();
    return Rest.consume_front(Token);
  }

  static size_t nameCharacterLength(StringRef Text) {
    if (isASCII(Text.front()))
      return isAlnum(Text.front()) ||
             StringRef("_?'.$@%").contains(Text.front());
    const UTF8 *Next = Text.bytes_begin();
    UTF32 Code;
    if (convertUTF8Sequence(&Next, Text.bytes_end(), &Code, strictConversion))
      return 0;
    // Blanks, dashes and mathematical operators are no part of a name.
    bool IsSymbol = Code == 0xA0 || (Code >= 0x2000 && Code <= 0x206F) ||
                    (Code >= 0x2200 && Code <= 0x22FF);
    if (IsSymbol || sys::unicode::isFormatting(Code) ||
        !sys::unicode::isPrintable(Code))
      return 0;
    return Next - Text.bytes_begin();
  }

  /// An element may also look like an expression, such as a+b.
  StringRef parseName(StringRef AlsoAllowed = "") {
    skipBlanks();
    StringRef Start = Rest;
    while (size_t Length = AlsoAllowed.contains(Rest.front())
                               ? 1
                               : nameCharacterLength(Rest))
      Rest = Rest.drop_front(Length);
    return Start.drop_back(Rest.size());
  }

  Unknown internUnknown(StringRef Name) {
    Unknown X = Unknowns.intern(Name);
    Code.resize(Unknowns.Names.size());
    return X;
  }

  Error parseConstraint() {
    StringRef Name = parseName();
    if (Name.empty())
      return expected("the name of an unknown");
    if (!accept(">="))
      return expected("'>='");
    Current = internUnknown(Name);
    bool IsFirst = Code[Current].empty();
    if (IsFirst)
      Defined.push_back(Current);
    if (Error Failure = parseLevel(0))
      return Failure;
    if (!IsFirst)
      Code[Current].push_back({SetOperation::Union});
    return accept("\n") ? Error::success()
                        : expected("'|', '&', '-' or the end of the line");
  }

  Error parseLevel(unsigned Level) {
    static constexpr std::pair<StringRef, SetOperation::Code> Operators[] = {
        {"|", SetOperation::Union},
        {"&", SetOperation::Intersection},
        {"-", SetOperation::Difference}};
    if (Level == std::size(Operators))
      return parseOperand();
    auto [Symbol, Kind] = Operators[Level];
    if (Error Failure = parseLevel(Level + 1))
      return Failure;
    while (accept(Symbol)) {
      StringRef ReadBefore = LastRead;
      if (Error Failure = parseLevel(Level + 1))
        return Failure;
      if (Kind == SetOperation::Difference &&
          LastRead.data() != ReadBefore.data())
        return File.error(offsetOf(LastRead),
                          "cannot subtract the unknown '" + LastRead +
                              "': the constraint would not be monotone");
      Code[Current].push_back({Kind});
    }
    return Error::success();
  }

  Error parseOperand() {
    if (accept("{"))
      return parseLiteral();
    if (accept("(")) {
      if (++Nesting > MaxNesting)
        return File.error(offsetOf(Rest) - 1, "parentheses nest deeper than "
                                              "the limit of " +
                                                  Twine(MaxNesting));
      if (Error Failure = parseLevel(0))
        return Failure;
      --Nesting;
      return accept(")") ? Error::success() : expected("')'");
    }
    LastRead = parseName();
    if (LastRead.empty())
      return expected("an unknown, a set or '('");
    Unknown Y = internUnknown(LastRead);
    Code[Current].push_back({SetOperation::Variable, Y});
    return Error::success();
  }

  Error parseLiteral() {
    std::vector<unsigned> Members;
    while (!accept("}")) {
      if (!Members.empty() && !accept(","))
        return expected("',' or '}'");
      StringRef Name = parseName("+-*/:<>=[]");
      if (Name.empty())
        return expected("an element");
      Members.push_back(Elements.intern(Name));
    }
    addLiteral(Current, std::move(Members));
    return Error::success();
  }

  void addLiteral(Unknown X, std::vector<unsigned> Members) {
    Code[X].push_back(
        {SetOperation::Literal, unsigned(Result.Literals.size())});
    Result.Literals.push_back(std::move(Members));
  }

  void orderUnknowns() {
    for (auto [X, Name] : enumerate(Unknowns.Names)) {
      if (!Code[X].empty())
        continue;
      Result.Warnings.push_back((File.place(offsetOf(Name)) + ": warning: '" +
                                 Name + "' has no constraint, so it is empty")
                                    .str());
      addLiteral(X, {});
      Defined.push_back(X);
    }
    std::vector<Unknown> Renumbered(Defined.size());
    for (auto [Position, X] : enumerate(Defined))
      Renumbered[X] = Position;
    for (Unknown X : Defined) {
      for (SetOperation &Operation : Code[X])
        if (Operation.Kind == SetOperation::Variable)
          Operation.Operand = Renumbered[Operation.Operand];
      Result.UnknownNames.emplace_back(Unknowns.Names[X]);
      Result.Code.push_back(std::move(Code[X]));
    }
  }

  void orderElements() {
    std::vector<StringRef> Sorted = Elements.Names;
    sort(Sorted, elementPrecedes);
    std::vector<unsigned> Renumbered(Sorted.size());
    for (auto [Position, Name] : enumerate(Sorted)) {
      Renumbered[Elements.intern(Name)] = Position;
      Result.ElementNames.emplace_back(Name);
    }
    for (std::vector<unsigned> &Members : Result.Literals)
      for (unsigned &Element : Members)
        Element = Renumbered[Element];
  }

  const TextFile &File;
  StringRef Rest, LastRead;
  NameTable Unknowns, Elements;
  std::vector<std::vector<SetOperation>> Code;
  std::vector<Unknown> Defined;
  Unknown Current = 0;
  unsigned Nesting = 0;
  SetConstraints Result;
};

} // namespace

Expected<SetConstraints> parseSetConstraints(const TextFile &File) {
  return SetParser(File).parse();
}

} // namespace fixopt
