#include "Automata/PureClauses.h"
#include "Automata/Saturation.h"

#include "fixopt/Horn/Types.h"

#include <map>

namespace fixopt::horn {
namespace {

/// The alternating pushdown system of some clauses. A predicate's state accepts
/// the paths of its atoms.
class PathSystem {
public:
  PathSystem(TermStore &Terms, const PureProgram &Pure, Budget &Steps,
             unsigned MaxWidth)
      : Paths(Terms, Saturation::Alphabet::Paths, Steps, MaxWidth),
        Succeeds(Pure.Clauses.size()), Terms(Terms), Pure(Pure) {
    while (Predicates.size() != Pure.PredicateCount)
      Predicates.push_back(Paths.newState());
    for (unsigned Index = 0; Index != Pure.Clauses.size(); ++Index)
      if (Pure.Clauses[Index].Body.empty())
        add(Index);
      else // Most of a large program is never called.
        Paths.whenInhabited(Predicates[Pure.Clauses[Index].Body[0].Pred],
                            [this, Index] { add(Index); });
    Paths.run();
  }

  Saturation Paths;
  std::vector<State> Predicates;
  BitVector Succeeds;

private:
  struct Rule {
    unsigned Index;
    /// The conjunction that each variable lies in.
    SmallVector<State, 4> Variables;
    /// States that must be inhabited for the head to follow.
    SmallVector<State, 4> Tests;
  };

  /// The paths that follow one step of \p From: a pushdown system's pop.
  State below(State From, Symbol Constructor, unsigned Position) {
    auto [Entry, IsNew] = Pops.try_emplace({From, Constructor, Position});
    if (!IsNew)
      return Entry->second;
    State Rest = Entry->second = Paths.newState();
    Paths.watch(From, Constructor, Position,
                [this, Rest](const Saturation::Transition *T) {
                  Paths.include(Rest, T ? T->Targets[0] : Saturation::Any);
                });
    return Rest;
  }

  void require(Rule &R, State S, Term T) {
    if (Terms.isVariable(T)) {
      State &Own = R.Variables[Terms.variableIndex(T)];
      Own = Paths.intersect(Own, S);
    } else if (Terms.isGround(T)) {
      R.Tests.push_back(Paths.intersect(S, Paths.stateOf(T)));
    } else {
      for (auto [I, Argument] : llvm::enumerate(Terms.arguments(T)))
        require(R, below(S, Terms.symbolOf(T), I), Argument);
    }
  }

  void add(unsigned Index) {
    const PureClause &C = Pure.Clauses[Index];
    Rule &R = Rules.emplace_back(Rule{Index});
    R.Variables.assign(C.VariableCount, Saturation::Any);
    for (const PureLiteral &L : C.Body)
      require(R, Predicates[L.Pred], L.Atom);
    llvm::append_range(R.Tests, R.Variables);
    test(R);
  }

  void test(Rule &R) {
    while (!R.Tests.empty())
      if (State Next = R.Tests.pop_back_val(); !Paths.isInhabited(Next))
        return Paths.whenInhabited(Next, [this, &R] { test(R); });
    Succeeds.set(R.Index);
    const PureClause &C = Pure.Clauses[R.Index];
    push(R, Predicates[C.Pred], C.Head);
  }

  void push(const Rule &R, State Into, Term T) {
    SmallVector<State, 4> Arguments;
    for (Term Argument : Terms.arguments(T))
      Arguments.push_back(stateOf(R, Argument));
    Paths.addConstructor(Into, Terms.symbolOf(T), Arguments);
  }

  State stateOf(const Rule &R, Term T) {
    if (Terms.isGround(T))
      return Paths.stateOf(T);
    if (Terms.isVariable(T))
      return R.Variables[Terms.variableIndex(T)];
    State S = Paths.newState();
    push(R, S, T);
    return S;
  }

  TermStore &Terms;
  const PureProgram &Pure;
  std::deque<Rule> Rules;
  DenseMap<std::tuple<State, Symbol, unsigned>, State> Pops;
};

/// The subset construction. It also joins the steps f1, ..., fn of the paths
/// into transitions for f.
class Determiniser {
public:
  Determiniser(const TermStore &Terms, Saturation &Paths, Budget &Steps,
               unsigned MaxStates, TypeAnalysis &Result)
      : Terms(Terms), Paths(Paths), Steps(Steps), MaxStates(MaxStates),
        Result(Result) {}

  TypeId typeOfPredicate(State Root) {
    Paths.whenInhabited(Root);
    Paths.run();
    if (!Paths.isInhabited(Root))
      return TypeAutomaton::None;
    Room = uint64_t(MaxStates) + 1;
    TypeId Type = typeOf({Root});
    for (; !Waiting.empty() && Steps.spend(); Waiting.pop_front())
      expand(Waiting.front()->first, Waiting.front()->second);
    return Type;
  }

private:
  using Union = std::vector<State>;
  static constexpr size_t MaxCompared = 256;

  TypeId typeOf(Union States) {
    if (llvm::any_of(States, [&](State S) { return Paths.acceptsAll(S); }))
      return TypeAutomaton::Any;
    llvm::sort(States);
    States.erase(llvm::unique(States), States.end());
    if (States.size() <= MaxCompared)
      llvm::erase_if(States, [&, All = States](State Narrow) {
        return llvm::any_of(All, [&](State Wide) {
          return Wide != Narrow && Paths.implies(Narrow, Wide);
        });
      });
    if (auto Known = Numbers.find(States); Known != Numbers.end())
      return Known->second;
    if (!Room) {
      Result.HitStateLimit = true;
      return TypeAutomaton::Any;
    }
    --Room;
    Waiting.emplace_back(
        Numbers.emplace(std::move(States), Result.Automaton.Types.size())
            .first);
    Result.Automaton.Types.emplace_back();
    return Waiting.back()->second;
  }

  void expand(const Union &States, TypeId Type) {
    std::vector<const Saturation::Transition *> Leaving;
    for (State S : States)
      Paths.forEachTransition(
          S, [&](const Saturation::Transition &T) { Leaving.push_back(&T); });
    Steps.spend(Leaving.size());
    for (const Saturation::Transition *T : Leaving)
      for (State Target : T->Targets)
        Paths.whenInhabited(Target);
    Paths.run();

    std::map<Symbol, std::vector<Union>> Constructors;
    for (const Saturation::Transition *T : Leaving) {
      std::vector<Union> &Arguments = Constructors[T->Constructor];
      Arguments.resize(Terms.info(T->Constructor).Arity);
      if (!T->Targets.empty() && Paths.isInhabited(T->Targets[0]))
        Arguments[T->Position].push_back(T->Targets[0]);
    }
    for (auto &[Constructor, Arguments] : Constructors) {
      Symbol Class = Terms.classOf(Constructor);
      if ((Class != Constructor && Constructors.count(Class)) ||
          llvm::any_of(Arguments, [](const Union &U) { return U.empty(); }))
        continue;
      TypeAutomaton::Alternative Next{Constructor};
      for (Union &Argument : Arguments)
        Next.Arguments.push_back(typeOf(std::move(Argument)));
      Result.Automaton.Types[Type].push_back(std::move(Next));
    }
  }

  const TermStore &Terms;
  Saturation &Paths;
  Budget &Steps;
  unsigned MaxStates;
  TypeAnalysis &Result;
  uint64_t Room = 0;
  std::map<Union, TypeId> Numbers;
  std::deque<std::map<Union, TypeId>::const_iterator> Waiting;
};

bool isWrittenToFail(const Goal &G) {
  switch (G.Kind) {
  case Goal::And:
  case Goal::Scope:
    return llvm::any_of(G.Parts, isWrittenToFail);
  case Goal::Or:
    return llvm::all_of(G.Parts, isWrittenToFail);
  case Goal::IfThenElse:
  case Goal::SoftIfThenElse:
    return isWrittenToFail(G.Parts[1]) && isWrittenToFail(G.Parts[2]);
  default:
    return false;
  }
}

TypeAnalysis readTypes(Program &Prog, const PureProgram &Pure,
                       PathSystem &System, std::optional<unsigned> Entry,
                       unsigned MaxStates, Budget &Steps) {
  llvm::DenseSet<const Clause *> Alive;
  for (unsigned Index : System.Succeeds.set_bits())
    if (Pure.Clauses[Index].Pred < Prog.Predicates.size())
      Alive.insert(Pure.Clauses[Index].Source);

  TypeAnalysis Result;
  Result.Entry = Entry;
  Determiniser Builder(Prog.Terms, System.Paths, Steps, MaxStates, Result);
  for (auto [Index, Pred] : llvm::enumerate(Prog.Predicates)) {
    if (!Pred.IsUsers && Index != Entry)
      continue;
    TypeId OnCall =
        Entry ? Builder.typeOfPredicate(System.Predicates[Pure.callsOf(Index)])
              : TypeAutomaton::Any;
    if (OnCall == TypeAutomaton::None)
      continue;
    Result.Predicates.push_back(
        {unsigned(Index), Builder.typeOfPredicate(System.Predicates[Index]),
         OnCall});
    for (const Clause &C : Pred.Clauses)
      if (Pred.IsUsers && C.File && !Alive.contains(&C) &&
          !isWrittenToFail(C.Body))
        Result.DeadClauses.push_back(&C);
  }
  if (Steps.isExhausted())
    return Result;
  std::vector<TypeId> Merged = Result.Automaton.minimise();
  for (PredicateType &Type : Result.Predicates) {
    Type.OnSuccess = Merged[Type.OnSuccess];
    Type.OnCall = Merged[Type.OnCall];
  }
  return Result;
}

} // namespace

Expected<TypeAnalysis> inferTypes(Program &Prog, std::optional<unsigned> Entry,
                                  const Limits &Limit) {
  PureProgram Pure =
      purify(Prog, Entry ? Prog.reachableFrom(*Entry)
                         : BitVector(Prog.Predicates.size(), true));
  Budget Steps(Limit.MaxSteps);
  if (Entry)
    addMagicSets(Pure, Prog.Terms, *Entry, Prog.Predicates[*Entry].Name, Steps);
  solveEquations(Pure, Prog.Terms);

  // Normalisation is exponential only in the width of conjunctions. Wide
  // attempts get a part of the budget, and more for a large program.
  uint64_t Share =
      std::min(Limit.MaxSteps, Limit.MaxSteps / 8 + 100 * Pure.Clauses.size());
  for (unsigned Width = ~0U; Width && !Steps.isExhausted();) {
    Budget Attempt(Width == 1 ? Limit.MaxSteps : Share);
    PathSystem System(Prog.Terms, Pure, Attempt, Width);
    TypeAnalysis Result =
        readTypes(Prog, Pure, System, Entry, Limit.MaxStates, Attempt);
    Result.HitStepLimit = System.Paths.widest() > Width;
    if (!Attempt.isExhausted())
      return Result;
    Width = Width <= 4 ? Width / 2
                       : std::clamp<size_t>(System.Paths.widest() / 2, 1, 4);
  }
  return overBudget("type inference", Limit.MaxSteps, "steps", "max-steps");
}

} // namespace fixopt::horn
