#include "fixopt/Analysis/Pointer/Escape.h"

#include "Analysis/Semantics/ReturnsTwice.h"
#include "Extraction.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

StringRef describe(Fate What) {
  switch (What) {
  case Fate::Local:
    return "local";
  case Fate::Escapes:
    return "escapes to unknown code";
  case Fate::HeldByGlobal:
    return "reachable from a global";
  case Fate::Returned:
    return "returned";
  case Fate::HeldByCaller:
    return "reachable from an argument";
  case Fate::Coexists:
    return "outlives a trip of its loop";
  }
  llvm_unreachable("every fate is named");
}

BitVector EscapeAnalysis::reachableFrom(ArrayRef<SetId> Roots) const {
  BitVector Marked(Facts.objects().size());
  Facts.markReachable(Roots, Marked);
  return Marked;
}

bool EscapeAnalysis::isFreedBeforeNext(const CallBase &Allocation,
                                       const ControlFlow &Flow) const {
  SmallPtrSet<const BasicBlock *, 4> Freeing;
  for (const User *U : Allocation.users())
    if (const auto *Call = dyn_cast<CallBase>(U);
        Call && freedPointer(*Call) == &Allocation)
      Freeing.insert(Call->getParent());
  if (Freeing.empty())
    return false;
  SmallSetVector<unsigned, 16> Holding;
  Holding.insert(Flow.index(Allocation));
  for (unsigned Next = 0; Next < Holding.size(); ++Next) {
    if (Freeing.contains(Flow.block(Holding[Next])))
      continue;
    if (is_contained(Flow.successors(Holding[Next]), Holding.front()))
      return false;
    Holding.insert_range(Flow.successors(Holding[Next]));
  }
  return true;
}

/// Whether \p Slot may be alive on entering one of \p Headers.
static bool isAliveAt(const AllocaInst &Slot, ArrayRef<unsigned> Headers,
                      const ControlFlow &Flow) {
  // The last marker of a block says whether the slot is alive at its end.
  SmallDenseMap<unsigned, const LifetimeIntrinsic *> LastMarkers;
  for (const User *U : Slot.users())
    if (const auto *Marker = dyn_cast<LifetimeIntrinsic>(U);
        Marker && Flow.reaches(Marker->getParent()))
      if (const LifetimeIntrinsic *&Last = LastMarkers[Flow.index(*Marker)];
          !Last || Last->comesBefore(Marker))
        Last = Marker;
  auto IsStart = [](const User *U) {
    return isa<LifetimeIntrinsic>(U) &&
           cast<IntrinsicInst>(U)->getIntrinsicID() ==
               Intrinsic::lifetime_start;
  };
  if (none_of(Slot.users(), IsStart))
    return true;
  SmallSetVector<unsigned, 16> Entered;
  for (auto [Block, Marker] : LastMarkers)
    if (IsStart(Marker))
      Entered.insert_range(Flow.successors(Block));
  for (unsigned Next = 0; Next < Entered.size(); ++Next) {
    if (is_contained(Headers, Entered[Next]))
      return true;
    if (!LastMarkers.contains(Entered[Next]))
      Entered.insert_range(Flow.successors(Entered[Next]));
  }
  return false;
}

/// What can be reached at the start of an iteration of \p Loop, or of a loop
/// around it: through a phi there, or in memory that older values lead to.
BitVector EscapeAnalysis::carriedInto(unsigned Loop,
                                      const ControlFlow &Flow) const {
  SmallVector<unsigned> Headers;
  SmallVector<SetId> Carriers;
  for (unsigned Header = Loop; Header != NoNode;
       Header = Flow.loops().parent(Header)) {
    Headers.push_back(Header);
    for (const PHINode &Phi : Flow.block(Header)->phis())
      if (holdsPointer(Phi.getType()))
        Carriers.push_back(Facts.targetsOf(&Phi));
  }

  DenseSet<SetId> Seen;
  SmallSetVector<unsigned, 16> Holders;
  auto AddHolders = [&](SetId Targets) {
    if (Seen.insert(Targets).second)
      for (Location Where : Facts.locations(Targets))
        Holders.insert(Where.Object);
  };
  auto AddValue = [&](const Value &V) {
    if (holdsPointer(V.getType()))
      AddHolders(Facts.targetsOf(&V));
    else if (const auto *Load = dyn_cast<LoadInst>(&V))
      // An address may be loaded as an integer, and stored again.
      for (Location From :
           Facts.locations(Facts.targetsOf(Load->getOperand(0))))
        AddHolders(Facts.loadedFrom(From, Load->getDataLayout()
                                              .getTypeStoreSize(Load->getType())
                                              .getKnownMinValue()));
  };
  for_each(Current->args(), AddValue);
  for (unsigned Block = Loop; Block != 0;) {
    Block = Flow.dominators().tree().parent(Block);
    for_each(*Flow.block(Block), AddValue);
    (void)Steps.spend(Flow.block(Block)->size());
  }

  for (unsigned Holder : Holders) {
    // A variable declared in the loop starts afresh in each iteration.
    const auto *Slot =
        dyn_cast_or_null<AllocaInst>(Facts.objects()[Holder].Site);
    if (!Facts.fieldsOf(Holder).empty() &&
        (!Slot || Slot->getFunction() != Current ||
         isAliveAt(*Slot, Headers, Flow)))
      Carriers.push_back(
          Facts.loadedFrom(Location::anywhereIn(Holder), Unbounded));
  }
  return reachableFrom(Carriers);
}

bool EscapeAnalysis::staysInOneTrip(const CallBase &Allocation,
                                    const ControlFlow &Flow) const {
  if (!IsReducible)
    return false;
  unsigned Loop = Flow.loops().loopOf(Flow.index(Allocation));
  assert(Loop != NoNode && "every cycle of a reducible graph is a loop");
  if (Loop != LastLoop) {
    if (Steps.isExhausted())
      return false;
    LastLoop = Loop;
    Carried = carriedInto(Loop, Flow);
  }
  return !Carried[Facts.objectAt(&Allocation)];
}

Fate EscapeAnalysis::fateOf(const CallBase &Allocation,
                            const ControlFlow &Flow) {
  unsigned Object = Facts.objectAt(&Allocation);
  assert(Object != NoNode && "the call allocates nothing that the facts know");
  const Function &F = *Allocation.getFunction();
  if (Shared[Object])
    return Facts.hasEscaped(Object) ? Fate::Escapes : Fate::HeldByGlobal;
  if (std::exchange(Current, &F) != &F) {
    ReturnsTwice = mayResumeTwice(F);
    constexpr uint64_t StepsPerInstruction = 64;
    Steps = Budget(StepsPerInstruction * F.getInstructionCount());
    LastLoop = NoNode;
    Returned = reachableFrom(Facts.resultOf(F));
    Passed = reachableFrom(Facts.parametersOf(F));
    IsReducible =
        findIrreducibleRegions(Flow.forward(), Flow.dominators()).empty();
    StrongComponents Components(Flow.forward());
    OnCycle = BitVector(Flow.size());
    for (unsigned Block = 0; Block < Flow.size(); ++Block)
      OnCycle[Block] = Components.isCyclic(Block);
  }
  if (Returned[Object])
    return Fate::Returned;
  if (Passed[Object])
    return Fate::HeldByCaller;
  if (ReturnsTwice ||
      (repeats(Allocation, Flow) && !isFreedBeforeNext(Allocation, Flow) &&
       !staysInOneTrip(Allocation, Flow)))
    return Fate::Coexists;
  return Fate::Local;
}

} // namespace fixopt
