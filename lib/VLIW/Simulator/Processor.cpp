// Loading a program, calls between guest and library, and the end of a run.
#include "Processor.h"

#include "fixopt/VLIW/Assembly.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace fixopt::vliw {

static constexpr unsigned MaxNesting = 256;
static constexpr uint64_t JumpMark = 0x6a6d70ULL << 40;
static constexpr Step Finish{Halt, 0,           0,           0,
                             0,    Image::Zero, Image::Zero, Image::Zero};

static StringRef nameInLibrary(StringRef Symbol) {
  Symbol.consume_front(LibraryPrefix);
  return Symbol;
}

void Processor::fail(const Twine &Message) {
  if (std::exchange(HasStopped, true))
    return;
  Failure = "error: ";
  if (Current)
    Failure += "cycle " + utostr(now()) + ", " +
               describe(Loaded.Origins[Current - Loaded.Steps.data()], Code) +
               ": ";
  Failure += Message.str();
}

unsigned Processor::symbolAt(uint64_t Address) const {
  uint64_t Symbol = (Address - CodeStart) / CodeSpacing;
  return Symbol < Addresses.size() && Addresses[Symbol] == Address ? Symbol
                                                                   : NoNode;
}

void Processor::failAccess(uint64_t Address, uint64_t Size) {
  unsigned Symbol = symbolAt(Address);
  uint64_t Stack = Loaded.Cells[StackPointer].Value;
  fail("access of " + Twine(Size) + " byte(s) at 0x" +
       utohexstr(Address, true) + ", outside the guest's memory" +
       (Symbol != NoNode
            ? ": '" + Code.Symbols[Symbol].Name + "' is not defined as data"
        : Stack < GuestMemory::Start || Stack > GuestMemory::StackTop
            ? ": the stack has overflowed"
            : ""));
}

void Processor::failRead(const Step &S) {
  for (unsigned Input : {S.A, S.B, S.C})
    if (uint64_t Ready = Loaded.Cells[Input].Ready; Ready > now())
      fail("hazard: " + registerName(Input) + " is read " +
           Twine(Ready - now()) + " cycle(s) before its value arrives");
}

MutableArrayRef<char> Processor::bytes(uint64_t Address, uint64_t Size) {
  if (Size && !Memory.contains(Address, Size))
    failAccess(Address, Size);
  if (!Size || HasStopped)
    return {};
  return {Memory.base() + Address, Size};
}

StringRef Processor::string(uint64_t Address, uint64_t Most) {
  if (!Most || bytes(Address, 1).empty())
    return "";
  uint64_t Room = Memory.end() - Address;
  const char *Text = Memory.base() + Address;
  uint64_t Length = strnlen(Text, std::min(Most, Room));
  if (Length == Room && Most > Room)
    return failAccess(Memory.end(), 1), "";
  return {Text, Length};
}

uint64_t Processor::allocate(uint64_t Size, uint64_t Alignment) {
  uint64_t Address =
      isPowerOf2_64(Alignment) ? Memory.allocate(Size, Alignment) : 0;
  if (!Address)
    store<int>(Errno, ENOMEM);
  return Address;
}

std::pair<uint64_t, bool> Processor::variable(StringRef Name, uint64_t Size) {
  auto [It, IsNew] = LibraryData.try_emplace(Name);
  if (IsNew)
    It->second = Memory.extend(Size);
  return {It->second, IsNew};
}

uint64_t Processor::readRegister(unsigned Register) {
  if (Loaded.Cells[Register].Ready > now() + 1)
    fail("hazard: the library is called before " + registerName(Register) +
         " has its value");
  return Loaded.Cells[Register].Value;
}

void Processor::writeRegister(unsigned Register, uint64_t Value) {
  if (Resume)
    return;
  readRegister(Register);
  Loaded.Cells[Register].Value = Value;
}

const Step *Processor::enter(uint64_t Function) {
  unsigned Symbol = symbolAt(Function);
  if (Symbol == NoNode) {
    fail("call of 0x" + utohexstr(Function, true) + ", which is no function");
  } else if (Loaded.Entries[Symbol] != NoNode) {
    return &Loaded.Steps[Loaded.Entries[Symbol]];
  } else if (!Imports[Symbol].Run) {
    fail("call of the unknown function '" + Code.Symbols[Symbol].Name + "'");
  } else {
    ++Totals.LibraryCalls;
    LibraryCall Call(*this, nameInLibrary(Code.Symbols[Symbol].Name),
                     Imports[Symbol].Host);
    Imports[Symbol].Run(Call);
  }
  return nullptr;
}

uint64_t Processor::callGuest(uint64_t Function, ArrayRef<uint64_t> Arguments) {
  if (Nesting == MaxNesting)
    fail("the library and the program have called each other more than " +
         Twine(MaxNesting) + " deep");
  if (isLeaving())
    return 0;
  uint64_t Stack = readRegister(StackPointer);
  uint64_t Next = Stack - alignTo(8 * Arguments.size(), 16);
  writeRegister(StackPointer, Next);
  for (auto [Position, Argument] : enumerate(Arguments))
    if (Position < Target.Arguments[Integer])
      writeRegister(Position, Argument);
    else
      store(std::exchange(Next, Next + 8), Argument);
  const Step *Caller = Current;
  ++Nesting;
  if (const Step *First = enter(Function)) {
    Returns.push_back(&Finish);
    execute(First);
  }
  --Nesting;
  Current = Caller;
  writeRegister(StackPointer, Stack);
  return isLeaving() ? 0 : readRegister(0);
}

/// The buffer holds only a number, so that a damaged one can do no harm.
void Processor::setJump(uint64_t Buffer) {
  if (!Current)
    return fail("setjmp has no caller to return to");
  auto [It, IsNew] =
      JumpNumbers.try_emplace({Buffer, Returns.size(), Current}, Jumps.size());
  if (IsNew)
    Jumps.push_back({Current + 1, Returns.size()});
  auto &Registers = Jumps[It->second].Registers;
  Registers.clear();
  for (unsigned Register = 0; Register < RegisterNumbers; ++Register)
    if (Target.has(Register) && Target.survivesCalls(Register))
      Registers.emplace_back(Register, readRegister(Register));
  store(Buffer, JumpMark + It->second);
}

void Processor::longJump(uint64_t Buffer) {
  uint64_t Number = load<uint64_t>(Buffer) - JumpMark;
  if (Number >= Jumps.size() || Jumps[Number].Depth > Returns.size())
    return fail("longjmp to no setjmp whose caller is still running");
  for (auto [Register, Value] : Jumps[Number].Registers)
    writeRegister(Register, Value);
  Returns.resize(Jumps[Number].Depth);
  Resume = Jumps[Number].After;
}

void Processor::exit(int Status, bool Unwinds) {
  while (Unwinds && !AtExit.empty() && !isLeaving()) {
    uint64_t Function = AtExit.back();
    AtExit.pop_back();
    callGuest(Function, {});
  }
  if (!std::exchange(HasStopped, true))
    Totals.ExitStatus = Status & 255;
}

Error Processor::loadProgram() {
  if (!Memory.base())
    return createStringError("error: cannot reserve the guest's memory");
  Streams = Memory.extend(3 * 8);
  Errno = Memory.extend(8);
  for (auto [At, Name] : enumerate(std::array{"stdin", "stdout", "stderr"})) {
    uint64_t Address = LibraryData[Name] = Streams + 8 * At;
    store(Address, Address);
  }
  const Library &Known = Library::standard();
  for (auto [Index, Symbol] : enumerate(Code.Symbols)) {
    Imports.push_back(StringRef(Symbol.Name).starts_with("fixopt.soft.")
                          ? LibraryFunction{Library::runSoftOp}
                          : Known.Functions.lookup(nameInLibrary(Symbol.Name)));
    uint64_t Variable = LibraryData.lookup(Symbol.Name);
    Addresses.push_back(Variable || (Symbol.IsWeak && !Imports.back().Run)
                            ? Variable
                            : CodeStart + Index * CodeSpacing);
  }
  for (const Procedure &P : Code.Procedures)
    Addresses[P.Symbol] = CodeStart + P.Symbol * CodeSpacing;
  for (const Datum &D : Code.Data)
    if (!(Addresses[D.Symbol] =
              Memory.extend(std::max<uint64_t>(D.Size, 1), D.Alignment)))
      return createStringError("error: '" + Code.Symbols[D.Symbol].Name +
                               "' does not fit into the guest's 4 GiB");
  for (const Datum &D : Code.Data) {
    for (const auto &[Offset, Bytes] : D.Bytes)
      write(Addresses[D.Symbol] + Offset, Bytes);
    for (const auto &[Offset, Value] : D.Addresses)
      store(Addresses[D.Symbol] + Offset, Addresses[Value.Index] + Value.Value);
  }
  return Image::decode(Code, Target, Addresses).moveInto(Loaded);
}

Expected<RunResult> Processor::run() {
  auto Main = find_if(Code.Procedures, [&](const Procedure &P) {
    return Code.nameOf(P) == "main";
  });
  if (Main == Code.Procedures.end())
    return createStringError("error: the program has no function 'main'");
  if (Error Refusal = loadProgram())
    return Refusal;
  writeRegister(StackPointer, GuestMemory::StackTop);
  uint64_t Count = Options.Arguments.size();
  uint64_t List = Memory.extend(8 * (Count + 1));
  for (auto [At, Argument] : enumerate(Options.Arguments)) {
    uint64_t Address = Memory.extend(Argument.size() + 1);
    write(Address, Argument);
    store(List + 8 * At, Address);
  }
  uint64_t Arguments[] = {Count, List, List + 8 * Count};

  for (unsigned Symbol : reverse(Code.Destructors))
    AtExit.push_back(Addresses[Symbol]);
  for (unsigned Symbol : Code.Constructors)
    callGuest(Addresses[Symbol], Arguments);
  exit(callGuest(Addresses[Main->Symbol], Arguments), /*Unwinds=*/true);
  if (Failure.empty() && now() > Options.MaxCycles)
    Failure = "error: the run needs more than --max-cycles=" +
              utostr(Options.MaxCycles);
  if (!Failure.empty())
    return createStringError(Failure);
  return Totals;
}

Expected<RunResult> simulate(const Program &Code, const Machine &Target,
                             const RunOptions &Options, raw_ostream &Out,
                             raw_ostream &Err) {
  return Processor(Code, Target, Options, Out, Err).run();
}

} // namespace fixopt::vliw
