#include "Clauses.h"

using namespace llvm;

namespace fixopt::presburger {

void Clauses::add(Clause Literals) {
  Watchers[Literals[0].Code].push_back(All.size());
  Watchers[Literals[1].Code].push_back(All.size());
  All.push_back(std::move(Literals));
}

void Clauses::assign(Formula Literal, unsigned Reason) {
  State &Own = States[Literal.node()];
  Own.Assigned = true;
  Own.Negated = Literal.isNegated();
  Own.Level = LevelStarts.size();
  Own.Reason = Reason;
  Trail.push_back(Literal);
}

void Clauses::decide(Formula Literal) {
  LevelStarts.push_back(Trail.size());
  assign(Literal, NoReason);
}

void Clauses::backtrack(unsigned Level) {
  if (Level == LevelStarts.size())
    return;
  for (; Trail.size() > LevelStarts[Level]; Trail.pop_back())
    States[Trail.back().node()].Assigned = false;
  LevelStarts.resize(Level);
  Propagated = Trail.size();
}

std::optional<Clauses::Clause> Clauses::propagate(uint64_t &Visited) {
  for (; Propagated < Trail.size(); ++Propagated) {
    Formula False = !Trail[Propagated];
    auto &Watching = Watchers[False.Code];
    Visited += Watching.size();
    for (size_t I = Watching.size(); I--;) {
      unsigned Number = Watching[I];
      Clause &Literals = All[Number];
      if (Literals[0] == False)
        std::swap(Literals[0], Literals[1]);
      if (isTrue(Literals[0]))
        continue;
      auto *Other = find_if(drop_begin(Literals, 2),
                            [&](Formula Literal) { return !isTrue(!Literal); });
      if (Other != Literals.end()) {
        std::swap(Literals[1], *Other);
        Watchers[Literals[1].Code].push_back(Number);
        Watching[I] = Watching.back();
        Watching.pop_back();
      } else if (isOpen(Literals[0])) {
        assign(Literals[0], Number);
      } else {
        return Literals;
      }
    }
  }
  return std::nullopt;
}

bool Clauses::resolve(const Clause &Conflict) {
  unsigned Level = 0;
  for (Formula Literal : Conflict)
    Level = std::max(Level, level(Literal));
  if (Level == 0)
    return false;

  // Replaces literals of that level by their reasons until only one is left.
  Clause Learnt(1);
  unsigned Pending = 0;
  auto Include = [&](ArrayRef<Formula> Literals) {
    for (Formula Literal : Literals) {
      State &Own = States[Literal.node()];
      if (Own.Marked || Own.Level == 0)
        continue;
      Own.Marked = true;
      Own.Activity += Bump;
      if (Own.Level == Level)
        ++Pending;
      else
        Learnt.push_back(Literal);
    }
  };
  Include(Conflict);
  for (Formula Literal : reverse(Trail)) {
    State &Own = States[Literal.node()];
    if (!Own.Marked)
      continue;
    if (--Pending == 0) {
      Learnt[0] = !Literal;
      break;
    }
    Include(All[Own.Reason]);
    Own.Marked = false;
  }
  for (Formula Literal : Learnt)
    States[Literal.node()].Marked = false;

  if ((Bump *= 1.05) > 1e100) {
    for (State &Own : States)
      Own.Activity /= Bump;
    Bump = 1;
  }
  if (Learnt.size() == 1) {
    backtrack(0);
    assume(Learnt[0]);
    return true;
  }
  std::swap(Learnt[1], *max_element(drop_begin(Learnt), [&](auto A, auto B) {
              return level(A) < level(B);
            }));
  backtrack(level(Learnt[1]));
  assign(Learnt[0], All.size());
  add(std::move(Learnt));
  return true;
}

} // namespace fixopt::presburger
