// Dominance frontiers as lists that share their tails. Written out, those of
// nested loops take quadratic space.
#ifndef FIXOPT_SOLVER_SHAREDFRONTIERS_H
#define FIXOPT_SOLVER_SHAREDFRONTIERS_H

#include "fixopt/Solver/Dominance.h"

namespace fixopt {

class SharedFrontiers {
public:
  SharedFrontiers(const Digraph &Graph, const Dominance &Dominators);

  /// Visits the members of a node's frontier whose immediate dominator has at
  /// least the number \p Top in the dominator tree's preorder.
  template <class Visitor>
  void forEach(unsigned Node, unsigned Top, Visitor Visit) const {
    for (unsigned At = Heads[Node]; At != NoNode && Cells[At].Above >= Top;
         At = Cells[At].Next)
      Visit(Cells[At].Member);
  }

private:
  /// A list is in descending order of Above, and then of Member.
  struct Cell {
    unsigned Above, Member, Next;
  };

  unsigned merge(unsigned First, unsigned Second);

  std::vector<Cell> Cells;
  std::vector<unsigned> Heads;
};

} // namespace fixopt

#endif
