#include "Normaliser.h"

#include "fixopt/Horn/Datalog.h"
#include "fixopt/Solver/UnionFind.h"

namespace fixopt::horn {

/// Why the clause is outside H1; empty if it is within.
static StringRef findViolation(const TermStore &Terms, const PureClause &C) {
  UnionFind Connected(C.VariableCount);
  for (const PureLiteral &L : C.Body) {
    SmallVector<unsigned> Variables = Terms.variables(L.Atom);
    for (unsigned V : Variables)
      Connected.unite(Variables[0], V);
  }
  BitVector Seen(C.VariableCount);
  DenseMap<unsigned, Term> Parents;
  StringRef Reason;
  for (SmallVector<Term> Waiting{C.Head}; !Waiting.empty();) {
    Term Parent = Waiting.pop_back_val();
    for (Term Child : Terms.arguments(Parent)) {
      if (!Terms.isVariable(Child)) {
        Waiting.push_back(Child);
        continue;
      }
      unsigned V = Terms.variableIndex(Child);
      if (Seen[V])
        return "a variable occurs twice in its head";
      Seen.set(V);
      if (Parents.try_emplace(Connected.find(V), Parent).first->second !=
          Parent)
        Reason =
            "its body connects variables that are not siblings in its head";
    }
  }
  return Reason;
}

static std::vector<Approximation> findApproximations(const TermStore &Terms,
                                                     const PureProgram &Pure) {
  std::vector<Approximation> Found;
  llvm::DenseSet<const Clause *> Listed;
  for (const PureClause &C : Pure.Clauses) {
    StringRef Reason = C.IsExact ? findViolation(Terms, C)
                                 : "whether it succeeds depends on more than "
                                   "pure clauses";
    if (!Reason.empty() && Listed.insert(C.Source).second)
      Found.push_back({C.Source, Reason});
  }
  return Found;
}

Expected<QueryAnswer> solveH1(Program &Prog, unsigned Entry,
                              const Limits &Limit) {
  PureProgram Pure = purify(Prog, Prog.reachableFrom(Entry));
  solveEquations(Pure, Prog.Terms);
  std::vector<Approximation> Approximations =
      findApproximations(Prog.Terms, Pure);

  Budget Steps(Limit.MaxSteps);
  std::optional<Normaliser> Normal(std::in_place, Prog.Terms, Pure, Steps);
  bool Holds = Normal->holds(Entry);
  if (Steps.isExhausted())
    return overBudget("normalisation", Limit.MaxSteps, "steps", "max-steps");
  if (!Holds)
    return QueryAnswer{QueryAnswer::NotDerivable};

  // With approximations there may be no derivation, and no end to the search.
  Steps = Budget(Approximations.empty() ? Limit.MaxSteps : Limit.MaxSteps / 8);
  auto IsInexact = [](const PureClause &C) { return !C.IsExact; };
  if (llvm::any_of(Pure.Clauses, IsInexact)) {
    llvm::erase_if(Pure.Clauses, IsInexact);
    Normal.emplace(Prog.Terms, Pure, Steps).holds(Entry);
  }
  std::vector<DerivationStep> Derivation =
      findDerivation(Prog.Terms, Pure, *Normal, Entry, Steps);
  if (Derivation.empty()) {
    Normal->finish();
    Derivation = findDerivation(Prog.Terms, Pure, *Normal, Entry, Steps);
  }
  if (!Derivation.empty())
    return QueryAnswer{QueryAnswer::Derivable, std::move(Derivation)};
  if (Approximations.empty())
    return overBudget("the goal is derivable, but finding a derivation",
                      Limit.MaxSteps, "steps", "max-steps");
  return QueryAnswer{
      QueryAnswer::PossiblyDerivable, {}, std::move(Approximations)};
}

Expected<QueryAnswer> answerQuery(Program &Prog, unsigned Entry,
                                  const Limits &Limit) {
  Expected<RuleSet> Rules = compileRules(Prog, Entry);
  if (!Rules)
    llvm::consumeError(Rules.takeError());
  if (!Rules || Rules->HasOpenPredicates)
    return solveH1(Prog, Entry, Limit);
  Expected<std::vector<DerivationStep>> Derivation =
      deriveFact(Prog, *Rules, Entry, Limit);
  if (!Derivation)
    return Derivation.takeError();
  auto Verdict =
      Derivation->empty() ? QueryAnswer::NotDerivable : QueryAnswer::Derivable;
  return QueryAnswer{Verdict, std::move(*Derivation)};
}

} // namespace fixopt::horn
