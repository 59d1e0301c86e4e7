#include "PureClauses.h"
#include "Program/Builtins.h"

namespace fixopt::horn {
namespace {

class Purifier {
public:
  explicit Purifier(Program &Prog) : Terms(Prog.Terms) {
    Result.PredicateCount = Prog.Predicates.size();
    Never = {newDescription(), Terms.make("never"), false};
  }

  void addPredicate(unsigned Index, const Predicate &Pred) {
    bool AfterCut = false;
    for (const Clause &C : Pred.Clauses) {
      // A cut can keep its own clause from succeeding, and the later ones.
      C.Body.forEach([&](const Goal &G) { AfterCut |= G.Kind == Goal::Cut; });
      Occurrences.assign(C.VariableCount, 0);
      Terms.forEachVariable(C.Head, [&](unsigned V) { ++Occurrences[V]; });
      forEachOccurrence(C.Body, [&](unsigned V) { ++Occurrences[V]; });
      addClause({Index, C.Head, {}, &C, !AfterCut && !C.Conditional}, C.Body);
    }
  }

  PureProgram Result;

private:
  unsigned newDescription() {
    Result.Descriptions.insert(Result.PredicateCount);
    return Result.PredicateCount++;
  }

  void forEachOccurrence(const Goal &Whole,
                         function_ref<void(unsigned)> Visit) {
    Whole.forEach([&](const Goal &G) {
      if (G.Literal != NoTerm)
        Terms.forEachVariable(G.Literal, Visit);
    });
  }

  void addClause(PureClause Head, ArrayRef<Goal> Body) {
    for (const Goal &G : Body)
      add(G, Head);
    Result.Clauses.push_back(std::move(Head));
  }

  /// A clause, yet without a body, of a new predicate over \p Arguments and the
  /// variables that \p G has in common with the rest of its clause.
  PureClause newPart(const Goal &G, const PureClause &Owner,
                     SmallVector<Term> Arguments = {}) {
    SmallVector<unsigned> Inside;
    forEachOccurrence(G, [&](unsigned V) { Inside.push_back(V); });
    llvm::sort(Inside);
    for (auto *First = Inside.begin(); First != Inside.end();) {
      auto *Last = std::upper_bound(First, Inside.end(), *First);
      if (Last - First < Occurrences[*First])
        Arguments.push_back(Terms.variable(*First));
      First = Last;
    }
    return {Result.PredicateCount++,
            Terms.make("part", Arguments),
            {},
            Owner.Source};
  }

  void add(const Goal &G, PureClause &Into) {
    switch (G.Kind) {
    case Goal::And:
    case Goal::Scope:
      for (const Goal &Part : G.Parts)
        add(Part, Into);
      return;
    case Goal::Or:
    case Goal::IfThenElse:
    case Goal::SoftIfThenElse:
      return addBranches(G, Into);
    case Goal::Unify:
      Into.Body.push_back({PureLiteral::Equation, G.Literal, false});
      return;
    case Goal::Call:
      Into.Body.push_back({G.Callee, G.Literal});
      return;
    case Goal::Not:
    case Goal::Probe: {
      PureClause Part = newPart(G, Into);
      Into.Body.push_back({Part.Pred, Part.Head, true, /*Holds=*/false});
      addClause(Part, G.Parts);
      break;
    }
    case Goal::Builtin:
      addBuiltin(G, Into);
      break;
    case Goal::Collect:
      addCollection(G, Into);
      break;
    case Goal::Cut:
    case Goal::Unknown:
      break;
    }
    Into.IsExact = false;
  }

  void addBranches(const Goal &G, PureClause &Into) {
    if (G.Parts.empty())
      return Into.Body.push_back(Never);
    PureClause Part = newPart(G, Into);
    Into.Body.push_back({Part.Pred, Part.Head});
    if (G.Kind == Goal::Or) {
      for (const Goal &Branch : G.Parts)
        addClause(Part, Branch);
      return;
    }
    Part.IsExact = G.Kind == Goal::SoftIfThenElse;
    addClause(Part, ArrayRef(G.Parts).drop_back());
    Part.IsExact = false;
    addClause(Part, G.Parts.back());
  }

  void addBuiltin(const Goal &G, PureClause &Into) {
    if (G.Info->Name == "==" || G.Info->Name == "unify_with_occurs_check")
      Into.Body.push_back({PureLiteral::Equation, G.Literal, false});
    for (auto [I, Argument] : llvm::enumerate(Terms.arguments(G.Literal)))
      if (G.Info->type(I) != BuiltinType::Any)
        Into.Body.push_back({describe(G.Info->type(I)), isA(Argument), false});
  }

  void addCollection(const Goal &G, PureClause &Into) {
    PureClause Part = newPart(G.Parts[0], Into, {Terms.argument(G.Literal, 0)});
    Into.Body.push_back({Part.Pred, Part.Head, true, /*Holds=*/false});
    addClause(Part, G.Parts);
    unsigned List = describeList(
        {{Part.Pred, Terms.mostGeneral(Terms.symbolOf(Part.Head), 1), false}});
    Into.Body.push_back({List, isA(Terms.argument(G.Literal, 1)), false});
  }

  Term isA(Term T) { return Terms.make("is_a", T); }

  /// Lists whose elements, as variable 1, satisfy \p Body.
  unsigned describeList(std::vector<PureLiteral> Body) {
    unsigned List = newDescription();
    Term Tail = Terms.variable(0);
    Body.push_back({List, isA(Tail), false});
    Result.Clauses.push_back({List, isA(Terms.list({}))});
    Result.Clauses.push_back(
        {List, isA(Terms.list(Terms.variable(1), Tail)), std::move(Body)});
    return List;
  }

  unsigned describe(BuiltinType Type) {
    auto [Entry, IsNew] = Types.try_emplace(unsigned(Type));
    if (!IsNew)
      return Entry->second;
    if (Type == BuiltinType::List)
      return Entry->second = describeList({});
    Entry->second = newDescription();
    for (unsigned Kind = 0; Kind != SymbolKinds; ++Kind)
      if (constantKinds(Type) >> Kind & 1)
        Result.Clauses.push_back(
            {Entry->second,
             isA(Terms.make(TermStore::classSymbol(SymbolKind(Kind))))});
    return Entry->second;
  }

  TermStore &Terms;
  PureLiteral Never;
  std::vector<unsigned> Occurrences;
  DenseMap<unsigned, unsigned> Types;
};

} // namespace

PureProgram purify(Program &Prog, const BitVector &Wanted) {
  Purifier Builder(Prog);
  for (unsigned Index : Wanted.set_bits())
    Builder.addPredicate(Index, Prog.Predicates[Index]);
  return std::move(Builder.Result);
}

void addMagicSets(PureProgram &Pure, TermStore &Terms, unsigned Entry,
                  Symbol EntryName, Budget &Steps) {
  Pure.PredicateCount *= 2;
  std::vector<PureClause> Calls{
      {Pure.callsOf(Entry), Terms.mostGeneral(EntryName)}};
  for (PureClause &C : Pure.Clauses) {
    if (Pure.Descriptions.contains(C.Pred))
      continue;
    C.Body.insert(C.Body.begin(), {Pure.callsOf(C.Pred), C.Head, false});
    for (auto It = C.Body.begin(); It != C.Body.end(); ++It)
      if (It->IsCalled && Steps.spend(It - C.Body.begin()))
        Calls.push_back(
            {Pure.callsOf(It->Pred), It->Atom, {C.Body.begin(), It}});
  }
  llvm::move(Calls, std::back_inserter(Pure.Clauses));
}

static bool solveEquations(PureClause &C, TermStore &Terms) {
  Unifier Solution(Terms);
  for (const PureLiteral &L : C.Body)
    if (L.Pred == PureLiteral::Equation &&
        !Solution.unify(Terms.argument(L.Atom, 0), Terms.argument(L.Atom, 1)))
      return false;
  llvm::erase_if(C.Body, [](const PureLiteral &L) {
    return L.Pred == PureLiteral::Equation || !L.Holds;
  });
  SmallVector<Term *> Atoms{&C.Head};
  for (PureLiteral &L : C.Body)
    Atoms.push_back(&L.Atom);
  // Equations can describe terms of exponential size. Those are not built.
  bool Fits = llvm::all_of(Atoms, [&](const Term *Atom) {
    return Terms.size(Solution.resolve(*Atom)) <= 2 * MaxClauseSize;
  });
  C.IsExact &= Fits && !Solution.skippedCycle();
  DenseMap<unsigned, unsigned> Numbers;
  for (Term *Atom : Atoms)
    *Atom = Terms.substitute(
        Fits ? Solution.resolve(*Atom) : *Atom, [&](unsigned V) {
          return Terms.variable(
              Numbers.try_emplace(V, Numbers.size()).first->second);
        });
  C.VariableCount = Numbers.size();
  return true;
}

void solveEquations(PureProgram &Pure, TermStore &Terms) {
  for (PureClause &C : std::exchange(Pure.Clauses, {}))
    if (solveEquations(C, Terms))
      Pure.Clauses.push_back(std::move(C));
}

} // namespace fixopt::horn
