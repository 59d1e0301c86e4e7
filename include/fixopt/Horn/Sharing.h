// Freeness, linearity and pair sharing (after Søndergaard, 1986).
//
// A value describes the terms that some variables are bound to. Two share if a
// variable occurs in both; a term is linear if no variable occurs in it twice.
// A term that does not even share with itself is ground.
#ifndef FIXOPT_HORN_SHARING_H
#define FIXOPT_HORN_SHARING_H

#include "fixopt/Horn/Term.h"
#include "llvm/ADT/SmallBitVector.h"

namespace fixopt::horn {

class Sharing {
public:
  using Set = llvm::SmallBitVector;

  Sharing() = default;
  /// All variables are unbound and distinct.
  explicit Sharing(unsigned Size);
  static Sharing unknown(unsigned Size);

  unsigned size() const { return Partners.size(); }
  bool isGround(unsigned V) const { return !Partners[V][V]; }
  bool isFree(unsigned V) const { return Free[V]; }
  bool isBound(unsigned V) const { return Bound[V]; }
  bool isLinear(unsigned V) const { return !NonLinear[V]; }
  bool mayShare(unsigned V, unsigned W) const { return Partners[V][W]; }
  bool isGround(const TermStore &Terms, Term T) const;

  /// Returns whether this grew.
  bool join(const Sharing &Other);
  bool operator==(const Sharing &Other) const;

  /// Unifies variable \p V with \p T. Returns whether that may build a cycle.
  bool bind(const TermStore &Terms, unsigned V, Term T);
  /// The variables of \p Changed are bound to anything.
  void bindToAnything(const TermStore &Terms, ArrayRef<Term> Changed);
  /// The variables of \p T are bound to terms that share with nothing.
  void bindToIsolated(const TermStore &Terms, Term T);

  /// Record what is learned about a variable without binding anything. A
  /// variable that is never used again may be declared ground.
  void assumeGround(unsigned V);
  void assumeFree(unsigned V);
  void assumeBound(unsigned V);

  /// The description of \p Arguments, one variable for each.
  Sharing describe(const TermStore &Terms, ArrayRef<Term> Arguments) const;
  /// Lets the variables from \p First on stand for new terms as in \p Pattern.
  /// They must share with no others.
  void place(const Sharing &Pattern, unsigned First);
  /// Adds the knowledge that \p Pattern describes \p Arguments.
  void refine(const TermStore &Terms, ArrayRef<Term> Arguments,
              const Sharing &Pattern);

private:
  struct TermFacts {
    /// The term's variables that may not be ground, and all their partners.
    Set Own, Reach;
    bool Linear = true, Free = false, Bound = true;
  };
  TermFacts examine(const TermStore &Terms, Term T) const;
  void link(const Set &A, const Set &B);

  std::vector<Set> Partners;
  Set Free, Bound, NonLinear;
};

} // namespace fixopt::horn

#endif
