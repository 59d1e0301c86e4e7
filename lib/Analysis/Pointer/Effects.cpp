#include "fixopt/Analysis/Pointer/Effects.h"

#include "fixopt/Analysis/Pointer/Library.h"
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

static ModRefInfo effectOf(Role What) {
  switch (What) {
  case Role::None:
  case Role::Size:
  case Role::Alignment:
    return ModRefInfo::NoModRef;
  case Role::Reads:
  case Role::Outputs:
  case Role::Source:
  case Role::Format:
    return ModRefInfo::Ref;
  case Role::Fills:
  case Role::Inputs:
  case Role::Destination:
  case Role::EndPointer:
    return ModRefInfo::Mod;
  default:
    return ModRefInfo::ModRef;
  }
}

bool listAccesses(const Instruction &I,
                  SmallVectorImpl<DirectAccess> &Accesses) {
  const auto *Call = dyn_cast<CallBase>(&I);
  if (!Call) {
    if (std::optional<MemoryLocation> Where = MemoryLocation::getOrNone(&I)) {
      bool IsSized = Where->Size.hasValue() && !Where->Size.isScalable();
      Accesses.push_back({Where->Ptr,
                          IsSized ? int64_t(Where->Size.getValue()) : Unbounded,
                          isa<LoadInst>(I)    ? ModRefInfo::Ref
                          : isa<StoreInst>(I) ? ModRefInfo::Mod
                                              : ModRefInfo::ModRef});
    }
    return !I.mayReadOrWriteMemory() ||
           (isa<LoadInst, StoreInst>(I) && !I.isAtomic() && !I.isVolatile());
  }
  if (const LibraryFunction *Model = findLibraryFunction(*Call)) {
    std::optional<uint64_t> Size =
        Model->allocates() ? std::nullopt : Model->constantSize(*Call);
    for (auto [Position, Given] : enumerate(Call->args()))
      if (ModRefInfo How = effectOf(Model->roleOf(*Call, Position));
          Given->getType()->isPointerTy() && isModOrRefSet(How))
        Accesses.push_back({Given, Size ? int64_t(*Size) : Unbounded, How});
    if (Model->allocates())
      Accesses.push_back({Call, Unbounded, ModRefInfo::Mod});
    // A replaced operator new that the program calls itself may do anything.
    return !Model->DoesInputOutput && !Call->isVolatile() &&
           !Call->isNoBuiltin();
  }
  if (isa<LifetimeIntrinsic>(Call)) {
    Accesses.push_back({Call->getArgOperand(0), Unbounded, ModRefInfo::Mod});
    return true;
  }
  return Call->doesNotAccessMemory() ||
         (isa<IntrinsicInst>(Call) && Call->onlyAccessesInaccessibleMemory());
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

static bool usesErrno(const Instruction &I) {
  const auto *Call = dyn_cast<CallBase>(&I);
  return Call && !isa<IntrinsicInst>(Call) && !Call->doesNotAccessMemory();
}

/// A call's own part is what the library does, and copying byval arguments.
/// \p Callees gets the functions whose summaries belong to it too.
static Effects::Summary ownEffects(const Instruction &I, const PointsTo &Facts,
                                   bool SkipOwnFrame,
                                   SmallVectorImpl<Function *> &Callees) {
  constexpr Effects::Summary Opaque{EmptySet, EmptySet, true};
  SmallVector<DirectAccess, 2> Accesses;
  Effects::Summary Result;
  if (!listAccesses(I, Accesses)) {
    const auto *Call = dyn_cast<CallBase>(&I);
    auto Targets = Call && Accesses.empty() && !Call->hasOperandBundles()
                       ? Facts.calleesOf(*Call)
                       : std::nullopt;
    // The linker may choose a copy that was optimised less than ours.
    if (!Targets ||
        !all_of(*Targets, std::mem_fn(&Function::hasExactDefinition)))
      return Opaque;
    Callees.append(*Targets);
    for (unsigned Position = 0; Position < Call->arg_size(); ++Position)
      if (Call->isByValArgument(Position))
        Accesses.push_back(
            {Call->getArgOperand(Position), Unbounded, ModRefInfo::Ref});
  } else if (usesErrno(I)) {
    Result.Written = Result.Read =
        Facts.sets().single(PointsTo::UnknownLocation);
  }
  for (const DirectAccess &Access : Accesses) {
    if (SkipOwnFrame && isa<AllocaInst>(getUnderlyingObject(Access.Pointer)))
      continue;
    std::optional<SetId> Targets = Facts.of(Access.Pointer);
    if (!Targets)
      return Opaque;
    SetId Objects = Facts.wholeObjects(*Targets);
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
  if (Where == EmptySet)
    return ModRefInfo::ModRef;
  ModRefInfo Result = ModRefInfo::NoModRef;
  if (SmallVector<DirectAccess, 2> Accesses;
      listAccesses(I, Accesses) && !usesErrno(I)) {
    for (const DirectAccess &Access : Accesses)
      if (SetId Targets = Facts.of(Access.Pointer).value_or(EmptySet);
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
