#include "fixopt/Analysis/Pointer/PointsToCache.h"

#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<PointsToKind> Chosen(
    "fixopt-points-to", cl::init(PointsToKind::Andersen),
    cl::desc("The points-to analysis of our passes and printers"),
    cl::values(
        clEnumValN(PointsToKind::Steensgaard, "steensgaard", "unification"),
        clEnumValN(PointsToKind::Andersen, "andersen", "inclusion"),
        clEnumValN(PointsToKind::Flow, "flow", "inclusion, by program point")));

PointsToKind chosenPointsTo() { return Chosen; }

AnalysisKey PointsToAccess::Key;

ModRefInfo PointerFacts::effectOn(const Instruction &I,
                                  const MemoryLocation &Where) const {
  bool IsSized = Where.Size.hasValue() && !Where.Size.isScalable() &&
                 isUInt<32>(Where.Size.getValue());
  return Calls.effectOn(I, Targets->targetsOf(Where.Ptr),
                        IsSized ? int64_t(Where.Size.getValue()) : Unbounded);
}

std::shared_ptr<const PointerFacts> PointsToCache::get(Function &F,
                                                       PointsToKind Kind) {
  constexpr uint64_t FreeInstructions = 200'000, MaxRepeats = 4;
  // The facts leave null out of every set, as an address that nothing uses.
  if (IsSuspended || F.nullPointerIsDefined())
    return nullptr;
  if (std::exchange(Subject, F.getParent()) != F.getParent())
    Entries.clear();
  Entry &Cached = Entries[Kind];
  if (Cached.Facts && !Cached.Stale.contains(&F))
    return Cached.Facts;
  if (InstructionsAnalysed <= FreeInstructions + MaxRepeats * ModuleSize) {
    InstructionsAnalysed += ModuleSize = F.getParent()->getInstructionCount();
    Cached = {
        std::make_shared<PointerFacts>(
            PointsTo::computeEverywhere(*F.getParent(), Kind), *F.getParent()),
        {}};
    return Cached.Facts;
  }
  return nullptr;
}

void PointsToCache::noteChange(StringRef Pass, const Any &Unit,
                               bool KeepsFacts) {
  if (Entries.empty() || Pass.contains("PassManager") ||
      Pass.ends_with("ToFunctionPassAdaptor"))
    return;
  if (const auto *F = any_cast<const Function *>(&Unit)) {
    if (KeepsFacts)
      return;
    for (auto &[Kind, Cached] : Entries)
      if (Cached.Facts && Cached.Stale.insert(*F).second)
        Cached.Facts->Targets->forget(**F);
    return;
  }
  // Alias results that are still around must not go on answering.
  for (auto &[Kind, Cached] : Entries)
    if (Cached.Facts)
      Cached.Facts->Targets->forgetAll();
  Entries.clear();
  if (any_cast<const Module *>(&Unit))
    InstructionsAnalysed = 0;
}

void PointsToCache::watch(PassInstrumentationCallbacks &Callbacks) {
  Callbacks.registerAfterPassCallback(
      [Self = shared_from_this()](StringRef Pass, const Any &Unit,
                                  const PreservedAnalyses &Kept) {
        if (!Kept.areAllPreserved())
          Self->noteChange(Pass, Unit,
                           Kept.getChecker<PointsToAccess>().preserved());
      });
  Callbacks.registerAfterPassInvalidatedCallback(
      [Self = shared_from_this()](StringRef Pass, const PreservedAnalyses &) {
        Self->noteChange(Pass, {}, /*KeepsFacts=*/false);
      });
}

std::shared_ptr<const PointerFacts>
PointsToAccess::factsFor(Function &F, FunctionAnalysisManager &AM,
                         PointsToKind Kind) {
  return AM.isPassRegistered<PointsToAccess>()
             ? AM.getResult<PointsToAccess>(F).Cache->get(F, Kind)
             : nullptr;
}

PointsToAccess::Suspension::Suspension(Function &F,
                                       FunctionAnalysisManager &AM) {
  if (AM.isPassRegistered<PointsToAccess>())
    (Cache = AM.getResult<PointsToAccess>(F).Cache)->IsSuspended = true;
}

PointsToAccess::Suspension::~Suspension() {
  if (Cache)
    Cache->IsSuspended = false;
}

} // namespace fixopt
