// Values of a loop as polynomials in its trip number, and trip counts.
#ifndef FIXOPT_ANALYSIS_LOOP_INDUCTION_H
#define FIXOPT_ANALYSIS_LOOP_INDUCTION_H

#include "fixopt/Analysis/DataFlow/SlotValues.h"
#include "fixopt/Analysis/Loop/NaturalLoop.h"
#include "fixopt/Analysis/Loop/Polynomial.h"
#include "llvm/IR/Operator.h"

namespace fixopt {

enum class Extension : uint8_t { None, Signed, Unsigned };

/// A value as its difference table. Entry 0 is the value on the first trip, and
/// each further entry is what the one before it grows by: on trip k the value
/// is the sum of Table[j] * (k choose j). This is exact in wrapping arithmetic.
using Evolution = SmallVector<Polynomial, 2>;

/// How often the test in one block lets the loop go on.
struct ExitCount {
  llvm::ICmpInst *Test;
  /// The loop goes on while "Counter Predicate Limit" holds.
  llvm::Value *Counter, *Limit;
  llvm::CmpInst::Predicate Predicate;
  Polynomial Start, End;
  int64_t Step;
  /// Known if Start and End are constants.
  std::optional<uint64_t> Constant;
};

class Induction {
public:
  /// A value that the loop does not change, extended or cut to fit its use.
  struct Symbol {
    llvm::Value *V;
    Extension How;
  };

  /// With \p Slots, variables on the stack count too. A symbol may then be a
  /// load inside the loop, which is good for printing only.
  explicit Induction(NaturalLoop Loop, const SlotValues *Slots = nullptr)
      : Loop(Loop), Slots(Slots) {}

  const NaturalLoop &loop() const { return Loop; }
  const Symbol &symbol(unsigned Index) const { return Symbols[Index]; }

  /// Of an integer or a pointer, where it is not poison. A pointer's first
  /// entry holds its base as a symbol.
  std::optional<Evolution> evolutionOf(llvm::Value *V,
                                       Extension How = Extension::None);
  /// For a block that every trip passes once.
  std::optional<ExitCount> exitCount(llvm::BasicBlock *Exiting);
  /// The phi, or a load of the variable, that \p V is another name for.
  llvm::Value *resolve(llvm::Value *V);
  bool isCounter(llvm::Value *V) { return inputsOf(resolve(V)).has_value(); }

private:
  struct Inputs {
    llvm::Value *Start, *Next;
  };

  std::optional<Evolution> compute(llvm::Value *V, Extension How);
  std::optional<Evolution> ofOperation(llvm::Instruction &I, Extension How);
  std::optional<Evolution> ofAddress(llvm::GEPOperator &Step);
  std::optional<Evolution> ofCounter(llvm::Value *Counter, Inputs From,
                                     Extension How);
  std::optional<Inputs> inputsOf(llvm::Value *Counter);
  llvm::Value *valueOfDefinition(unsigned Definition);
  bool isInvariant(llvm::Value *V) const;
  Polynomial symbolFor(llvm::Value *V, Extension How);

  NaturalLoop Loop;
  const SlotValues *Slots;
  std::vector<Symbol> Symbols;
  using Key = llvm::PointerIntPair<llvm::Value *, 2, Extension>;
  DenseMap<Key, unsigned> SymbolNumbers;
  DenseMap<Key, std::optional<Evolution>> Known;
  DenseMap<unsigned, llvm::Value *> LoadOfDefinition;
  /// The counters being solved, and what has been derived from their stand-ins.
  SmallVector<Key> Open, Provisional;
  unsigned Depth = 0;
};

/// The width in which an integer's or a pointer's arithmetic wraps, or 0 if it
/// is neither, or wider than 64 bits.
unsigned arithmeticWidth(llvm::Type *Type, const llvm::DataLayout &Layout);

} // namespace fixopt

#endif
