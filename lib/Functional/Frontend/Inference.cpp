// Hindley-Milner inference. The expected type is passed inwards, so that an
// error is reported at the innermost expression that disagrees, as OCaml does.
#include "Lexer.h"
#include "TypeScope.h"

using namespace llvm;

namespace fixopt::ml {
namespace {

/// Whether evaluating \p T calls nothing that could shape its result.
bool isNonExpansive(const Term *T) {
  ArrayRef<Term *> Parts = T->Parts;
  switch (T->Kind) {
  case Term::Apply:
    return false;
  case Term::Function:
    return true;
  case Term::If:
  case Term::Sequence:
    Parts = Parts.drop_front();
    [[fallthrough]];
  default:
    return all_of(Parts, isNonExpansive) &&
           all_of(T->Arms, [](const Arm &A) { return isNonExpansive(A.Body); });
  }
}

class Inference : TypeScope {
public:
  explicit Inference(Program &P) : TypeScope(P) {}

  Error run(std::deque<SourceModule> &Modules) {
    for (SourceModule &Next : Modules) {
      Module = &Next;
      size_t ValueMark = Values.mark(), TypeMark = TypeNames.mark(),
             ConstructorMark = Constructors.mark();
      for (Item &Entry : Next.Items)
        if (!Errors.failed())
          item(Entry);
      classifyBuiltinUses();
      bool IsOpen = Next.Prefix.empty();
      StringRef Prefix = IsOpen ? "Stdlib." : StringRef(Next.Prefix);
      Values.qualify(ValueMark, Prefix, IsOpen);
      TypeNames.qualify(TypeMark, Prefix, IsOpen);
      Constructors.qualify(ConstructorMark, Prefix, IsOpen);
    }
    return Errors.take();
  }

private:
  struct Meaning {
    const Pattern *Binder;
    Type *Scheme;
    bool IsPrivate;
  };
  /// The names that a pattern binds.
  using Bound = std::map<StringRef, Meaning>;

  void item(Item &Entry) {
    TypeVariables.clear();
    if (Entry.Definitions)
      return definitions(*Entry.Definitions);
    if (!Entry.External)
      return define(Entry.Types);
    Type *Scheme = convert(Entry.External->Annotation);
    Store.generalize(Scheme);
    Values.add(Entry.External->Name, meaning(Entry.External, Scheme));
  }

  Meaning meaning(const Pattern *Binder, Type *Scheme) const {
    return {Binder, Scheme,
            Module->IsPrelude &&
                (Binder->Name.starts_with("_") || Module->Prefix == "Rule.")};
  }

  void classifyBuiltinUses() {
    for (auto [Use, Instance] : std::exchange(BuiltinUses, {})) {
      Type *Function = TypeStore::resolve(Instance);
      if (Function->Kind != Type::Arrow)
        continue;
      const DataType *Operand =
          TypeStore::resolve(Function->Parts[0])->Declared;
      Use->OnIntegers = Operand && Operand->IsImmediate;
      if (!Use->OnIntegers && (Use->Builtin == "==" || Use->Builtin == "!="))
        fail(Use->Offset, outsideSubset("physical comparisons ('" +
                                        Use->Builtin + "') of non-integers"));
    }
  }

  void agree(size_t Offset, Type *Found, Type *Expected,
             StringRef What = "expression") {
    if (Errors.failed())
      return;
    bool Agrees = Store.unify(Found, Expected);
    if (Store.isExhausted())
      return fail(Offset, "the types here are too large to infer");
    if (Agrees)
      return;
    auto [Has, Wanted] = TypeStore::describe(Found, Expected);
    fail(Offset, "this " + What + " has type " + Has + ", but type " + Wanted +
                     " was expected" +
                     (Has == Wanted ? " (two types have that name)" : ""));
  }

  /// Checks a tuple or constructor, as a term or as a pattern.
  template <class Node>
  void data(Node &N, Type *Expected, StringRef Name, StringRef What,
            function_ref<void(Node &, Type *)> CheckPart) {
    Type *Result, *Fields;
    if (N.Kind == Node::Tuple) {
      N.Con = P.tuple(N.Parts.size());
      SmallVector<Type *> Parts(N.Parts.size());
      std::generate(Parts.begin(), Parts.end(),
                    [&] { return Store.variable(); });
      Result = Fields = Store.tuple(Parts);
    } else {
      const Variant *Found = findVariant(N.Offset, Name, Expected);
      if (!Found)
        return;
      N.Con = Found->Con;
      if (!spreadArguments(N))
        return;
      Type *Instance = TypeStore::resolve(Store.instantiate(Found->Scheme));
      if (Store.isExhausted())
        return agree(N.Offset, Instance, Expected);
      Fields = Instance->Parts[0];
      Result = Instance->Parts[1];
    }
    // After a clash the parts are still checked, to show a fuller type.
    Type *Known = TypeStore::resolve(Expected);
    bool Fits =
        Known->Kind == Type::Variable ||
        (Known->Kind == Result->Kind && Known->Declared == Result->Declared &&
         Known->Parts.size() == Result->Parts.size());
    if (Fits)
      agree(N.Offset, Result, Expected, What);
    for (auto [Part, Field] : zip(N.Parts, Fields->Parts))
      CheckPart(*Part, Field);
    if (!Fits)
      agree(N.Offset, Result, Expected, What);
  }

  /// Turns the one argument of a constructor into one for each field.
  template <class Node> bool spreadArguments(Node &N) {
    unsigned Arity = N.Con->Arity;
    if (N.Parts.size() == 1 && Arity != 1) {
      Node *Only = N.Parts[0];
      if (Only->Kind == Node::Tuple)
        N.Parts = Only->Parts;
      if constexpr (std::is_same_v<Node, Pattern>)
        if (Only->Kind == Pattern::Any)
          N.Parts.assign(Arity, Only);
    }
    if (N.Parts.size() != Arity)
      fail(N.Offset, "the constructor '" + N.Con->Name + "' takes " +
                         Twine(Arity) + " argument(s), but has " +
                         Twine(N.Parts.size()));
    return N.Parts.size() == Arity;
  }

  /// \p First has the names of the first alternative, inside a later one.
  void pattern(Pattern &N, Type *Expected, Bound &Names,
               const Bound *First = nullptr) {
    if (Errors.failed())
      return;
    switch (N.Kind) {
    case Pattern::Any:
      return;
    case Pattern::Integer:
      return agree(N.Offset, Int, Expected, "pattern");
    case Pattern::Character:
      return agree(N.Offset, Char, Expected, "pattern");
    case Pattern::String:
      return agree(N.Offset, String, Expected, "pattern");
    case Pattern::Typed:
      agree(N.Offset, convert(N.Annotation), Expected, "pattern");
      return pattern(*N.Parts[0], Expected, Names, First);
    case Pattern::Bind:
      if (!N.Parts.empty())
        pattern(*N.Parts[0], Expected, Names, First);
      N.Binder = &N;
      if (First)
        if (auto Same = First->find(N.Name); Same != First->end()) {
          N.Binder = Same->second.Binder;
          agree(N.Offset, Expected, Same->second.Scheme, "variable");
        }
      return addName(N.Offset, meaning(N.Binder, Expected), Names);
    case Pattern::Or:
      return alternatives(N, Expected, Names, First);
    default:
      return data<Pattern>(N, Expected, N.Name, "pattern",
                           [&](Pattern &Part, Type *Field) {
                             pattern(Part, Field, Names, First);
                           });
    }
  }

  void addName(size_t Offset, Meaning New, Bound &Names) {
    if (!Names.emplace(New.Binder->Name, New).second)
      fail(Offset, "'" + New.Binder->Name + "' is bound several times here");
  }

  void alternatives(Pattern &N, Type *Expected, Bound &Names,
                    const Bound *First) {
    Bound Left;
    pattern(*N.Parts[0], Expected, Left, First);
    for (Pattern *Other : drop_begin(N.Parts)) {
      Bound Right;
      pattern(*Other, Expected, Right, &Left);
      for (const auto &Entry : concat<Bound::value_type>(Left, Right))
        if (!Left.count(Entry.first) || !Right.count(Entry.first))
          fail(N.Offset,
               "'" + Entry.first + "' must occur on both sides of this '|'");
    }
    for (const auto &Entry : Left)
      addName(N.Offset, Entry.second, Names);
  }

  void enter(const Bound &Names) {
    for (const auto &[Name, Entry] : Names)
      Values.add(Name, Entry);
  }

  void arms(Term &T, Type *Subject, Type *Result) {
    std::vector<Bound> Names(T.Arms.size());
    for (auto [Case, Own] : zip(T.Arms, Names))
      pattern(*Case.Left, Subject, Own);
    for (auto [Case, Own] : zip(T.Arms, Names)) {
      size_t Mark = Values.mark();
      enter(Own);
      if (Case.Guard)
        check(*Case.Guard, Bool);
      check(*Case.Body, Result);
      Values.leave(Mark);
    }
  }

  void requireRecursiveForm(const Arm &Definition) {
    const Term *Value = Definition.Body;
    while (Value->Kind == Term::Typed)
      Value = Value->Parts[0];
    if (Definition.Left->Kind != Pattern::Bind ||
        !Definition.Left->Parts.empty())
      fail(Definition.Left->Offset, "'let rec' can only define a name");
    else if (Value->Kind != Term::Function && !P.ByNeed)
      fail(Value->Offset,
           outsideSubset("without --lazy, recursive values other than "
                         "functions"));
  }

  /// Leaves the new names in scope.
  void definitions(Term &Let) {
    Bound Names;
    SmallVector<Type *> Defined;
    ++Store.Level;
    for (Arm &Definition : Let.Arms) {
      Defined.push_back(Store.variable());
      pattern(*Definition.Left, Defined.back(), Names);
      if (Let.Kind == Term::LetRec)
        requireRecursiveForm(Definition);
    }
    if (Let.Kind == Term::LetRec)
      enter(Names);
    for (auto [Definition, Own] : zip(Let.Arms, Defined))
      check(*Definition.Body, Own);
    --Store.Level;
    for (auto [Definition, Own] : zip(Let.Arms, Defined))
      if (!isNonExpansive(Definition.Body))
        Store.restrict(Own);
    for (Type *Own : Defined)
      Store.generalize(Own);
    if (Let.Kind == Term::Let)
      enter(Names);
  }

  void name(Term &T, Type *Expected) {
    const Meaning *Found = Values.find(T.Spelling);
    if (!Found || (Found->IsPrivate && !Module->IsPrelude))
      return failUnbound(T.Offset, "value", T.Spelling);
    T.Binder = Found->Binder;
    T.Builtin = Found->Binder->Text;
    Type *Instance = Store.instantiate(Found->Scheme);
    if (!T.Builtin.empty())
      BuiltinUses.emplace_back(&T, Instance);
    agree(T.Offset, Instance, Expected);
  }

  void application(Term &T, Type *Expected) {
    Type *Function = Store.variable(), *Result = Function;
    check(*T.Parts[0], Function);
    SmallVector<Type *> Params;
    for (size_t I = 1; I < T.Parts.size(); ++I) {
      Type *Rest = Store.variable();
      Params.push_back(Store.variable());
      if (!Store.unify(Result, Store.arrow(Params.back(), Rest)))
        return tooManyArguments(T, Function);
      Result = Rest;
    }
    for (auto [Argument, Param] : zip(drop_begin(T.Parts), Params))
      check(*Argument, Param);
    agree(T.Offset, Result, Expected);
  }

  void tooManyArguments(Term &T, Type *Function) {
    Type *Wanted = Store.variable();
    for (Term *Argument : reverse(drop_begin(T.Parts))) {
      Wanted = Store.arrow(Store.variable(), Wanted);
      check(*Argument, Wanted->Parts[0]);
    }
    agree(T.Parts[0]->Offset, Function, Wanted);
  }

  void function(Term &T, Type *Expected) {
    Type *Param = Store.variable(), *Result = Store.variable();
    Type *Own = Store.arrow(Param, Result);
    bool Fits = Store.unify(Own, Expected);
    arms(T, Param, Result);
    if (!Fits)
      agree(T.Offset, Own, Expected);
  }

  void check(Term &T, Type *Expected) {
    if (Errors.failed())
      return;
    switch (T.Kind) {
    case Term::Integer:
      return agree(T.Offset, Int, Expected);
    case Term::Character:
      return agree(T.Offset, Char, Expected);
    case Term::String:
      return agree(T.Offset, String, Expected);
    case Term::Name:
      return name(T, Expected);
    case Term::Tuple:
    case Term::Construct:
      return data<Term>(T, Expected, T.Spelling, "expression",
                        [&](Term &Part, Type *Field) { check(Part, Field); });
    case Term::Apply:
      return application(T, Expected);
    case Term::Function:
      return function(T, Expected);
    case Term::Match: {
      Type *Subject = Store.variable();
      check(*T.Parts[0], Subject);
      return arms(T, Subject, Expected);
    }
    case Term::Let:
    case Term::LetRec: {
      size_t Mark = Values.mark();
      definitions(T);
      check(*T.Parts[0], Expected);
      return Values.leave(Mark);
    }
    case Term::If:
      check(*T.Parts[0], Bool);
      if (T.Parts.size() == 2) {
        check(*T.Parts[1], Unit);
        return agree(T.Offset, Unit, Expected);
      }
      check(*T.Parts[1], Expected);
      return check(*T.Parts[2], Expected);
    case Term::Sequence:
      check(*T.Parts[0], Store.variable());
      return check(*T.Parts[1], Expected);
    case Term::Typed: {
      Type *Written = convert(T.Annotation);
      check(*T.Parts[0], Written);
      return agree(T.Offset, Written, Expected);
    }
    }
  }

  Scope<Meaning> Values;
  std::vector<std::pair<Term *, Type *>> BuiltinUses;
};

} // namespace

Error inferTypes(std::deque<SourceModule> &Modules, Program &P) {
  return Inference(P).run(Modules);
}

} // namespace fixopt::ml
