// Computes induction variables by additions alone.
#ifndef FIXOPT_LIB_TRANSFORM_LOOP_TABULATION_H
#define FIXOPT_LIB_TRANSFORM_LOOP_TABULATION_H

#include "fixopt/Analysis/Loop/Induction.h"

#include "llvm/IR/IRBuilder.h"

namespace fixopt {

/// Keeps one phi for each entry of a difference table. The loop needs a
/// preheader and one latch.
class Tabulator {
public:
  explicit Tabulator(Induction &Values);

  /// How many phis tabulate() would add.
  unsigned phisNeeded(const Evolution &Table, llvm::Type *Type) const;
  /// The value of the current trip, computed just before \p At.
  llvm::Value *tabulate(const Evolution &Table, llvm::Type *Type,
                        llvm::Instruction &At);
  /// Computed in the preheader.
  llvm::Value *invariant(const Polynomial &P, llvm::Type *Type);
  /// Whether a pointer's table has one base, and that only in its first entry.
  bool isExpandable(const Evolution &Table, llvm::Type *Type) const;

private:
  using Key = std::pair<llvm::Type *, Evolution>;
  /// Tables that differ by a constant share their phi.
  Key keyOf(const Evolution &Table, llvm::Type *Type) const;
  llvm::Type *offsetType(llvm::Type *Type) const;

  Induction &Values;
  const NaturalLoop &Loop;
  /// Each phi, and the constant term of its start.
  std::map<Key, std::pair<llvm::PHINode *, int64_t>> Phis;
};

} // namespace fixopt

#endif
