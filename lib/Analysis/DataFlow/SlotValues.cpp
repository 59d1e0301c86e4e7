#include "fixopt/Analysis/DataFlow/SlotValues.h"

#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

bool isVariableSlot(const AllocaInst &Slot) {
  if (!Slot.isStaticAlloca() || Slot.isArrayAllocation() || Slot.isSwiftError())
    return false;
  Type *Contents = Slot.getAllocatedType();
  return all_of(Slot.users(), [&](const User *U) {
    if (const auto *Load = dyn_cast<LoadInst>(U))
      return Load->isSimple() && Load->getType() == Contents;
    if (const auto *Store = dyn_cast<StoreInst>(U))
      return Store->isSimple() && Store->getValueOperand() != &Slot &&
             Store->getValueOperand()->getType() == Contents;
    return isa<LifetimeIntrinsic>(U);
  });
}

std::vector<AllocaInst *> findVariableSlots(Function &F) {
  std::vector<AllocaInst *> Slots;
  for (Instruction &I : F.getEntryBlock())
    if (auto *Slot = dyn_cast<AllocaInst>(&I); Slot && isVariableSlot(*Slot))
      Slots.push_back(Slot);
  return Slots;
}

static const Value *accessedSlot(const Instruction &I) {
  if (const auto *Marker = dyn_cast<LifetimeIntrinsic>(&I))
    return Marker->getIntrinsicID() == Intrinsic::lifetime_start
               ? Marker->getArgOperand(0)
               : nullptr;
  return getLoadStorePointerOperand(&I);
}

SlotValues::SlotValues(const ControlFlow &Flow, bool AnyBlock)
    : Flow(Flow), Slots(findVariableSlots(Flow.function())),
      Tables(Slots.size()) {
  if (Slots.empty())
    return;
  SiteAtBlock.assign(Flow.size(), NoNode);
  // The first definitions are the slots' undefined contents.
  DenseMap<const Value *, unsigned> SlotNumbers;
  for (AllocaInst *Slot : Slots) {
    SlotNumbers[Slot] = Definitions.size();
    Definitions.push_back({unsigned(Definitions.size())});
  }

  std::vector<std::pair<Instruction *, unsigned>> ExposedLoads;
  for (unsigned Block = 0; Block < Flow.size(); ++Block)
    for (Instruction &I : *Flow.block(Block)) {
      const Value *Pointer = accessedSlot(I);
      if (!isa_and_nonnull<AllocaInst>(Pointer))
        continue;
      unsigned Slot = SlotNumbers.lookup_or(Pointer, NoNode);
      if (Slot == NoNode)
        continue;
      std::vector<Site> &Sites = Tables[Slot].Sites;
      bool StoredHere = !Sites.empty() && Sites.back().Block == Block;
      if (isa<LoadInst>(I)) {
        if (StoredHere)
          Accesses[&I] = Sites.back().LastStore;
        else
          ExposedLoads.emplace_back(&I, Slot);
        continue;
      }
      if (!StoredHere)
        Sites.push_back({Block});
      auto *Store = dyn_cast<StoreInst>(&I);
      Accesses[&I] = Sites.back().LastStore = Store ? Definitions.size() : Slot;
      if (Store)
        Definitions.push_back({Slot, NoNode, Store});
    }
  for (auto [Load, Slot] : ExposedLoads) {
    SlotSites &Table = Tables[Slot];
    unsigned Position =
        Flow.dominators().tree().preorderNumber(Flow.index(*Load));
    Table.FirstAsked = AnyBlock ? 0 : std::min(Table.FirstAsked, Position);
    Table.LastAsked = std::max(Table.LastAsked, Position);
  }
  for (auto [Load, Slot] : ExposedLoads) {
    unsigned Read = definitionAtEntry(Slot, Flow.index(*Load));
    Accesses[Load] = Read;
    Definitions[Read].Reader = Load;
  }
}

Value *SlotValues::valueOf(const Definition &D) const {
  assert(!D.isMerge() && "a merge would be taken for undefined contents");
  return D.Store ? D.Store->getValueOperand()
                 : UndefValue::get(Slots[D.Slot]->getAllocatedType());
}

void SlotValues::addJoins(SlotSites &Table) {
  const DepthFirstForest &Tree = Flow.dominators().tree();
  std::vector<Site> &Sites = Table.Sites;
  // Nothing above a store that dominates every load can reach one. Without
  // this, a counter deep in a nest would have a join in every outer loop.
  unsigned Top = 0;
  for (auto [Position, S] : enumerate(Sites)) {
    SiteAtBlock[S.Block] = Position;
    if (Table.FirstAsked <= Table.LastAsked &&
        Tree.preorderNumber(S.Block) < Table.FirstAsked &&
        Table.LastAsked < Tree.subtreeEnd(S.Block))
      Top = std::max(Top, Tree.preorderNumber(S.Block));
  }
  if (!Frontiers)
    Frontiers.emplace(Flow.forward(), Flow.dominators());
  for (unsigned Next = 0; Next < Sites.size(); ++Next)
    Frontiers->forEach(Sites[Next].Block, Top, [&](unsigned Join) {
      if (SiteAtBlock[Join] == NoNode) {
        SiteAtBlock[Join] = Sites.size();
        Sites.push_back({Join});
      }
      Sites[SiteAtBlock[Join]].IsJoin = true;
    });
  for (const Site &S : Sites)
    SiteAtBlock[S.Block] = NoNode;
}

void SlotValues::indexSites(SlotSites &Table) {
  const DepthFirstForest &Tree = Flow.dominators().tree();
  addJoins(Table);
  sort(Table.Sites, [&](const Site &A, const Site &B) {
    return Tree.preorderNumber(A.Block) < Tree.preorderNumber(B.Block);
  });
  SmallVector<unsigned, 16> Open;
  auto CloseUpTo = [&](unsigned Position) {
    while (!Open.empty()) {
      unsigned End = Tree.subtreeEnd(Table.Sites[Open.back()].Block);
      if (End > Position)
        break;
      Open.pop_back();
      Table.Scopes.emplace_back(End, Open.empty() ? NoNode : Open.back());
    }
  };
  Table.Scopes.emplace_back(0, NoNode);
  for (auto [Index, S] : enumerate(Table.Sites)) {
    CloseUpTo(Tree.preorderNumber(S.Block));
    Open.push_back(Index);
    Table.Scopes.emplace_back(Tree.preorderNumber(S.Block), Index);
  }
  CloseUpTo(Flow.size());
}

unsigned SlotValues::lookUp(unsigned Slot, unsigned Block, bool AtEntry) {
  SlotSites &Table = Tables[Slot];
  if (Table.Scopes.empty())
    indexSites(Table);
  unsigned Position = Flow.dominators().tree().preorderNumber(Block);
  unsigned Index =
      std::prev(
          upper_bound(Table.Scopes, std::pair(Position, NoNode), less_first()))
          ->second;
  if (Index == NoNode)
    return Slot;
  Site &Nearest = Table.Sites[Index];
  if (Nearest.LastStore != NoNode && !(AtEntry && Nearest.Block == Block))
    return Nearest.LastStore;
  if (!Nearest.IsJoin)
    return Block ? lookUp(Slot, Flow.dominators().parent(Block), false) : Slot;
  if (Nearest.Merge == NoNode) {
    Nearest.Merge = Definitions.size();
    MergesToFill.push_back(Nearest.Merge);
    Definitions.push_back({Slot, Nearest.Block});
  }
  return Nearest.Merge;
}

unsigned SlotValues::definitionAtEntry(unsigned Slot, unsigned Block) {
  unsigned Found = lookUp(Slot, Block, /*AtEntry=*/true);
  while (!MergesToFill.empty()) {
    unsigned Merge = MergesToFill.back();
    MergesToFill.pop_back();
    for (unsigned Before : Flow.predecessors(Definitions[Merge].MergeBlock)) {
      unsigned Input = lookUp(Slot, Before, /*AtEntry=*/false);
      Definitions[Merge].Inputs.push_back(Input);
    }
  }
  return Found;
}

} // namespace fixopt
