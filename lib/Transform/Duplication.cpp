#include "Duplication.h"

#include "Analysis/Semantics/Copying.h"
#include "llvm/IR/DebugInfo.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/SSAUpdater.h"

using namespace llvm;

namespace fixopt {

bool canDuplicate(const BasicBlock &Block) {
  return isa<BranchInst, SwitchInst>(Block.getTerminator()) &&
         mayCopy(Block, CopyInto::SameFunction);
}

namespace {

/// Gives each use outside a duplicated block the original's value or the
/// copy's.
class UseRepair {
public:
  UseRepair(Instruction &Original, Value *Copy, BasicBlock *CopyBlock,
            SuccessorAbove Above)
      : Original(Original), Copy(Copy), CopyBlock(CopyBlock), Above(Above) {}

  void run() {
    BasicBlock *Block = Original.getParent();
    SmallVector<Use *, 8> Others;
    for (Use *U : to_vector(make_pointer_range(Original.uses()))) {
      auto *Phi = dyn_cast<PHINode>(U->getUser());
      BasicBlock *Place = Phi ? Phi->getIncomingBlock(*U)
                              : cast<Instruction>(U->getUser())->getParent();
      if (Place == Block)
        continue;
      // The updater walks all the way from each use, which can be quadratic.
      if (BasicBlock *Join = Above ? Above(Place) : nullptr)
        U->set(mergeAt(Join));
      else
        Others.push_back(U);
    }
    if (Others.empty() && !Original.isUsedByMetadata())
      return;
    SSAUpdater Updater;
    Updater.Initialize(Original.getType(), Original.getName());
    Updater.AddAvailableValue(Block, &Original);
    Updater.AddAvailableValue(CopyBlock, Copy);
    for (auto [Join, Phi] : Merges)
      Updater.AddAvailableValue(Join, Phi);
    for (Use *U : Others)
      Updater.RewriteUse(*U);
    repairRecords();
    Updater.UpdateDebugValues(&Original);
  }

private:
  PHINode *mergeAt(BasicBlock *Join) {
    PHINode *&Phi = Merges[Join];
    if (Phi)
      return Phi;
    Phi = PHINode::Create(Original.getType(), 2, Original.getName(),
                          Join->begin());
    for (BasicBlock *From : predecessors(Join))
      Phi->addIncoming(From == CopyBlock ? Copy : &Original, From);
    return Phi;
  }

  /// Debug information gets no phi of its own.
  void repairRecords() {
    SmallVector<DbgVariableRecord *> Records;
    findDbgValues(&Original, Records);
    for (DbgVariableRecord *Record : Records)
      if (PHINode *Phi =
              Above ? Merges.lookup(Above(Record->getParent())) : nullptr)
        Record->replaceVariableLocationOp(&Original, Phi);
  }

  Instruction &Original;
  Value *Copy;
  BasicBlock *CopyBlock;
  SuccessorAbove Above;
  SmallDenseMap<BasicBlock *, PHINode *, 4> Merges;
};

} // namespace

BasicBlock *duplicateForEdge(BasicBlock &From, BasicBlock &Block,
                             BasicBlock *KnownTarget, SuccessorAbove Above) {
  assert((isa<ReturnInst>(Block.back()) ? mayCopy(Block, CopyInto::SameFunction)
                                        : canDuplicate(Block)) &&
         "the caller has checked");
  assert(&From != &Block && is_contained(successors(&From), &Block) &&
         "the edge comes from another block");
  assert((!KnownTarget || is_contained(successors(&Block), KnownTarget)) &&
         "the copy takes one of the block's own edges");
  BasicBlock *Copy =
      BasicBlock::Create(Block.getContext(), Block.getName() + ".copy",
                         Block.getParent(), From.getNextNode());
  ValueToValueMapTy Copies;
  const RemapFlags Flags = RF_IgnoreMissingLocals | RF_NoModuleLevelChanges;
  SmallVector<std::pair<Instruction *, Instruction *>, 8> Pairs;
  for (Instruction &I : Block) {
    Instruction *New;
    if (auto *Phi = dyn_cast<PHINode>(&I)) {
      // A phi of its own, since the input may need repair like any other use.
      auto *Single = PHINode::Create(I.getType(), 1);
      for (unsigned Edges = count(successors(&From), &Block); Edges--;)
        Single->addIncoming(Phi->getIncomingValueForBlock(&From), &From);
      New = Single;
    } else {
      New = I.isTerminator() && KnownTarget ? BranchInst::Create(KnownTarget)
                                            : I.clone();
      RemapInstruction(New, Copies, Flags);
    }
    New->insertInto(Copy, Copy->end());
    New->setName(I.getName());
    New->setDebugLoc(I.getDebugLoc());
    RemapDbgRecordRange(Block.getModule(), New->cloneDebugInfoFrom(&I), Copies,
                        Flags);
    Copies[&I] = New;
    Pairs.emplace_back(&I, New);
  }
  for (BasicBlock *Next : successors(Copy))
    for (PHINode &Phi : Next->phis()) {
      Value *Input = Phi.getIncomingValueForBlock(&Block);
      Value *Mapped = Copies.lookup(Input);
      Phi.addIncoming(Mapped ? Mapped : Input, Copy);
    }
  for (PHINode &Phi : Block.phis())
    Phi.removeIncomingValueIf(
        [&](unsigned Index) { return Phi.getIncomingBlock(Index) == &From; },
        /*DeletePHIIfEmpty=*/false);
  From.getTerminator()->replaceSuccessorWith(&Block, Copy);

  for (auto [Original, New] : Pairs)
    UseRepair(*Original, New, Copy, Above).run();
  for (PHINode &Phi : make_early_inc_range(Copy->phis())) {
    Phi.replaceAllUsesWith(Phi.getIncomingValue(0));
    Phi.eraseFromParent();
  }
  return Copy;
}

} // namespace fixopt
