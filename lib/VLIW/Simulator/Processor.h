// The running machine, and what the C library sees of it.
#ifndef FIXOPT_LIB_VLIW_SIMULATOR_PROCESSOR_H
#define FIXOPT_LIB_VLIW_SIMULATOR_PROCESSOR_H

#include "GuestMemory.h"
#include "Image.h"
#include "LibraryNames.h"
#include "fixopt/VLIW/Simulator.h"

#include "llvm/ADT/StringMap.h"

#include <cstring>
#include <map>

namespace fixopt::vliw {

class LibraryCall;

struct LibraryFunction {
  void (*Run)(LibraryCall &) = nullptr;
  /// The host's function, where Run only adapts one.
  void (*Host)() = nullptr;
};

struct Library {
  llvm::StringMap<LibraryFunction> Functions;

  void add(StringRef Name, void (*Run)(LibraryCall &)) {
    Functions[Name] = {Run};
  }
  void alias(StringRef Name, StringRef Known) {
    LibraryFunction Same = Functions.lookup(Known);
    Functions[Name] = Same;
  }
  /// With all functions.
  static const Library &standard();
  void addGeneral();
  void addStrings();
  void addStdio();
  void addMath();
  /// What instruction selection calls for wide integers and unusual floats.
  static void runSoftOp(LibraryCall &Call);
};

/// After the first failure every access gives nothing, so that library
/// functions need not check.
class Processor {
public:
  Processor(const Program &Code, const Machine &Target,
            const RunOptions &Options, raw_ostream &Out, raw_ostream &Err)
      : Target(Target), Out(Out), Err(Err), Code(Code), Options(Options) {}
  Expected<RunResult> run();

  void fail(const Twine &Message);
  /// With \p Unwinds, after the functions that were left for the end.
  void exit(int Status, bool Unwinds);
  /// Whether a library function should give up: the run has ended, or a longjmp
  /// is on its way out.
  bool isLeaving() const { return HasStopped || Resume; }
  uint64_t now() const { return Totals.Cycles; }

  llvm::MutableArrayRef<char> bytes(uint64_t Address, uint64_t Size);
  StringRef read(uint64_t Address, uint64_t Size) {
    llvm::MutableArrayRef<char> Bytes = bytes(Address, Size);
    return {Bytes.data(), Bytes.size()};
  }
  /// Followed by its NUL, unless \p Most has cut it short.
  StringRef string(uint64_t Address, uint64_t Most = UINT64_MAX);
  void write(uint64_t Address, StringRef Bytes) {
    if (char *To = bytes(Address, Bytes.size()).data())
      std::memmove(To, Bytes.data(), Bytes.size());
  }
  void writeString(uint64_t Address, StringRef Text) {
    write(Address, Text);
    store<char>(Address + Text.size(), 0);
  }
  template <class T> T load(uint64_t Address) {
    T Value{};
    if (const char *From = bytes(Address, sizeof(T)).data())
      std::memcpy(&Value, From, sizeof(T));
    return Value;
  }
  template <class T> void store(uint64_t Address, T Value) {
    write(Address, {reinterpret_cast<const char *>(&Value), sizeof(T)});
  }
  /// From the heap; 0, with errno set, if it is full.
  uint64_t allocate(uint64_t Size, uint64_t Alignment = 16);
  /// Some of the library's own memory, and whether it is new.
  std::pair<uint64_t, bool> variable(StringRef Name, uint64_t Size);

  /// As seen by a function that has just been called.
  uint64_t readRegister(unsigned Register);
  void writeRegister(unsigned Register, uint64_t Value);
  uint64_t callGuest(uint64_t Function, ArrayRef<uint64_t> Arguments);
  void setJump(uint64_t Buffer);
  void longJump(uint64_t Buffer);

  const Machine &Target;
  raw_ostream &Out, &Err;
  GuestMemory Memory;
  /// The library's own variables. A stream is the address of its variable.
  uint64_t Streams = 0, Errno = 0;
  std::vector<uint64_t> AtExit;

private:
  static constexpr uint64_t CodeStart = uint64_t(1) << 46, CodeSpacing = 16;
  struct JumpState {
    const Step *After;
    size_t Depth;
    SmallVector<std::pair<unsigned, uint64_t>, 0> Registers;
  };

  Error loadProgram();
  void execute(const Step *Next);
  /// The callee's first step; null after a library function has run.
  const Step *enter(uint64_t Function);
  unsigned symbolAt(uint64_t Address) const;
  void failAccess(uint64_t Address, uint64_t Size);
  void failRead(const Step &S);

  const Program &Code;
  const RunOptions &Options;
  Image Loaded;
  llvm::StringMap<uint64_t> LibraryData;
  std::vector<uint64_t> Addresses;
  std::vector<LibraryFunction> Imports;

  /// The step that has called the library, or failed.
  const Step *Current = nullptr;
  const Step *Resume = nullptr;
  std::vector<const Step *> Returns;
  unsigned Nesting = 0;
  std::vector<JumpState> Jumps;
  std::map<std::tuple<uint64_t, size_t, const Step *>, uint64_t> JumpNumbers;
  RunResult Totals;
  bool HasStopped = false;
  std::string Failure;
};

/// The arguments and the result of one call.
class LibraryCall {
public:
  LibraryCall(Processor &Guest, StringRef Name, void (*Host)())
      : Guest(Guest), Name(Name), Host(Host),
        Stack(Guest.readRegister(StackPointer)) {}

  Processor &Guest;
  StringRef Name;
  void (*Host)();
  /// The next argument on the stack; after the named ones, the variadic ones.
  uint64_t Stack;

  uint64_t word(RegisterClass Class = Integer) {
    if (Taken[Class] < Guest.Target.Arguments[Class])
      return Guest.readRegister(registerOf(Class, Taken[Class]++));
    return Guest.load<uint64_t>(std::exchange(Stack, Stack + 8));
  }
  StringRef string() { return Guest.string(word()); }
  template <class T> T next() {
    uint64_t Bits[2] = {word(classOf<T>()), sizeof(T) > 8 ? word() : 0};
    T Value;
    std::memcpy(&Value, Bits, sizeof(T));
    return Value;
  }

  /// \p Position counts the results of its class.
  template <class T> void give(T Value, unsigned Position = 0) {
    uint64_t Bits[2] = {};
    if constexpr (std::is_integral_v<T>)
      Bits[0] = int64_t(Value);
    else
      std::memcpy(Bits, &Value, sizeof(T));
    Guest.writeRegister(registerOf(classOf<T>(), Position), Bits[0]);
    if (sizeof(T) > 8)
      Guest.writeRegister(registerOf(Integer, 1), int16_t(Bits[1]));
  }

private:
  template <class T> static RegisterClass classOf() {
    return std::is_floating_point_v<T> && sizeof(T) <= 8 ? Float : Integer;
  }

  unsigned Taken[2] = {};
};

} // namespace fixopt::vliw

#endif
