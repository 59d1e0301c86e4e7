// Places the nodes and edges of graphs, through Graphviz.
#ifndef FIXOPT_TOOLS_FIXOPT_EXPLORE_LAYOUT_H
#define FIXOPT_TOOLS_FIXOPT_EXPLORE_LAYOUT_H

#include "fixopt/Support/LLVM.h"

#include "llvm/Support/JSON.h"

namespace fixopt::explore {

/// In pixels, from the top left. Graphviz sees sizes only, and never text.
struct Drawing {
  struct Box {
    int Width, Height, Left = 0, Top = 0;
  };
  struct Arrow {
    unsigned From, To;
    /// The x and y of a start point, and of three more for each curve.
    std::vector<int> Points;
  };
  std::vector<Box> Nodes;
  std::vector<Arrow> Edges;
  bool IsSideways = false;
  /// Why the nodes are merely in a column, if they are.
  std::string Note;

  void print(llvm::json::OStream &Json) const;
};

/// One run of dot serves all. Without dot it warns, and uses columns.
void layOut(llvm::MutableArrayRef<Drawing> Drawings);

} // namespace fixopt::explore

#endif
