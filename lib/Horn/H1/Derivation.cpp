// Recovers a derivation from the original clauses.
//
// For an atom, each solution of a clause that admits it gives a ground
// instance: the head fixes some variables, and the automaton has witnesses for
// the rest. Small atoms are expanded first, until the instances found derive
// the entry. They are instances of the user's clauses, so the result needs no
// trust in the automaton, and holds even if clauses were approximated.
#include "Normaliser.h"
#include "Program/OrderDerivation.h"

#include <queue>

namespace fixopt::horn {
namespace {

class DerivationSearch {
public:
  DerivationSearch(TermStore &Terms, const PureProgram &Pure,
                   Normaliser &Normal, Budget &Steps)
      : Terms(Terms), Pure(Pure), Normal(Normal), Steps(Steps),
        ClausesOf(Pure.PredicateCount) {
    for (auto [Index, C] : llvm::enumerate(Pure.Clauses))
      if (!Normal.Solutions[Index].empty())
        ClausesOf[C.Pred].push_back(Index);
  }

  std::vector<DerivationStep> run(unsigned EntryPred) {
    Entry = EntryPred;
    for (unsigned Index : ClausesOf[Entry])
      for (const Normaliser::Solution &States : Normal.Solutions[Index])
        addInstance(Index, States, Values(States.size(), NoTerm));
    while (!Goal && !Unexpanded.empty() && Steps.spend()) {
      unsigned Next = Unexpanded.top().second;
      Unexpanded.pop();
      expand(Atoms[Next].Pred, Atoms[Next].Atom);
    }
    if (!Goal)
      return {};
    return orderDerivation(
        *Goal,
        [&](unsigned A) {
          return ArrayRef(Instances[Atoms[A].DerivedBy].Body);
        },
        [&](unsigned A) {
          return DerivationStep{Atoms[A].Pred, Atoms[A].Atom,
                                Instances[Atoms[A].DerivedBy].Source};
        });
  }

private:
  using Values = SmallVector<Term, 8>;
  static constexpr unsigned Nothing = ~0U;

  struct AtomInfo {
    unsigned Pred;
    Term Atom;
    unsigned DerivedBy = Nothing;
    /// The instances that wait for it.
    std::vector<unsigned> Users;
  };
  struct Instance {
    const Clause *Source;
    unsigned Head;
    SmallVector<unsigned, 2> Body;
    unsigned Missing = 0;
  };

  unsigned atomNumber(unsigned Pred, Term Atom) {
    auto [Found, IsNew] = Numbers.try_emplace({Pred, Atom}, Atoms.size());
    if (IsNew) {
      Unexpanded.emplace(Terms.size(Atom), Atoms.size());
      Atoms.push_back({Pred, Atom});
    }
    return Found->second;
  }

  bool match(Term Pattern, Term T, Values &Bound) const {
    if (Terms.isVariable(Pattern)) {
      Term Old = std::exchange(Bound[Terms.variableIndex(Pattern)], T);
      return Old == NoTerm || Old == T;
    }
    if (Terms.isGround(Pattern))
      return Pattern == T;
    if (Terms.isVariable(T) || Terms.symbolOf(Pattern) != Terms.symbolOf(T))
      return false;
    for (auto [P, Part] :
         llvm::zip(Terms.arguments(Pattern), Terms.arguments(T)))
      if (!match(P, Part, Bound))
        return false;
    return true;
  }

  Term witness(State S) {
    const Saturation::Transition *Step = Normal.Trees.witness(S);
    if (!Step)
      return Terms.variable(0);
    if (auto Known = Witnesses.find(S); Known != Witnesses.end())
      return Known->second;
    SmallVector<Term, 4> Arguments;
    for (State Target : Step->Targets)
      Arguments.push_back(witness(Target));
    return Witnesses[S] = Terms.make(Step->Constructor, Arguments);
  }

  void expand(unsigned Pred, Term Atom) {
    for (unsigned Index : ClausesOf[Pred]) {
      Values Bound(Pure.Clauses[Index].VariableCount, NoTerm);
      if (!Steps.spend() || !match(Pure.Clauses[Index].Head, Atom, Bound))
        continue;
      for (const Normaliser::Solution &States : Normal.Solutions[Index])
        if (Steps.spend() &&
            llvm::all_of(llvm::zip(States, Bound), [&](auto Pair) {
              auto [S, Value] = Pair;
              return Value == NoTerm ||
                     Normal.Trees.accepts(S, Value, Accepted);
            }))
          addInstance(Index, States, Bound);
    }
  }

  void addInstance(unsigned Index, ArrayRef<State> States,
                   const Values &Bound) {
    const PureClause &C = Pure.Clauses[Index];
    auto Instantiate = [&](unsigned Pred, Term Atom) {
      Steps.spend(8 + Terms.size(Atom));
      return atomNumber(Pred, Terms.substitute(Atom, [&](unsigned V) {
        return Bound[V] == NoTerm ? witness(States[V]) : Bound[V];
      }));
    };
    Instance New{C.Source, Instantiate(C.Pred, C.Head)};
    for (const PureLiteral &L : C.Body) {
      unsigned Premise = New.Body.emplace_back(Instantiate(L.Pred, L.Atom));
      if (Atoms[Premise].DerivedBy == Nothing) {
        Atoms[Premise].Users.push_back(Instances.size());
        ++New.Missing;
      }
    }
    Instances.push_back(std::move(New));
    if (!Instances.back().Missing)
      fire(Instances.size() - 1);
  }

  void fire(unsigned First) {
    std::vector<unsigned> Ready{First};
    for (size_t Next = 0; Next != Ready.size(); ++Next) {
      AtomInfo &Head = Atoms[Instances[Ready[Next]].Head];
      if (Head.DerivedBy != Nothing)
        continue;
      Head.DerivedBy = Ready[Next];
      if (Head.Pred == Entry && !Goal)
        Goal = Instances[Ready[Next]].Head;
      for (unsigned User : Head.Users)
        if (!--Instances[User].Missing)
          Ready.push_back(User);
    }
  }

  TermStore &Terms;
  const PureProgram &Pure;
  Normaliser &Normal;
  Budget &Steps;
  std::vector<std::vector<unsigned>> ClausesOf;
  unsigned Entry = 0;
  std::optional<unsigned> Goal;

  std::vector<AtomInfo> Atoms;
  std::vector<Instance> Instances;
  DenseMap<std::pair<unsigned, Term>, unsigned> Numbers;
  using SizeAndAtom = std::pair<unsigned, unsigned>;
  std::priority_queue<SizeAndAtom, std::vector<SizeAndAtom>, std::greater<>>
      Unexpanded;
  DenseMap<State, Term> Witnesses;
  DenseMap<std::pair<State, Term>, bool> Accepted;
};

} // namespace

std::vector<DerivationStep> findDerivation(TermStore &Terms,
                                           const PureProgram &Pure,
                                           Normaliser &Normal, unsigned Entry,
                                           Budget &Steps) {
  return DerivationSearch(Terms, Pure, Normal, Steps).run(Entry);
}

} // namespace fixopt::horn
