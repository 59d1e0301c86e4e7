// Reduced ordered binary decision diagrams (Bryant, 1986).
//
// Variables are numbers, and lower numbers lie nearer the root. Two diagrams of
// one manager are the same function exactly if they are the same number. Nodes
// live as long as their manager, and recursion is as deep as the number of
// variables.
#ifndef FIXOPT_HORN_BDD_H
#define FIXOPT_HORN_BDD_H

#include "fixopt/Support/LLVM.h"

#include <string>
#include <vector>

namespace fixopt::horn {

using Bdd = unsigned;

class BddManager {
public:
  static constexpr Bdd False = 0, True = 1;

  explicit BddManager(unsigned MaxNodes = 1U << 24);

  /// Once the node limit is hit, this stays true and results mean nothing.
  bool isExhausted() const { return Exhausted; }
  unsigned nodesAllocated() const { return Nodes.size() - 2; }

  Bdd variable(unsigned Variable) { return node(Variable, False, True); }
  /// The conjunction of \p Variables, in any order and with any repeats.
  Bdd allOf(ArrayRef<unsigned> Variables);
  /// \p Variable must come before all variables of \p Low and \p High.
  Bdd node(unsigned Variable, Bdd Low, Bdd High);

  Bdd conjoin(Bdd F, Bdd G);
  Bdd disjoin(Bdd F, Bdd G);
  Bdd implies(Bdd F, Bdd G);
  Bdd iff(Bdd F, Bdd G);
  Bdd negate(Bdd F) { return implies(F, False); }
  Bdd ifThenElse(Bdd Condition, Bdd Then, Bdd Else);
  bool entails(Bdd F, Bdd G) { return conjoin(F, G) == F; }

  /// \p Variables is a result of allOf().
  Bdd exists(Bdd F, Bdd Variables);
  Bdd forAll(Bdd F, Bdd Variables);
  /// Replaces each variable V by By[V], all at once. Those past the end stay.
  Bdd substitute(Bdd F, ArrayRef<Bdd> By);
  Bdd rename(Bdd F, ArrayRef<unsigned> To);

  static bool isConstant(Bdd F) { return F <= True; }
  /// A constant's is greater than every variable.
  unsigned topVariable(Bdd F) const { return Nodes[F].Variable; }
  Bdd low(Bdd F) const { return Nodes[F].Low; }
  Bdd high(Bdd F) const { return Nodes[F].High; }

  /// Parents come before their children.
  std::vector<Bdd> innerNodes(ArrayRef<Bdd> Roots) const;
  /// Those of the first \p Count variables that are true in every model.
  BitVector entailedVariables(Bdd F, unsigned Count) const;
  /// \p F may use only the first \p Count variables.
  double countModels(Bdd F, unsigned Count) const;
  /// One DOT graph. Dashed edges are taken when the variable is false.
  void printDot(raw_ostream &OS, Bdd F, StringRef Title,
                ArrayRef<std::string> VariableNames) const;

private:
  enum Operation : unsigned { And, Or, Implies, Iff, Exists };
  struct Node {
    unsigned Variable;
    Bdd Low, High;
    /// The next node in the same bucket of the unique table.
    Bdd Next;
  };
  /// Entries of zeros match nothing: two constants never reach the cache.
  struct CacheEntry {
    Bdd F, G;
    unsigned Op;
    Bdd Result;
  };

  template <Operation Op> Bdd apply(Bdd F, Bdd G);
  CacheEntry &cacheEntry(Operation Op, Bdd F, Bdd G);
  Bdd &bucket(unsigned Variable, Bdd Low, Bdd High);
  void grow();

  std::vector<Node> Nodes;
  std::vector<Bdd> Buckets;
  std::vector<CacheEntry> Cache;
  unsigned MaxNodes;
  bool Exhausted = false;
};

/// A positive function as text, such as "X & (Y <-> Z)". One that needs very
/// many conjuncts ends in "& ...".
std::string formatPositive(BddManager &Bdds, Bdd F,
                           ArrayRef<std::string> VariableNames);

} // namespace fixopt::horn

#endif
