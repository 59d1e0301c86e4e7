#include "TypeSyntax.h"

#include "fixopt/Horn/Types.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/JSON.h"

namespace fixopt::horn {
namespace {

/// Turns types into terms. Small ones are written in place; the others get a
/// name, which is a predicate's if that has just this type.
class TypeNamer {
public:
  TypeNamer(Program &Prog, const TypeAnalysis &Analysis)
      : Terms(Prog.Terms), Grammar(syntaxOfTypes(Prog.Grammar)),
        Types(Analysis.Automaton.Types), Entries(Types.size()) {
    Entries[TypeAutomaton::Any].Expression = Terms.make("any");
    Entries[TypeAutomaton::None].Expression = Terms.make("none");
    for (const PredicateType &P : Analysis.Predicates) {
      const SymbolInfo &Info = Terms.info(Prog.Predicates[P.Pred].Name);
      if (Info.Arity != 1 || P.OnSuccess == TypeAutomaton::None ||
          P.Pred == Analysis.Entry || isReservedInTypes(Info.Name, 0) ||
          isNumbered(Info.Name))
        continue;
      Entry &Type = Entries[Types[P.OnSuccess][0].Arguments[0]];
      if (Type.Suggestion.empty())
        Suggested.insert(Type.Suggestion = Info.Name);
    }
  }

  /// The types of the arguments in a type of atoms.
  SmallVector<Term> argumentsOf(TypeId Atoms, unsigned Arity) {
    if (Atoms == TypeAutomaton::None)
      return SmallVector<Term>(Arity, expression(Atoms));
    SmallVector<Term> Result;
    for (TypeId Argument : Types[Atoms][0].Arguments)
      Result.push_back(expression(Argument));
    return Result;
  }

  std::string format(Term T) const {
    return formatTerm(Terms, Grammar, T, {}, 999);
  }

  /// Visits the types that have been given a name so far.
  void forEachDefinition(
      function_ref<void(StringRef, ArrayRef<std::string>)> Visit) const {
    for (TypeId Type : Named) {
      std::vector<std::string> Alternatives;
      for (Term T : Entries[Type].Alternatives)
        Alternatives.push_back(format(T));
      Visit(format(Entries[Type].Expression), Alternatives);
    }
  }

private:
  static constexpr unsigned MaxSizeInPlace = 24;

  struct Entry {
    Term Expression = NoTerm;
    bool Entered = false;
    StringRef Suggestion;
    std::vector<Term> Alternatives;
  };

  static bool isNumbered(StringRef Name) {
    return Name.consume_front("t") && !Name.empty() &&
           llvm::all_of(Name, llvm::isDigit);
  }

  void giveName(TypeId Type) {
    Entry &E = Entries[Type];
    Named.push_back(Type);
    E.Expression =
        Terms.make(E.Suggestion.empty() ? "t" + llvm::utostr(++Numbered)
                                        : E.Suggestion.str());
  }

  std::optional<TypeId> elementOfList(TypeId Type) const {
    if (Types[Type].size() != 2)
      return std::nullopt;
    std::optional<TypeId> Element;
    bool HasEnd = false;
    for (const TypeAutomaton::Alternative &A : Types[Type]) {
      HasEnd |= A.Constructor == Terms.symbol(TermStore::Nil, 0);
      if (A.Constructor == Terms.symbol(TermStore::Cons, 2) &&
          A.Arguments[1] == Type)
        Element = A.Arguments[0];
    }
    return HasEnd ? Element : std::nullopt;
  }

  Term expression(TypeId Type) {
    Entry &E = Entries[Type];
    if (E.Expression == NoTerm && E.Entered)
      giveName(Type);
    if (E.Expression != NoTerm)
      return E.Expression;
    E.Entered = true;
    if (std::optional<TypeId> Element = elementOfList(Type))
      E.Alternatives = {Terms.make("list", expression(*Element))};
    else
      spellOut(Type);
    if (E.Expression != NoTerm)
      return E.Expression;
    if (E.Alternatives.size() == 1 &&
        Terms.size(E.Alternatives[0]) <= MaxSizeInPlace)
      return E.Expression = E.Alternatives[0];
    giveName(Type);
    return E.Expression;
  }

  void spellOut(TypeId Type) {
    Entry &E = Entries[Type];
    unsigned Kinds = 0;
    std::vector<std::pair<Term, const TypeAutomaton::Alternative *>> Sorted;
    for (const TypeAutomaton::Alternative &A : Types[Type])
      if (TermStore::isClass(A.Constructor))
        Kinds |= 1U << unsigned(Terms.info(A.Constructor).Kind);
      else
        Sorted.emplace_back(Terms.mostGeneral(A.Constructor), &A);
    for (BaseType Base : baseTypes())
      if ((Kinds & Base.Kinds) == Base.Kinds) {
        E.Alternatives.push_back(Terms.make(Base.Name));
        Kinds &= ~Base.Kinds;
      }
    // Named now, so that numbers rise in the order of reading.
    if (E.Alternatives.size() + Sorted.size() > 1)
      giveName(Type);
    llvm::sort(Sorted, [&](const auto &A, const auto &B) {
      return Terms.compare(A.first, B.first) < 0;
    });
    for (const auto &[Pattern, A] : Sorted) {
      SmallVector<Term> Arguments;
      for (TypeId Argument : A->Arguments)
        Arguments.push_back(expression(Argument));
      Term Built = Terms.make(A->Constructor, Arguments);
      E.Alternatives.push_back(looksLikeType(Pattern) ? Terms.make("{}", Built)
                                                      : Built);
    }
  }

  bool looksLikeType(Term T) const {
    StringRef Name = Terms.name(T);
    return Terms.isCallable(T) &&
           (isReservedInTypes(Name, Terms.arity(T)) ||
            (!Terms.arity(T) &&
             (isNumbered(Name) || Suggested.contains(Name))));
  }

  TermStore &Terms;
  Syntax Grammar;
  const std::vector<std::vector<TypeAutomaton::Alternative>> &Types;
  std::vector<Entry> Entries;
  llvm::StringSet<> Suggested;
  std::vector<TypeId> Named;
  unsigned Numbered = 0;
};

/// Visits the goal's variables and their types, unless it cannot succeed.
void forEachAnswer(Program &Prog, TypeNamer &Namer, const PredicateType &Goal,
                   function_ref<void(StringRef, std::string)> Visit) {
  if (Goal.OnSuccess == TypeAutomaton::None)
    return;
  const Clause &C = Prog.Predicates[Goal.Pred].Clauses[0];
  for (auto [Variable, Type] :
       llvm::zip(Prog.Terms.arguments(C.Head),
                 Namer.argumentsOf(Goal.OnSuccess, Prog.arity(Goal.Pred))))
    Visit(C.VariableNames[Prog.Terms.variableIndex(Variable)],
          Namer.format(Type));
}

void printDefinition(raw_ostream &OS, StringRef Name,
                     ArrayRef<std::string> Alternatives) {
  constexpr size_t Width = 79;
  std::string Line = (":- type " + Name + " ---> " + Alternatives[0]).str();
  for (const std::string &Next : Alternatives.drop_front()) {
    if (Line.size() + Next.size() + 3 > Width)
      OS << std::exchange(Line, "   ") << '\n';
    Line += " ; " + Next;
  }
  OS << endSentence(Line) << '\n';
}

} // namespace

void printTypes(raw_ostream &OS, Program &Prog, const TypeAnalysis &Types) {
  TypeNamer Namer(Prog, Types);
  std::string Declarations, Answers;
  for (const PredicateType &P : Types.Predicates) {
    bool Fails = P.OnSuccess == TypeAutomaton::None;
    if (P.Pred == Types.Entry) {
      Answers = Fails ? "% the goal never succeeds\n" : "";
      forEachAnswer(Prog, Namer, P, [&](StringRef Name, const Twine &Type) {
        Answers += ("% " + Name + " : " + Type + "\n").str();
      });
      continue;
    }
    auto Atom = [&](TypeId Type) {
      Term T = Prog.Terms.make(Prog.Predicates[P.Pred].Name,
                               Namer.argumentsOf(Type, Prog.arity(P.Pred)));
      return endSentence(Namer.format(T));
    };
    if (Types.Entry)
      Declarations += ":- calls " + Atom(P.OnCall) + "\n";
    Declarations += ":- pred " + Atom(P.OnSuccess) +
                    (Fails ? "  % never succeeds\n" : "\n");
  }
  bool AnyDefined = false;
  Namer.forEachDefinition([&](StringRef Name, ArrayRef<std::string> Parts) {
    printDefinition(OS, Name, Parts);
    AnyDefined = true;
  });
  OS << (AnyDefined ? "\n" : "") << Declarations
     << (Answers.empty() ? "" : "\n") << Answers;
}

void printTypesAsJson(raw_ostream &OS, Program &Prog,
                      const TypeAnalysis &Types) {
  TypeNamer Namer(Prog, Types);
  llvm::json::OStream J(OS, 2);
  auto PrintArguments = [&](StringRef Key, TypeId Type, unsigned Pred) {
    J.attributeArray(Key, [&] {
      for (Term Argument : Namer.argumentsOf(Type, Prog.arity(Pred)))
        J.value(Namer.format(Argument));
    });
  };
  const PredicateType *Goal = nullptr;
  J.objectBegin();
  J.attributeObject("predicates", [&] {
    for (const PredicateType &P : Types.Predicates) {
      if (P.Pred == Types.Entry) {
        Goal = &P;
        continue;
      }
      J.attributeObject(Prog.key(P.Pred), [&] {
        J.attribute("may_succeed", P.OnSuccess != TypeAutomaton::None);
        if (Types.Entry)
          PrintArguments("on_call", P.OnCall, P.Pred);
        PrintArguments("on_success", P.OnSuccess, P.Pred);
      });
    }
  });
  if (Goal)
    J.attributeObject("goal", [&] {
      J.attribute("may_succeed", Goal->OnSuccess != TypeAutomaton::None);
      J.attributeObject("variables", [&] {
        forEachAnswer(Prog, Namer, *Goal,
                      [&](StringRef Name, std::string Type) {
                        J.attribute(Name, std::move(Type));
                      });
      });
    });
  J.attributeObject("types", [&] {
    Namer.forEachDefinition([&](StringRef Name, ArrayRef<std::string> Parts) {
      J.attribute(Name, Parts.vec());
    });
  });
  J.objectEnd();
  OS << '\n';
}

} // namespace fixopt::horn
