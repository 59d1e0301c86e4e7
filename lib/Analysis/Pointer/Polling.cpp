#include "Polling.h"

#include "fixopt/Analysis/Loop/NaturalLoop.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {
namespace {

class ExitTest {
public:
  ExitTest(const NaturalLoop &Loop, const PointsTo &Facts)
      : Loop(Loop), Facts(Facts) {}

  /// One polled flag is enough in a test that joins several.
  bool polls(const Value *Condition, unsigned Depth = MaxDepth) {
    const auto *I = dyn_cast<Instruction>(Condition);
    if (!I || !Depth)
      return false;
    if (I->getType()->isIntegerTy(1) && isa<BinaryOperator, SelectInst>(I))
      return any_of(I->operands(),
                    [&](const Value *Part) { return polls(Part, Depth - 1); });
    ReadsSharedMemory = false;
    return isFixedButForMemory(I, Depth) && ReadsSharedMemory;
  }

private:
  static constexpr unsigned MaxDepth = 5;

  bool isShared(const Value *Pointer) const {
    return any_of(Facts.locations(Facts.targetsOf(Pointer)), [&](Location At) {
      return Facts.hasEscaped(At.Object) ||
             Facts.objects()[At.Object].What == MemoryObject::Global;
    });
  }

  bool isFixedButForMemory(const Value *V, unsigned Depth) {
    if (Loop.isInvariant(V))
      return true;
    const auto &I = *cast<Instruction>(V);
    if (!Depth || isa<PHINode>(I) || I.mayWriteToMemory())
      return false;
    if (I.mayReadFromMemory())
      ReadsSharedMemory |= !isa<LoadInst>(I) || isShared(I.getOperand(0));
    return all_of(I.operands(), [&](const Value *Operand) {
      return isFixedButForMemory(Operand, Depth - 1);
    });
  }

  const NaturalLoop &Loop;
  const PointsTo &Facts;
  bool ReadsSharedMemory = false;
};

} // namespace

bool pollsSharedMemory(const ControlFlow &Flow, const PointsTo &Facts) {
  const LoopForest &Loops = Flow.loops();
  return any_of(seq(Flow.size()), [&](unsigned Block) {
    unsigned Header = Loops.loopOf(Block);
    const Instruction *Last = Flow.block(Block)->getTerminator();
    if (Header == NoNode || !isa<BranchInst, SwitchInst>(Last))
      return false;
    NaturalLoop Loop(Flow, Header);
    return Loop.isExiting(Block) &&
           ExitTest(Loop, Facts).polls(Last->getOperand(0));
  });
}

} // namespace fixopt
