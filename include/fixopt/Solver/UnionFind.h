// Disjoint sets with union by size and path compression.
#ifndef FIXOPT_SOLVER_UNIONFIND_H
#define FIXOPT_SOLVER_UNIONFIND_H

#include <utility>
#include <vector>

namespace fixopt {

class UnionFind {
public:
  explicit UnionFind(unsigned Size = 0) {
    while (Size--)
      add();
  }

  /// Returns a new element, in a class of its own.
  unsigned add() {
    Parent.push_back(Parent.size());
    Sizes.push_back(1);
    return Parent.back();
  }

  unsigned find(unsigned Element) {
    unsigned Root = Element;
    while (Parent[Root] != Root)
      Root = Parent[Root];
    while (Element != Root)
      Element = std::exchange(Parent[Element], Root);
    return Root;
  }

  /// Returns the root of the merged class: that of \p A if sizes are equal.
  unsigned unite(unsigned A, unsigned B) {
    A = find(A);
    B = find(B);
    if (A == B)
      return A;
    if (Sizes[A] < Sizes[B])
      std::swap(A, B);
    Sizes[A] += Sizes[B];
    return Parent[B] = A;
  }

  unsigned size() const { return Parent.size(); }
  unsigned classSize(unsigned Element) { return Sizes[find(Element)]; }
  unsigned parent(unsigned Element) const { return Parent[Element]; }

private:
  std::vector<unsigned> Parent, Sizes;
};

} // namespace fixopt

#endif
