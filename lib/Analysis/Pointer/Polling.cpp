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

/// Whether a signal handler or a thread's first function may assign \p G.
static bool isSetByHandler(const GlobalVariable &G, const PointsTo &Facts) {
  constexpr unsigned MaxUses = 256;
  unsigned Seen = 0;
  for (const User *U : G.users()) {
    if (++Seen > MaxUses)
      break;
    const auto *Store = dyn_cast<StoreInst>(U);
    const Function *Setter = Store ? Store->getFunction() : nullptr;
    if (unsigned Object = Setter ? Facts.objectAt(Setter) : NoNode;
        Object != NoNode && Facts.hasEscaped(Object) &&
        Setter->hasAddressTaken())
      return true;
  }
  return false;
}

static bool loopReadsHandlersVariable(const ControlFlow &Flow,
                                      const PointsTo &Facts) {
  SmallPtrSet<const Value *, 8> Seen;
  for (auto [Index, Block] : enumerate(Flow.blocks()))
    if (Flow.loops().depth(Index))
      for (const Instruction &I : *Block)
        if (const auto *G = isa<LoadInst>(I) && !I.isVolatile() && !I.isAtomic()
                                ? dyn_cast<GlobalVariable>(I.getOperand(0))
                                : nullptr;
            G && Seen.insert(G).second && isSetByHandler(*G, Facts))
          return true;
  return false;
}

bool pollsSharedMemory(const ControlFlow &Flow, const PointsTo &Facts) {
  if (loopReadsHandlersVariable(Flow, Facts))
    return true;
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
