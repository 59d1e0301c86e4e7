#include "Tabulation.h"

#include "Expansion.h"
#include "llvm/Analysis/ValueTracking.h"

using namespace llvm;

namespace fixopt {

/// A counter that nothing needs may turn into poison where its equal does not.
static bool canBeShared(const PHINode &Phi, const NaturalLoop &Loop) {
  const auto *Next =
      dyn_cast<Instruction>(Phi.getIncomingValueForBlock(Loop.latch()));
  if (!Next)
    return false;
  // A step that the loop computes may be poison for reasons of its own.
  bool IsPlainStep = !Next->hasPoisonGeneratingFlags() &&
                     is_contained(Next->operands(), &Phi) &&
                     all_of(Next->operands(), [&](const Value *V) {
                       return V == &Phi || Loop.isInvariant(V);
                     });
  return IsPlainStep || programUndefinedIfPoison(&Phi) ||
         programUndefinedIfPoison(Next);
}

Tabulator::Tabulator(Induction &Values) : Values(Values), Loop(Values.loop()) {
  assert(Loop.preheader() && Loop.latch() &&
         "a phi has one start and one step");
  for (PHINode &Phi : Loop.header()->phis())
    if (std::optional<Evolution> Table = Values.evolutionOf(&Phi);
        Table && Table->size() > 1 && canBeShared(Phi, Loop))
      Phis.try_emplace(keyOf(*Table, Phi.getType()), &Phi,
                       Table->front().constantTerm());
}

Type *Tabulator::offsetType(Type *Type) const {
  return Type->isPointerTy() ? Loop.header()->getDataLayout().getIndexType(Type)
                             : Type;
}

Tabulator::Key Tabulator::keyOf(const Evolution &Table, Type *Type) const {
  Key Result{Type, {}};
  for (const Polynomial &Entry : Table)
    Result.second.push_back(
        Entry.truncated(offsetType(Type)->getIntegerBitWidth()));
  Result.second[0] = Result.second[0] - Result.second[0].constantTerm();
  return Result;
}

bool Tabulator::isExpandable(const Evolution &Table, Type *Type) const {
  unsigned Bases = 0;
  for (auto [Order, Entry] : enumerate(Table))
    for (const auto &[Symbols, Coefficient] : Entry.terms())
      for (unsigned Symbol : Symbols)
        if (Values.symbol(Symbol).V->getType()->isPointerTy())
          Bases +=
              Order == 0 && Symbols.size() == 1 && Coefficient == 1 ? 1 : 2;
  return Bases == Type->isPointerTy();
}

unsigned Tabulator::phisNeeded(const Evolution &Table, Type *Type) const {
  if (Table.size() == 1 || Phis.count(keyOf(Table, Type)))
    return 0;
  return 1 + phisNeeded(Evolution(drop_begin(Table)), offsetType(Type));
}

Value *Tabulator::invariant(const Polynomial &P, Type *Type) {
  IRBuilder<> Builder(Loop.preheader()->getTerminator());
  if (Type->isPointerTy())
    for (const Polynomial::Term &T : P.terms())
      if (T.first.size() == 1 &&
          Values.symbol(T.first[0]).V->getType()->isPointerTy()) {
        Value *Base = Values.symbol(T.first[0]).V;
        Polynomial Offset = P - Polynomial::of(T);
        return Offset.isZero() ? Base
                               : Builder.CreatePtrAdd(
                                     Base, invariant(Offset, offsetType(Type)));
      }
  return expand(
      P, Type,
      [&](unsigned Index) {
        const Induction::Symbol &Symbol = Values.symbol(Index);
        assert(Loop.isInvariant(Symbol.V) && "it is at hand in the preheader");
        assert((Symbol.How != Extension::None ||
                Symbol.V->getType()->getIntegerBitWidth() >=
                    Type->getIntegerBitWidth()) &&
               "a narrower symbol says how it is extended");
        return Builder.CreateIntCast(Symbol.V, Type,
                                     Symbol.How != Extension::Unsigned);
      },
      Builder);
}

Value *Tabulator::tabulate(const Evolution &Table, Type *Type,
                           Instruction &At) {
  if (Table.size() == 1)
    return invariant(Table[0], Type);
  auto Advance = [&](Value *From, Value *By, Instruction &Before) {
    IRBuilder<> Builder(&Before);
    return Type->isPointerTy() ? Builder.CreatePtrAdd(From, By)
                               : Builder.CreateAdd(From, By);
  };
  auto [It, IsNew] = Phis.try_emplace(keyOf(Table, Type));
  auto &[Phi, Start] = It->second;
  if (IsNew) {
    Phi = PHINode::Create(Type, 2, Type->isPointerTy() ? "address" : "running",
                          Loop.header()->begin());
    Start = Table[0].constantTerm();
    Instruction &End = *Loop.latch()->getTerminator();
    Value *First = invariant(Table[0], Type);
    Value *Next = Advance(
        Phi, tabulate(Evolution(drop_begin(Table)), offsetType(Type), End),
        End);
    for (BasicBlock *From : predecessors(Loop.header()))
      Phi->addIncoming(From == Loop.latch() ? Next : First, From);
  }
  Polynomial Distance = Polynomial(Table[0].constantTerm()) - Start;
  return Distance.isZero()
             ? Phi
             : Advance(Phi, invariant(Distance, offsetType(Type)), At);
}

} // namespace fixopt
