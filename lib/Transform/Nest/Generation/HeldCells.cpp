// Which array cells an innermost loop can keep in registers.
#include "LoopCode.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"

using namespace llvm;

namespace fixopt {

/// Within one trip. For a cell that the loop does not move, that is any trip.
static bool mayOverlap(const Nest::Access &A, const Nest::Access &B,
                       Constraints Known) {
  Constraints Gaps;
  for (auto [First, Second] : zip(A.Subscripts, B.Subscripts))
    Gaps.push_back(Second - First);
  Polynomial Bytes = Gaps.pop_back_val();
  Known.append({Bytes + (B.Size - 1), Polynomial(A.Size - 1) - Bytes});
  return none_of(Gaps,
                 [](const Polynomial &Gap) {
                   return Gap.asConstant().value_or(0);
                 }) &&
         maySatisfy(Known, Gaps);
}

/// The cell that \p Cell is when \p Counter has the value \p Then.
static Nest::Access cellAt(Nest::Access Cell, unsigned Counter,
                           const Polynomial &Then) {
  Cell.Offset = Cell.Offset.substitute(Counter, Then);
  for (Polynomial &Subscript : Cell.Subscripts)
    Subscript = Subscript.substitute(Counter, Then);
  return Cell;
}

bool hasIndependentIterations(const Nest &N, const LoopCode &Loop,
                              const Constraints &Known) {
  SmallVector<const Nest::Access *, 16> Cells, Targets;
  auto Note = [&](auto &List, const Nest::Access *Cell) {
    if (!N.Arrays[Cell->Array].isScalar() &&
        none_of(List, [&](auto *Other) { return Other->isSameCell(*Cell); }))
      List.push_back(Cell);
  };
  for (const LoopCode &Part : Loop.Body) {
    Note(Targets, &Part.unguarded().Run.Target);
    for (const Nest::Access *Cell : N.accessesOf(Part.unguarded().Run))
      Note(Cells, Cell);
  }
  Polynomial Other = Polynomial::symbol(N.Symbols.size());
  for (int Side : {1, -1}) {
    Constraints Both = Known;
    for (const Polynomial &C : Loop.Tests)
      Both.push_back(C.substitute(Loop.Counter, Other));
    Both.push_back((Other - Polynomial::symbol(Loop.Counter)) * Side - 1);
    for (const Nest::Access *Target : Targets)
      for (const Nest::Access *Cell : Cells)
        if (Cell->Array == Target->Array &&
            mayOverlap(*Target, cellAt(*Cell, Loop.Counter, Other), Both))
          return false;
  }
  return true;
}

void findHeldCells(const Nest &N, LoopCode &Loop, const Constraints &Known) {
  struct Usage : HeldCell {
    unsigned Count = 0;
    /// An access to it that every iteration makes, if there is one.
    const Nest::Access *Sure = nullptr;
    /// Whether every iteration writes it.
    bool IsSurelyWritten = false;
    /// Whether it is accessed under different types of the source.
    bool IsMixed = false;
  };
  SmallVector<Usage, 8> Cells;
  for (const LoopCode &Part : Loop.Body) {
    const Nest::Statement &S = Part.unguarded().Run;
    bool Always = Part.What != LoopCode::Branch &&
                  (S.Conditions.empty() || Part.IsBranchless);
    for (const Nest::Access *Where : N.accessesInOrder(S)) {
      if (N.Arrays[Where->Array].isScalar())
        continue;
      Usage *Own = find_if(
          Cells, [&](const Usage &U) { return U.Where.isSameCell(*Where); });
      if (Own == Cells.end())
        Own = &Cells.emplace_back(
            Usage{{*Where, !Where->Offset.degreeIn(Loop.Counter)}});
      bool Writes = Where == &S.Target;
      // Only an access that is sure to happen vouches for its alignment.
      if (Always && !Own->Sure)
        Own->Sure = Where;
      ++Own->Count;
      Own->NeedsLoad |= !Writes && !Own->IsSurelyWritten;
      Own->NeedsStore |= Writes;
      Own->IsSurelyWritten |= Always && Writes;
      if (Own->Where.Origin != Where->Origin && Own->Where.Origin &&
          Where->Origin &&
          Own->Where.Origin->getMetadata(LLVMContext::MD_tbaa) !=
              Where->Origin->getMetadata(LLVMContext::MD_tbaa))
        Own->IsMixed = true;
    }
  }
  auto CanBeHeld = [&](const Usage &U) {
    return !U.IsMixed && U.Sure && U.NeedsStore == U.IsSurelyWritten &&
           none_of(Cells, [&](const Usage &Other) {
             return &Other != &U && Other.Where.Array == U.Where.Array &&
                    (U.NeedsStore || Other.NeedsStore) &&
                    mayOverlap(U.Where, Other.Where, Known);
           });
  };
  SmallDenseMap<const Usage *, unsigned, 8> Positions;
  auto Hold = [&](const Usage &U) {
    auto [It, IsNew] = Positions.try_emplace(&U, Loop.Held.size());
    if (IsNew)
      Loop.Held.push_back({*U.Sure, U.IsInvariant, U.NeedsLoad, U.NeedsStore});
    return It->second;
  };
  for (const Usage &U : Cells)
    if ((U.IsInvariant || U.Count > 1) && CanBeHeld(U))
      Hold(U);

  // A recurrence through memory would wait for each store to be forwarded.
  for (const Usage &Read : Cells) {
    if (Read.IsInvariant || !Read.NeedsLoad || !Loop.IsJammed ||
        !N.Arrays[Read.Where.Array].IsWritten)
      continue;
    Nest::Access Next =
        cellAt(Read.Where, Loop.Counter, Polynomial::symbol(Loop.Counter) + 1);
    const Usage *Written = find_if(Cells, [&](const Usage &U) {
      return U.NeedsStore && U.Where.isSameCell(Next);
    });
    if (Written != Cells.end() && CanBeHeld(*Written) && CanBeHeld(Read)) {
      unsigned From = Hold(*Written), To = Hold(Read);
      Loop.Held[To].CarriedFrom = From;
    }
  }
}

} // namespace fixopt
