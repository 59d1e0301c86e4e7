// One natural loop of a function, in terms of its blocks.
#ifndef FIXOPT_ANALYSIS_LOOP_NATURALLOOP_H
#define FIXOPT_ANALYSIS_LOOP_NATURALLOOP_H

#include "fixopt/Analysis/Loop/ControlFlow.h"

namespace fixopt {

class NaturalLoop {
public:
  NaturalLoop(const ControlFlow &Flow, unsigned Header)
      : Flow(&Flow), Header(Header) {}

  const ControlFlow &flow() const { return *Flow; }
  unsigned index() const { return Header; }
  llvm::BasicBlock *header() const { return Flow->block(Header); }
  ArrayRef<unsigned> members() const { return Flow->loops().members(Header); }
  auto blocks() const {
    return llvm::map_range(members(), [Flow = Flow](unsigned Block) {
      return Flow->block(Block);
    });
  }
  bool contains(const llvm::BasicBlock *Block) const {
    return Flow->reaches(Block) &&
           Flow->loops().contains(Header, Flow->index(Block));
  }
  bool isInvariant(const llvm::Value *V) const {
    const auto *I = dyn_cast<llvm::Instruction>(V);
    return !I || !contains(I->getParent());
  }

  /// The only block outside that leads to the header, or null.
  llvm::BasicBlock *entering() const {
    return onlyPredecessor(/*Inside=*/false);
  }
  /// The same, if it leads nowhere else.
  llvm::BasicBlock *preheader() const;
  /// The only block inside that leads to the header, or null.
  llvm::BasicBlock *latch() const { return onlyPredecessor(/*Inside=*/true); }
  bool isExiting(unsigned Block) const;
  SmallVector<llvm::BasicBlock *, 2> exitingBlocks() const;
  /// Whether no trip that goes on to the next can miss the block.
  bool alwaysPasses(unsigned Block) const;
  /// Whether the loop is left only along its edges, and not inside a call.
  bool hasOnlyVisibleExits() const;
  /// The loop's pragmas, or null.
  llvm::MDNode *metadata() const;

private:
  llvm::BasicBlock *onlyPredecessor(bool Inside) const;

  const ControlFlow *Flow;
  unsigned Header;
};

} // namespace fixopt

#endif
