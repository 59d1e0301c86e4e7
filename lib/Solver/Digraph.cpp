#include "fixopt/Solver/Digraph.h"

#include <numeric>

namespace fixopt {

Digraph::Digraph(unsigned Size, ArrayRef<Edge> Edges)
    : Starts(Size + 1), Targets(Edges.size()) {
  assert(llvm::all_of(Edges, [&](Edge E) { return E.first < Size; }) &&
         "every edge leaves a node of the graph");
  for (Edge E : Edges)
    ++Starts[E.first];
  std::partial_sum(Starts.begin(), Starts.end(), Starts.begin());
  for (Edge E : llvm::reverse(Edges))
    Targets[--Starts[E.first]] = E.second;
}

Digraph Digraph::reversed() const {
  std::vector<Edge> Edges;
  Edges.reserve(edgeCount());
  for (unsigned From = 0; From < size(); ++From)
    for (unsigned To : successors(From))
      Edges.emplace_back(To, From);
  return {size(), Edges};
}

} // namespace fixopt
