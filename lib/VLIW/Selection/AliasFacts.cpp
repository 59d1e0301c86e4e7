// Asks the alias and induction analyses now what the schedulers need later.
#include "Selector.h"

#include "llvm/IR/Operator.h"

#include "fixopt/Analysis/Loop/Induction.h"
#include "fixopt/Analysis/Pointer/MemoryModel.h"
#include "fixopt/Analysis/Pointer/PointsToCache.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt::vliw {
namespace {

struct Access {
  Instruction *I;
  Place Exact;
  /// In a loop: all of the object that it stays in, if there is such a one.
  std::optional<Place> Whole;
};

/// Alias analysis tells objects apart, but after this a new object takes the
/// bytes of one that has ended.
bool releasesStack(const Instruction &I) {
  const auto *Call = dyn_cast<IntrinsicInst>(&I);
  return Call && Call->getIntrinsicID() == Intrinsic::stackrestore;
}

/// Whether the load is safe anywhere in its function. A pointer that another
/// load promises to be valid is not: that load may be speculated too. Nor is a
/// variable that nothing defines.
bool cannotFault(const Instruction &I, const Value *Base) {
  const auto *Slot = dyn_cast<AllocaInst>(Base);
  const auto *Variable = dyn_cast<GlobalVariable>(Base);
  return isa<LoadInst>(I) &&
         (isa<llvm::Argument>(Base) || (Slot && Slot->isStaticAlloca()) ||
          (Variable && !Variable->isDeclaration())) &&
         isSafeToSpeculativelyExecute(&I);
}

class Describer {
public:
  Describer(Function &F, Analyses &AM, const PointsTo &Pointers)
      : Flow(AM.getResult<ControlFlowAnalysis>(F)), Memory(F, AM),
        Pointers(Pointers) {}

  FactsTable run() {
    for (unsigned Index = 0; Index < Flow.size(); ++Index)
      describeBlock(Index);
    return std::move(Table);
  }

private:
  void describeBlock(unsigned Index) {
    std::optional<Induction> Loop;
    if (Flow.loops().isHeader(Index) &&
        Flow.loops().members(Index).size() == 1 &&
        none_of(*Flow.block(Index), releasesStack))
      Loop.emplace(NaturalLoop(Flow, Index));
    Evolutions.clear();
    SmallVector<Access> Earlier;
    for (Instruction *I : make_pointer_range(*Flow.block(Index))) {
      if (releasesStack(*I))
        Earlier.clear();
      std::optional<Place> Exact =
          isa<LoadInst, StoreInst>(I) ? Place::accessedBy(*I) : std::nullopt;
      if (!Exact)
        continue;
      Access This{I, Memory.acrossBlocks(*Exact)};
      AccessFacts &Facts = Table[I];
      Facts.Number = Table.size();
      Facts.CannotFault = cannotFault(*I, Exact->Base);
      Facts.OnEveryTrip = Loop.has_value();
      if (Loop)
        This.Whole = wholeObject(This.Exact, Loop->loop());
      if (!Loop || !follow(getLoadStorePointerOperand(I), *Loop, Facts)) {
        Facts.Base = number(Bases[Exact->Base]);
        Facts.Offset = Exact->Offset;
      }
      assert((Earlier.empty() ||
              Table.at(Earlier.back().I).Number + 1 == Facts.Number) &&
             "the bits of Apart count back through consecutive numbers");
      for (auto [Back, Other] :
           enumerate(reverse(ArrayRef(Earlier).take_back(AccessFacts::Window))))
        if ((isa<StoreInst>(I) || isa<StoreInst>(Other.I)) &&
            (!Pointers.mayAlias(This.Exact.Location, Other.Exact.Location) ||
             (Loop ? areAlwaysApart(This, Other) : misses(Other, This.Exact))))
          Facts.Apart |= 1U << Back;
      Earlier.push_back(This);
    }
  }

  unsigned number(unsigned &Base) { return Base ? Base : Base = ++BaseCount; }

  /// Addresses that evolve alike but for a constant share their base.
  bool follow(Value *Pointer, Induction &Loop, AccessFacts &Facts) {
    std::optional<Evolution> Steps = Loop.evolutionOf(Pointer);
    if (!Steps || Steps->empty() || !isInt<32>(Steps->front().constantTerm()))
      return false;
    Facts.Offset = Steps->front().constantTerm();
    Steps->front() = Steps->front() - Facts.Offset;
    Facts.Base = number(Evolutions[*Steps]);
    std::optional<int64_t> Stride = Steps->size() == 1 ? 0
                                    : Steps->size() == 2
                                        ? (*Steps)[1].asConstant()
                                        : std::nullopt;
    if (Stride && isInt<32>(*Stride))
      Facts.Stride = Stride;
    return true;
  }

  static std::optional<Place> wholeObject(const Place &Exact,
                                          const NaturalLoop &Loop) {
    SmallVector<const Value *, 2> Objects;
    getUnderlyingObjects(Exact.Base, Objects);
    if (Objects.size() != 1 || !Loop.isInvariant(Objects[0]))
      return std::nullopt;
    return anywhereIn(Objects[0], Exact.Location.AATags);
  }

  static Place anywhereIn(const Value *Object, const AAMDNodes &Tags) {
    constexpr int64_t Far = int64_t(1) << 40;
    return {{const_cast<Value *>(Object), -Far},
            2 * Far,
            MemoryLocation::getBeforeOrAfter(Object, Tags)};
  }

  bool misses(const Access &A, const Place &P) {
    return isNoModRef(Memory.effectOn(*A.I, P));
  }

  /// An answer about two pointers is about one trip. It holds between trips if
  /// one of them does not change,
  /// or if it comes from their types alone.
  bool areAlwaysApart(const Access &A, const Access &B) {
    if ((A.Whole && misses(B, *A.Whole)) || (B.Whole && misses(A, *B.Whole)))
      return true;
    AAMDNodes Types;
    Types.TBAA = A.Exact.Location.AATags.TBAA;
    return Types.TBAA && misses(B, anywhereIn(A.Exact.Base, Types)) &&
           !misses(B, anywhereIn(A.Exact.Base, AAMDNodes()));
  }

  const ControlFlow &Flow;
  MemoryModel Memory;
  const PointsTo &Pointers;
  FactsTable Table;
  unsigned BaseCount = 0;
  DenseMap<const Value *, unsigned> Bases;
  std::map<Evolution, unsigned> Evolutions;
};

} // namespace

FactsTable describeAccesses(Function &F, Analyses &AM,
                            const PointsTo &Pointers) {
  // The memory model would compute the same again, and know less.
  PointsToAccess::Suspension Paused(F, AM);
  return Describer(F, AM, Pointers).run();
}

} // namespace fixopt::vliw
