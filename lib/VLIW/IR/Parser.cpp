// Text to machine IR, a line at a time.
#include "Syntax.h"

#include "fixopt/Support/TextFile.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

constexpr int64_t MaxBytes = int64_t(1) << 40, MaxSlots = 1 << 24;

/// The first complaint empties the line, which ends every loop.
class Parser {
public:
  Parser(const TextFile &File, const Machine &Target)
      : File(File), Target(Target) {}

  Expected<Program> run() {
    bool HasHeader = false;
    Line = File.text().take_front(0);
    for (StringRef Rest = File.text(); !Rest.empty() && !Failed;) {
      std::tie(Line, Rest) = Rest.split('\n');
      if (atEnd())
        continue;
      std::exchange(HasHeader, true) ? statement() : header();
      if (!atEnd())
        fail("unexpected " + File.describeCharacter(offset(Line.begin())));
    }
    if (!HasHeader)
      header();
    finishProcedure();
    if (Failed)
      return File.error(Failed->first, Failed->second);
    return std::move(Code);
  }

private:
  size_t offset(const char *At) const { return At - File.text().data(); }
  void fail(const Twine &Message, const char *At = nullptr) {
    if (!Failed)
      Failed.emplace(offset(At ? At : Line.data()), Message.str());
    Line = Line.take_back(0);
  }
  bool atEnd() {
    Line = Line.ltrim();
    return Line.empty() || Line.front() == ';';
  }
  bool take(StringRef Sign) { return !atEnd() && Line.consume_front(Sign); }
  void expect(StringRef Sign) {
    if (!take(Sign))
      fail("expected '" + Sign + "'");
  }
  StringRef peekName() {
    atEnd();
    return Line.take_while(isNameCharacter);
  }
  StringRef name() {
    StringRef Name = peekName();
    if (Name.empty())
      fail("expected a name");
    Line = Line.drop_front(Name.size());
    return Name;
  }
  bool keyword(StringRef Word) { return peekName() == Word && take(Word); }

  int64_t number(int64_t Least = INT64_MIN, int64_t Most = INT64_MAX) {
    bool IsNegative = take("-");
    uint64_t Magnitude = 0;
    StringRef Digits = peekName();
    bool IsHex = Digits.consume_front("0x");
    if (Digits.getAsInteger(IsHex ? 16 : 10, Magnitude))
      return fail("expected a number of at most 64 bits"), Least;
    int64_t Value = IsNegative ? -Magnitude : Magnitude;
    if (Value < Least || Value > Most)
      return fail("expected " + Twine(Least) + " to " + Twine(Most)), Least;
    name();
    return Value;
  }

  std::string quoted() {
    expect("\"");
    std::string Text;
    while (!Line.consume_front("\"")) {
      if (Line.empty())
        return fail("the string does not end"), Text;
      uint8_t Byte = Line.front();
      bool IsEscape = Byte == '\\';
      if (IsEscape &&
          (Line.size() < 3 || !tryGetHexFromNibbles(Line[1], Line[2], Byte)))
        return fail("expected two hexadecimal digits after '\\'"), Text;
      Text += char(Byte);
      Line = Line.drop_front(IsEscape ? 3 : 1);
    }
    return Text;
  }

  unsigned symbol() {
    expect("@");
    std::string Name = Line.starts_with("\"") ? quoted() : name().str();
    auto [It, IsNew] = Symbols.try_emplace(Name, Code.Symbols.size());
    if (IsNew) {
      Code.Symbols.push_back({Name});
      IsDefined.push_back(false);
    }
    return It->second;
  }

  unsigned definedSymbol() {
    const char *At = Line.ltrim().data();
    unsigned Symbol = symbol();
    if (IsDefined[Symbol])
      fail("the symbol is defined twice", At);
    IsDefined.set(Symbol);
    return Symbol;
  }

  int64_t addend() {
    return Line.consume_front("+") || Line.starts_with("-") ? number() : 0;
  }

  Operand virtualRegister() {
    RegisterClass Class = Line.front() == '$' ? Float : Integer;
    Line = Line.drop_front();
    StringRef Name = name();
    auto [It, IsNew] = Values[Class].try_emplace(Name, P->Classes.size());
    if (IsNew) {
      P->newValue(Class);
      P->Names.push_back(Name.str());
    }
    return Operand::value(It->second);
  }

  Operand operand() {
    if (atEnd())
      return fail("expected an operand"), Operand();
    char First = Line.front();
    if (First == '@')
      return {Operand::Symbol, symbol(), addend()};
    if (First == '%' || First == '$')
      return virtualRegister();
    if (First == '-' || isDigit(First))
      return Operand::immediate(number());
    if (keyword("local"))
      return Operand::local(addend());
    if (keyword("incoming"))
      return {Operand::Incoming, 0, addend()};
    if (keyword("sp"))
      return Operand::reg(StackPointer);
    if (keyword("fp"))
      return Operand::reg(FramePointer);
    unsigned Index = 0;
    if (!StringRef("rfs").contains(First) ||
        peekName().drop_front().getAsInteger(10, Index) ||
        (First != 's' && Index >= MaxRegisters))
      return fail("expected an operand"), Operand();
    name();
    return First == 's' ? Operand::slot(Index)
                        : Operand::reg(registerOf(
                              First == 'f' ? Float : Integer, Index));
  }

  void header() {
    if (!keyword("vliw"))
      return fail("assembly starts with 'vliw', its version and its stage");
    const char *At = Line.ltrim().data();
    if (int64_t Version = number(); Version != AssemblyVersion)
      return fail("this is version " + Twine(Version) + ", but only version " +
                      Twine(AssemblyVersion) + " is known",
                  At);
    const StringRef *Named = find(StageNames, peekName());
    if (Named == std::end(StageNames))
      return fail("expected 'selected', 'allocated' or 'scheduled'");
    name();
    Code.Reached = Stage(Named - StageNames);
  }

  void statement() {
    if (Line.drop_front(peekName().size()).starts_with(":"))
      return labelLine();
    if (keyword("convention"))
      return convention();
    if (keyword("weak")) {
      unsigned Symbol = symbol();
      Code.Symbols[Symbol].IsWeak = true;
    } else if (keyword("constructor")) {
      Code.Constructors.push_back(symbol());
    } else if (keyword("destructor")) {
      Code.Destructors.push_back(symbol());
    } else if (keyword("data")) {
      datum();
    } else if (keyword("function")) {
      function();
    } else if (P) {
      word();
    } else {
      contents();
    }
  }

  void convention() {
    SmallVector<StringRef> Words;
    SplitString(Line.split(';').first, Words);
    if (join(Words, " ") != conventionOf(Target))
      return fail("the code is for another calling convention; this machine "
                  "has '" +
                  conventionOf(Target) + "'");
    Line = Line.take_back(0);
  }

  void datum() {
    finishProcedure();
    Datum &D = Code.Data.emplace_back();
    D.Symbol = definedSymbol();
    expect("size");
    D.Size = number(0, MaxBytes);
    if (keyword("align") && !isPowerOf2_64(D.Alignment = number(1, 1 << 30)))
      fail("an alignment is a power of two");
  }

  void contents() {
    bool IsBytes = keyword("bytes");
    if (Code.Data.empty() || (!IsBytes && !keyword("address")))
      return fail("expected a function, or data");
    Datum &D = Code.Data.back();
    uint64_t Offset = number(0, MaxBytes), Size = 8;
    if (IsBytes)
      Size = D.Bytes.emplace_back(Offset, quoted()).second.size();
    else
      D.Addresses.emplace_back(Offset,
                               Operand{Operand::Symbol, symbol(), addend()});
    if (Offset + Size > D.Size)
      fail("this reaches past the end of the data");
  }

  void function() {
    finishProcedure();
    P = &Code.Procedures.emplace_back();
    Start = Line.ltrim().data();
    P->Symbol = definedSymbol();
    while (!atEnd()) {
      if (keyword("outgoing"))
        P->OutgoingBytes = number(0, MaxBytes);
      else if (keyword("locals"))
        P->LocalBytes = number(0, MaxBytes);
      else if (keyword("slots"))
        P->Slots = number(0, MaxSlots);
      else if (keyword("dynamic"))
        P->IsDynamic = true;
      else if (keyword("reentered"))
        P->IsReentered = true;
      else
        return;
    }
  }

  /// Until the function ends, targets are positions in Mentions.
  unsigned mention() {
    Mentions.push_back(name());
    return Mentions.size() - 1;
  }

  Block &startBlock() {
    BlockStarts.push_back(Line.data());
    return P->Blocks.emplace_back();
  }

  void labelLine() {
    if (!P)
      return fail("a label belongs in a function");
    Block &B = startBlock();
    if (!Labels.try_emplace(peekName(), P->Blocks.size() - 1).second)
      return fail("the label is defined twice");
    name();
    expect(":");
    if (!keyword("heat") || atEnd())
      return;
    StringRef Text = Line.take_until([](char C) { return isSpace(C); });
    if (Text.getAsDouble(B.Heat) || !(B.Heat >= 0 && B.Heat <= 1e100))
      return fail("expected how often the block runs");
    Line = Line.drop_front(Text.size());
  }

  static bool isClosed(const Block &B) {
    return !B.Ops.empty() && B.Ops.back().isTerminator();
  }

  void word() {
    Block &B = P->Blocks.empty() || isClosed(P->Blocks.back())
                   ? startBlock()
                   : P->Blocks.back();
    size_t First = B.Ops.size();
    if (!keyword("nop")) {
      do
        operation(B);
      while (Code.Reached == Stage::Scheduled && take("|"));
    }
    auto Ends = [](const Op &O) { return O.isTerminator(); };
    auto Word = drop_begin(B.Ops, First);
    if (count_if(Word, Ends) > 1)
      fail("slot violation: a word has at most one jump");
    std::stable_partition(Word.begin(), Word.end(), std::not_fn(Ends));
    ++B.Words;
  }

  void mnemonic(Op &O) {
    const char *At = peekName().data();
    SmallVector<StringRef, 4> Pieces;
    name().split(Pieces, '.');
    const OpcodeInfo *Info = find_if(Opcodes, [&](const OpcodeInfo &Known) {
      return Known.Mnemonic == Pieces[0];
    });
    if (Info == std::end(Opcodes))
      return fail("unknown operation '" + Pieces[0] + "'", At);
    O.Code = Opcode(Info - Opcodes);
    ArrayRef<StringRef> Tests = testNames(O.Code);
    bool HasTest = Tests.empty();
    for (StringRef Piece : drop_begin(Pieces)) {
      if (Piece == "post") {
        O.PostIncrement = true;
      } else if (is_contained(Tests, Piece)) {
        O.Test = find(Tests, Piece) - Tests.begin();
        HasTest = true;
      } else if (Piece.getAsInteger(10, O.Width) || !O.Width || O.Width > 64) {
        fail("unknown suffix '." + Piece + "'", At);
      }
    }
    if (!HasTest)
      fail("'" + Pieces[0] + "' needs a condition", At);
  }

  void operands(Op &O) {
    if (O.accessesMemory()) {
      expect("[");
      O.Uses.push_back(operand());
      O.Uses.push_back(take(",") ? operand() : Operand());
      expect("]");
      if (!take(","))
        return;
    } else if (atEnd() || Line.starts_with("|") || !O.info().Operands) {
      return;
    }
    do
      O.Uses.push_back(operand());
    while (!(O.isTerminator() && int(O.Uses.size()) == O.info().Operands) &&
           take(","));
  }

  void targets(const Op &O, Block &B) {
    if (O.Code == Opcode::Jump)
      B.Successors.push_back(mention());
    if (O.Code != Opcode::Branch && O.Code != Opcode::JumpTable)
      return;
    expect(",");
    size_t Most = O.Code == Opcode::JumpTable        ? SIZE_MAX
                  : Code.Reached == Stage::Scheduled ? 1
                                                     : 2;
    do
      B.Successors.push_back(mention());
    while (B.Successors.size() < Most && take(","));
  }

  void facts(AccessFacts &Facts) {
    while (!Failed && !take("}")) {
      if (keyword("access"))
        Facts.Number = number(0, UINT32_MAX);
      else if (keyword("apart"))
        Facts.Apart = number(0, UINT32_MAX);
      else if (keyword("base"))
        Facts.Base = number(0, UINT32_MAX);
      else if (keyword("offset"))
        Facts.Offset = number(-MaxBytes, MaxBytes);
      else if (keyword("stride"))
        Facts.Stride = number(-MaxBytes, MaxBytes);
      else if (keyword("every_trip"))
        Facts.OnEveryTrip = true;
      else if (keyword("private"))
        Facts.IsPrivate = true;
      else if (keyword("volatile"))
        Facts.IsVolatile = true;
      else if (keyword("safe"))
        Facts.CannotFault = true;
      else
        fail("expected a fact about the access, or '}'");
    }
  }

  void phi(Block &B, ArrayRef<Operand> Defs) {
    if (Code.Reached != Stage::Selected || !B.Ops.empty() || Defs.size() != 1 ||
        !Defs[0].isVirtual())
      return fail("a phi starts a block of selected code, and defines one "
                  "virtual register");
    Phi &Join = B.Phis.emplace_back(Phi{Defs[0]});
    do {
      unsigned From = mention();
      expect(":");
      Join.Inputs.emplace_back(From, operand());
    } while (take(","));
  }

  void operation(Block &B) {
    const char *At = peekName().data();
    Op O;
    O.Cycle = B.Words;
    if (Line.substr(Line.find_first_of("=|;\"")).starts_with("=")) {
      do
        O.Defs.push_back(operand());
      while (take(","));
      expect("=");
    }
    if (keyword("phi"))
      return phi(B, O.Defs);
    mnemonic(O);
    operands(O);
    targets(O, B);
    if (O.accessesMemory() && take("{"))
      facts(O.Facts);
    if (std::string Why = findFault(O, *P, Code.Reached, Target); !Why.empty())
      fail(Why, At);
    B.Ops.push_back(std::move(O));
  }

  void resolve(unsigned &Target) {
    StringRef Label = Mentions[Target];
    if (!Labels.contains(Label))
      fail("there is no label '" + Label + "'", Label.begin());
    Target = Labels.lookup(Label);
  }

  void link(unsigned Index) {
    Block &B = P->Blocks[Index];
    for (unsigned &Successor : B.Successors)
      resolve(Successor);
    for (Phi &Join : B.Phis) {
      for (auto &Input : Join.Inputs)
        resolve(Input.first);
      sort(Join.Inputs);
    }
    if (B.endsWith(Opcode::JumpTable)) {
      DenseMap<unsigned, unsigned> Positions;
      for (unsigned Entry : std::exchange(B.Successors, {})) {
        auto [It, IsNew] = Positions.try_emplace(Entry, B.Successors.size());
        if (IsNew)
          B.Successors.push_back(Entry);
        B.Table.push_back(It->second);
      }
    }
    if (isClosed(B) && !(B.endsWith(Opcode::Branch) && B.Successors.size() < 2))
      return;
    if (Index + 1 == P->Blocks.size())
      fail("this block runs off the end of its function", BlockStarts[Index]);
    B.Successors.push_back(Index + 1);
    if (!isClosed(B) && Code.Reached != Stage::Scheduled)
      B.Ops.push_back({Opcode::Jump, {}, {}});
  }

  void finishProcedure() {
    if (!P)
      return;
    if (P->Blocks.empty())
      fail("the function has no code", Start);
    for (unsigned Index = 0; Index < P->Blocks.size() && !Failed; ++Index)
      link(Index);
    if (!Failed)
      if (std::optional<Fault> Found = findFault(*P, Code))
        fail(Found->Message, BlockStarts[Found->Block]);
    P = nullptr;
    Labels.clear();
    Mentions.clear();
    BlockStarts.clear();
    Values = {};
  }

  const TextFile &File;
  const Machine &Target;
  StringRef Line;
  std::optional<std::pair<size_t, std::string>> Failed;
  Program Code;
  StringMap<unsigned> Symbols;
  BitVector IsDefined;

  // The function being read.
  Procedure *P = nullptr;
  const char *Start = nullptr;
  std::array<StringMap<unsigned>, 2> Values;
  StringMap<unsigned> Labels;
  std::vector<StringRef> Mentions;
  std::vector<const char *> BlockStarts;
};

} // namespace

Expected<Program> parseAssembly(const TextFile &File, const Machine &Target) {
  return Parser(File, Target).run();
}

} // namespace fixopt::vliw
