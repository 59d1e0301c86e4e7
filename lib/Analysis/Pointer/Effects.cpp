#include "fixopt/Analysis/Pointer/Effects.h"

#include "Analysis/Semantics/Behaviour.h"
#include "Analysis/Semantics/Definitions.h"
#include "Analysis/Semantics/ReturnsTwice.h"
#include "fixopt/Analysis/Solving.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

bool isSanitized(const Function &F) {
  return F.hasFnAttribute(Attribute::SanitizeAddress) ||
         F.hasFnAttribute(Attribute::SanitizeHWAddress) ||
         F.hasFnAttribute(Attribute::SanitizeMemTag) ||
         F.hasFnAttribute(Attribute::SanitizeMemory) ||
         F.hasFnAttribute(Attribute::SanitizeThread);
}

bool listAccesses(const Instruction &I,
                  SmallVectorImpl<DirectAccess> &Accesses) {
  MemoryBehaviour Does = memoryBehaviourOf(I);
  Accesses.append(Does.Listed);
  // A volatile access still has its place, beside whatever else it does.
  if (isa<LoadInst, StoreInst>(I) && I.isVolatile())
    Accesses.push_back({getLoadStorePointerOperand(&I), Unbounded,
                        isa<LoadInst>(I) ? ModRefInfo::Ref : ModRefInfo::Mod});
  return Does.Besides == MemoryBehaviour::Nothing ||
         Does.Besides == MemoryBehaviour::LibraryState;
}

static void include(Effects::Summary &Into, const Effects::Summary &Other,
                    SharedSets &Sets) {
  // Sets that grow up a long chain of calls would take quadratic space.
  constexpr size_t MaxObjects = 512;
  auto IsLarge = [&](SetId A, SetId B) {
    return Sets[Sets.unite(A, B)].size() > MaxObjects;
  };
  Into.IsOpaque = Into.IsOpaque || Other.IsOpaque ||
                  IsLarge(Into.Written, Other.Written) ||
                  IsLarge(Into.Read, Other.Read);
  Into.Written =
      Into.IsOpaque ? EmptySet : Sets.unite(Into.Written, Other.Written);
  Into.Read = Into.IsOpaque ? EmptySet : Sets.unite(Into.Read, Other.Read);
}

static bool staysInOwnFrame(const Value *Pointer, const PointsTo &Facts) {
  return isa<AllocaInst>(getUnderlyingObject(Pointer)) &&
         !Facts.holdsUnknown(Facts.targetsOf(Pointer));
}

/// A call's own part is what the library does, and copying byval arguments.
/// \p Callees gets the functions whose summaries belong to it too.
static Effects::Summary ownEffects(const Instruction &I, const PointsTo &Facts,
                                   bool SkipOwnFrame,
                                   SmallVectorImpl<Function *> &Callees) {
  constexpr Effects::Summary Opaque{EmptySet, EmptySet, true};
  MemoryBehaviour Does = memoryBehaviourOf(I);
  Effects::Summary Result;
  switch (Does.Besides) {
  case MemoryBehaviour::Nothing:
    break;
  case MemoryBehaviour::LibraryState:
    Result.Written = Result.Read =
        Facts.sets().single(PointsTo::UnknownLocation);
    break;
  case MemoryBehaviour::Callees: {
    // The linker may choose a copy that was optimised less than ours.
    auto Targets = Facts.calleesOf(cast<CallBase>(I));
    if (!Targets || mayReturnTwice(I) || !all_of(*Targets, [](Function *F) {
          return hasBody(*F, Trust::Exact);
        }))
      return Opaque;
    Callees.append(*Targets);
    // An allocation wrapper knows its block by another name than the caller
    // does. Once it is inlined, the two meet.
    if (Facts.objectAt(&I) != NoNode)
      Does.Listed.push_back({&I, Unbounded, ModRefInfo::ModRef});
    break;
  }
  case MemoryBehaviour::Anything:
    return Opaque;
  }
  for (const DirectAccess &Access : Does.Listed) {
    if (SkipOwnFrame && staysInOwnFrame(Access.Pointer, Facts))
      continue;
    SetId Targets = Facts.targetsOf(Access.Pointer);
    if (Facts.isAnything(Targets))
      return Opaque;
    SetId Objects = Facts.wholeObjects(Targets);
    include(Result,
            {isModSet(Access.How) ? Objects : EmptySet,
             isRefSet(Access.How) ? Objects : EmptySet},
            Facts.sets());
  }
  return Result;
}

/// Unknowns are the functions, callees first.
class Effects::System {
public:
  struct Lattice {
    using Value = Summary;
    Value bottom() const { return {}; }
    bool leq(const Value &A, Value B) const { return !join(B, A); }
    bool join(Value &Into, const Value &Other) const {
      Value Old = Into;
      include(Into, Other, *Sets);
      return std::tie(Old.Written, Old.Read, Old.IsOpaque) !=
             std::tie(Into.Written, Into.Read, Into.IsOpaque);
    }
    SharedSets *Sets;
  };

  System(const CallGraph &Graph, const PointsTo &Facts)
      : Graph(Graph), Facts(Facts), Callers(Graph.calls().reversed()) {
    SmallVector<Function *> Ignored;
    for (Function *F : Graph.functions()) {
      Summary &Sum = Own.emplace_back();
      Sum.IsOpaque =
          F->isPresplitCoroutine() || F->hasFnAttribute(Attribute::Naked);
      for (Instruction &I : instructions(*F))
        if (!Sum.IsOpaque && I.mayReadOrWriteMemory())
          include(Sum, ownEffects(I, Facts, /*SkipOwnFrame=*/true, Ignored),
                  Facts.sets());
    }
  }

  Lattice lattice() const { return {&Facts.sets()}; }
  const Digraph &influences() const { return Callers; }
  template <class Reader>
  void evaluate(Unknown X, Reader &Read, Summary &Result) {
    Result = Own[X];
    for (unsigned Callee : Graph.calls().successors(X))
      include(Result, Read(Callee), Facts.sets());
  }

private:
  const CallGraph &Graph;
  const PointsTo &Facts;
  Digraph Callers;
  std::vector<Summary> Own;
};

Effects::Effects(const CallGraph &Graph, const PointsTo &Facts)
    : Facts(Facts),
      Summaries(Facts.objects().size(), {EmptySet, EmptySet, true}) {
  if (Graph.functions().empty())
    return;
  System Constraints(Graph, Facts);
  Solution<Summary> Solved = solveAnalysis(
      Constraints, *Graph.functions().front(), "effects", Strategy::Scc);
  for (auto [Index, F] : enumerate(Graph.functions()))
    if (unsigned Object = Facts.objectAt(F);
        Solved.Complete && Object != NoNode)
      Summaries[Object] = Solved[Index];
}

Effects::Summary Effects::of(const Function &F) const {
  unsigned Object = Facts.objectAt(&F);
  return Summaries[Object == NoNode ? UnknownObject : Object];
}

Effects::Summary Effects::of(const Instruction &I) const {
  SmallVector<Function *, 2> Callees;
  Summary Result = ownEffects(I, Facts, /*SkipOwnFrame=*/false, Callees);
  for (const Function *Callee : Callees)
    include(Result, of(*Callee), Facts.sets());
  return Result;
}

ModRefInfo Effects::effectOn(const Instruction &I, SetId Where,
                             int64_t Size) const {
  if (Where == EmptySet || Facts.isAnything(Where))
    return ModRefInfo::ModRef;
  ModRefInfo Result = ModRefInfo::NoModRef;
  if (MemoryBehaviour Does = memoryBehaviourOf(I);
      Does.Besides == MemoryBehaviour::Nothing) {
    for (const DirectAccess &Access : Does.Listed)
      if (SetId Targets = Facts.targetsOf(Access.Pointer);
          Targets == EmptySet ||
          Facts.mayOverlap(Targets, Access.Size, Where, Size))
        Result |= Access.How;
    return Result;
  }
  Summary Sum = of(I);
  if (Sum.IsOpaque || Facts.mayOverlap(Sum.Written, Unbounded, Where, Size))
    Result |= ModRefInfo::Mod;
  if (Sum.IsOpaque || Facts.mayOverlap(Sum.Read, Unbounded, Where, Size))
    Result |= ModRefInfo::Ref;
  return Result;
}

BitVector findSharedObjects(const PointsTo &Facts) {
  SmallVector<unsigned> Roots;
  for (auto [Index, Object] : enumerate(Facts.objects()))
    if (Facts.hasEscaped(Index) || Object.What == MemoryObject::Global)
      Roots.push_back(Facts.intern(Location::anywhereIn(Index)));
  BitVector Shared(Facts.objects().size());
  Facts.markReachable(Facts.sets().of(Roots), Shared);
  return Shared;
}

} // namespace fixopt
