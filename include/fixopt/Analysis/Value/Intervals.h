// Interval analysis: the domain for SparseValues.
#ifndef FIXOPT_ANALYSIS_VALUE_INTERVALS_H
#define FIXOPT_ANALYSIS_VALUE_INTERVALS_H

#include "fixopt/Analysis/Value/Interval.h"
#include "fixopt/Analysis/Value/SparseValues.h"

namespace fixopt {

class IntervalDomain {
public:
  using Lattice = IntervalLattice;
  using Value = Interval;
  /// What is known of an argument, a call or a load, given its operands.
  using Surroundings = std::function<Value(llvm::Value &, ArrayRef<Value>)>;
  static constexpr StringRef Name = "intervals";

  explicit IntervalDomain(Surroundings Outside = nullptr)
      : Outside(std::move(Outside)) {}

  /// Hashes, checksums and generators overflow in many programs that work. This
  /// domain lets them wrap, and believes nsw and nuw only of a small step.
  static IntervalDomain toleratingOverflow(Surroundings Outside = nullptr) {
    IntervalDomain Result(std::move(Outside));
    Result.ToleratesOverflow = true;
    return Result;
  }

  static bool tracks(const llvm::Type *Type) {
    return Type->isIntegerTy() &&
           Type->getIntegerBitWidth() <= Interval::MaxWidth;
  }
  static bool isBottom(const Value &V) { return V.isEmpty(); }
  /// Empty for a type that is not tracked.
  static Value unknown(llvm::Type *Type) {
    return tracks(Type) ? Interval::full(Type->getIntegerBitWidth())
                        : Interval();
  }
  static Value reached() { return Interval::full(1); }
  static Lattice latticeWith(ArrayRef<llvm::ConstantInt *> Limits);

  Value ofSource(llvm::Value &Source) const;
  Value transfer(llvm::Instruction &I, ArrayRef<Value> Operands) const;
  static Value refine(const Value &V, llvm::CmpInst::Predicate Predicate,
                      const Value &Other) {
    return refineInterval(V, Predicate, Other);
  }
  static Value refineByCases(const Value &V,
                             ArrayRef<llvm::ConstantInt *> Cases, bool IsOneOf);
  static Value refineOperand(llvm::Instruction &I, const Value &Operand,
                             const Value &Result);

private:
  Value opaque(llvm::Value &V, ArrayRef<Value> Operands) const;

  Surroundings Outside;
  bool ToleratesOverflow = false;
};

using Intervals = FunctionValues<IntervalDomain>;

} // namespace fixopt

#endif
