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

/// A pointer gets to the next iteration through a phi, or in memory that was
/// there before this iteration.
bool EscapeAnalysis::staysInOneTrip(const CallBase &Allocation,
                                    const ControlFlow &Flow) const {
  if (!IsReducible)
    return false;
  const LoopForest &Loops = Flow.loops();
  unsigned Object = Facts.objectAt(&Allocation);
  SmallVector<unsigned> Headers;
  for (unsigned Header = Loops.loopOf(Flow.index(Allocation)); Header != NoNode;
       Header = Loops.parent(Header))
    Headers.push_back(Header);
  assert(!Headers.empty() && "every cycle of a reducible graph is a loop");

  SmallVector<SetId> Carriers;
  for (unsigned Header : Headers)
    for (const PHINode &Phi : Flow.block(Header)->phis())
      if (holdsPointer(Phi.getType()))
        Carriers.push_back(Facts.targetsOf(&Phi));
  auto AddContents = [&](const Value &Holders) {
    if (holdsPointer(Holders.getType()))
      for (Location Holder : Facts.locations(Facts.targetsOf(&Holders)))
        Carriers.push_back(Facts.loadedFrom(Holder, Unbounded));
  };
  // A byval parameter is memory of this frame, which the caller never sees.
  for_each(Current->args(), AddContents);
  for (const Instruction &I : instructions(*Current)) {
    if (!holdsPointer(I.getType()) || !Flow.reaches(I.getParent()))
      continue;
    if (const auto *Slot = dyn_cast<AllocaInst>(&I)) {
      // A variable declared in the loop starts afresh in each iteration.
      if (!Facts.fieldsOf(Facts.objectAt(Slot)).empty() &&
          isAliveAt(*Slot, Headers, Flow))
        AddContents(I);
    } else if (!Loops.contains(Headers.front(), Flow.index(I)) &&
               isa<CallBase>(I)) {
      // Other instructions give pointers that these, or outsiders, lead to.
      AddContents(I);
    }
  }
  return !reachableFrom(Carriers)[Object];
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
