#include "fixopt/Analysis/Pointer/Escape.h"

#include "Analysis/Semantics/ReturnsTwice.h"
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

/// A pointer gets to the next trip through a phi, or in memory that was there
/// before this trip.
bool EscapeAnalysis::staysInOneTrip(const CallBase &Allocation,
                                    const ControlFlow &Flow) const {
  const LoopForest &Loops = Flow.loops();
  unsigned Loop = Loops.loopOf(Flow.index(Allocation));
  if (!IsReducible)
    return false;
  SmallVector<SetId> Carriers;
  for (unsigned Header = Loop; Header != NoNode; Header = Loops.parent(Header))
    for (const PHINode &Phi : Flow.block(Header)->phis()) {
      if (Phi.getType()->isPointerTy())
        Carriers.push_back(*Facts.of(&Phi));
      else if (Phi.getType()->isAggregateType() ||
               Phi.getType()->isPtrOrPtrVectorTy())
        return false;
    }
  auto IsInside = [&](const Instruction &I) {
    return Flow.reaches(I.getParent()) && Loops.contains(Loop, Flow.index(I));
  };
  auto AddContents = [&](SetId Holders) {
    for (Location Holder : Facts.locations(Holders))
      Carriers.push_back(Facts.loadedFrom(Holder, Unbounded));
  };
  for (const Instruction &I : instructions(*Current)) {
    if (isa<AllocaInst>(I)) {
      // A variable declared in the loop starts afresh on each trip.
      auto IsOuterMarker = [&](const User *U) {
        return isa<LifetimeIntrinsic>(U) && !IsInside(*cast<Instruction>(U));
      };
      if (none_of(I.users(), IsaPred<LifetimeIntrinsic>) ||
          any_of(I.users(), IsOuterMarker))
        AddContents(*Facts.of(&I));
    } else if (!IsInside(I) && isa<CallBase, ExtractValueInst>(I) &&
               I.getType()->isPointerTy()) {
      AddContents(*Facts.of(&I));
    }
  }
  return !reachableFrom(Carriers)[Facts.objectAt(&Allocation)];
}

Fate EscapeAnalysis::fateOf(const CallBase &Allocation,
                            const ControlFlow &Flow) {
  unsigned Object = Facts.objectAt(&Allocation);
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
