// A propositional assignment that grows by unit propagation and learns from
// conflicts. Whoever uses it makes the decisions.
#ifndef FIXOPT_LIB_PRESBURGER_CLAUSES_H
#define FIXOPT_LIB_PRESBURGER_CLAUSES_H

#include "fixopt/Presburger/Formula.h"

namespace fixopt::presburger {

/// Its propositions are the nodes of a pool, so a formula is a literal.
class Clauses {
public:
  using Clause = SmallVector<Formula, 4>;

  explicit Clauses(unsigned Nodes) : States(Nodes), Watchers(2 * Nodes) {}

  /// Adds a clause of two or more nodes, before anything is assumed.
  void add(Clause Literals);
  /// Makes an open literal true for good, before any decision.
  void assume(Formula Literal) { assign(Literal, NoReason); }
  /// Makes an open literal true until a conflict takes that back.
  void decide(Formula Literal);
  /// Draws all consequences. Returns a clause that has become false, if any.
  /// \p Visited grows by the number of clauses looked at.
  std::optional<Clause> propagate(uint64_t &Visited);
  /// Learns from a false clause, and takes back the decisions that led to it.
  /// False if there were none.
  bool resolve(const Clause &Conflict);

  bool hasDecisions() const { return !LevelStarts.empty(); }
  bool isTrue(Formula Literal) const {
    return !isOpen(Literal) &&
           States[Literal.node()].Negated == Literal.isNegated();
  }
  bool isOpen(Formula Literal) const {
    return !States[Literal.node()].Assigned;
  }
  /// High for nodes that took part in many recent conflicts.
  double activity(Formula Literal) const {
    return States[Literal.node()].Activity;
  }
  /// The true literals, oldest first.
  ArrayRef<Formula> trail() const { return Trail; }

private:
  static constexpr unsigned NoReason = ~0U;
  struct State {
    bool Assigned = false, Negated = false, Marked = false;
    unsigned Level = 0, Reason = NoReason;
    double Activity = 0;
  };

  void assign(Formula Literal, unsigned Reason);
  void backtrack(unsigned Level);
  unsigned level(Formula Literal) const { return States[Literal.node()].Level; }

  std::vector<State> States;
  /// The first two literals of a clause are watched.
  std::vector<Clause> All;
  std::vector<SmallVector<unsigned, 2>> Watchers;
  std::vector<Formula> Trail;
  std::vector<size_t> LevelStarts;
  size_t Propagated = 0;
  double Bump = 1;
};

} // namespace fixopt::presburger

#endif
