// Sparse sets of numbers that are stored once, however many unknowns hold them.
#ifndef FIXOPT_SOLVER_SHAREDSETS_H
#define FIXOPT_SOLVER_SHAREDSETS_H

#include "fixopt/Support/LLVM.h"

#include "llvm/Support/Allocator.h"

#include <vector>

namespace fixopt {

/// Equal sets have equal ids.
using SetId = unsigned;
inline constexpr SetId EmptySet = 0;

class SharedSets {
public:
  SharedSets() { intern({}); }

  /// In ascending order. The storage never moves.
  ArrayRef<unsigned> operator[](SetId Set) const { return Sets[Set]; }
  /// \p Elements is sorted, and loses its repeats.
  SetId of(SmallVectorImpl<unsigned> &Elements);
  SetId single(unsigned Element) { return intern(Element); }
  SetId unite(SetId A, SetId B);
  SetId subtract(SetId A, SetId B);
  bool contains(SetId Set, unsigned Element) const {
    return llvm::binary_search(Sets[Set], Element);
  }
  /// Elements handled so far: a measure of both time and memory.
  uint64_t work() const { return Work; }

private:
  SetId intern(ArrayRef<unsigned> Sorted);

  llvm::BumpPtrAllocator Storage;
  std::vector<ArrayRef<unsigned>> Sets;
  DenseMap<ArrayRef<unsigned>, SetId> Ids;
  DenseMap<std::pair<SetId, SetId>, SetId> Unions, Differences;
  SmallVector<unsigned, 0> Scratch;
  uint64_t Work = 0;
};

class SharedSetLattice {
public:
  using Value = SetId;
  explicit SharedSetLattice(SharedSets &Table) : Table(&Table) {}
  Value bottom() const { return EmptySet; }
  bool leq(Value A, Value B) const { return Table->unite(A, B) == B; }
  bool join(Value &Into, Value Other) const {
    Value Old = std::exchange(Into, Table->unite(Into, Other));
    return Into != Old;
  }
  void subtract(Value &From, Value Known) const {
    From = Table->subtract(From, Known);
  }

private:
  SharedSets *Table;
};

} // namespace fixopt

#endif
