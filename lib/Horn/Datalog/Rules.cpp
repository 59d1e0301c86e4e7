// Checks that clauses are function-free, safe and stratified, so that bottom-up
// evaluation gives what Prolog with tabling would.
#include "Program/Builtins.h"

#include "fixopt/Horn/Datalog.h"
#include "fixopt/Solver/GraphOrders.h"

namespace fixopt::horn {
namespace {

constexpr size_t MaxBranches = 4096, MaxLiterals = 256;

using Branch = std::vector<const Goal *>;

/// Multiplies the disjunctions of \p G out. False if that gives too many.
bool extend(std::vector<Branch> &Branches, const Goal &G) {
  if (G.Kind == Goal::And || G.Kind == Goal::Scope)
    return llvm::all_of(
        G.Parts, [&](const Goal &Part) { return extend(Branches, Part); });
  if (G.Kind != Goal::Or) {
    for (Branch &B : Branches)
      B.push_back(&G);
    return Branches.empty() || Branches[0].size() <= MaxLiterals;
  }
  std::vector<Branch> Before = std::exchange(Branches, {});
  for (const Goal &Part : G.Parts) {
    std::vector<Branch> Extended = Before;
    if (!extend(Extended, Part) ||
        Branches.size() + Extended.size() > MaxBranches)
      return false;
    llvm::append_range(Branches, Extended);
  }
  return true;
}

class RuleCompiler {
public:
  RuleCompiler(Program &Prog, const Clause &Source)
      : Prog(Prog), Terms(Prog.Terms), Source(Source), Equations(Terms) {}

  /// Nothing if the branch's equations have no solution.
  Expected<std::optional<Rule>> run(unsigned Pred,
                                    ArrayRef<const Goal *> Body) {
    for (const Goal *G : Body) {
      if (G->Kind != Goal::Unify) {
        if (Error Failure = add(*G))
          return Failure;
        continue;
      }
      if (Error Failure = checkFlat(G->Literal))
        return Failure;
      if (!Equations.unify(Terms.argument(G->Literal, 0),
                           Terms.argument(G->Literal, 1)))
        return std::nullopt;
    }
    if (Error Failure = checkFlat(Source.Head))
      return Failure;
    if (Term Loose = findUnbound(Source.Head); Loose != NoTerm)
      return unfit("nothing in the body binds " + name(Loose));
    for (Term Variable : Wildcards)
      if (Term Now = Equations.resolve(Variable);
          Now != Variable || isBound(Now))
        return unfit(name(Variable) + " must be bound before its negation");
    for (RuleLiteral &L : Literals)
      L.Atom = Equations.resolve(L.Atom);
    return Rule{Pred, Equations.resolve(Source.Head), std::move(Literals),
                &Source};
  }

private:
  std::string name(Term T) const {
    return Prog.format(T, Source.VariableNames);
  }
  Error unfit(const Twine &Reason) const {
    return Source.File->error(Source.Offset,
                              "this clause cannot be run bottom-up: " + Reason);
  }

  Error checkFlat(Term Atom) const {
    for (Term Argument : Terms.arguments(Atom))
      if (!Terms.isVariable(Argument) && !Terms.isGround(Argument))
        return unfit(name(Argument) + " is neither a variable nor ground");
    return Error::success();
  }

  bool isBound(Term Resolved) {
    return Terms.isGround(Resolved) ||
           llvm::any_of(Literals, [&](const RuleLiteral &L) {
             return L.Kind == RuleLiteral::Positive &&
                    llvm::is_contained(
                        Terms.arguments(Equations.resolve(L.Atom)), Resolved);
           });
  }

  Term findUnbound(Term Atom) {
    for (Term Argument : Terms.arguments(Atom))
      if (!isBound(Equations.resolve(Argument)))
        return Argument;
    return NoTerm;
  }

  Error add(const Goal &Whole) {
    bool Negated = Whole.Kind == Goal::Not;
    const Goal &G = Negated ? Whole.Parts[0] : Whole;
    if (G.Kind == Goal::Unknown)
      return unfit(Prog.indicator(Terms.symbolOf(G.Literal)) + " is unknown");
    if (G.Kind == Goal::And && !G.Parts.empty() &&
        G.Parts.back().Kind == Goal::Unknown)
      return add(G.Parts.back());
    bool IsTest = G.Kind == Goal::Unify ||
                  (G.Kind == Goal::Builtin && findComparison(G.Info->Name));
    // The goal that a probe precedes is the better one to complain of.
    if (G.Kind == Goal::Probe)
      return Error::success();
    if (!IsTest && (G.Kind != Goal::Call || !Prog.Predicates[G.Callee].IsUsers))
      return unfit("only calls of the program's predicates, comparisons, their "
                   "negations, '=' and ';' are allowed");
    if (Error Failure = checkFlat(G.Literal))
      return Failure;
    if (IsTest)
      return addTest(G, Negated);
    if (Negated)
      for (Term Argument : Terms.arguments(Equations.resolve(G.Literal)))
        if (!isBound(Argument))
          Wildcards.push_back(Argument);
    Literals.push_back({Negated ? RuleLiteral::Negative : RuleLiteral::Positive,
                        G.Literal, G.Callee});
    return Error::success();
  }

  Error addTest(const Goal &G, bool Negated) {
    if (Term Loose = findUnbound(G.Literal); Loose != NoTerm)
      return unfit(name(Loose) + " must be bound before it is compared");
    Term Atom = G.Kind == Goal::Unify
                    ? Terms.make("==", Terms.arguments(G.Literal))
                    : G.Literal;
    for (Term Operand : Terms.arguments(Atom))
      if (findComparison(Terms.name(Atom))->Arithmetic &&
          Terms.isGround(Operand) && !Terms.numberValue(Operand))
        return unfit(name(Operand) + " is not a number");
    Literals.push_back({RuleLiteral::Test, Atom, 0, Negated});
    return Error::success();
  }

  Program &Prog;
  TermStore &Terms;
  const Clause &Source;
  Unifier Equations;
  std::vector<RuleLiteral> Literals;
  /// Variables that were unbound in a negation, and so must stay its own.
  SmallVector<Term> Wildcards;
};

Error compileClause(Program &Prog, unsigned Pred, const Clause &C,
                    std::vector<Rule> &Rules) {
  if (C.Conditional)
    return C.File->error(C.Offset, "this clause cannot be run bottom-up: it is "
                                   "compiled conditionally");
  if (C.isFact() && Prog.Terms.isGround(C.Head)) {
    Rules.push_back({Pred, C.Head, {}, &C});
    return Error::success();
  }
  std::vector<Branch> Branches(1);
  if (!extend(Branches, C.Body))
    return C.File->error(C.Offset, "this clause has more than " +
                                       Twine(MaxBranches) + " branches or " +
                                       Twine(MaxLiterals) + " goals; split it");
  for (const Branch &B : Branches) {
    Expected<std::optional<Rule>> Next = RuleCompiler(Prog, C).run(Pred, B);
    if (!Next)
      return Next.takeError();
    if (*Next)
      Rules.push_back(std::move(**Next));
  }
  return Error::success();
}

} // namespace

Expected<RuleSet> compileRules(Program &Prog, ArrayRef<unsigned> Roots) {
  RuleSet Result;
  std::vector<Rule> Rules;
  std::vector<Digraph::Edge> Feeds;
  BitVector Needed = Prog.reachableFrom(Roots);
  for (unsigned Pred : Needed.set_bits()) {
    Result.HasOpenPredicates |= Prog.Predicates[Pred].IsOpen;
    if (!Prog.Predicates[Pred].IsUsers && !llvm::is_contained(Roots, Pred))
      continue;
    for (const Clause &C : Prog.Predicates[Pred].Clauses)
      if (C.File)
        if (Error Failure = compileClause(Prog, Pred, C, Rules))
          return Failure;
  }
  for (const Rule &R : Rules)
    for (const RuleLiteral &L : R.Body)
      if (L.Kind != RuleLiteral::Test)
        Feeds.emplace_back(L.Pred, R.Pred);

  StrongComponents Groups(Digraph(Prog.Predicates.size(), Feeds));
  Result.Strata.resize(Groups.size());
  for (Rule &R : Rules) {
    for (const RuleLiteral &L : R.Body)
      if (L.Kind == RuleLiteral::Negative &&
          Groups.componentOf(L.Pred) == Groups.componentOf(R.Pred))
        return R.Source->File->error(
            R.Source->Offset, Prog.indicator(Prog.Predicates[L.Pred].Name) +
                                  " depends on its own negation");
    Result.Strata[Groups.componentOf(R.Pred)].push_back(std::move(R));
  }
  return Result;
}

} // namespace fixopt::horn
