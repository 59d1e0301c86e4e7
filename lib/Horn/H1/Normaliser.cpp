#include "Normaliser.h"

namespace fixopt::horn {

Normaliser::Normaliser(TermStore &Terms, const PureProgram &Pure, Budget &Steps)
    : Solutions(Pure.Clauses.size()),
      Trees(Terms, Saturation::Alphabet::Trees, Steps), Terms(Terms),
      Pure(Pure), Steps(Steps) {
  while (Predicates.size() != Pure.PredicateCount)
    Predicates.push_back(Trees.newState());
  for (auto [Index, C] : llvm::enumerate(Pure.Clauses)) {
    Resolvent R{unsigned(Index), Solution(C.VariableCount, Saturation::Any)};
    for (const PureLiteral &L : llvm::reverse(C.Body))
      require(R, Predicates[L.Pred], subject(L.Atom));
    submit(std::move(R));
  }
}

bool Normaliser::holds(unsigned Pred) {
  auto IsKnown = [&] { return Trees.isInhabited(Predicates[Pred]); };
  Trees.whenInhabited(Predicates[Pred]);
  Trees.run(IsKnown);
  return IsKnown();
}

void Normaliser::require(Resolvent &R, State S, Term T) {
  if (Terms.isVariable(T)) {
    State &Own = R.Variables[Terms.variableIndex(T)];
    Own = Trees.intersect(Own, S);
  } else if (!Trees.acceptsAll(S)) {
    R.Unresolved.emplace_back(S, T);
  }
}

void Normaliser::submit(Resolvent R) {
  if (!Steps.spend(2 + R.Variables.size() + R.Unresolved.size()) ||
      llvm::is_contained(R.Variables, Saturation::None))
    return;
  auto *Doubtful = llvm::find_if(
      R.Variables, [&](State S) { return !Trees.isInhabited(S); });
  if (Doubtful == R.Variables.end())
    return Trees.schedule(
        [this, R = std::move(R)]() mutable { simplify(std::move(R)); });
  State Guard = *Doubtful;
  Trees.whenInhabited(
      Guard, [this, R = std::move(R)]() mutable { submit(std::move(R)); });
}

bool Normaliser::isNew(const Resolvent &R) {
  SmallVector<unsigned, 32> Key{R.Index, unsigned(R.Unresolved.size())};
  auto AddVariables = [&](Term T) {
    Terms.forEachVariable(T,
                          [&](unsigned V) { Key.push_back(R.Variables[V]); });
  };
  AddVariables(Pure.Clauses[R.Index].Head);
  for (auto [S, T] : R.Unresolved) {
    Key.append({S, T});
    AddVariables(T);
  }
  return Steps.spend(Key.size()) && !Seen.contains(Key) &&
         Seen.insert(ArrayRef(Key).copy(Memory)).second;
}

void Normaliser::simplify(Resolvent R) {
  if (!isNew(R))
    return;
  if (R.Unresolved.empty())
    return conclude(R);
  auto [S, Next] = R.Unresolved.pop_back_val();
  Saturation::Watcher Resolve = [this, R = std::move(R),
                                 T = Next](const Saturation::Transition *Step) {
    Resolvent Simpler = R;
    for (size_t I = Step ? Step->Targets.size() : 0; I--;)
      require(Simpler, Step->Targets[I], Terms.argument(T, I));
    submit(std::move(Simpler));
  };
  if (!Terms.arity(Next))
    Trees.watch(S, Terms.classOf(Terms.symbolOf(Next)), Saturation::Whole,
                Resolve);
  Trees.watch(S, Terms.symbolOf(Next), Saturation::Whole, std::move(Resolve));
}

void Normaliser::conclude(const Resolvent &R) {
  const PureClause &C = Pure.Clauses[R.Index];
  Term Head = subject(C.Head);
  if (Terms.isVariable(Head)
          ? Trees.include(Predicates[C.Pred],
                          R.Variables[Terms.variableIndex(Head)])
          : addHead(R, Predicates[C.Pred], Head))
    Solutions[R.Index].push_back(R.Variables);
}

/// False only if other solutions give all the terms that this one does.
bool Normaliser::addHead(const Resolvent &R, State Into, Term T) {
  SmallVector<State, 4> Arguments;
  bool IsNested = false;
  for (Term Argument : Terms.arguments(T)) {
    if (Terms.isVariable(Argument)) {
      Arguments.push_back(R.Variables[Terms.variableIndex(Argument)]);
    } else if (Terms.isGround(Argument)) {
      Arguments.push_back(Trees.stateOf(Argument));
    } else {
      State &Own = HeadStates[{R.Index, Argument}];
      if (Own == Saturation::Any)
        Own = Trees.newState();
      addHead(R, Arguments.emplace_back(Own), Argument);
      IsNested = true;
    }
  }
  return Trees.addConstructor(Into, Terms.symbolOf(T), Arguments) || IsNested;
}

} // namespace fixopt::horn
