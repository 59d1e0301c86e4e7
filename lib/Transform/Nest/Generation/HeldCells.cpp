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
    const Nest::Statement &S =
        Part.What == LoopCode::Branch ? Part.Body[0].Run : Part.Run;
    bool Always = Part.What != LoopCode::Branch && S.Conditions.empty();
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
  for (const Usage &U : Cells)
    if (!U.IsMixed && U.Sure && U.NeedsStore == U.IsSurelyWritten &&
        (U.IsInvariant || U.Count > 1) &&
        none_of(Cells, [&](const Usage &Other) {
          return &Other != &U && Other.Where.Array == U.Where.Array &&
                 (U.NeedsStore || Other.NeedsStore) &&
                 mayOverlap(U.Where, Other.Where, Known);
        }))
      Loop.Held.push_back({*U.Sure, U.IsInvariant, U.NeedsLoad, U.NeedsStore});
}

} // namespace fixopt
