#include "Restructuring.h"

#include "fixopt/Analysis/Nest/Dependences.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/IR/IntrinsicInst.h"

using namespace llvm;

namespace fixopt {

using Statement = Nest::Statement;

static unsigned counterAt(const Statement &S, size_t Depth) {
  return Depth < S.Counters.size() ? S.Counters[Depth] : NoNode;
}

/// Whether an instance of \p Later could touch, before one of \p Earlier, what
/// that has touched. With \p SharesNextLoop only earlier trips of that loop
/// count.
static bool conflicts(const Nest &N, const Statement &Earlier,
                      const Statement &Later, unsigned Depth,
                      bool SharesNextLoop) {
  for (const Nest::Access *A : N.accessesOf(Earlier))
    for (const Nest::Access *B : N.accessesOf(Later))
      if ((A == &Earlier.Target || B == &Later.Target) &&
          mayMeet(N, *A, Earlier, *B, Later, Depth, SharesNextLoop))
        return true;
  return false;
}

/// The loop's own bounds: the first from below, and the first from above.
static std::optional<std::pair<Polynomial, Polynomial>>
boundsOf(const Statement &S, unsigned Counter) {
  auto With = [&](int Factor) {
    return find_if(S.Domain, [&](const Polynomial &C) {
      return C.coefficientOf(Counter).constantTerm() * Factor > 0;
    });
  };
  return With(1) == S.Domain.end() || With(-1) == S.Domain.end()
             ? std::nullopt
             : std::optional(std::pair(*With(1), *With(-1)));
}

/// Fuses the loop of statements [Second, End) into that of [First, Gap). The
/// statements in between move to the front.
static bool tryFusion(Nest &N, size_t First, size_t Gap, size_t Second,
                      size_t End, unsigned Depth) {
  unsigned Kept = N.Statements[First].Counters[Depth],
           Gone = N.Statements[Second].Counters[Depth];
  auto Own = boundsOf(N.Statements[First], Kept),
       Theirs = boundsOf(N.Statements[Second], Gone);
  if (!Own || !Theirs)
    return false;
  std::optional<int64_t> Shift =
      (Own->first - Theirs->first.substitute(Gone, Polynomial::symbol(Kept)))
          .asConstant();
  Polynomial Renamed = Polynomial::symbol(Kept) + Shift.value_or(0);
  if (!Shift || Theirs->second.substitute(Gone, Renamed) != Own->second)
    return false;

  Nest Fused = N;
  MutableArrayRef<Statement> All(Fused.Statements);
  for (Statement &S : All.slice(Second, End - Second)) {
    Fused.substitute(S, Gone, Renamed);
    S.Counters[Depth] = Kept;
  }
  for (Nest::Array &Array : Fused.Arrays)
    replace(Array.Scope, Gone, Kept);
  for (const Statement &Earlier : All.slice(First, Gap - First))
    for (size_t Later = Gap; Later < End; ++Later)
      if (conflicts(Fused, Earlier, All[Later], Depth,
                    /*SharesNextLoop=*/Later >= Second))
        return false;
  std::rotate(All.begin() + First, All.begin() + Gap, All.begin() + Second);
  N = std::move(Fused);
  return true;
}

unsigned fuseLoops(Nest &N) {
  constexpr unsigned MaxDepth = 6;
  unsigned Count = 0;
  for (unsigned Depth = 0; Depth < MaxDepth; ++Depth)
    for (size_t First = 0; First < N.Statements.size();) {
      // The end of the statements from Start that share the loops around
      // First's, and then have this counter.
      auto EndOf = [&](size_t Start, unsigned Counter) {
        while (Start < N.Statements.size() &&
               counterAt(N.Statements[Start], Depth) == Counter &&
               (Depth == 0 || counterAt(N.Statements[Start], Depth - 1) ==
                                  counterAt(N.Statements[First], Depth - 1)))
          ++Start;
        return Start;
      };
      unsigned Counter = counterAt(N.Statements[First], Depth);
      size_t Gap = EndOf(First, Counter), Second = EndOf(Gap, NoNode);
      size_t End = Second < N.Statements.size()
                       ? EndOf(Second, counterAt(N.Statements[Second], Depth))
                       : Second;
      if (Counter != NoNode && End > Second &&
          tryFusion(N, First, Gap, Second, End, Depth)) {
        ++Count;
        First += Second - Gap;
      } else {
        First = Gap;
      }
    }
  return Count;
}

static bool isUsedOnlyIn(const Nest &N, const Instruction &Pointer,
                         unsigned Depth = 4) {
  return all_of(Pointer.users(), [&](const User *U) {
    const auto &I = *cast<Instruction>(U);
    if (isa<GetElementPtrInst>(I))
      return Depth && isUsedOnlyIn(N, I, Depth - 1);
    if (getLoadStorePointerOperand(&I) == &Pointer)
      return (isa<LoadInst>(I) || I.getOperand(0) != &Pointer) &&
             is_contained(N.Blocks, I.getParent());
    return isa<LifetimeIntrinsic>(I) ||
           (isa<ICmpInst>(I) && isa<ConstantPointerNull>(I.getOperand(1))) ||
           (isa<CallInst>(I) && freedPointer(cast<CallInst>(I)) == &Pointer);
  });
}

/// The statement that writes an array's one cell before each use of it, or
/// null.
static const Statement *onlyDefinition(const Nest &N, unsigned Array) {
  const Statement *Definition = nullptr;
  for (const Statement &S : N.Statements)
    for (const Nest::Access *Cell : N.accessesInOrder(S)) {
      if (Cell->Array != Array)
        continue;
      if (!Definition && (Cell != &S.Target || !S.Conditions.empty()))
        return nullptr;
      Definition = Definition ? Definition : &S;
      if (!Cell->isSameCell(Definition->Target) ||
          ArrayRef(S.Counters).take_front(Definition->Counters.size()) !=
              ArrayRef(Definition->Counters) ||
          !withoutImplied(Definition->Domain, S.Domain).empty())
        return nullptr;
    }
  return Definition;
}

static bool isLocal(const Nest::Array &Array) {
  return isa_and_nonnull<AllocaInst>(Array.Base) ||
         (isa_and_nonnull<CallInst>(Array.Base) &&
          isRemovableAllocation(*cast<CallInst>(Array.Base)));
}

bool hasLocalArray(const Nest &N) {
  return any_of(N.Arrays, [&](const Nest::Array &Array) {
    return Array.IsWritten && isLocal(Array) &&
           isUsedOnlyIn(N, *cast<Instruction>(Array.Base));
  });
}

SmallVector<Instruction *> contractArrays(Nest &N) {
  SmallVector<Instruction *> Allocations;
  for (unsigned Index = 0; Index < N.Arrays.size(); ++Index) {
    auto *Base = dyn_cast_or_null<Instruction>(N.Arrays[Index].Base);
    if (!isLocal(N.Arrays[Index]) || !isUsedOnlyIn(N, *Base) ||
        count_if(N.Arrays, [&](const Nest::Array &Other) {
          // An address that is not affine makes an array of its own.
          return Other.Base &&
                 getUnderlyingObject(Other.Base, /*MaxLookup=*/0) == Base;
        }) > 1)
      continue;
    const Statement *Definition = onlyDefinition(N, Index);
    if (!Definition)
      continue;
    N.Arrays[Index] = {nullptr, Definition->Target.Type,
                       to_vector<2>(Definition->Counters), Base};
    N.forEachAccess(
        Index, [Cell = N.cellOf(Index)](Nest::Access &Own) { Own = Cell; });
    auto IsGone = [&](std::pair<unsigned, unsigned> Pair) {
      return Pair.first == Index || Pair.second == Index;
    };
    erase_if(N.Disjoint, IsGone);
    erase_if(N.DisjointByType, IsGone);
    Allocations.push_back(Base);
  }
  return Allocations;
}

} // namespace fixopt
