// Machine IR to text.
#include "Syntax.h"

#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/Support/Format.h"

using namespace llvm;

namespace fixopt::vliw {

ArrayRef<StringRef> testNames(Opcode Code) {
  static constexpr StringRef OnIntegers[] = {"eq", "ne",  "lt",  "ge",  "le",
                                             "gt", "ltu", "geu", "leu", "gtu"};
  static constexpr StringRef OnFloats[] = {
      "false", "oeq", "ogt", "oge", "olt", "ole", "one", "ord",
      "uno",   "ueq", "ugt", "uge", "ult", "ule", "une", "true"};
  if (Code == Opcode::Compare || Code == Opcode::Branch)
    return OnIntegers;
  return Code == Opcode::FCompare ? OnFloats : ArrayRef<StringRef>();
}

std::string conventionOf(const Machine &Target) {
  std::string Text;
  raw_string_ostream OS(Text);
  OS << "arguments " << Target.Arguments[Integer] << ' '
     << Target.Arguments[Float] << " saved-from";
  for (RegisterClass Class : BothClasses)
    OS << ' ' << Target.Registers[Class] - Target.CalleeSaved[Class];
  return Text;
}

std::string registerName(unsigned Register) {
  if (Register >= StackPointer)
    return Register == StackPointer ? "sp" : "fp";
  return "rf"[classOfRegister(Register)] +
         std::to_string(Register % MaxRegisters);
}

namespace {

class Printer {
public:
  Printer(const Program &Code, raw_ostream &OS, const Procedure *P = nullptr)
      : Code(Code), OS(OS), P(P) {}

  void symbol(unsigned Index) {
    StringRef Name = Code.Symbols[Index].Name;
    OS << '@';
    if (!Name.empty() && all_of(Name, isNameCharacter))
      OS << Name;
    else
      quoted(Name);
  }

  void operand(const Operand &Value) {
    switch (Value.Kind) {
    case Operand::Immediate:
      // Most large constants are masks, or the bits of a floating-point number.
      if (isInt<25>(Value.Value))
        OS << Value.Value;
      else
        OS << format_hex(Value.Value, 0);
      return;
    case Operand::Virtual:
      OS << "%$"[P->Classes[Value.Index]];
      if (Value.Index < P->Names.size())
        OS << P->Names[Value.Index];
      else
        OS << Value.Index;
      return;
    case Operand::Register:
      OS << registerName(Value.Index);
      return;
    case Operand::Slot:
      OS << 's' << Value.Index;
      return;
    case Operand::Symbol:
      symbol(Value.Index);
      break;
    default:
      OS << (Value.Kind == Operand::Local ? "local" : "incoming");
    }
    if (Value.Value)
      OS << (Value.Value > 0 ? "+" : "") << Value.Value;
  }

  void operation(const Op &O) {
    operands(O.Defs);
    OS << (O.Defs.empty() ? "" : " = ") << O.info().Mnemonic;
    if (!testNames(O.Code).empty())
      OS << '.' << testNames(O.Code)[O.Test];
    if (O.Width != 64)
      OS << '.' << unsigned(O.Width);
    OS << (O.PostIncrement ? ".post" : "") << (O.Uses.empty() ? "" : " ");
    if (!O.accessesMemory())
      return operands(O.Uses);
    OS << '[';
    operands(ArrayRef(O.Uses).take_front(2));
    OS << (O.isStore() ? "], " : "]");
    operands(ArrayRef(O.Uses).drop_front(2));
  }

  void operation(const Op &O, const Block &Home) {
    operation(O);
    targets(O, Home);
  }

  void datum(const Datum &D) {
    OS << "\ndata ";
    symbol(D.Symbol);
    OS << " size " << D.Size << " align " << D.Alignment << '\n';
    for (const auto &[Offset, Bytes] : D.Bytes) {
      OS << "  bytes " << Offset << ' ';
      quoted(Bytes);
      OS << '\n';
    }
    for (const auto &[Offset, Address] : D.Addresses) {
      OS << "  address " << Offset << ' ';
      operand(Address);
      OS << '\n';
    }
  }

  void procedure() {
    OS << "\nfunction ";
    symbol(P->Symbol);
    if (!isScheduled()) {
      attribute("outgoing", P->OutgoingBytes);
      attribute("locals", P->LocalBytes);
      attribute("slots", P->Slots);
      OS << (P->IsDynamic ? " dynamic" : "")
         << (P->IsReentered ? " reentered" : "");
    }
    OS << '\n';
    for (auto [Index, B] : enumerate(P->Blocks)) {
      OS << 'b' << Index << ':';
      if (!isScheduled() && B.Heat != 1)
        OS << " heat " << format("%.9g", B.Heat);
      OS << (B.IsPipelined ? " ; pipelined\n" : "\n");
      if (isScheduled())
        words(B);
      else
        sequence(B);
    }
  }

private:
  bool isScheduled() const { return Code.Reached == Stage::Scheduled; }

  void quoted(StringRef Text) {
    OS << '"';
    for (unsigned char C : Text)
      if (isPrint(C) && C != '"' && C != '\\')
        OS << C;
      else
        OS << '\\' << hexdigit(C >> 4) << hexdigit(C & 15);
    OS << '"';
  }

  void attribute(StringRef Name, int64_t Value) {
    if (Value)
      OS << ' ' << Name << ' ' << Value;
  }

  void operands(ArrayRef<Operand> List) {
    interleaveComma(List, OS, [&](const Operand &Value) { operand(Value); });
  }

  void targets(const Op &O, const Block &B) {
    if (!O.isTerminator())
      return;
    SmallVector<unsigned, 2> Named = B.Successors;
    if (O.Code == Opcode::JumpTable)
      Named =
          map_to_vector(B.Table, [&](unsigned At) { return B.Successors[At]; });
    else if (O.Code == Opcode::Branch && isScheduled())
      Named.pop_back();
    for (unsigned Target : Named)
      OS << (O.Uses.empty() ? " b" : ", b") << Target;
  }

  void facts(const AccessFacts &Facts) {
    std::string Text;
    raw_string_ostream List(Text);
    Printer Inner(Code, List);
    Inner.attribute("access", Facts.Number);
    Inner.attribute("apart", Facts.Apart);
    Inner.attribute("base", Facts.Base);
    Inner.attribute("offset", Facts.Offset);
    if (Facts.Stride)
      List << " stride " << *Facts.Stride;
    List << (Facts.OnEveryTrip ? " every_trip" : "")
         << (Facts.IsPrivate ? " private" : "")
         << (Facts.IsVolatile ? " volatile" : "")
         << (Facts.CannotFault ? " safe" : "");
    if (!Text.empty())
      OS << " {" << StringRef(Text).drop_front() << '}';
  }

  void sequence(const Block &B) {
    for (const Phi &Join : B.Phis) {
      OS << "  ";
      operand(Join.Def);
      OS << " = phi ";
      interleaveComma(Join.Inputs, OS, [&](const auto &Input) {
        OS << 'b' << Input.first << ": ";
        operand(Input.second);
      });
      OS << '\n';
    }
    for (const Op &O : B.Ops) {
      OS << "  ";
      operation(O, B);
      if (O.accessesMemory())
        facts(O.Facts);
      OS << '\n';
    }
  }

  void words(const Block &B) {
    auto Next = B.Ops.begin();
    for (unsigned Cycle = 0; Cycle < B.Words; ++Cycle) {
      auto First = Next;
      for (; Next != B.Ops.end() && Next->Cycle == Cycle; ++Next) {
        OS << (Next == First ? "  " : " | ");
        operation(*Next, B);
      }
      OS << (Next == First ? "  nop\n" : "\n");
    }
  }

  const Program &Code;
  raw_ostream &OS;
  const Procedure *P;
};

} // namespace

std::string toText(const Operand &Value, const Procedure &P,
                   const Program &Code) {
  std::string Text;
  raw_string_ostream OS(Text);
  Printer(Code, OS, &P).operand(Value);
  return Text;
}

std::string toText(const Op &Operation, const Procedure &P,
                   const Program &Code) {
  std::string Text;
  raw_string_ostream OS(Text);
  Printer(Code, OS, &P).operation(Operation);
  return Text;
}

std::string toText(const Op &Operation, const Block &Home, const Procedure &P,
                   const Program &Code) {
  std::string Text;
  raw_string_ostream OS(Text);
  Printer(Code, OS, &P).operation(Operation, Home);
  return Text;
}

void printAssembly(const Program &Code, const Machine &Target,
                   raw_ostream &OS) {
  OS << "vliw " << AssemblyVersion << ' ' << StageNames[unsigned(Code.Reached)]
     << "\nconvention " << conventionOf(Target) << '\n';
  Printer Top(Code, OS);
  auto Declare = [&](StringRef Keyword, unsigned Symbol) {
    OS << Keyword << ' ';
    Top.symbol(Symbol);
    OS << '\n';
  };
  for (auto [Index, Symbol] : enumerate(Code.Symbols))
    if (Symbol.IsWeak)
      Declare("weak", Index);
  for (unsigned Symbol : Code.Constructors)
    Declare("constructor", Symbol);
  for (unsigned Symbol : Code.Destructors)
    Declare("destructor", Symbol);
  for (const Procedure &P : Code.Procedures)
    Printer(Code, OS, &P).procedure();
  for (const Datum &D : Code.Data)
    Top.datum(D);
}

} // namespace fixopt::vliw
