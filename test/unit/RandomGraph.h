#ifndef FIXOPT_TEST_RANDOMGRAPH_H
#define FIXOPT_TEST_RANDOMGRAPH_H

#include "fixopt/Solver/Digraph.h"

#include <random>

namespace fixopt {

inline Digraph randomGraph(unsigned Seed, unsigned MaxSize) {
  std::mt19937 Random(Seed);
  unsigned Size = 1 + Random() % MaxSize;
  std::vector<Digraph::Edge> Edges(Random() % (5 * Size / 2 + 1));
  for (auto &[From, To] : Edges) {
    From = Random() % Size;
    To = Random() % Size;
  }
  return {Size, Edges};
}

} // namespace fixopt

#endif
