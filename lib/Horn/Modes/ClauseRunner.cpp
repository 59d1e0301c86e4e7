#include "ClauseRunner.h"
#include "Program/Builtins.h"

#include "llvm/ADT/StringExtras.h"

namespace fixopt::horn {

void Choices::add(const Choices &Other) {
  Open |= Other.Open;
  LaterClauses |= Other.LaterClauses;
  for (Unknown Call : Other.Calls)
    if (!llvm::is_contained(Calls, Call))
      Calls.push_back(Call);
}

/// A body has no loops, so a variable dies at its last occurrence in the text.
static void findLastUses(const TermStore &Terms, const Goal &G,
                         std::vector<const Goal *> &LastUse) {
  for (const Goal &Part : G.Parts)
    findLastUses(Terms, Part, LastUse);
  if (G.Literal != NoTerm)
    Terms.forEachVariable(G.Literal, [&](unsigned V) { LastUse[V] = &G; });
}

ClausePlan::ClausePlan(const TermStore &Terms, const Clause &Source)
    : Source(&Source), FirstFormal(Source.VariableCount),
      FirstTemporary(FirstFormal + Terms.arity(Source.Head)),
      Size(FirstTemporary) {
  Source.Body.forEach([&](const Goal &G) {
    if (G.Kind == Goal::Call)
      Size = std::max(Size, FirstTemporary + Terms.arity(G.Literal));
  });
  std::vector<const Goal *> LastUse(Source.VariableCount);
  findLastUses(Terms, Source.Body, LastUse);
  Terms.forEachVariable(Source.Head, [&](unsigned V) { LastUse[V] = nullptr; });
  for (auto [V, G] : llvm::enumerate(LastUse))
    if (G)
      Dying[G].push_back(V);
}

namespace {

/// The function that some formulas' values satisfy, given that \p F holds.
/// Splitting on one formula after another needs no variables for the results,
/// whose equivalences with the formulas could take exponential space.
class Image {
public:
  Image(BddManager &Bdds, const TermStore &Terms, ArrayRef<Term> Arguments,
        unsigned VariableCount)
      : Bdds(Bdds) {
    std::vector<SmallVector<unsigned>> LastUsed(Arguments.size() + 1);
    std::vector<unsigned> Step(VariableCount);
    for (auto [I, Argument] : llvm::enumerate(Arguments)) {
      SmallVector<unsigned> Variables = Terms.variables(Argument);
      Formulas.push_back(Bdds.allOf(Variables));
      for (unsigned V : Variables)
        Step[V] = I + 1;
    }
    for (unsigned V = 0; V != VariableCount; ++V)
      LastUsed[Step[V]].push_back(V);
    for (ArrayRef<unsigned> Variables : LastUsed)
      Unneeded.push_back(Bdds.allOf(Variables));
  }

  Bdd of(Bdd F, unsigned Index = 0) {
    F = Bdds.exists(F, Unneeded[Index]);
    if (F == BddManager::False || Index == Formulas.size() ||
        Bdds.isExhausted())
      return F;
    if (auto Found = Known.find({F, Index}); Found != Known.end())
      return Found->second;
    Bdd Low = of(Bdds.conjoin(F, Bdds.negate(Formulas[Index])), Index + 1);
    Bdd High = of(Bdds.conjoin(F, Formulas[Index]), Index + 1);
    return Known[{F, Index}] = Bdds.node(Index, Low, High);
  }

private:
  BddManager &Bdds;
  SmallVector<Bdd> Formulas, Unneeded;
  DenseMap<std::pair<Bdd, unsigned>, Bdd> Known;
};

/// Groundness speaks of the clause's own variables; sharing also of the formal
/// parameters and the temporaries.
class ClauseRunner {
public:
  ClauseRunner(TermStore &Terms, BddManager &Bdds, Budget &Steps,
               const ClausePlan &Plan, CallHandler Call)
      : Terms(Terms), Bdds(Bdds), Steps(Steps), Plan(Plan), Call(Call) {}

  ClauseOutcome run(const Instantiation &OnCall) {
    // The matrix of partners is the largest thing that a run copies.
    StepCost = 1 + uint64_t(Plan.Size) * Plan.Size / 4096;
    if (!Steps.spend(16 * StepCost))
      return {};
    ArrayRef<Term> Head = Terms.arguments(Plan.Source->Head);
    State S{{BddManager::True, Sharing(Plan.Size)}, {}};
    S.Left.LaterClauses = true;
    Outcome.NeedsOccursCheck = match(S, Head, OnCall, Plan.FirstFormal);
    walk(Plan.Source->Body, S, /*IsLast=*/true);
    if (S.isReachable()) {
      SmallVector<Term> Formals;
      for (unsigned V = Plan.FirstFormal; V != Plan.FirstTemporary; ++V)
        Formals.push_back(Terms.variable(V));
      Outcome.OnSuccess = describe(S, Head, Formals);
      Outcome.AtEnd = std::move(S.Left);
    }
    return std::move(Outcome);
  }

private:
  struct State : Instantiation {
    Choices Left;
  };

  Bdd groundness(Term T) { return Bdds.allOf(Terms.variables(T)); }

  /// Conjoins \p Fact, and tells the sharing which variables are now ground.
  void learn(State &S, Bdd Fact) {
    S.Groundness = Bdds.conjoin(S.Groundness, Fact);
    if (!S.isReachable())
      return;
    BitVector Ground = Bdds.entailedVariables(S.Groundness, Plan.FirstFormal);
    for (unsigned V : Ground.set_bits())
      if (!S.Shape.isGround(V))
        S.Shape.assumeGround(V);
  }

  /// \p Aliases are the same terms as \p Arguments, under other names.
  Instantiation describe(const State &S, ArrayRef<Term> Arguments,
                         ArrayRef<Term> Aliases = {}) {
    Instantiation Result{
        Image(Bdds, Terms, Arguments, Plan.FirstFormal).of(S.Groundness),
        S.Shape.describe(Terms, Arguments)};
    if (!Aliases.empty())
      Result.Shape.refine(Terms, positions(Aliases.size()),
                          S.Shape.describe(Terms, Aliases));
    BitVector Ground =
        Bdds.entailedVariables(Result.Groundness, Arguments.size());
    for (unsigned I = 0; I != Arguments.size(); ++I)
      if (Ground[I])
        Result.Shape.assumeGround(I);
      else if (Result.Shape.isGround(I))
        Result.Groundness = Bdds.conjoin(Result.Groundness, Bdds.variable(I));
    return Result;
  }

  SmallVector<Term> positions(unsigned Count) {
    SmallVector<Term> Variables;
    while (Variables.size() != Count)
      Variables.push_back(Terms.variable(Variables.size()));
    return Variables;
  }

  /// Unifies \p Arguments with new terms that \p Pattern describes, and that
  /// the variables from \p First on stand for. True if a cycle may arise.
  bool match(State &S, ArrayRef<Term> Arguments, const Instantiation &Pattern,
             unsigned First) {
    SmallVector<Bdd> Formulas;
    for (Term Argument : Arguments)
      Formulas.push_back(groundness(Argument));
    S.Shape.place(Pattern.Shape, First);
    bool MayCycle = false;
    for (auto [I, Argument] : llvm::enumerate(Arguments))
      MayCycle |= S.Shape.bind(Terms, First + I, Argument);
    learn(S, Bdds.substitute(Pattern.Groundness, Formulas));
    return MayCycle;
  }

  void merge(State &Into, State &&Other) {
    if (!Into.isReachable())
      Into = std::move(Other);
    else if (Other.isReachable()) {
      InstantiationLattice{Bdds}.join(Into, Other);
      Into.Left.add(Other.Left);
    }
  }

  /// Runs \p G so that a cut in it removes only its own choices.
  State walkApart(const Goal &G, const State &S) {
    State Inner{S, {}};
    walk(G, Inner, /*IsLast=*/false);
    return Inner;
  }

  void walk(const Goal &G, State &S, bool IsLast) {
    if (!Steps.spend(StepCost) || Bdds.isExhausted())
      S.Groundness = BddManager::False;
    if (!S.isReachable())
      return;
    step(G, S, IsLast);
    if (auto Dead = Plan.Dying.find(&G);
        Dead != Plan.Dying.end() && S.isReachable()) {
      S.Groundness = Bdds.exists(S.Groundness, Bdds.allOf(Dead->second));
      for (unsigned V : Dead->second)
        S.Shape.assumeGround(V);
    }
  }

  void step(const Goal &G, State &S, bool IsLast) {
    switch (G.Kind) {
    case Goal::And:
      for (const Goal &Part : G.Parts)
        walk(Part, S, IsLast && &Part == &G.Parts.back());
      return;
    case Goal::Or:
      return branch(G, S, IsLast);
    case Goal::IfThenElse:
    case Goal::SoftIfThenElse:
      return choose(G, S, IsLast);
    case Goal::Not:
    case Goal::Probe:
      walkApart(G.Parts[0], S);
      return;
    case Goal::Scope: {
      State Inner = walkApart(G.Parts[0], S);
      Inner.Left.add(S.Left);
      S = std::move(Inner);
      return;
    }
    case Goal::Cut:
      S.Left = {};
      return;
    case Goal::Unify:
      return unify(S, Terms.argument(G.Literal, 0),
                   Terms.argument(G.Literal, 1));
    case Goal::Call:
      return call(G, S, IsLast);
    case Goal::Builtin:
      return builtin(G, S);
    case Goal::Unknown:
      S.Shape.bindToAnything(Terms, G.Literal);
      S.Left.Open = true;
      return;
    case Goal::Collect:
      return collect(G, S);
    }
  }

  void branch(const Goal &G, State &S, bool IsLast) {
    State Result;
    // Last to first: a branch leaves a choice only if a later one may succeed.
    for (const Goal &Part : llvm::reverse(G.Parts)) {
      State Branch = S;
      Branch.Left.Open |= Result.isReachable();
      walk(Part, Branch, IsLast);
      merge(Result, std::move(Branch));
    }
    S = std::move(Result);
  }

  void choose(const Goal &G, State &S, bool IsLast) {
    State Then = walkApart(G.Parts[0], S);
    if (G.Kind == Goal::IfThenElse)
      Then.Left = {};
    Then.Left.add(S.Left);
    walk(G.Parts[1], Then, IsLast);
    walk(G.Parts[2], S, IsLast);
    merge(S, std::move(Then));
  }

  void unify(State &S, Term A, Term B) {
    if (!S.isReachable() || A == B)
      return;
    if (Terms.isVariable(B))
      std::swap(A, B);
    if (Terms.isVariable(A)) {
      Outcome.NeedsOccursCheck |=
          S.Shape.bind(Terms, Terms.variableIndex(A), B);
      return learn(S, Bdds.iff(groundness(A), groundness(B)));
    }
    if (Terms.symbolOf(A) != Terms.symbolOf(B))
      S.Groundness = BddManager::False;
    for (auto [Left, Right] : llvm::zip(Terms.arguments(A), Terms.arguments(B)))
      unify(S, Left, Right);
  }

  void call(const Goal &G, State &S, bool IsLast) {
    ArrayRef<Term> Arguments = Terms.arguments(G.Literal);
    if (IsLast)
      Outcome.LastCalls.emplace_back(G.Callee, S.Left);
    CallResult Result = Call(G.Callee, describe(S, Arguments));
    S.Left.add({false, false, {Result.Pattern}});
    if (!Result.OnSuccess.isReachable()) {
      S.Groundness = BddManager::False;
      return;
    }
    match(S, Arguments, Result.OnSuccess, Plan.FirstTemporary);
    for (unsigned I = 0; I != Arguments.size(); ++I)
      S.Shape.assumeGround(Plan.FirstTemporary + I);
    S.Shape.refine(Terms, Arguments, Result.OnSuccess.Shape);
  }

  void makeGround(State &S, Term T) {
    S.Shape.bindToIsolated(Terms, T);
    learn(S, groundness(T));
  }

  void bindToCopy(State &S, Term T, bool OriginalIsGround) {
    if (OriginalIsGround)
      return makeGround(S, T);
    // A copy may hold a variable twice, and so may a term that is not new.
    Outcome.NeedsOccursCheck |= !S.Shape.describe(Terms, T).isLinear(0);
    S.Shape.bindToAnything(Terms, T);
  }

  void collect(const Goal &G, State &S) {
    Term Template = Terms.argument(G.Literal, 0),
         List = Terms.argument(G.Literal, 1);
    State Inner = walkApart(G.Parts[0], S);
    bindToCopy(S, List,
               !Inner.isReachable() || Inner.Shape.isGround(Terms, Template));
    if (Terms.isVariable(List))
      S.Shape.assumeBound(Terms.variableIndex(List));
  }

  bool hasOneAnswer(const State &S, const BuiltinInfo &Info,
                    ArrayRef<Term> Arguments) const {
    auto IsGround = [&](char Position) {
      return Position != '*' &&
             S.Shape.isGround(Terms, Arguments[Position - '1']);
    };
    return Info.SingleWhen.empty() ||
           llvm::any_of(llvm::split(Info.SingleWhen, '|'), [&](StringRef All) {
             return llvm::all_of(All, IsGround);
           });
  }

  /// Whether the state rules out what a test demands of \p T.
  bool refutes(const State &S, Effect Test, Term T) const {
    bool HasFree = false;
    Terms.forEachVariable(T, [&](unsigned V) { HasFree |= S.Shape.isFree(V); });
    if (Test == Effect::WasFree)
      return !Terms.isVariable(T) || S.Shape.isBound(Terms.variableIndex(T));
    return HasFree && (Test == Effect::WasGround ||
                       (Test == Effect::WasBound && Terms.isVariable(T)));
  }

  void builtin(const Goal &G, State &S) {
    const BuiltinInfo &Info = *G.Info;
    ArrayRef<Term> Arguments = Terms.arguments(G.Literal);
    S.Left.Open |= !hasOneAnswer(S, Info, Arguments);
    if (Info.Name == "\\=" || Info.Name == "dif") {
      State Trial = S;
      unify(Trial, Arguments[0], Arguments[1]);
    }
    SmallVector<Term> Changed;
    for (auto [I, T] : llvm::enumerate(Arguments)) {
      if (refutes(S, Info.effect(I), T)) {
        S.Groundness = BddManager::False;
        return;
      }
      if (Info.effect(I) == Effect::BecomesBound ||
          Info.effect(I) == Effect::MayChange)
        Changed.push_back(T);
    }
    if (!Changed.empty() && Info.Name != "unify_with_occurs_check")
      Outcome.NeedsOccursCheck |= mayCycle(S, Changed);
    S.Shape.bindToAnything(Terms, Changed);
    for (auto [I, T] : llvm::enumerate(Arguments))
      takeEffect(S, Info.effect(I), T, Arguments[0]);
    for (StringRef Pair = Info.Implications; !Pair.empty();
         Pair = Pair.drop_front(2))
      learn(S, Bdds.implies(groundness(Arguments[Pair[0] - '1']),
                            groundness(Arguments[Pair[1] - '1'])));
  }

  /// For a built-in that unifies parts of \p Changed with each other, or with
  /// new terms. That is safe if all are linear and independent, or if there are
  /// two and one is a new variable.
  bool mayCycle(const State &S, ArrayRef<Term> Changed) const {
    Sharing Shape = S.Shape.describe(Terms, Changed);
    bool AllLinear = true, AnyFree = false;
    for (unsigned I = 0; I != Shape.size(); ++I) {
      AllLinear &= Shape.isLinear(I);
      AnyFree |= Shape.isFree(I);
      for (unsigned J = 0; J != I; ++J)
        if (Shape.mayShare(I, J))
          return true;
    }
    return !AllLinear && !(AnyFree && Shape.size() == 2);
  }

  void takeEffect(State &S, Effect Kind, Term T, Term First) {
    if (Kind == Effect::WasGround)
      learn(S, groundness(T));
    else if (Kind == Effect::BecomesGround)
      makeGround(S, T);
    else if (Kind == Effect::BecomesCopy)
      bindToCopy(S, T, S.Shape.isGround(Terms, First));
    else if (Kind == Effect::BecomesSkeleton)
      S.Shape.bindToIsolated(Terms, T);
    if (!Terms.isVariable(T))
      return;
    if (Kind == Effect::WasFree)
      S.Shape.assumeFree(Terms.variableIndex(T));
    else if (Kind == Effect::WasBound || Kind == Effect::BecomesBound ||
             Kind == Effect::BecomesSkeleton)
      S.Shape.assumeBound(Terms.variableIndex(T));
  }

  TermStore &Terms;
  BddManager &Bdds;
  Budget &Steps;
  const ClausePlan &Plan;
  CallHandler Call;
  uint64_t StepCost = 1;
  ClauseOutcome Outcome;
};

} // namespace

ClauseOutcome runClause(TermStore &Terms, BddManager &Bdds, Budget &Steps,
                        const ClausePlan &Plan, const Instantiation &OnCall,
                        CallHandler Call) {
  return ClauseRunner(Terms, Bdds, Steps, Plan, Call).run(OnCall);
}

} // namespace fixopt::horn
