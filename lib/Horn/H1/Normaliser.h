// Brings Horn clauses into normal form, which is a tree automaton.
//
// Simplification resolves a body's atoms against transitions until only
// conditions on variables are left. Guard simplification asks the automaton
// whether such a condition can be met. Splitting then forgets it, unless the
// head or another atom still has the variable. Last, the head becomes
// transitions, with one state for each of its subterms. Only that step loses
// anything, and only for a clause outside H1.
#ifndef FIXOPT_HORN_H1_NORMALISER_H
#define FIXOPT_HORN_H1_NORMALISER_H

#include "Automata/PureClauses.h"
#include "Automata/Saturation.h"

#include "fixopt/Horn/Query.h"

namespace fixopt::horn {

class Normaliser {
public:
  /// The clauses' equations must have been solved.
  Normaliser(TermStore &Terms, const PureProgram &Pure, Budget &Steps);

  /// Works until \p Pred is known to hold of something, or cannot.
  bool holds(unsigned Pred);
  void finish() { Trees.run(); }

  /// A state for each variable, such that any terms of these satisfy the body.
  using Solution = SmallVector<State, 4>;
  /// For each clause, those that have added to the automaton.
  std::vector<std::vector<Solution>> Solutions;
  Saturation Trees;

private:
  struct Resolvent {
    unsigned Index;
    Solution Variables;
    /// Terms that are not variables, and where they must lie; the next is last.
    SmallVector<std::pair<State, Term>, 4> Unresolved;
  };

  /// A predicate with one argument is a set of terms, and any other of atoms.
  Term subject(Term Atom) const {
    return Terms.arity(Atom) == 1 ? Terms.argument(Atom, 0) : Atom;
  }
  void require(Resolvent &R, State S, Term T);
  void submit(Resolvent R);
  void simplify(Resolvent R);
  bool isNew(const Resolvent &R);
  void conclude(const Resolvent &R);
  bool addHead(const Resolvent &R, State Into, Term T);

  TermStore &Terms;
  const PureProgram &Pure;
  Budget &Steps;
  std::vector<State> Predicates;
  DenseMap<std::pair<unsigned, Term>, State> HeadStates;
  llvm::BumpPtrAllocator Memory;
  llvm::DenseSet<ArrayRef<unsigned>> Seen;
};

/// Searches the instances of the clauses that \p Normal suggests for a
/// derivation of \p Entry. Empty if there is none among them.
std::vector<DerivationStep> findDerivation(TermStore &Terms,
                                           const PureProgram &Pure,
                                           Normaliser &Normal, unsigned Entry,
                                           Budget &Steps);

} // namespace fixopt::horn

#endif
