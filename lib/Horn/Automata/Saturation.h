// An alternating automaton that grows until it is closed under its rules.
//
// A state is a set of terms. A transition is a normal clause,
//
//   s(f(X1, ..., Xn)) <- S1(X1), ..., Sn(Xn)
//
// where each Si is a conjunction of basic states. Conjunctions are states too,
// and get the products of their members' transitions once something asks for
// them. Clients state the clauses that are not normal as inclusions and as
// watchers, which answer new transitions with more.
//
// Over paths, each transition speaks of one argument of its constructor only.
// That is the normalisation of an alternating pushdown system.
#ifndef FIXOPT_HORN_AUTOMATA_SATURATION_H
#define FIXOPT_HORN_AUTOMATA_SATURATION_H

#include "fixopt/Horn/Limits.h"
#include "fixopt/Horn/Term.h"

#include <deque>
#include <functional>

namespace fixopt::horn {

using State = unsigned;

class Saturation {
public:
  static constexpr State Any = 0, None = 1;
  /// The position of a transition that speaks of all arguments.
  static constexpr unsigned Whole = ~0U;
  enum class Alphabet { Trees, Paths };

  struct Transition {
    Symbol Constructor;
    unsigned Position;
    ArrayRef<State> Targets;
    /// A bit for each basic state in the targets, to refute subsumption fast.
    uint64_t Signature;
  };
  /// Gets null if the state turns out to accept everything.
  using Watcher = std::function<void(const Transition *)>;

  /// A product keeps only conjunctions of up to \p MaxWidth states, and widens
  /// the others.
  Saturation(TermStore &Terms, Alphabet Kind, Budget &Steps,
             unsigned MaxWidth = ~0U);

  State newState();
  /// Accepts \p Ground, in which classes stand for their constants.
  State stateOf(Term Ground);
  State intersect(State A, State B) { return intersect(A, B, false); }

  /// These two return whether the rule is new.
  bool addConstructor(State Into, Symbol Constructor,
                      ArrayRef<State> Arguments);
  bool include(State Into, State From);
  /// Calls \p Notify for past and future transitions.
  void watch(State S, Symbol Constructor, unsigned Position, Watcher Notify);
  /// Asks whether \p S accepts some term, and schedules \p Then for when it
  /// does.
  void whenInhabited(State S, std::function<void()> Then = nullptr);
  void schedule(std::function<void()> Task) {
    Tasks.push_back(std::move(Task));
  }

  /// Works until nothing changes, \p Stop holds, or the budget is spent.
  void run(function_ref<bool()> Stop = nullptr);

  // What is known so far. Of a conjunction, that is only what was asked for.
  bool acceptsAll(State S) const { return States[S].AcceptsAll; }
  bool isInhabited(State S) const { return States[S].IsInhabited; }
  /// Whether \p Narrow has all the members of \p Wide.
  bool implies(State Narrow, State Wide) const;
  /// The widest conjunction that a product has wanted.
  size_t widest() const { return Widest; }
  void forEachTransition(State S,
                         function_ref<void(const Transition &)> Visit) const;
  /// Over trees: the transition that first showed \p S to be inhabited, or null
  /// if it accepts everything.
  const Transition *witness(State S) const { return States[S].Witness; }
  /// Over trees without classes. A variable in \p T is accepted only where
  /// everything is.
  bool accepts(State S, Term T, DenseMap<std::pair<State, Term>, bool> &Memo);

private:
  struct Bucket {
    SmallVector<const Transition *, 2> Transitions;
    SmallVector<Watcher *, 0> Watchers;
    bool HasInhabitedTarget = false;
  };
  struct Product {
    State Other, Result;
  };
  struct StateInfo {
    /// Sorted basic states: only itself, if it is one.
    ArrayRef<State> Members;
    /// The operands of a conjunction, until its product is started.
    State Left = Any, Right = Any;
    /// The member that accepts just one term, or Any.
    State Singleton = Any;
    bool AcceptsAll = false, IsInhabited = false, IsAsked = false;
    const Transition *Witness = nullptr;
    SmallVector<Bucket *, 1> Buckets;
    SmallVector<State, 1> IncludedIn;
    SmallVector<Product, 1> Products;
    std::vector<std::function<void()>> Waiting;
  };
  static constexpr unsigned Weights = 12;

  State intersect(State A, State B, bool InProduct);
  Bucket &bucket(State S, Symbol Constructor, unsigned Position);
  ArrayRef<const Transition *> transitions(State S, Symbol Constructor,
                                           unsigned Position) const;
  bool add(State Into, Symbol Constructor, unsigned Position,
           ArrayRef<State> Targets);
  bool add(State Into, const Transition &T);
  void deliver(State S, const Transition &T);
  bool subsumes(const Transition &Wide, const Transition &Narrow) const;
  void startProduct(State S);
  void combine(const Transition &T, Product With);
  void acceptAll(State S);
  void probe(State S, const Transition &T, unsigned FirstTarget);
  void inhabit(State S);

  TermStore &Terms;
  Alphabet Kind;
  Budget &Steps;
  unsigned MaxWidth;
  size_t Widest = 0;

  llvm::BumpPtrAllocator Memory;
  // Deques, because callbacks add to them while they are referred to.
  std::deque<StateInfo> States;
  std::deque<Bucket> Buckets;
  std::deque<Watcher> Watchers;
  DenseMap<ArrayRef<State>, State> Conjunctions;
  DenseMap<Term, State> GroundStates;
  DenseMap<ArrayRef<unsigned>, const Transition *> Transitions;
  DenseMap<std::tuple<State, Symbol, unsigned>, Bucket *> BucketOf;
  llvm::DenseSet<std::pair<State, const Transition *>> Added;
  llvm::DenseSet<std::pair<State, State>> Inclusions;

  std::deque<std::function<void()>> Tasks;
  /// By the size of the targets: general transitions first, to subsume others.
  std::deque<std::pair<State, const Transition *>> Undelivered[Weights];
};

} // namespace fixopt::horn

#endif
