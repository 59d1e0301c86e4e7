// A program as the simulator runs it: words taken apart into steps that can be
// done one after the other.
#ifndef FIXOPT_LIB_VLIW_SIMULATOR_IMAGE_H
#define FIXOPT_LIB_VLIW_SIMULATOR_IMAGE_H

#include "fixopt/VLIW/MachineIR.h"

namespace fixopt::vliw {

/// A register, a constant, or a copy that lasts for one word.
struct Cell {
  uint64_t Value = 0;
  /// The first cycle in which it can be read.
  uint64_t Ready = 0;
};

/// An opcode and the variant of it, as one dense number for a switch.
constexpr uint8_t actionOf(Opcode Code, unsigned Variant = 0) {
  unsigned First = 0;
  for (unsigned Before = 0; Before < unsigned(Code); ++Before)
    First +=
        Opcode(Before) == Opcode::Compare || Opcode(Before) == Opcode::Branch
            ? 10
        : Opcodes[Before].RunsOn == Unit::Memory ? 4
        : Opcodes[Before].RunsOn == Unit::Float  ? 2
                                                 : 1;
  return First + Variant;
}
/// An empty word, and the return to the simulator itself.
inline constexpr uint8_t Idle = actionOf(Opcode::Enter),
                         Halt = actionOf(Opcode::Trap) + 1;

struct Step {
  uint8_t Action = Idle;
  /// The result is sign-extended over so many high bits.
  uint8_t Shift = 0;
  uint8_t Latency = 0;
  /// 1 if it starts a word, and 1 if it counts as an operation.
  uint8_t Cycles = 0, Operations = 0;
  /// Cells.
  unsigned Result = 0, A = 0, B = 0, C = 0;
  /// A jump's step, a table's start, an fcmp's outcomes, or a store's turn
  /// (from 1) in a word with several.
  unsigned Extra = 0;
};

struct Image {
  /// Cells: the registers, a zero, then copies, then constants.
  static constexpr unsigned Zero = RegisterNumbers, FirstCopy = Zero + 1,
                            FirstConstant = FirstCopy + 5 * Machine::MaxWidth;
  struct Origin {
    unsigned Function, Block, Word;
  };

  std::vector<Step> Steps;
  std::vector<Origin> Origins;
  std::vector<Cell> Cells;
  /// Each table is its length, then its steps.
  std::vector<unsigned> Tables;
  /// For each symbol, the first step of its function, or NoNode.
  std::vector<unsigned> Entries;

  /// Refuses words that the machine has no slots for.
  static Expected<Image> decode(const Program &Code, const Machine &Target,
                                ArrayRef<uint64_t> Addresses);
};

std::string describe(Image::Origin Place, const Program &Code);

} // namespace fixopt::vliw

#endif
