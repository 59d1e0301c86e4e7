#include "fixopt/Solver/Worklists.h"

#include "fixopt/Solver/GraphOrders.h"

#include <numeric>

using namespace llvm;

namespace fixopt {

PlainWorklist::PlainWorklist(unsigned Size, bool IsStack)
    : Items(Size), IsStack(IsStack) {
  if (IsStack)
    std::iota(Items.rbegin(), Items.rend(), 0);
  else
    std::iota(Items.begin(), Items.end(), 0);
}

Unknown PlainWorklist::take() {
  if (Head == Items.size())
    return NoNode;
  if (!IsStack)
    return Items[Head++];
  Unknown X = Items.back();
  Items.pop_back();
  return X;
}

void PlainWorklist::add(ArrayRef<Unknown> Influenced) {
  if (IsStack)
    return append_range(Items, reverse(Influenced));
  if (Head > Items.size() / 2)
    Items.erase(Items.begin(), Items.begin() + std::exchange(Head, 0));
  append_range(Items, Influenced);
}

std::vector<Unknown> PlainWorklist::contents() const {
  if (IsStack)
    return {Items.rbegin(), Items.rend()};
  return ArrayRef(Items).drop_front(Head);
}

RoundRobinWorklist::RoundRobinWorklist(const Digraph &Influences)
    : Order(DepthFirstForest(Influences).reversePostorder()),
      Next(Order.size()) {}

Unknown RoundRobinWorklist::take() {
  if (Next == Order.size()) {
    if (!std::exchange(Changed, false) || Order.empty())
      return NoNode;
    Next = 0;
    ++Rounds;
  }
  return Order[Next++];
}

std::vector<Unknown> RoundRobinWorklist::contents() const {
  return ArrayRef(Order).drop_front(Next);
}

OrderedWorklist::OrderedWorklist(const Digraph &Influences, bool ByComponent)
    : Rank(Influences.size()), PendingRanks(Influences.size()),
      IsPending(Influences.size(), true) {
  if (ByComponent) {
    StrongComponents Components(Influences);
    for (unsigned Index = 0; Index < Components.size(); ++Index) {
      append_range(Order, Components.members(Index));
      GroupAtRank.resize(Order.size(), Index);
    }
  } else {
    Order = DepthFirstForest(Influences).reversePostorder();
    GroupAtRank.resize(Order.size());
  }
  for (auto [Position, X] : enumerate(Order))
    Rank[X] = Position;
  // Ascending order is already a heap.
  std::iota(PendingRanks.begin(), PendingRanks.end(), 0);
}

Unknown OrderedWorklist::take() {
  if (Next < Current.size())
    return Current[Next++];
  if (PendingRanks.empty())
    return NoNode;
  ++Rounds;
  Current.clear();
  unsigned Group = GroupAtRank[PendingRanks.front()];
  while (!PendingRanks.empty() && GroupAtRank[PendingRanks.front()] == Group) {
    Current.push_back(Order[PendingRanks.front()]);
    IsPending.reset(Current.back());
    std::pop_heap(PendingRanks.begin(), PendingRanks.end(), std::greater<>());
    PendingRanks.pop_back();
  }
  Next = 1;
  return Current.front();
}

void OrderedWorklist::add(ArrayRef<Unknown> Influenced) {
  for (Unknown X : Influenced) {
    if (IsPending[X])
      continue;
    IsPending.set(X);
    PendingRanks.push_back(Rank[X]);
    std::push_heap(PendingRanks.begin(), PendingRanks.end(), std::greater<>());
  }
}

std::vector<Unknown> OrderedWorklist::contents() const {
  std::vector<Unknown> Waiting = ArrayRef(Current).drop_front(Next);
  copy_if(Order, std::back_inserter(Waiting),
          [&](Unknown X) { return IsPending[X]; });
  return Waiting;
}

bool SweepWorklist::seek() {
  bool Wrapped = false;
  for (int Group = Next >> GroupBits;;) {
    unsigned Begin = Group << GroupBits;
    unsigned End = std::min(Begin + (1 << GroupBits), Outdated.size());
    int Found = Outdated.find_first_in(std::max(Begin, Next), End);
    if (Found >= 0) {
      Next = Found;
      Rounds += Wrapped;
      return true;
    }
    if (Next <= Begin)
      OutdatedGroups.reset(Group);
    if ((Group = OutdatedGroups.find_next(Group)) >= 0)
      continue;
    if ((Group = OutdatedGroups.find_first()) < 0)
      return false;
    Wrapped = true;
    Next = 0;
  }
}

std::vector<Unknown> SweepWorklist::contents() const {
  std::vector<Unknown> Waiting;
  append_range(Waiting, Outdated.set_bits());
  std::rotate(Waiting.begin(), lower_bound(Waiting, Next), Waiting.end());
  return Waiting;
}

} // namespace fixopt
