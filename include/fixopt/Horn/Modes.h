// Groundness, freeness, sharing and determinism of the calls a program makes.
//
// Groundness is a positive Boolean function whose variables say "this term is
// ground": X <-> Y means that whichever becomes ground makes the other so. The
// unknowns are the pairs of a predicate and a call pattern, and the recursive
// solver finds those that the entry needs.
#ifndef FIXOPT_HORN_MODES_H
#define FIXOPT_HORN_MODES_H

#include "fixopt/Horn/Bdd.h"
#include "fixopt/Horn/Limits.h"
#include "fixopt/Horn/Program.h"
#include "fixopt/Horn/Sharing.h"

namespace fixopt::horn {

/// Describes a clause's variables, or a call's arguments.
struct Instantiation {
  Bdd Groundness = BddManager::False;
  Sharing Shape;

  bool isReachable() const { return Groundness != BddManager::False; }
};

struct InstantiationLattice {
  using Value = Instantiation;
  BddManager &Bdds;

  Value bottom() const { return {}; }
  bool leq(const Value &A, Value B) const { return !join(B, A); }
  bool join(Value &Into, const Value &Other) const;
};

struct LastCall {
  const Clause *Caller;
  unsigned Callee;
  /// Whether no alternative that could succeed is left behind in the caller.
  bool CanJump;
};

struct CallPattern {
  unsigned Callee;
  Instantiation OnCall, OnSuccess;
  /// Whether such a call has at most one answer.
  bool Deterministic;
  /// The clauses in which a unification may build a cyclic term.
  std::vector<const Clause *> NeedOccursCheck;
  std::vector<LastCall> LastCalls;
};

struct ModeAnalysis {
  BddManager Bdds;
  /// Those that are reached, by predicate and then as first reached.
  std::vector<CallPattern> Patterns;
  /// The predicates that had more call patterns than the limit.
  std::vector<unsigned> Generalised;
};

/// Starts with a call of each of \p Entries whose arguments are all unbound.
Expected<ModeAnalysis> analyseModes(Program &Prog, ArrayRef<unsigned> Entries,
                                    const Limits &Limit = {});

void printModes(raw_ostream &OS, const Program &Prog, ModeAnalysis &Modes);
void printModesAsJson(raw_ostream &OS, const Program &Prog,
                      ModeAnalysis &Modes);
/// One graph for each success formula.
void printModesAsDot(raw_ostream &OS, const Program &Prog, ModeAnalysis &Modes);

} // namespace fixopt::horn

#endif
