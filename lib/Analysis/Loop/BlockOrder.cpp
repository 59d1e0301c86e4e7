// The order of blocks that follows from their temperatures.
#include "fixopt/Analysis/Loop/Temperature.h"

#include <queue>

using namespace llvm;

namespace fixopt {

std::vector<unsigned> orderByTemperature(const ControlFlow &Flow,
                                         const Temperature &Heat) {
  const LoopForest &Loops = Flow.loops();
  // What only cold blocks lead to is cold as well.
  BitVector IsCold(Flow.size());
  std::vector<unsigned> Waiting(Flow.size());
  for (unsigned Block = 1; Block < Flow.size(); ++Block) {
    Waiting[Block] = count_if(Flow.predecessors(Block), [&](unsigned From) {
      return From < Block && !IsCold[From];
    });
    IsCold[Block] = Waiting[Block] == 0 || Heat.isCold(Block);
  }

  // A block is ready once all that leads to it is placed. Taking the deepest
  // ready block finishes a loop before what follows it; taking the newest keeps
  // a block beside its predecessor.
  struct Ready {
    unsigned Depth, Time;
    double Probability;
    unsigned Block;
    bool operator<(const Ready &Other) const {
      return std::tie(Depth, Time, Probability, Other.Block) <
             std::tie(Other.Depth, Other.Time, Other.Probability, Block);
    }
  };
  std::priority_queue<Ready> Candidates;
  Candidates.push({0, 0, 1, 0});
  std::vector<unsigned> Order;
  while (!Candidates.empty()) {
    unsigned Block = Candidates.top().Block;
    Candidates.pop();
    Order.push_back(Block);
    for (auto [Position, Next] : enumerate(Flow.successors(Block)))
      if (Next > Block && !IsCold[Next] && --Waiting[Next] == 0)
        Candidates.push({Loops.depth(Next) - Loops.isHeader(Next),
                         unsigned(Order.size()),
                         Heat.probability(Block, Position), Next});
  }
  append_range(Order, IsCold.set_bits());
  return Order;
}

} // namespace fixopt
