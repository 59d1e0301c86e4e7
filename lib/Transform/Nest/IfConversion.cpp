#include "IfConversion.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {

using Expression = Nest::Expression;

/// Whether the condition of \p S reads its target, and its value can be had
/// whatever the condition's outcome.
static bool isSafeToCompute(const Nest &N, const Nest::Statement &S) {
  Nest::Statement Test;
  Test.Value = S.Conditions.front().first;
  SmallVector<unsigned, 16> Tested = N.expressionsOf(Test);
  auto IsRead = [&](const Nest::Access &Cell) {
    return any_of(Tested, [&](unsigned Index) {
      const Expression &E = N.Expressions[Index];
      return E.What == Expression::Read && E.Cell.isSameCell(Cell);
    });
  };
  return IsRead(S.Target) && all_of(N.expressionsOf(S), [&](unsigned Index) {
           const Expression &E = N.Expressions[Index];
           if (is_contained(Tested, Index) || E.What == Expression::Index ||
               E.What == Expression::Outside)
             return true;
           if (E.What == Expression::Read)
             return IsRead(E.Cell);
           const auto &I = *cast<Instruction>(E.V);
           return isa<BinaryOperator, CastInst, CmpInst, SelectInst>(I) &&
                  !I.isIntDivRem();
         });
}

/// Whether \p Earlier has surely written the target of each instance of \p S.
static bool writesFirst(const Nest::Statement &Earlier,
                        const Nest::Statement &S) {
  return Earlier.Conditions.empty() && Earlier.Target.isSameCell(S.Target) &&
         ArrayRef(S.Counters).take_front(Earlier.Counters.size()) ==
             ArrayRef(Earlier.Counters) &&
         withoutImplied(Earlier.Domain, S.Domain).empty();
}

StatementSet findBranchlessStatements(const Nest &N) {
  StatementSet Found = 0;
  for (auto [Index, S] : enumerate(N.Statements)) {
    // Values of other types may not come through a load and a store unchanged.
    const Type *Kind = S.Target.Type;
    bool IsPlain = Kind->isFloatTy() || Kind->isDoubleTy() ||
                   Kind->isIntegerTy(8 * S.Target.Size);
    if (IsPlain && S.Conditions.size() == 1 && N.Arrays[S.Target.Array].Base &&
        isSafeToCompute(N, S) &&
        any_of(ArrayRef(N.Statements).take_front(Index),
               [&S = S](const Nest::Statement &Earlier) {
                 return writesFirst(Earlier, S);
               }))
      Found |= only(Index);
  }
  return Found;
}

} // namespace fixopt
