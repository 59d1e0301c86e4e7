// Whether a goal follows from a program's clauses, read as logic.
#ifndef FIXOPT_HORN_QUERY_H
#define FIXOPT_HORN_QUERY_H

#include "fixopt/Horn/Limits.h"
#include "fixopt/Horn/Program.h"

namespace fixopt::horn {

struct DerivationStep {
  /// Past the program's predicates for a part of a clause.
  unsigned Pred;
  /// Ground, but for variable 0, which stands for any one term.
  Term Atom;
  const Clause *By;
  /// Earlier steps.
  std::vector<unsigned> Premises;
};

struct Approximation {
  const Clause *Source;
  StringRef Reason;
};

struct QueryAnswer {
  enum { NotDerivable, Derivable, PossiblyDerivable } Verdict;
  /// If derivable. The last step derives the entry.
  std::vector<DerivationStep> Derivation;
  /// If possibly derivable.
  std::vector<Approximation> Approximations;
};

/// Normalises the clauses that \p Entry needs (Nielson, Nielson and Seidl,
/// 2002). That is exact for the class H1: no variable occurs twice in a head,
/// and head variables that the body connects are arguments of the same term.
Expected<QueryAnswer> solveH1(Program &Prog, unsigned Entry,
                              const Limits &Limit = {});

/// Evaluates function-free clauses, and normalises any others.
Expected<QueryAnswer> answerQuery(Program &Prog, unsigned Entry,
                                  const Limits &Limit = {});

void printAnswer(raw_ostream &OS, const Program &Prog,
                 const QueryAnswer &Answer);
void printAnswerAsJson(raw_ostream &OS, const Program &Prog,
                       const QueryAnswer &Answer);

} // namespace fixopt::horn

#endif
