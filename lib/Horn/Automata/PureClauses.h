// A program as plain Horn clauses, whose least model holds every ground
// instance of every answer. Control constructs become predicates of their own.
#ifndef FIXOPT_HORN_AUTOMATA_PURECLAUSES_H
#define FIXOPT_HORN_AUTOMATA_PURECLAUSES_H

#include "fixopt/Horn/Limits.h"
#include "fixopt/Horn/Program.h"

namespace fixopt::horn {

struct PureLiteral {
  /// The predicate, for an atom that is an equation.
  static constexpr unsigned Equation = ~0U;

  unsigned Pred;
  Term Atom;
  /// A negated goal is called and does not hold; a type holds and is not
  /// called.
  bool IsCalled = true, Holds = true;
};

struct PureClause {
  unsigned Pred;
  Term Head;
  std::vector<PureLiteral> Body;
  /// The clause that this is, or is a part of.
  const Clause *Source = nullptr;
  /// Whether nothing was left out that could make it fail.
  bool IsExact = true;
  /// Set by solveEquations().
  unsigned VariableCount = 0;
};

struct PureProgram {
  std::vector<PureClause> Clauses;
  /// The program's predicates keep their numbers.
  unsigned PredicateCount;
  /// The predicates that describe terms, and that nothing calls.
  llvm::DenseSet<unsigned> Descriptions;

  /// After addMagicSets(): the predicate that holds the calls of \p Pred.
  unsigned callsOf(unsigned Pred) const { return PredicateCount / 2 + Pred; }
};

PureProgram purify(Program &Prog, const BitVector &Wanted);

/// Restricts each predicate to the calls that \p Entry leads to.
void addMagicSets(PureProgram &Pure, TermStore &Terms, unsigned Entry,
                  Symbol EntryName, Budget &Steps);

/// Leaves only atoms that hold, with each clause's variables numbered from 0.
/// Removes the clauses whose equations have no solution.
void solveEquations(PureProgram &Pure, TermStore &Terms);

} // namespace fixopt::horn

#endif
