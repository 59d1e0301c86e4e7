#include "fixopt/Solver/Digraph.h"

int main() {
  fixopt::Digraph Graph(3, {{0, 1}, {2, 1}});
  return Graph.reversed().successors(1).size() != 2;
}
