// The one form that code has from instruction selection to the simulator.
//
// Registers hold 64 bits. An integer of fewer bits is kept sign-extended, and a
// truth value as 0 or 1. Any operand may be a constant.
#ifndef FIXOPT_VLIW_MACHINEIR_H
#define FIXOPT_VLIW_MACHINEIR_H

#include "fixopt/Solver/Digraph.h"
#include "fixopt/VLIW/Machine.h"

namespace fixopt::vliw {

enum class Opcode : uint8_t {
#define OPCODE(NAME, ...) NAME,
#include "fixopt/VLIW/Opcodes.def"
};

struct OpcodeInfo {
  StringRef Mnemonic;
  Unit RunsOn;
  Delay Takes;
  int Results, Operands;
};
inline constexpr OpcodeInfo Opcodes[] = {
#define OPCODE(NAME, TEXT, UNIT, DELAY, RESULTS, OPERANDS)                     \
  {TEXT, Unit::UNIT, Delay::DELAY, RESULTS, OPERANDS},
#include "fixopt/VLIW/Opcodes.def"
};

/// Each is beside its negation. An fcmp has instead the set of outcomes that
/// satisfy it: 1 equal, 2 greater, 4 less, 8 unordered.
enum Condition : uint8_t { Eq, Ne, Lt, Ge, Le, Gt, LtU, GeU, LeU, GtU };

struct Operand {
  enum Kinds : uint8_t {
    Immediate,
    Virtual,
    Register,
    /// A word of the frame that the register allocator owns.
    Slot,
    /// The address of symbol Index, plus Value.
    Symbol,
    /// The distance from the frame's base to byte Value of its variables, or
    /// of the arguments on the stack. Known once the frame is laid out.
    Local,
    Incoming
  };
  Kinds Kind = Immediate;
  unsigned Index = 0;
  int64_t Value = 0;

  static Operand immediate(int64_t Value) { return {Immediate, 0, Value}; }
  static Operand value(unsigned Index) { return {Virtual, Index}; }
  static Operand reg(unsigned Index) { return {Register, Index}; }
  static Operand slot(unsigned Index) { return {Slot, Index}; }
  static Operand local(int64_t Offset) { return {Local, 0, Offset}; }

  bool isImmediate() const { return Kind == Immediate; }
  bool isVirtual() const { return Kind == Virtual; }
  bool isRegister() const { return Kind == Register; }
  bool isSlot() const { return Kind == Slot; }
  bool isConstant() const { return Kind == Immediate || Kind >= Symbol; }
  auto key() const { return std::tuple(Kind, Index, Value); }
  bool operator==(const Operand &Other) const { return key() == Other.key(); }
  bool operator!=(const Operand &Other) const { return key() != Other.key(); }
  bool operator<(const Operand &Other) const { return key() < Other.key(); }
};

/// What alias analysis knew about a load or store. The default is nothing.
struct AccessFacts {
  static constexpr unsigned Window = 32;
  /// Counts from 1. Bit k of Apart: shares no byte with access Number - 1 - k.
  unsigned Number = 0, Apart = 0;
  /// Accesses with the same Base, other than 0, differ by their offsets.
  unsigned Base = 0;
  int64_t Offset = 0;
  /// What the address grows by on each trip round a loop of one block.
  std::optional<int64_t> Stride;
  /// Whether Apart also holds between different trips round that loop.
  bool OnEveryTrip = false;
  /// At Offset in the part of the frame that no pointer reaches.
  bool IsPrivate = false;
  bool IsVolatile = false, CannotFault = false;
};

/// Loads and stores address the sum of their first two operands. With
/// PostIncrement they address the first, and the sum is their last result.
struct Op {
  Opcode Code = Opcode::Move;
  uint8_t Width = 64, Test = Eq;
  bool PostIncrement = false;
  /// The word of its block, once scheduled.
  unsigned Cycle = 0;
  /// During allocation, its position in the block as selected; NoNode for
  /// what the allocator adds.
  unsigned Origin = NoNode;
  SmallVector<Operand, 1> Defs;
  SmallVector<Operand, 3> Uses;
  AccessFacts Facts;

  Op() = default;
  Op(Opcode Code, ArrayRef<Operand> Defs, ArrayRef<Operand> Uses,
     unsigned Width = 64)
      : Code(Code), Width(Width), Defs(Defs), Uses(Uses) {}
  static Op move(Operand To, Operand From) { return {Opcode::Move, To, From}; }

  const OpcodeInfo &info() const { return Opcodes[unsigned(Code)]; }
  Unit unit() const { return info().RunsOn; }
  bool isLoad() const { return Code == Opcode::Load || Code == Opcode::LoadU; }
  bool isStore() const { return Code == Opcode::Store; }
  bool accessesMemory() const { return unit() == Unit::Memory; }
  bool isCall() const { return Code == Opcode::Call; }
  bool isTerminator() const { return Code > Opcode::Call; }
  /// Calls and returns: no result may be under way when they take effect.
  bool leavesFunction() const { return isCall() || Code == Opcode::Return; }
  /// Whether the calling convention says where its operands and results are.
  bool followsConvention() const {
    return leavesFunction() || Code == Opcode::Enter;
  }
  bool hasEffect() const;
  /// Whether it may run where the program would not have run it.
  bool isSpeculable() const;
  /// What is read and written in its own word: for a call only the target.
  ArrayRef<Operand> reads() const {
    return leavesFunction() ? ArrayRef(Uses).take_front(isCall()) : Uses;
  }
  ArrayRef<Operand> writes() const {
    return isCall() ? ArrayRef<Operand>() : Defs;
  }
  /// Cycles from its issue until a result can be read.
  unsigned latency(const Machine &Target, unsigned Result = 0) const {
    bool IsSum = PostIncrement && Result + 1 == Defs.size();
    return Target.latency(IsSum ? Delay::Integer : info().Takes);
  }
  /// Until all its results can be read; 1 if it has none.
  unsigned longestLatency(const Machine &Target) const {
    unsigned Longest = 1;
    for (unsigned Result = 0; Result < writes().size(); ++Result)
      Longest = std::max(Longest, latency(Target, Result));
    return Longest;
  }
};

struct Phi {
  Operand Def;
  /// One for each predecessor, ascending.
  SmallVector<std::pair<unsigned, Operand>, 2> Inputs;

  const Operand &from(unsigned Predecessor) const;
};

/// A register, and the cycles that remain until it can be read.
using Pending = SmallVector<std::pair<unsigned, unsigned>, 2>;

struct Block {
  std::vector<Phi> Phis;
  /// The last is a terminator, unless scheduled code falls through.
  std::vector<Op> Ops;
  /// For a branch, first the one that it takes.
  SmallVector<unsigned, 2> Successors;
  /// For a jump table, positions in Successors.
  std::vector<unsigned> Table;
  /// Estimated runs for each run of the function.
  double Heat = 1;
  /// Once scheduled, its length, and the results under way at its end.
  unsigned Words = 0;
  Pending InFlight;
  /// Part of a software pipeline, and so scheduled already.
  bool IsPipelined = false;

  static Block jumpTo(unsigned Successor, double Heat);
  bool endsWith(Opcode Code) const {
    return !Ops.empty() && Ops.back().Code == Code;
  }
  void insertBeforeEnd(ArrayRef<Op> Added) {
    Ops.insert(Ops.end() - 1, Added.begin(), Added.end());
  }
  /// Negates the branch, and so exchanges its successors.
  void invertBranch();
};

struct Procedure {
  unsigned Symbol = 0;
  /// Nothing leads to the first.
  std::vector<Block> Blocks;
  /// Of the virtual registers. Only those read from text have names.
  std::vector<RegisterClass> Classes;
  std::vector<std::string> Names;
  uint64_t OutgoingBytes = 0, LocalBytes = 0;
  unsigned Slots = 0;
  /// Whether the stack pointer moves, so that the frame pointer is the base.
  bool IsDynamic = false;
  /// Whether it calls something like setjmp.
  bool IsReentered = false;

  Operand newValue(RegisterClass Class) {
    Classes.push_back(Class);
    return Operand::value(Classes.size() - 1);
  }
  Operand frameBase() const {
    return Operand::reg(IsDynamic ? FramePointer : StackPointer);
  }
  Digraph flow() const;
  /// Keeps the blocks in \p Order, which nothing kept may lead out of.
  void reorder(ArrayRef<unsigned> Order);
  void removeUnreachable();
  /// All that the code names, without the two pointers.
  RegisterSet usedRegisters() const;
};

struct Datum {
  unsigned Symbol = 0;
  uint64_t Size = 0, Alignment = 1;
  /// By offset. The rest is zero.
  std::vector<std::pair<uint64_t, std::string>> Bytes;
  std::vector<std::pair<uint64_t, Operand>> Addresses;
};

enum class Stage : uint8_t { Selected, Allocated, Scheduled };
inline constexpr StringRef StageNames[] = {"selected", "allocated",
                                           "scheduled"};

struct Program {
  struct SymbolInfo {
    std::string Name;
    /// Null if nothing defines it.
    bool IsWeak = false;
  };
  Stage Reached = Stage::Selected;
  std::vector<SymbolInfo> Symbols;
  std::vector<Datum> Data;
  std::vector<Procedure> Procedures;
  /// Symbols to call before and after main, in this order.
  std::vector<unsigned> Constructors, Destructors;

  StringRef nameOf(const Procedure &P) const { return Symbols[P.Symbol].Name; }
};

} // namespace fixopt::vliw

#endif
