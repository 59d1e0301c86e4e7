// Regular types for a program's predicates.
//
// Each clause is approximated by what it says of the paths in its terms. That
// is an alternating pushdown system, whose normal form is made deterministic
// and minimal. A type is thus a top-down deterministic tree automaton, and
// holds every ground instance of every answer.
#ifndef FIXOPT_HORN_TYPES_H
#define FIXOPT_HORN_TYPES_H

#include "fixopt/Horn/Limits.h"
#include "fixopt/Horn/Program.h"

namespace fixopt::horn {

using TypeId = unsigned;

struct TypeAutomaton {
  static constexpr TypeId Any = 0, None = 1;

  struct Alternative {
    Symbol Constructor;
    SmallVector<TypeId, 2> Arguments;
  };
  /// Each type's alternatives, by constructor number. Any has none. Every type
  /// but None has a term.
  std::vector<std::vector<Alternative>> Types{2};

  /// Merges equal types, and returns the new number of each.
  std::vector<TypeId> minimise();
};

struct PredicateType {
  unsigned Pred;
  /// A type of atoms: None, or one alternative.
  TypeId OnSuccess;
  /// Any, if no goal was given.
  TypeId OnCall;
};

struct TypeAnalysis {
  TypeAutomaton Automaton;
  /// The user's predicates; with an entry, those that it reaches, and itself.
  std::vector<PredicateType> Predicates;
  std::optional<unsigned> Entry;
  /// The user's clauses that cannot succeed, except those written to fail.
  std::vector<const Clause *> DeadClauses;
  /// Whether a limit made the types larger than they need be.
  bool HitStepLimit = false, HitStateLimit = false;
};

/// With an entry, only the calls that it leads to count.
Expected<TypeAnalysis> inferTypes(Program &Prog, std::optional<unsigned> Entry,
                                  const Limits &Limit = {});

/// Prints declarations in the form that checkTypes() reads.
void printTypes(raw_ostream &OS, Program &Prog, const TypeAnalysis &Types);
void printTypesAsJson(raw_ostream &OS, Program &Prog,
                      const TypeAnalysis &Types);

struct TypeCheck {
  unsigned Declarations = 0;
  /// A message with a counterexample for each declaration that is too small.
  std::vector<std::string> Violations;
};
Expected<TypeCheck> checkTypes(Program &Prog, const TypeAnalysis &Types,
                               const TextFile &Declarations,
                               const Limits &Limit = {});

} // namespace fixopt::horn

#endif
