// Function-free programs with stratified negation, evaluated bottom-up.
//
// Evaluation is semi-naive: each round joins only the facts that the last one
// found with the rest, through hash indexes on the columns that are known.
#ifndef FIXOPT_HORN_DATALOG_H
#define FIXOPT_HORN_DATALOG_H

#include "fixopt/Horn/Query.h"

namespace fixopt::horn {

struct RuleLiteral {
  enum { Positive, Negative, Test } Kind;
  /// Its arguments are variables and ground terms.
  Term Atom;
  unsigned Pred = 0;
  /// Of a test.
  bool IsNegated = false;
};

struct Rule {
  unsigned Pred;
  Term Head;
  std::vector<RuleLiteral> Body;
  const Clause *Source;
};

struct RuleSet {
  /// The rules of each group of mutually recursive predicates, users last.
  std::vector<std::vector<Rule>> Strata;
  /// Whether a predicate is dynamic. Only its written clauses are here.
  bool HasOpenPredicates = false;
};

/// The rules that \p Roots need, or what makes one of them unfit.
Expected<RuleSet> compileRules(Program &Prog, ArrayRef<unsigned> Roots);

struct FactTable {
  unsigned Arity = 0;
  size_t Count = 0;
  /// Row after row.
  std::vector<Term> Cells;

  ArrayRef<Term> row(size_t Index) const {
    return {Cells.data() + Index * Arity, Arity};
  }
};

/// The least model, by predicate.
Expected<std::vector<FactTable>>
evaluateRules(Program &Prog, const RuleSet &Rules, const Limits &Limit = {});
/// A derivation of some fact of \p Pred; empty if it has none.
Expected<std::vector<DerivationStep>> deriveFact(Program &Prog,
                                                 const RuleSet &Rules,
                                                 unsigned Pred,
                                                 const Limits &Limit = {});

/// Prints the facts of each of \p Preds in the standard order of terms.
void printFacts(raw_ostream &OS, const Program &Prog, ArrayRef<unsigned> Preds,
                ArrayRef<FactTable> Model);
void printFactsAsJson(raw_ostream &OS, const Program &Prog,
                      ArrayRef<unsigned> Preds, ArrayRef<FactTable> Model);

} // namespace fixopt::horn

#endif
