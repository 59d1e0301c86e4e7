// The orders in which iterative strategies take unknowns. Each list starts out
// holding every unknown, and has the same four members.
#ifndef FIXOPT_SOLVER_WORKLISTS_H
#define FIXOPT_SOLVER_WORKLISTS_H

#include "fixopt/Solver/ConstraintSystem.h"

namespace fixopt {

/// A stack or a queue that keeps duplicates.
class PlainWorklist {
public:
  PlainWorklist(unsigned Size, bool IsStack);
  /// NoNode when the list is empty.
  Unknown take();
  /// Called after a change, with the unknowns that it influences.
  void add(ArrayRef<Unknown> Influenced);
  std::vector<Unknown> contents() const;
  uint64_t rounds() const { return 0; }

private:
  std::vector<Unknown> Items;
  size_t Head = 0;
  bool IsStack;
};

/// Every unknown in reverse postorder, until a round changes nothing.
class RoundRobinWorklist {
public:
  explicit RoundRobinWorklist(const Digraph &Influences);
  Unknown take();
  void add(ArrayRef<Unknown>) { Changed = true; }
  std::vector<Unknown> contents() const;
  uint64_t rounds() const { return Rounds; }

private:
  std::vector<Unknown> Order;
  size_t Next;
  bool Changed = true;
  uint64_t Rounds = 0;
};

/// A current list and a pending set. When the list runs out it is refilled, in
/// reverse postorder, with all that is pending or with its first component.
class OrderedWorklist {
public:
  OrderedWorklist(const Digraph &Influences, bool ByComponent);
  Unknown take();
  void add(ArrayRef<Unknown> Influenced);
  std::vector<Unknown> contents() const;
  uint64_t rounds() const { return Rounds; }

private:
  std::vector<Unknown> Order, Current;
  std::vector<unsigned> Rank, GroupAtRank, PendingRanks;
  BitVector IsPending;
  size_t Next = 0;
  uint64_t Rounds = 0;
};

/// Sweeps over the outdated unknowns by number. It needs no graph search, and
/// is the quickest when unknowns are numbered in the direction of flow.
class SweepWorklist {
public:
  explicit SweepWorklist(unsigned Size)
      : Outdated(Size, true), OutdatedGroups((Size >> GroupBits) + 1, true) {}
  Unknown take() {
    if (Next >= Outdated.size() || !Outdated[Next])
      if (!seek())
        return NoNode;
    Outdated.reset(Next);
    return Next++;
  }
  void add(ArrayRef<Unknown> Influenced) {
    for (Unknown X : Influenced) {
      Outdated.set(X);
      OutdatedGroups.set(X >> GroupBits);
    }
  }
  std::vector<Unknown> contents() const;
  uint64_t rounds() const { return Rounds; }

private:
  bool seek();

  // The second level keeps many sparse sweeps over a large system cheap.
  static constexpr unsigned GroupBits = 9;
  BitVector Outdated, OutdatedGroups;
  Unknown Next = 0;
  uint64_t Rounds = 1;
};

} // namespace fixopt

#endif
