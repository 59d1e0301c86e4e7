#include "Polling.h"

#include "Analysis/Semantics/Behaviour.h"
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

/// Whether \p M installs a signal handler or starts a thread.
static bool runsCodeAsynchronously(const Module &M) {
  static constexpr StringRef Starters[] = {"signal",      "__sysv_signal",
                                           "sigaction",   "pthread_create",
                                           "thrd_create", "timer_create"};
  return any_of(Starters, [&](StringRef Name) { return M.getFunction(Name); });
}

/// Whether a function that outside code may call back assigns \p G.
static bool isSetByCallback(const GlobalVariable &G, const PointsTo &Facts) {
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

/// The variable of which \p I reads a fixed part, to test that for equality.
static const GlobalVariable *testedVariable(const Instruction &I) {
  if (!isa<LoadInst>(I) || !isPlainAccess(I))
    return nullptr;
  const auto *G =
      dyn_cast<GlobalVariable>(I.getOperand(0)->stripInBoundsConstantOffsets());
  auto IsTest = [](const User *U) {
    const auto *Compare = dyn_cast<ICmpInst>(U);
    return Compare ? Compare->isEquality()
                   : isa<SwitchInst>(U) || U->getType()->isIntegerTy(1);
  };
  return G && !G->isConstant() && any_of(I.users(), IsTest) ? G : nullptr;
}

static bool loopTestsSharedVariable(const ControlFlow &Flow,
                                    const PointsTo &Facts) {
  SmallPtrSet<const Value *, 8> Seen;
  for (auto [Index, Block] : enumerate(Flow.blocks()))
    if (Flow.loops().depth(Index))
      for (const Instruction &I : *Block)
        if (const GlobalVariable *G = testedVariable(I);
            G && Seen.insert(G).second)
          if (unsigned Object = Facts.objectAt(G);
              Object == NoNode || Facts.hasEscaped(Object) ||
              runsCodeAsynchronously(*G->getParent()) ||
              isSetByCallback(*G, Facts))
            return true;
  return false;
}

bool pollsSharedMemory(const ControlFlow &Flow, const PointsTo &Facts) {
  if (loopTestsSharedVariable(Flow, Facts))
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
