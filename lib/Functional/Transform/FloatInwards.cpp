// Expressions are numbered in the order of the walk, so a case is an interval,
// and a variable belongs in a case if its first and last use lie there.
#include "fixopt/Functional/Optimizer.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

class InwardFloater {
public:
  bool Changed = false;

  /// Returns the match in which \p E ends, if it does.
  Expr *visit(Expr *&E) {
    unsigned Position = ++Clock;
    if (E->Kind == Expr::Match) {
      noteUses(*E, Position);
      SmallVector<unsigned> Own;
      Expr *Inner = nullptr;
      for (Case &Arm : E->Cases) {
        Own.push_back(++Clock);
        Inner = visit(Arm.Body);
      }
      Starts[E] = std::move(Own);
      return E->Cases.size() == 1 ? Inner : E;
    }
    if (E->Kind != Expr::Let || !isMovable(*E->Bindings[0].Value)) {
      noteUses(*E, Position);
      Expr *Last = nullptr;
      forEachChild(*E, [&](Expr *&Child) { Last = visit(Child); });
      return E->isLet() ? Last : nullptr;
    }
    auto &[Var, Value] = E->Bindings[0];
    if (Value->Body)
      visit(Value->Body);
    Expr *Match = visit(E->Body);
    Expr &Moved = *Value;
    if (Case *Only = onlyUser(Var, Match, Position)) {
      Expr *Let = std::exchange(E, E->Body);
      Let->Body = std::exchange(Only->Body, Let);
      Changed = true;
    }
    noteUses(Moved, Position);
    return Match;
  }

private:
  static bool isMovable(const Expr &E) {
    return E.Kind == Expr::Construct || E.Kind == Expr::Lambda ||
           isTotalPrimitive(E);
  }

  void noteUses(const Expr &E, unsigned Position) {
    for (const Atom &Operand : E.Operands) {
      auto &[First, Last] =
          Spans.try_emplace(Operand.Var, Position, Position).first->second;
      First = std::min(First, Position);
      Last = std::max(Last, Position);
    }
  }

  /// Sets \p Position to the start of the case.
  Case *onlyUser(const Variable *Var, Expr *Match, unsigned &Position) {
    if (!Match)
      return nullptr;
    auto [First, Last] = Spans.lookup(Var);
    ArrayRef<unsigned> Cases = Starts[Match];
    const unsigned *Next = upper_bound(Cases, First);
    if (Next == Cases.begin() || Next != upper_bound(Cases, Last))
      return nullptr;
    Position = Next[-1];
    return &Match->Cases[Next - 1 - Cases.begin()];
  }

  unsigned Clock = 0;
  DenseMap<const Variable *, std::pair<unsigned, unsigned>> Spans;
  DenseMap<const Expr *, SmallVector<unsigned>> Starts;
};

} // namespace

bool floatLetsInwards(Program &P) {
  InwardFloater Floater;
  Floater.visit(P.Main);
  return Floater.Changed;
}

} // namespace fixopt::ml
