// What a VLIW machine has and how long it takes.
#ifndef FIXOPT_VLIW_MACHINE_H
#define FIXOPT_VLIW_MACHINE_H

#include "fixopt/Support/LLVM.h"

#include <array>
#include <bitset>
#include <optional>
#include <string>

namespace fixopt {
class TextFile;
} // namespace fixopt

namespace fixopt::vliw {

enum RegisterClass : uint8_t { Integer, Float };
inline constexpr RegisterClass BothClasses[] = {Integer, Float};

/// Registers have one numbering: integer, floating-point, then the two
/// pointers, which no machine counts among its registers.
inline constexpr unsigned MaxRegisters = 128, StackPointer = 2 * MaxRegisters,
                          FramePointer = StackPointer + 1,
                          RegisterNumbers = FramePointer + 1;
using RegisterSet = std::bitset<RegisterNumbers>;

inline unsigned registerOf(RegisterClass Class, unsigned Position) {
  return Class * MaxRegisters + Position;
}
inline RegisterClass classOfRegister(unsigned Register) {
  return Register / MaxRegisters == 1 ? Float : Integer;
}

enum class Unit : uint8_t { Integer, Multiply, Memory, Float, Jump };
inline constexpr StringRef UnitNames[] = {"integer", "multiply", "memory",
                                          "float", "jump"};
inline constexpr unsigned UnitKinds = std::size(UnitNames);

enum class Delay : uint8_t {
  Integer,
  Multiply,
  Divide,
  Memory,
  Float,
  FloatDivide
};
inline constexpr unsigned DelayKinds = 6;

/// Arguments and results take the first registers of their class, and the
/// callee saves the last ones.
struct Machine {
  static constexpr unsigned FormatVersion = 1, MaxWidth = 16, MaxLatency = 64;
  /// Of each class.
  static constexpr unsigned ResultRegisters = 2;

  std::string Name;
  unsigned Width = 0;
  std::array<unsigned, UnitKinds> Units{};
  std::array<unsigned, DelayKinds> Latencies{};
  std::array<unsigned, 2> Registers{}, Arguments{}, CalleeSaved{};
  bool HasSwap = false, HasPostIncrement = false;

  static std::optional<Machine> builtIn(StringRef Name);
  static Expected<Machine> parse(const TextFile &File);
  /// A built-in machine, or else a file.
  static Expected<Machine> find(StringRef NameOrPath);
  /// As parse() reads it.
  void print(raw_ostream &OS) const;

  unsigned latency(Delay Kind) const { return Latencies[unsigned(Kind)]; }
  bool has(unsigned Register) const {
    return Register >= StackPointer ||
           Register % MaxRegisters < Registers[classOfRegister(Register)];
  }
  bool survivesCalls(unsigned Register) const {
    RegisterClass Class = classOfRegister(Register);
    return Register >= StackPointer ||
           Register % MaxRegisters >= Registers[Class] - CalleeSaved[Class];
  }
  /// Where an indirect call has its target.
  unsigned targetRegister() const { return Arguments[Integer]; }
  RegisterSet allRegisters() const;
  RegisterSet callerSaved() const;
};

} // namespace fixopt::vliw

#endif
