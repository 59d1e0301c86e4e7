#include "AddressReuse.h"

#include "Analysis/Semantics/Definitions.h"
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

static bool isInParallelLoop(const CallBase &Call) {
  return Call.hasMetadata(LLVMContext::MD_access_group);
}

static BitVector findParallelFunctions(const CallGraph &Graph,
                                       bool IsLinkedLater) {
  ArrayRef<Function *> Functions = Graph.functions();
  auto MayBeInlined = [&](unsigned Index) {
    return !Functions[Index]->hasFnAttribute(Attribute::NoInline) &&
           !isProgramEntry(*Functions[Index]);
  };
  BitVector Seeds(Functions.size());
  bool HasUnseenLoops = IsLinkedLater;
  for (Function *F : Functions)
    for (Instruction &I : instructions(*F))
      if (auto *Call = dyn_cast<CallBase>(&I);
          Call && isInParallelLoop(*Call)) {
        auto *Callee = dyn_cast<Function>(Call->getCalledOperand());
        HasUnseenLoops |= !Callee;
        if (unsigned Index = Graph.index(Callee); Index != NoNode)
          Seeds[Index] = MayBeInlined(Index);
      }
  std::vector<Digraph::Edge> Inlinings;
  for (auto [Index, F] : enumerate(Functions)) {
    if (HasUnseenLoops && !hasOnlyKnownCallers(*F))
      Seeds[Index] = MayBeInlined(Index);
    for (unsigned Callee : Graph.calls().successors(Index))
      if (MayBeInlined(Callee))
        Inlinings.emplace_back(Index, Callee);
  }
  return Seeds.none() ? Seeds
                      : solveSpread(Digraph(Functions.size(), Inlinings), Seeds,
                                    *Functions.front(), "parallel callers");
}

/// The pointer to memory that \p I declares unchanging, or null.
static const Value *declaredInvariant(const Instruction &I) {
  if (const auto *Call = dyn_cast<IntrinsicInst>(&I))
    return Call->getIntrinsicID() == Intrinsic::invariant_start
               ? Call->getArgOperand(1)
               : nullptr;
  return I.hasMetadata(LLVMContext::MD_invariant_group) ||
                 I.hasMetadata(LLVMContext::MD_invariant_load)
             ? getLoadStorePointerOperand(&I)
             : nullptr;
}

AddressReuse::AddressReuse(const CallGraph &Graph, const PointsTo &Facts,
                           bool IsLinkedLater)
    : Graph(Graph), Facts(Facts),
      MayRunInParallel(findParallelFunctions(Graph, IsLinkedLater)),
      InvariantObjects(Facts.objects().size()) {
  for (Function *F : Graph.functions())
    for (Instruction &I : instructions(*F))
      if (const Value *Pointer = declaredInvariant(I))
        for (Location Where : Facts.locations(Facts.targetsOf(Pointer)))
          InvariantObjects.set(Where.Object);
}

StringRef AddressReuse::obstacleTo(const CallBase &Allocation) const {
  if (isInParallelLoop(Allocation))
    return "the trips of its loop are marked as independent";
  if (MayRunInParallel[Graph.index(Allocation.getFunction())])
    return "it may yet be inlined into a loop that is marked as parallel";
  if (InvariantObjects[Facts.objectAt(&Allocation)])
    return "its contents are marked as invariant";
  return {};
}

} // namespace fixopt
