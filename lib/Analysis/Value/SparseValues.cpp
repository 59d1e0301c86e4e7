#include "fixopt/Analysis/Value/SparseValues.h"

#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace fixopt {

SmallVector<ConstantInt *, 4> findThresholds(const ValueGraph &Graph,
                                             unsigned Separator) {
  constexpr unsigned MaxNodes = 48;
  using Kind = ValueGraph::Kind;
  SmallVector<ConstantInt *, 4> Thresholds;
  SmallSetVector<unsigned, 16> Seen;
  Seen.insert(Separator);
  for (unsigned Next = 0; Next < std::min<size_t>(Seen.size(), MaxNodes);
       ++Next) {
    const ValueGraph::Node &Node = Graph[Seen[Next]];
    if (Node.What == Kind::Source)
      if (auto *Limit = dyn_cast<ConstantInt>(Node.Subject))
        Thresholds.push_back(Limit);
    for (auto [Position, Operand] : enumerate(Graph.operands(Seen[Next]))) {
      if (Operand == NoNode || (Node.What == Kind::Merge && Position % 2 == 0))
        continue;
      // The constants of arithmetic, and start values, are no limits.
      if (Graph[Operand].What != Kind::Source || Node.What == Kind::Compared)
        Seen.insert(Operand);
    }
  }
  return Thresholds;
}

} // namespace fixopt
