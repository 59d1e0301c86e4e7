// Decides whether inferred types lie within declared ones. Both are
// deterministic, so it is enough to walk them side by side.
#include "TypeSyntax.h"

#include "fixopt/Horn/Types.h"
#include "llvm/ADT/StringExtras.h"

#include <map>

namespace fixopt::horn {
namespace {

/// The meaning of the type expressions in one file.
class DeclaredTypes {
public:
  struct Meaning {
    bool IsAny = false;
    /// For each constructor, a term of it whose arguments are expressions.
    std::map<Symbol, Term> Alternatives;

    bool has(Symbol S) const { return Alternatives.count(S); }
  };

  explicit DeclaredTypes(Program &Prog) : Prog(Prog), Terms(Prog.Terms) {}

  Error define(Term Definition, const Sentence &Where) {
    // With "=", the alternatives bind less tightly than the definition.
    SmallVector<Term> Parts = Terms.operands(Definition, ";");
    if (!Terms.is(Parts[0], "--->", 2) && !Terms.is(Parts[0], "=", 2))
      return Where.File->error(Where.Offset, "expected a definition such as "
                                             "':- type nat ---> 0 ; s(nat).'");
    Term Head = Terms.argument(Parts[0], 0), Body = Terms.argument(Parts[0], 1);
    for (Term Part : llvm::drop_begin(Parts))
      Body = Terms.make(";", {Body, Part});
    // Variables are numbered as they come, so distinct parameters are 0, 1, ...
    if (!Terms.isCallable(Head) ||
        Head != Terms.mostGeneral(Terms.symbolOf(Head)) ||
        Where.VariableNames.size() != Terms.arity(Head))
      return Where.File->error(Where.Offset,
                               "a type must be a name with distinct variables "
                               "as parameters, and may use no others");
    if (!Definitions.try_emplace(Terms.symbolOf(Head), Body).second)
      return Where.File->error(
          Where.Offset, "the type " + Prog.indicator(Terms.symbolOf(Head)) +
                            " is defined twice");
    return Error::success();
  }

  Expected<const Meaning *> meaningOf(Term Expression, Budget &Steps) {
    auto [Entry, IsNew] = Meanings.try_emplace(Expression);
    Meaning &Result = Entry->second;
    if (!IsNew)
      return &Result;
    llvm::DenseSet<Term> Seen;
    SmallVector<Term> Waiting{Expression};
    while (!Waiting.empty()) {
      Term T = Waiting.pop_back_val();
      if (!Steps.spend(8) || !Seen.insert(T).second ||
          unfold(T, Result, Waiting))
        continue;
      if (Terms.is(T, "{}", 1) && !Terms.isVariable(Terms.argument(T, 0)))
        T = Terms.argument(T, 0);
      Term &Same =
          Result.Alternatives.try_emplace(Terms.symbolOf(T), T).first->second;
      if (Same != T)
        return llvm::createStringError(
            "the type " + Prog.format(Expression) + " has two alternatives " +
            "for " + Prog.indicator(Terms.symbolOf(T)) + "; join them in one");
    }
    return &Result;
  }

  bool isDefined(Symbol Name) const { return Definitions.contains(Name); }

private:
  /// False if \p T is a constructor.
  bool unfold(Term T, Meaning &Into, SmallVectorImpl<Term> &Waiting) {
    if (Terms.isVariable(T))
      return Into.IsAny = true;
    ArrayRef<Term> Arguments = Terms.arguments(T);
    if (auto Own = Definitions.find(Terms.symbolOf(T));
        Own != Definitions.end()) {
      Waiting.push_back(Terms.substitute(
          Own->second, [&](unsigned V) { return Arguments[V]; }));
      return true;
    }
    StringRef Name = Terms.name(T);
    if (!Terms.isCallable(T) || !isReservedInTypes(Name, Arguments.size()) ||
        Name == "{}")
      return false;
    Into.IsAny |= Name == "any";
    if (Arguments.size() == 2)
      llvm::append_range(Waiting, Arguments);
    if (Name == "list")
      Waiting.append(
          {Terms.list({}),
           Terms.list(Arguments.empty() ? Terms.make("any") : Arguments[0],
                      T)});
    for (BaseType Base : baseTypes())
      for (unsigned Kind = 0; Base.Name == Name && Kind != SymbolKinds; ++Kind)
        if (Base.Kinds >> Kind & 1)
          Waiting.push_back(Terms.make(
              "{}", Terms.make(TermStore::classSymbol(SymbolKind(Kind)))));
    return true;
  }

  Program &Prog;
  TermStore &Terms;
  DenseMap<Symbol, Term> Definitions;
  std::map<Term, Meaning> Meanings;
};

class InclusionCheck {
public:
  InclusionCheck(TermStore &Terms, const TypeAutomaton &Inferred,
                 DeclaredTypes &Declared, Budget &Steps)
      : Terms(Terms), Types(Inferred.Types), Declared(Declared), Steps(Steps),
        Examples(Types.size(), NoTerm) {
    Examples[TypeAutomaton::Any] = Terms.variable(0);
    for (bool Changed = true; std::exchange(Changed, false);)
      for (TypeId Type = Types.size(); Type--;)
        for (const TypeAutomaton::Alternative &A : Types[Type])
          if (Term New = exampleOf(A);
              New != NoTerm && (Examples[Type] == NoTerm ||
                                Terms.size(New) < Terms.size(Examples[Type]))) {
            Examples[Type] = New;
            Changed = true;
          }
  }

  /// An atom of \p Atoms that \p Declaration excludes, or NoTerm. Breadth
  /// first, so the difference lies as high as it can.
  Expected<Term> findCounterexample(TypeId Atoms, Term Declaration) {
    if (Atoms == TypeAutomaton::None)
      return NoTerm;
    std::vector<Pair> Pairs{{Atoms, Terms.make("{}", Declaration)}};
    llvm::DenseSet<std::pair<TypeId, Term>> Seen;
    for (size_t Next = 0; Next != Pairs.size(); ++Next) {
      TypeId Type = Pairs[Next].Type;
      Expected<const DeclaredTypes::Meaning *> Allowed =
          Declared.meaningOf(Pairs[Next].Expression, Steps);
      if (!Allowed)
        return Allowed.takeError();
      if (!Steps.spend(1 + Types[Type].size()))
        break;
      if ((*Allowed)->IsAny)
        continue;
      if (Type == TypeAutomaton::Any)
        return embed(Pairs, Next, strangerTo(**Allowed));
      for (const TypeAutomaton::Alternative &A : Types[Type]) {
        if (!(*Allowed)->has(A.Constructor) &&
            !(*Allowed)->has(Terms.classOf(A.Constructor)))
          return embed(Pairs, Next, exampleOf(A, **Allowed));
        for (auto [I, Argument] : llvm::enumerate(A.Arguments))
          if (Term Expression =
                  Terms.argument((*Allowed)->Alternatives.at(A.Constructor), I);
              Seen.insert({Argument, Expression}).second)
            Pairs.push_back({Argument, Expression, Next, &A, unsigned(I)});
      }
    }
    return NoTerm;
  }

private:
  struct Pair {
    TypeId Type;
    Term Expression;
    /// How the search came here.
    size_t Parent;
    const TypeAutomaton::Alternative *Through;
    unsigned Position;
  };

  /// A constant of \p Kind that is none of the alternatives of \p Avoided.
  Term constantOf(SymbolKind Kind, const DeclaredTypes::Meaning &Avoided) {
    for (unsigned N = 0;; ++N) {
      std::string Number = llvm::utostr(N);
      Term T = Terms.constant(Kind == SymbolKind::Integer ? Number
                              : Kind == SymbolKind::Float ? Number + ".5"
                              : Kind == SymbolKind::Rational
                                  ? "1r" + llvm::utostr(N + 2)
                                  : "other" + (N ? Number : ""),
                              Kind);
      if (!Avoided.has(Terms.symbolOf(T)))
        return T;
    }
  }

  Term strangerTo(const DeclaredTypes::Meaning &Avoided) {
    Term Atom = constantOf(SymbolKind::Name, Avoided), T = Atom;
    while (Avoided.has(Terms.classOf(Terms.symbolOf(T))))
      T = Terms.extend(T, Atom);
    return T;
  }

  Term exampleOf(const TypeAutomaton::Alternative &A,
                 const DeclaredTypes::Meaning &Avoided = {}) {
    if (TermStore::isClass(A.Constructor))
      return constantOf(Terms.info(A.Constructor).Kind, Avoided);
    SmallVector<Term> Arguments;
    for (TypeId Argument : A.Arguments)
      if (Arguments.emplace_back(Examples[Argument]) == NoTerm)
        return NoTerm;
    return Terms.make(A.Constructor, Arguments);
  }

  Term embed(ArrayRef<Pair> Pairs, size_t At, Term Inner) {
    for (; At; At = Pairs[At].Parent) {
      SmallVector<Term> Arguments(
          Terms.arguments(exampleOf(*Pairs[At].Through)));
      Arguments[Pairs[At].Position] = Inner;
      Inner = Terms.make(Pairs[At].Through->Constructor, Arguments);
    }
    return Inner;
  }

  TermStore &Terms;
  const std::vector<std::vector<TypeAutomaton::Alternative>> &Types;
  DeclaredTypes &Declared;
  Budget &Steps;
  /// A smallest term of each type, with a variable for Any.
  std::vector<Term> Examples;
};

struct Declaration {
  Term Atom;
  size_t Offset;
  bool OfCalls;
};

/// Other sentences are passed over, so the program itself may be the file.
Expected<std::vector<Declaration>>
readDeclarations(Program &Prog, const TextFile &File, DeclaredTypes &Declared) {
  TermStore &Terms = Prog.Terms;
  std::vector<Declaration> Found;
  if (Error Failure = readSentences(
          File, Terms, syntaxOfTypes(Prog.Grammar), [&](Sentence &S) -> Error {
            if (!Terms.is(S.Root, ":-", 1))
              return Error::success();
            Term T = Terms.argument(S.Root, 0);
            if (Terms.is(T, "type", 1))
              return Declared.define(Terms.argument(T, 0), S);
            if (Terms.is(T, "pred", 1) || Terms.is(T, "calls", 1))
              for (Term Atom : Terms.operands(Terms.argument(T, 0), ","))
                Found.push_back({Atom, S.Offset, Terms.name(T) == "calls"});
            return Error::success();
          }))
    return Failure;
  if (Found.empty())
    return File.error(0, "no predicate is declared; write, for example, "
                         "':- pred app(list(any), any, any).'");
  return Found;
}

} // namespace

Expected<TypeCheck> checkTypes(Program &Prog, const TypeAnalysis &Types,
                               const TextFile &File, const Limits &Limit) {
  TermStore &Terms = Prog.Terms;
  Symbol FirstNew = Terms.symbolCount();
  DeclaredTypes Declared(Prog);
  Expected<std::vector<Declaration>> All =
      readDeclarations(Prog, File, Declared);
  if (!All)
    return All.takeError();
  DenseMap<unsigned, const PredicateType *> Inferred;
  for (const PredicateType &P : Types.Predicates)
    Inferred[P.Pred] = &P;

  Budget Steps(Limit.MaxSteps);
  InclusionCheck Inclusion(Terms, Types.Automaton, Declared, Steps);
  TypeCheck Result{unsigned(All->size())};
  for (const Declaration &D : *All) {
    if (!Terms.isCallable(D.Atom))
      return File.error(D.Offset, "expected a predicate with its types");
    std::string Name = Prog.indicator(Terms.symbolOf(D.Atom));
    std::optional<unsigned> Pred = Prog.find(Terms.symbolOf(D.Atom));
    if (!Pred)
      return File.error(D.Offset, Name + " is not defined");
    if (D.OfCalls && !Types.Entry)
      return File.error(D.Offset, "calls can be checked only with --goal");
    for (Term T : Terms.arguments(D.Atom))
      if (Terms.isCallable(T) && Terms.symbolOf(T) >= FirstNew &&
          !Terms.is(T, TermStore::Cons, 2) && !Terms.is(T, TermStore::Nil, 0) &&
          !Declared.isDefined(Terms.symbolOf(T)) &&
          !isReservedInTypes(Terms.name(T), Terms.arity(T)))
        Prog.warn(File, D.Offset,
                  Prog.indicator(Terms.symbolOf(T)) +
                      " is neither a type nor a constructor of the program");
    const PredicateType *P = Inferred.lookup(*Pred);
    if (!P)
      continue;
    Expected<Term> Wrong = Inclusion.findCounterexample(
        D.OfCalls ? P->OnCall : P->OnSuccess, D.Atom);
    if (!Wrong)
      return File.error(D.Offset, llvm::toString(Wrong.takeError()));
    if (Steps.isExhausted())
      return overBudget("the type check", Limit.MaxSteps, "steps", "max-steps");
    if (*Wrong != NoTerm)
      Result.Violations.push_back(llvm::toString(File.error(
          D.Offset, Name + " may " + (D.OfCalls ? "be called" : "succeed") +
                        " outside its declared type, as in " +
                        Prog.format(*Wrong, StringRef("_")))));
  }
  return Result;
}

} // namespace fixopt::horn
