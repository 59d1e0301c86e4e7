// Resolves the term of a clause's body to goals.
#include "Builtins.h"
#include "Linker.h"

#include "llvm/ADT/SetVector.h"

namespace fixopt::horn {

static Goal compose(Goal::GoalKind Kind, Goal First,
                    std::optional<Goal> Second = std::nullopt,
                    std::optional<Goal> Third = std::nullopt) {
  Goal Whole{Kind};
  Whole.Parts.push_back(std::move(First));
  if (Second)
    Whole.Parts.push_back(std::move(*Second));
  if (Third)
    Whole.Parts.push_back(std::move(*Third));
  return Whole;
}

class GoalResolver {
public:
  GoalResolver(Linker &Link, Clause &Owner, bool InLibrary)
      : Link(Link), Prog(Link.Prog), Terms(Link.Terms), Owner(Owner),
        InLibrary(InLibrary) {}

  Goal resolve(Term T) {
    if (Terms.isVariable(T))
      return callAnything(T);
    if (!Terms.isCallable(T)) {
      NotCallable = T;
      return {};
    }
    if (!InLibrary)
      if (std::optional<unsigned> Index = Prog.find(Terms.symbolOf(T)))
        return callUsers(*Index, T);
    for (auto Try :
         {&GoalResolver::resolveControl, &GoalResolver::resolveMeta,
          &GoalResolver::resolveCollection, &GoalResolver::resolveBuiltin,
          &GoalResolver::resolveLibrary})
      if (std::optional<Goal> Result = (this->*Try)(T))
        return std::move(*Result);
    return callUndefined(T);
  }

  Term NotCallable = NoTerm;

private:
  void warn(const Twine &Message) {
    Prog.warn(*Owner.File, Owner.Offset, Message);
  }
  Term fresh() { return Terms.variable(Owner.VariableCount++); }
  Goal anything(ArrayRef<Term> Bound) {
    return {Goal::Unknown, Terms.make("any", Bound)};
  }
  Goal builtin(StringRef Name, ArrayRef<Term> Arguments) {
    return {Goal::Builtin,
            Terms.make(Name, Arguments),
            {},
            0,
            findBuiltin(Name, Arguments.size())};
  }
  Goal call(unsigned Index, ArrayRef<Term> Arguments = {}) {
    return {Goal::Call,
            Terms.make(Prog.Predicates[Index].Name, Arguments),
            {},
            Index};
  }

  Goal callUsers(unsigned Index, Term T) {
    if (Prog.Predicates[Index].IsOpen)
      warnOpen(Terms.symbolOf(T));
    return call(Index, Terms.arguments(T));
  }

  void warnOpen(Symbol Name) {
    if (Link.WarnedOf.insert(Name).second)
      warn(Prog.indicator(Name) +
           " is dynamic, so it is assumed to succeed with anything");
  }

  Goal callAnything(Term T) {
    warn("a goal is not known until it runs, so every predicate is assumed to "
         "be called with anything");
    return compose(Goal::And, compose(Goal::Probe, call(Link.callerOfAll())),
                   anything(T));
  }

  void findNames(Term T, llvm::SmallSetVector<StringRef, 4> &Names) {
    if (Terms.isCallable(T) && Link.UsersByName.contains(Terms.name(T)))
      Names.insert(Terms.name(T));
    for (Term Argument : Terms.arguments(T))
      findNames(Argument, Names);
  }

  Goal callUndefined(Term T) {
    if (llvm::is_contained({"setarg", "nb_setarg", "nb_linkarg"},
                           Terms.name(T)))
      warn(Prog.indicator(Terms.symbolOf(T)) +
           " changes terms in place, which can make the results wrong");
    else if (Link.WarnedOf.insert(Terms.symbolOf(T)).second)
      warn(Prog.indicator(Terms.symbolOf(T)) +
           " is unknown, so it is assumed to succeed with anything");
    llvm::SmallSetVector<StringRef, 4> Names;
    for (Term Argument : Terms.arguments(T))
      findNames(Argument, Names);
    Goal Result;
    for (StringRef Name : Names)
      Result.Parts.push_back(
          compose(Goal::Probe, call(Link.callerOfName(Name))));
    Result.Parts.push_back({Goal::Unknown, T});
    return Result;
  }

  /// \p Closure called with \p Extra after its own arguments.
  Goal apply(Term Closure, ArrayRef<Term> Extra) {
    if (Terms.is(Closure, ":", 2))
      return compose(
          Goal::Scope,
          resolve(Terms.make(
              ":", {Terms.argument(Closure, 0),
                    Terms.extend(Terms.make("call", Terms.argument(Closure, 1)),
                                 Extra)})));
    if (Terms.isVariable(Closure))
      return callAnything(Terms.list(Extra, Closure));
    if (!Terms.isCallable(Closure))
      return {Goal::Or};
    return compose(Goal::Scope, resolve(Terms.extend(Closure, Extra)));
  }

  /// \p Closure may be called at any time, when the variables of \p Context may
  /// have been bound to anything.
  Goal callLater(Term Closure, unsigned ExtraCount, Term Context) {
    SmallVector<Term> Extra;
    while (Extra.size() != ExtraCount)
      Extra.push_back(fresh());
    return compose(Goal::Probe,
                   compose(Goal::And, anything(Terms.list(Extra, Context)),
                           apply(Closure, Extra)));
  }

  Goal resolveAll(Goal::GoalKind Kind, ArrayRef<Term> Parts) {
    Goal Whole{Kind};
    for (Term Part : Parts)
      Whole.Parts.push_back(resolve(Part));
    return Whole;
  }

  bool isCondition(Term T) const {
    return Terms.is(T, "->", 2) || Terms.is(T, "*->", 2);
  }

  bool isDisjunction(Term T) const {
    return Terms.is(T, ";", 2) || Terms.is(T, "|", 2);
  }

  Goal resolveDisjunction(Term T) {
    SmallVector<Term> Branches;
    for (; isDisjunction(T) && !isCondition(Terms.argument(T, 0));
         T = Terms.argument(T, 1))
      Branches.push_back(Terms.argument(T, 0));
    Branches.push_back(T);
    return resolveAll(Goal::Or, Branches);
  }

  Goal resolveCondition(Term T, Term Else) {
    return resolveAll(Terms.name(T) == "->" ? Goal::IfThenElse
                                            : Goal::SoftIfThenElse,
                      {Terms.argument(T, 0), Terms.argument(T, 1), Else});
  }

  std::optional<Goal> resolveControl(Term T) {
    ArrayRef<Term> Parts = Terms.arguments(T);
    if (Terms.is(T, ",", 2))
      return resolveAll(Goal::And, Terms.operands(T, ","));
    if (isDisjunction(T))
      return isCondition(Parts[0]) ? resolveCondition(Parts[0], Parts[1])
                                   : resolveDisjunction(T);
    if (isCondition(T))
      return resolveCondition(T, Terms.make("fail"));
    if (Terms.is(T, "\\+", 1) || Terms.is(T, "not", 1))
      return resolveAll(Goal::Not, Parts);
    if (Terms.is(T, "!", 0) || Terms.is(T, "$", 0))
      return Goal{Goal::Cut};
    if (Terms.is(T, "=", 2))
      return Goal{Goal::Unify, T};
    if (Terms.is(T, "true", 0) || Terms.is(T, "otherwise", 0) ||
        Terms.is(T, "dynamic", 1))
      return Goal();
    if (neverSucceeds(Terms.name(T), Parts.size()))
      return Goal{Goal::Or, T};
    if (Terms.is(T, ":", 2))
      return resolveQualified(T);
    return std::nullopt;
  }

  Goal resolveQualified(Term T) {
    Term Module = Terms.argument(T, 0), Inner = Terms.argument(T, 1);
    if (!Terms.isAtom(Module))
      return callAnything(T);
    if (Term Flat = Link.flattenModule(T); Terms.isCallable(Flat))
      if (std::optional<unsigned> Index = Prog.find(Terms.symbolOf(Flat)))
        return callUsers(*Index, Flat);
    bool IsOurs = llvm::is_contained(Link.Modules, Terms.name(Module));
    // Another module may import our predicate or have one of its own.
    bool Outer = std::exchange(InLibrary, false);
    bool IsAmbiguous =
        !IsOurs && Terms.isCallable(Inner) && Prog.find(Terms.symbolOf(Inner));
    Goal Result = IsAmbiguous ? callUndefined(T) : resolve(Inner);
    InLibrary = Outer;
    return Result;
  }

  std::optional<Goal> resolveMeta(Term T) {
    StringRef Name = Terms.name(T);
    ArrayRef<Term> Parts = Terms.arguments(T);
    if (Parts.empty())
      return std::nullopt;
    if (Name == "call" || Terms.is(T, "time", 1) || Terms.is(T, "$", 1))
      return apply(Parts[0], Parts.drop_front());
    if (Terms.is(T, "^", 2))
      return apply(Parts[1], {});
    if (Terms.is(T, "apply", 2))
      return callAnything(T);
    if (Terms.is(T, "once", 1) || Terms.is(T, "ignore", 1))
      return compose(Goal::IfThenElse, apply(Parts[0], {}), Goal(),
                     Goal{Name == "once" ? Goal::Or : Goal::And});
    if (Terms.is(T, "assertion", 1))
      return compose(Goal::Probe, apply(Parts[0], {}));
    if (Terms.is(T, "forall", 2)) {
      Goal Condition = apply(Parts[0], {});
      return compose(Goal::Not,
                     compose(Goal::And, std::move(Condition),
                             compose(Goal::Not, apply(Parts[1], {}))));
    }
    if (Terms.is(T, "catch", 3)) {
      Goal Guarded = apply(Parts[0], {});
      Goal Handler =
          compose(Goal::And, anything(Parts[1]), apply(Parts[2], {}));
      return compose(Goal::Scope,
                     compose(Goal::Or, std::move(Guarded), std::move(Handler)));
    }
    if (Terms.is(T, "phrase", 2) || Terms.is(T, "phrase", 3))
      return resolvePhrase(T);

    Goal Result;
    if (Name == ">>" && Parts.size() >= 2) {
      unsigned Parameters =
          Terms.elements(Parts[0]).value_or(SmallVector<Term>()).size();
      if (Terms.is(Parts[0], "/", 2) || Parameters + 2 != Parts.size())
        return callAnything(T);
      Result.Parts.push_back(callLater(Parts[1], 0, T));
    }
    for (auto [Part, Extra] :
         llvm::zip(Parts, findMetaArguments(Name, Parts.size())))
      if (Extra != '.')
        Result.Parts.push_back(callLater(Part, Extra - '0', T));
    if (Result.Parts.empty())
      return std::nullopt;
    Result.Parts.push_back(anything(Parts));
    return Result;
  }

  Goal resolvePhrase(Term T) {
    ArrayRef<Term> Parts = Terms.arguments(T);
    if (Terms.isVariable(Parts[0]))
      return callAnything(T);
    Term Body = translateGrammarBody(
        Terms, Parts[0], Parts[1],
        Parts.size() == 3 ? Parts[2] : Terms.list({}), Owner.VariableCount);
    return Body == NoTerm ? callAnything(T) : apply(Body, {});
  }

  Goal collect(Term Template, Term Generator, Term List) {
    Goal Result = compose(Goal::Collect, apply(Generator, {}));
    Result.Literal = Terms.make("collect", {Template, List});
    return Result;
  }

  std::optional<Goal> resolveCollection(Term T) {
    ArrayRef<Term> Parts = Terms.arguments(T);
    if (Terms.is(T, "findall", 3))
      return collect(Parts[0], Parts[1], Parts[2]);
    if (Terms.is(T, "findall", 4)) {
      Term Front = fresh();
      Goal Gather = collect(Parts[0], Parts[1], Front);
      return compose(
          Goal::And, std::move(Gather),
          resolveLibrary(Terms.make("append", {Front, Parts[3], Parts[2]})));
    }
    if (Terms.is(T, "bagof", 3) || Terms.is(T, "setof", 3))
      return resolveBag(Parts[0], Parts[1], Parts[2]);
    if (!Terms.is(T, "aggregate_all", 3))
      return std::nullopt;
    if (Terms.is(Parts[0], "bag", 1) || Terms.is(Parts[0], "set", 1))
      return collect(Terms.argument(Parts[0], 0), Parts[1], Parts[2]);
    Goal Search = compose(Goal::Probe, apply(Parts[1], {}));
    bool Counts =
        Terms.is(Parts[0], "count", 0) || Terms.is(Parts[0], "sum", 1);
    return compose(Goal::And, std::move(Search),
                   Counts ? builtin("is", {Parts[2], Terms.make("total")})
                          : anything(Parts));
  }

  /// Like findall/3, but it also binds the generator's free variables.
  Goal resolveBag(Term Template, Term Generator, Term List) {
    SmallVector<Term> Hidden{Template}, Free;
    for (; Terms.is(Generator, "^", 2);
         Generator = Terms.argument(Generator, 1))
      Hidden.push_back(Terms.argument(Generator, 0));
    size_t HiddenCount = Terms.variables(Hidden).size();
    Hidden.push_back(Generator);
    SmallVector<unsigned> All = Terms.variables(Hidden);
    for (unsigned V : llvm::drop_begin(All, HiddenCount))
      Free.push_back(Terms.variable(V));
    Goal Gather = collect(Template, Generator, List);
    if (Free.empty())
      return Gather;
    Free.push_back(List);
    return compose(Goal::And, std::move(Gather), anything(Free));
  }

  std::optional<Goal> resolveBuiltin(Term T) {
    StringRef Name = Terms.name(T);
    ArrayRef<Term> Parts = Terms.arguments(T);
    if (!findBuiltin(Name, Parts.size()))
      return std::nullopt;
    if (Name.starts_with("assert"))
      return resolveAssert(T);
    if (Name == "must_be" && Terms.isAtom(Parts[0])) {
      StringRef Type = Terms.name(Parts[0]);
      if (Type == "nonneg" || Type == "positive_integer")
        Type = "integer";
      if (Type == "list")
        Type = "is_list";
      if (llvm::is_contained({"integer", "atom", "atomic", "number", "is_list"},
                             Type))
        return builtin(Type, Parts[1]);
    }
    return builtin(Name, Parts);
  }

  Goal resolveAssert(Term T) {
    Term Added = Terms.argument(T, 0);
    while (Terms.is(Added, ":", 2))
      Added = Terms.argument(Added, 1);
    bool IsRule = Terms.is(Added, ":-", 2);
    Term Head = Link.flattenModule(IsRule ? Terms.argument(Added, 0) : Added);
    if (Terms.isCallable(Head))
      if (std::optional<unsigned> Index = Prog.find(Terms.symbolOf(Head))) {
        Link.open(*Index);
        warnOpen(Terms.symbolOf(Head));
      }
    Goal Store = builtin(Terms.name(T), Terms.argument(T, 0));
    if (!IsRule && !Terms.isVariable(Added))
      return Store;
    return compose(Goal::And, std::move(Store),
                   callLater(IsRule ? Terms.argument(Added, 1) : Added, 0, T));
  }

  std::optional<Goal> resolveLibrary(Term T) {
    Symbol Name = Terms.symbolOf(T);
    if (!Link.Library.contains(Name))
      return std::nullopt;
    SmallVector<Term> Arguments(Terms.arguments(T));
    // Spelled out, the choice keeps what the elements are in every analysis.
    if (Terms.is(T, "member", 2))
      if (std::optional<SmallVector<Term>> Elements =
              Terms.elements(Arguments[1]);
          Elements && !Elements->empty()) {
        Goal Choice{Goal::Or};
        for (Term Element : *Elements)
          Choice.Parts.push_back(
              {Goal::Unify, Terms.make("=", {Arguments[0], Element})});
        return Choice;
      }
    Term Closure = NoTerm;
    if (takesClosure(Terms.name(T)) && !Terms.isVariable(Arguments[0])) {
      // Qualified, so that the library's clauses look it up among the user's.
      if (!Terms.is(Arguments[0], ":", 2))
        Arguments[0] = Terms.make(":", {Terms.make("user"), Arguments[0]});
      Closure = Arguments[0];
    }
    return call(Link.instantiate(Name, Closure, Owner), Arguments);
  }

  Linker &Link;
  Program &Prog;
  TermStore &Terms;
  Clause &Owner;
  bool InLibrary;
};

Error Linker::resolve() {
  while (!Waiting.empty()) {
    Unresolved Next = std::move(Waiting.front());
    Waiting.pop_front();
    Clause &C = Next.Partial;
    if (Next.Body != NoTerm) {
      GoalResolver Resolver(*this, C, Next.InLibrary);
      C.Body = Resolver.resolve(Next.Body);
      if (Resolver.NotCallable != NoTerm)
        return C.File->error(C.Offset, Prog.format(Resolver.NotCallable) +
                                           " cannot be a goal");
    }
    Prog.Predicates[Next.Owner].Clauses.push_back(std::move(C));
  }
  return Error::success();
}

} // namespace fixopt::horn
