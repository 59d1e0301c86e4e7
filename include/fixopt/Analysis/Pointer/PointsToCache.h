// Lets function passes use a whole-module result, and keeps that result honest.
#ifndef FIXOPT_ANALYSIS_POINTER_POINTSTOCACHE_H
#define FIXOPT_ANALYSIS_POINTER_POINTSTOCACHE_H

#include "fixopt/Analysis/Pointer/Effects.h"

#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/IR/PassInstrumentation.h"

namespace fixopt {

/// -fixopt-points-to.
PointsToKind chosenPointsTo();

struct PointerFacts {
  PointerFacts(llvm::Module &M, PointsToKind Kind)
      : PointerFacts(PointsTo::compute(M, Kind), M) {}
  PointerFacts(std::unique_ptr<PointsTo> Solved, llvm::Module &M)
      : Targets(std::move(Solved)), Graph(M, Targets.get()),
        Calls(Graph, *Targets) {}

  /// Both answer as for any pointer where they know nothing.
  bool mayAlias(const llvm::MemoryLocation &A,
                const llvm::MemoryLocation &B) const {
    return Targets->mayAlias(A, B);
  }
  llvm::ModRefInfo effectOn(const llvm::Instruction &I,
                            const llvm::MemoryLocation &Where) const;

  std::unique_ptr<PointsTo> Targets;
  /// As it was; functions may have gone since.
  CallGraph Graph;
  Effects Calls;
};

/// Holds only facts that are true of a value wherever it is computed. A
/// function pass that leaves every remaining value its meaning says so, by
/// preserving PointsToAccess. A function that any other pass changes loses its
/// facts, and a pass over more than a function drops them all. They are
/// computed again on demand, but only so often that the total stays linear in
/// the module.
class PointsToCache : public std::enable_shared_from_this<PointsToCache> {
public:
  /// The facts for a pass over \p F, or null.
  std::shared_ptr<const PointerFacts> get(llvm::Function &F, PointsToKind Kind);
  void watch(llvm::PassInstrumentationCallbacks &Callbacks);
  bool IsSuspended = false;

private:
  void noteChange(StringRef Pass, const llvm::Any &Unit, bool KeepsFacts);

  struct Entry {
    std::shared_ptr<PointerFacts> Facts;
    llvm::SmallPtrSet<const llvm::Function *, 8> Stale;
  };
  std::map<PointsToKind, Entry> Entries;
  const llvm::Module *Subject = nullptr;
  uint64_t InstructionsAnalysed = 0, ModuleSize = 0;
};

/// Hands out the cache. It is registered only where the cache can watch passes.
struct PointsToAccess : llvm::AnalysisInfoMixin<PointsToAccess> {
  struct Result {
    std::shared_ptr<PointsToCache> Cache;
  };
  explicit PointsToAccess(std::shared_ptr<PointsToCache> Cache)
      : Cache(std::move(Cache)) {}
  Result run(llvm::Function &, llvm::FunctionAnalysisManager &) {
    return {Cache};
  }

  /// Null if there are none.
  static std::shared_ptr<const PointerFacts>
  factsFor(llvm::Function &F, llvm::FunctionAnalysisManager &AM,
           PointsToKind Kind = chosenPointsTo());

  /// While one lives there are no facts: for a module pass that runs other
  /// passes between its own changes.
  class Suspension {
  public:
    Suspension(llvm::Function &F, llvm::FunctionAnalysisManager &AM);
    ~Suspension();

  private:
    std::shared_ptr<PointsToCache> Cache;
  };

  std::shared_ptr<PointsToCache> Cache;
  static llvm::AnalysisKey Key;
};

class PointsToAAResult : public llvm::AAResultBase {
public:
  explicit PointsToAAResult(std::shared_ptr<const PointerFacts> Facts)
      : Facts(std::move(Facts)) {}

  llvm::AliasResult alias(const llvm::MemoryLocation &A,
                          const llvm::MemoryLocation &B, llvm::AAQueryInfo &,
                          const llvm::Instruction *) {
    return !Facts || Facts->mayAlias(A, B) ? llvm::AliasResult::MayAlias
                                           : llvm::AliasResult::NoAlias;
  }
  using AAResultBase::getModRefInfo;
  llvm::ModRefInfo getModRefInfo(const llvm::CallBase *Call,
                                 const llvm::MemoryLocation &Where,
                                 llvm::AAQueryInfo &) {
    return Facts ? Facts->effectOn(*Call, Where) : llvm::ModRefInfo::ModRef;
  }

private:
  std::shared_ptr<const PointerFacts> Facts;
};

/// For -aa-pipeline.
template <PointsToKind Kind>
struct PointsToAA : llvm::AnalysisInfoMixin<PointsToAA<Kind>> {
  using Result = PointsToAAResult;
  Result run(llvm::Function &F, llvm::FunctionAnalysisManager &AM) {
    return Result(PointsToAccess::factsFor(F, AM, Kind));
  }
  static inline llvm::AnalysisKey Key;
};

} // namespace fixopt

#endif
