// Runs the model of a nest, or the loops made of it, on a memory of its own.
#ifndef FIXOPT_TEST_TRANSFORM_NESTRUNNER_H
#define FIXOPT_TEST_TRANSFORM_NESTRUNNER_H

#include "NestBuilder.h"

#include "Transform/Nest/Generation/LoopCode.h"

namespace fixopt {

/// As in emitted code, a scalar has one location whatever its scope.
class NestRunner {
public:
  explicit NestRunner(const Nest &N) : N(N) {}

  void runSource(ArrayRef<int64_t> Parameters) {
    for (const Instance &Point : instancesOf(N, Parameters)) {
      Now = Point;
      execute(N.Statements[Point.Statement]);
    }
  }

  void runLoops(ArrayRef<LoopCode> Code, ArrayRef<int64_t> Parameters) {
    for (const Nest::Symbol &Symbol : N.Symbols)
      Now.Values.push_back(Symbol.IsCounter ? 0 : Parameters.consume_front());
    run(Code);
  }

  /// The bytes written, by array and subscripts. Scalars are left out.
  std::map<std::vector<int64_t>, uint8_t> arrays() const {
    std::map<std::vector<int64_t>, uint8_t> Result;
    for (const auto &Entry : Memory)
      if (N.Arrays[Entry.first[0]].Base)
        Result.insert(Entry);
    return Result;
  }

  /// How many instances ran, and how many tests inside innermost loops.
  size_t Executed = 0, InnerTests = 0;
  /// Whether an iteration has read its scalar before it wrote it, which no
  /// lifted nest does.
  bool IsUndefined = false;

private:
  std::vector<int64_t> subscriptsOf(const Nest::Access &Cell) const {
    std::vector<int64_t> Values{Cell.Array};
    for (const Polynomial &Subscript : Cell.Subscripts)
      Values.push_back(Now.valueOf(Subscript));
    return Values;
  }

  std::vector<int64_t> addressOf(const Nest::Access &Cell, int64_t Byte) const {
    if (N.Arrays[Cell.Array].isScalar())
      return {Cell.Array, Byte};
    std::vector<int64_t> Address = subscriptsOf(Cell);
    Address.back() += Byte;
    return Address;
  }

  static int64_t sizeOf(const Nest::Access &Cell) {
    return Cell.Type->getIntegerBitWidth() / 8;
  }

  uint64_t valueOf(unsigned Index) {
    const Nest::Expression &E = N.Expressions[Index];
    uint64_t Value = 0;
    if (E.What == Nest::Expression::Index)
      return Now.valueOf(E.Number);
    if (E.What == Nest::Expression::Operation) {
      uint64_t Left = valueOf(E.Operands[0]), Right = valueOf(E.Operands[1]);
      // Only a sum is to commute.
      return llvm::cast<llvm::Instruction>(E.V)->isCommutative()
                 ? Left + Right
                 : Left * 31 - (Right ^ Right >> 3);
    }
    IsUndefined |= N.Arrays[E.Cell.Array].isScalar() &&
                   Owners[E.Cell.Array] != subscriptsOf(E.Cell);
    for (int64_t Byte = sizeOf(E.Cell); Byte--;) {
      std::vector<int64_t> Address = addressOf(E.Cell, Byte);
      uint8_t Initial = 0;
      for (int64_t Part : Address)
        Initial = Initial * 37 + Part * 11 + 5;
      auto It = Memory.find(Address);
      Value = Value << 8 | (It == Memory.end() ? Initial : It->second);
    }
    return Value;
  }

  void execute(const Nest::Statement &S) {
    ++Executed;
    for (auto [Condition, Outcome] : S.Conditions)
      if ((valueOf(Condition) % 3 != 0) != Outcome)
        return;
    uint64_t Value = valueOf(S.Value);
    Owners[S.Target.Array] = subscriptsOf(S.Target);
    for (int64_t Byte = 0; Byte < sizeOf(S.Target); ++Byte, Value >>= 8)
      Memory[addressOf(S.Target, Byte)] = Value;
  }

  std::pair<int64_t, int64_t> rangeOf(const LoopCode &Part) {
    int64_t First = INT64_MIN, Last = INT64_MAX;
    Now.Values[Part.Counter] = 0;
    for (const Polynomial &C : Part.Tests)
      if (int64_t Factor = C.coefficientOf(Part.Counter).constantTerm();
          Factor > 0)
        First =
            std::max(First, llvm::divideCeilSigned(-Now.valueOf(C), Factor));
      else
        Last = std::min(Last, llvm::divideFloorSigned(Now.valueOf(C), -Factor));
    return {First, Last};
  }

  void run(ArrayRef<LoopCode> Code, bool IsInnermost = false) {
    for (const LoopCode &Part : Code)
      if (Part.What == LoopCode::Statement) {
        execute(Part.Run);
      } else if (Part.What == LoopCode::Branch) {
        InnerTests += IsInnermost;
        run(llvm::all_of(Part.Tests,
                         [&](auto &C) { return Now.valueOf(C) >= 0; })
                ? Part.Body
                : Part.Else);
      } else if (auto [First, Last] = rangeOf(Part);
                 Part.What != LoopCode::Loop) {
        Now.Values[Part.Counter] = Part.What == LoopCode::Least ? First : Last;
      } else {
        for (int64_t Value = First; Value <= Last; ++Value) {
          Now.Values[Part.Counter] = Value;
          run(Part.Body, Part.IsInnermost);
        }
      }
  }

  const Nest &N;
  Instance Now{};
  /// By array: the element that was written last.
  std::map<unsigned, std::vector<int64_t>> Owners;
  std::map<std::vector<int64_t>, uint8_t> Memory;
};

/// Gives a built nest the block that leads to its function and data layout.
inline Nest withEntry(const NestBuilder &Builder) {
  Nest N = Builder.N;
  N.First = const_cast<llvm::BasicBlock *>(&Builder.function().front());
  return N;
}

} // namespace fixopt

#endif
