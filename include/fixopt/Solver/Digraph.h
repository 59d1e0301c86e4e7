// An immutable directed graph over the nodes 0 to size() - 1.
#ifndef FIXOPT_SOLVER_DIGRAPH_H
#define FIXOPT_SOLVER_DIGRAPH_H

#include "fixopt/Support/LLVM.h"

#include <vector>

namespace fixopt {

inline constexpr unsigned NoNode = ~0U;

class Digraph {
public:
  using Edge = std::pair<unsigned, unsigned>;

  Digraph() = default;
  /// Each node's successors keep the order, and the repeats, of \p Edges.
  Digraph(unsigned Size, ArrayRef<Edge> Edges);

  unsigned size() const { return Starts.size() - 1; }
  unsigned edgeCount() const { return Targets.size(); }
  ArrayRef<unsigned> successors(unsigned Node) const {
    return {Targets.data() + Starts[Node], Targets.data() + Starts[Node + 1]};
  }
  /// Edges are numbered densely: this is the number of the node's first.
  unsigned firstEdge(unsigned Node) const { return Starts[Node]; }
  /// Successors come in ascending order there.
  Digraph reversed() const;

private:
  std::vector<unsigned> Starts{0}, Targets;
};

} // namespace fixopt

#endif
