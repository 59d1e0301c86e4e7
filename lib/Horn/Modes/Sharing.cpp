#include "fixopt/Horn/Sharing.h"

namespace fixopt::horn {

Sharing::Sharing(unsigned Size)
    : Partners(Size, Set(Size)), Free(Size, true), Bound(Size),
      NonLinear(Size) {
  for (unsigned V = 0; V != Size; ++V)
    Partners[V].set(V);
}

Sharing Sharing::unknown(unsigned Size) {
  Sharing Result(Size);
  Result.NonLinear.set();
  Result.Free.reset();
  Result.link(Result.NonLinear, Result.NonLinear);
  return Result;
}

bool Sharing::operator==(const Sharing &Other) const {
  return Free == Other.Free && Bound == Other.Bound &&
         NonLinear == Other.NonLinear && Partners == Other.Partners;
}

bool Sharing::join(const Sharing &Other) {
  bool Grew = false;
  auto Add = [&](Set &Into, const Set &More) {
    Grew = Grew || More.test(Into);
    Into |= More;
  };
  auto Keep = [&](Set &Into, const Set &Common) {
    Grew = Grew || Into.test(Common);
    Into &= Common;
  };
  for (unsigned V = 0; V != size(); ++V)
    Add(Partners[V], Other.Partners[V]);
  Add(NonLinear, Other.NonLinear);
  Keep(Free, Other.Free);
  Keep(Bound, Other.Bound);
  return Grew;
}

bool Sharing::isGround(const TermStore &Terms, Term T) const {
  bool Ground = true;
  Terms.forEachVariable(T, [&](unsigned V) { Ground &= isGround(V); });
  return Ground;
}

Sharing::TermFacts Sharing::examine(const TermStore &Terms, Term T) const {
  TermFacts Facts{Set(size()), Set(size())};
  Terms.forEachVariable(T, [&](unsigned V) {
    if (isGround(V))
      return;
    Facts.Linear &= isLinear(V) && !Facts.Reach[V];
    Facts.Own.set(V);
    Facts.Reach |= Partners[V];
  });
  if (Terms.isVariable(T)) {
    Facts.Free = isFree(Terms.variableIndex(T));
    Facts.Bound = isBound(Terms.variableIndex(T));
  }
  return Facts;
}

void Sharing::link(const Set &A, const Set &B) {
  for (unsigned V : A.set_bits())
    Partners[V] |= B;
  for (unsigned V : B.set_bits())
    Partners[V] |= A;
}

bool Sharing::bind(const TermStore &Terms, unsigned V, Term T) {
  bool IsAlias = Terms.isVariable(T);
  if (IsAlias && Terms.variableIndex(T) == V)
    return false;
  TermFacts Right = examine(Terms, T);
  // Copies, because linking changes the rows.
  Set Left = Partners[V];
  bool LeftFree = isFree(V), LeftLinear = isLinear(V), LeftBound = isBound(V);
  if (isGround(V) || Right.Own.none()) {
    Free.reset(Left).reset(Right.Reach);
    for (unsigned W : Right.Own.set_bits())
      assumeGround(W);
    assumeGround(V);
    return false;
  }

  bool Independent = !Right.Reach[V];
  // Only where neither side is a variable can the variables within one side be
  // made equal to each other.
  bool Tangled = !Independent && !LeftFree && !Right.Free;
  link(Left, Right.Reach);
  NonLinear |= Left & Right.Reach;
  if (Tangled || !LeftLinear) {
    NonLinear |= Right.Reach;
    if (!Right.Free)
      link(Right.Reach, Right.Reach);
  }
  if (Tangled || !Right.Linear) {
    NonLinear |= Left;
    if (!LeftFree)
      link(Left, Left);
  }
  // Of a variable and another term, it is the variable that gets bound.
  if (!Right.Free)
    Free.reset(Left);
  if (!LeftFree)
    Free.reset(Right.Reach);
  NonLinear.reset(Free);
  if (Right.Bound)
    assumeBound(V);
  if (LeftBound && IsAlias)
    assumeBound(Terms.variableIndex(T));
  return !(LeftFree && Right.Free) &&
         !(Independent && (LeftLinear || Right.Linear));
}

void Sharing::bindToAnything(const TermStore &Terms, ArrayRef<Term> Changed) {
  Set Reach(size());
  for (Term T : Changed)
    Reach |= examine(Terms, T).Reach;
  link(Reach, Reach);
  NonLinear |= Reach;
  Free.reset(Reach);
}

void Sharing::bindToIsolated(const TermStore &Terms, Term T) {
  Free.reset(examine(Terms, T).Reach);
}

void Sharing::assumeGround(unsigned V) {
  Set Former = std::exchange(Partners[V], Set(size()));
  for (unsigned W : Former.set_bits())
    Partners[W].reset(V);
  NonLinear.reset(V);
  assumeBound(V);
}

void Sharing::assumeFree(unsigned V) {
  if (isBound(V))
    return;
  Free.set(V);
  NonLinear.reset(V);
}

void Sharing::assumeBound(unsigned V) {
  Bound.set(V);
  Free.reset(V);
}

Sharing Sharing::describe(const TermStore &Terms,
                          ArrayRef<Term> Arguments) const {
  Sharing Pattern(Arguments.size());
  SmallVector<Set> Earlier;
  for (auto [I, Argument] : llvm::enumerate(Arguments)) {
    TermFacts Facts = examine(Terms, Argument);
    Pattern.Free[I] = Facts.Free;
    Pattern.Bound[I] = Facts.Bound;
    Pattern.NonLinear[I] = !Facts.Linear;
    Earlier.push_back(std::move(Facts.Own));
    for (unsigned J = 0; J <= I; ++J)
      Pattern.Partners[I][J] = Pattern.Partners[J][I] =
          Facts.Reach.anyCommon(Earlier[J]);
  }
  return Pattern;
}

void Sharing::place(const Sharing &Pattern, unsigned First) {
  for (unsigned I = 0; I != Pattern.size(); ++I) {
    Free[First + I] = Pattern.isFree(I);
    Bound[First + I] = Pattern.isBound(I);
    NonLinear[First + I] = !Pattern.isLinear(I);
    for (unsigned J = 0; J != Pattern.size(); ++J)
      Partners[First + I][First + J] = Pattern.mayShare(I, J);
  }
}

void Sharing::refine(const TermStore &Terms, ArrayRef<Term> Arguments,
                     const Sharing &Pattern) {
  SmallVector<Set> Own;
  for (Term Argument : Arguments)
    Own.push_back(examine(Terms, Argument).Own);
  for (auto [I, Argument] : llvm::enumerate(Arguments)) {
    for (unsigned V : Own[I].set_bits()) {
      for (unsigned J = 0; J != Own.size(); ++J)
        if (!Pattern.mayShare(I, J))
          Partners[V].reset(Own[J]);
      if (!Pattern.isLinear(I))
        continue;
      bool MayBeOpen = Partners[V][V];
      Partners[V].reset(Own[I]);
      Partners[V][V] = MayBeOpen;
      NonLinear.reset(V);
    }
    if (Terms.isVariable(Argument) && Pattern.isFree(I))
      assumeFree(Terms.variableIndex(Argument));
    if (Terms.isVariable(Argument) && Pattern.isBound(I))
      assumeBound(Terms.variableIndex(Argument));
  }
  // What lies in two arguments that do not share is ground.
  for (const Set &Variables : Own)
    for (unsigned V : Variables.set_bits())
      if (isGround(V))
        assumeGround(V);
}

} // namespace fixopt::horn
