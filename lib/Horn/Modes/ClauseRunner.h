// Runs one clause on a call pattern, in the abstract.
#ifndef FIXOPT_HORN_MODES_CLAUSERUNNER_H
#define FIXOPT_HORN_MODES_CLAUSERUNNER_H

#include "fixopt/Horn/Modes.h"
#include "fixopt/Solver/ConstraintSystem.h"

namespace fixopt::horn {

/// What a run can backtrack into, at some point of a clause.
struct Choices {
  /// A branch or a built-in that may succeed again.
  bool Open = false;
  /// The predicate's later clauses, until a cut removes them.
  bool LaterClauses = false;
  /// Calls, which matter unless they are deterministic.
  SmallVector<Unknown, 4> Calls;

  void add(const Choices &Other);
};

struct ClauseOutcome {
  Instantiation OnSuccess;
  Choices AtEnd;
  bool NeedsOccursCheck = false;
  /// The callee of each last call, and the choices left before it.
  SmallVector<std::pair<unsigned, Choices>, 1> LastCalls;
};

/// What runs of one clause have in common.
struct ClausePlan {
  ClausePlan(const TermStore &Terms, const Clause &Source);

  const Clause *Source;
  /// The clause's variables are followed by one for each argument of the head,
  /// and then by enough for the arguments of any call.
  unsigned FirstFormal, FirstTemporary, Size;
  /// The variables that nothing uses after a goal.
  DenseMap<const Goal *, SmallVector<unsigned, 2>> Dying;
};

struct CallResult {
  Unknown Pattern;
  Instantiation OnSuccess;
};
using CallHandler =
    function_ref<CallResult(unsigned Callee, const Instantiation &OnCall)>;

ClauseOutcome runClause(TermStore &Terms, BddManager &Bdds, Budget &Steps,
                        const ClausePlan &Plan, const Instantiation &OnCall,
                        CallHandler Call);

} // namespace fixopt::horn

#endif
