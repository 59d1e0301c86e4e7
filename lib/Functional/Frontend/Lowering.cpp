#include "Lowering.h"

using namespace llvm;

namespace fixopt::ml {

static const Term *untypedTerm(const Term *T) {
  while (T->Kind == Term::Typed)
    T = T->Parts[0];
  return T;
}

static bool mentionsConstructor(const Pattern *N) {
  return N->Kind == Pattern::Construct || any_of(N->Parts, mentionsConstructor);
}

Variable *Lowering::variable(StringRef Name, size_t Offset) {
  Variable *Var = P.variable(Name);
  Var->FromPrelude = Module->IsPrelude;
  if (!Module->IsPrelude && Offset != NoPlace)
    Var->Place = Offset;
  return Var;
}

Variable *Lowering::variableFor(const Pattern *Source, StringRef Otherwise) {
  if (!Source)
    return variable(Otherwise, NoPlace);
  Source = untyped(Source);
  return variable(Source->Kind == Pattern::Bind ? Source->Name : Otherwise,
                  Source->Offset);
}

Atom Lowering::name(Expr *Value, Block &B, size_t Offset) {
  if (Value->Kind == Expr::Value)
    return Value->Operands[0];
  Variable *Var = variable(Value->isFunction() ? "fn" : "v", Offset);
  if (!Value->isThunk())
    Evaluated[Var] = Value->Params.size();
  B.bind(Var, Value);
  return Var;
}

Atom Lowering::force(Atom Operand, Block &B) {
  if (!P.ByNeed || !Operand.Var || Evaluated.contains(Operand.Var))
    return Operand;
  return name(P.primitive(Op::Force, Operand), B);
}

Expr *Lowering::lowerBlock(const Term *T) {
  Block B(P);
  return B.finish(lower(T, B));
}

Expr *Lowering::delay(const Term *T, Block &B) {
  T = untypedTerm(T);
  if (P.ByNeed && T->Kind == Term::Name && T->Builtin.empty())
    return P.value(Meanings.lookup(T->Binder));
  if (!P.ByNeed || T->Kind <= Term::Construct || T->Kind == Term::Function)
    return lower(T, B);
  return P.lambda({}, lowerBlock(T));
}

SmallVector<Atom> Lowering::operands(ArrayRef<const Term *> Terms, Block &B,
                                     bool Delayed) {
  SmallVector<Atom> Result;
  for (const Term *T : reverse(Terms))
    Result.push_back(Delayed ? name(delay(T, B), B, T->Offset) : value(T, B));
  std::reverse(Result.begin(), Result.end());
  return Result;
}

/// ocamlopt evaluates a tuple that is matched at once from left to right.
Atom Lowering::subject(const Term *T, Block &B) {
  T = untypedTerm(T);
  if (T->Kind != Term::Tuple)
    return name(delay(T, B), B, T->Offset);
  SmallVector<Atom> Fields;
  for (const Term *Part : T->Parts)
    Fields.push_back(name(delay(Part, B), B, Part->Offset));
  return name(P.construct(T->Con, Fields), B, T->Offset);
}

Expr *Lowering::lower(const Term *T, Block &B) {
  switch (T->Kind) {
  case Term::Integer:
  case Term::Character:
    return P.value(Atom::integer(T->Int));
  case Term::String:
    return P.value(P.string(T->Text));
  case Term::Name:
    if (!T->Builtin.empty())
      return builtinValue(*T);
    return P.value(force(Meanings.lookup(T->Binder), B));
  case Term::Tuple:
  case Term::Construct:
    return P.construct(T->Con, operands(ArrayRef<Term *>(T->Parts), B, true));
  case Term::Apply:
    return application(T, B);
  case Term::Function:
    return function(T);
  case Term::Match:
    return matchArms(subject(T->Parts[0], B), T->Arms, T->Offset);
  case Term::Let:
  case Term::LetRec:
    definitions(*T, B);
    return lower(T->Parts[0], B);
  case Term::If: {
    Atom Condition = value(T->Parts[0], B);
    Expr *Then = lowerBlock(T->Parts[1]);
    return P.branch(Condition, Then,
                    T->Parts.size() == 3 ? lowerBlock(T->Parts[2])
                                         : P.value(P.unit()));
  }
  case Term::Sequence:
    value(T->Parts[0], B);
    return lower(T->Parts[1], B);
  case Term::Typed:
    return lower(T->Parts[0], B);
  }
  llvm_unreachable("unknown term");
}

void Lowering::definitions(const Term &Let, Block &B) {
  auto Declare = [&](const Pattern *Name) {
    bool Exported = Module->IsPrelude && Let.Parts.empty();
    std::string Full = (Exported ? Module->Prefix : "") + Name->Name.str();
    Variable *Var = variable(Full, Name->Offset);
    if (Exported)
      P.Library[Full] = Var;
    Meanings[Name->Binder] = Var;
    return Var;
  };
  if (Let.Kind == Term::LetRec) {
    Expr *Group = P.make(Expr::LetRec);
    for (const Arm &Definition : Let.Arms) {
      Group->Bindings.push_back({Declare(Definition.Left), nullptr});
      if (untypedTerm(Definition.Body)->Kind == Term::Function)
        Evaluated[Group->Bindings.back().Var] = 0;
    }
    for (auto [Definition, Bound] : zip(Let.Arms, Group->Bindings)) {
      Bound.Value = lowerBlock(Definition.Body);
      if (Evaluated.contains(Bound.Var))
        Evaluated[Bound.Var] = Bound.Value->Params.size();
      else
        Bound.Value = P.lambda({}, Bound.Value);
    }
    return B.append(Group);
  }
  for (const Arm &Definition : Let.Arms) {
    const Pattern *Left = untyped(Definition.Left);
    if (Left->Kind != Pattern::Bind || !Left->Parts.empty()) {
      // OCaml reads a single local definition with a constructor as a match.
      destructure(Definition,
                  Let.Arms.size() == 1 && !Let.Parts.empty() &&
                      mentionsConstructor(Left),
                  B);
      continue;
    }
    Expr *Value = delay(Definition.Body, B);
    Variable *Var = Declare(Left);
    if (Value->Kind != Expr::Value && !Value->isThunk())
      Evaluated[Var] = Value->Params.size();
    B.bind(Var, Value);
  }
}

void Lowering::destructure(const Arm &Definition, bool IsMatch, Block &B) {
  const Pattern *Left = Definition.Left;
  Atom Subject = IsMatch && untypedTerm(Definition.Body)->Kind == Term::Tuple
                     ? subject(Definition.Body, B)
                     : value(Definition.Body, B);
  if (isIrrefutable(Left))
    return unpack(Subject, Left, B);
  // The match returns its variables, so that what follows need not nest in it.
  SmallVector<const Pattern *> Binders = bindersOf(Left);
  const Constructor *Tuple =
      Binders.empty() ? P.unit().Con : P.tuple(Binders.size());
  Expr *Test = matchOne(Subject, Left, Left->Offset, [&] {
    SmallVector<Atom> Found;
    for (const Pattern *Binder : Binders)
      Found.push_back(Meanings.lookup(Binder));
    return P.construct(Tuple, Found);
  });
  Expr *Unpack = P.make(Expr::Match, name(Test, B));
  Case &Only = Unpack->Cases.emplace_back();
  Only.Con = Tuple;
  for (const Pattern *Binder : Binders) {
    Only.Fields.push_back(variableFor(Binder, ""));
    Meanings[Binder] = Only.Fields.back();
  }
  B.append(Unpack);
}

/// Curried functions become one lambda for as long as no match can fail.
Expr *Lowering::function(const Term *T) {
  SmallVector<Variable *> Params;
  Block B(P);
  while (true) {
    const Arm &First = T->Arms[0];
    bool IsPlain = T->Arms.size() == 1 && !First.Guard;
    Params.push_back(variableFor(IsPlain ? First.Left : nullptr, "arg"));
    if (!IsPlain || !isIrrefutable(First.Left))
      return P.lambda(Params,
                      B.finish(matchArms(Params.back(), T->Arms, T->Offset)));
    unpack(Params.back(), First.Left, B);
    T = untypedTerm(First.Body);
    if (T->Kind != Term::Function)
      return P.lambda(Params, B.finish(lower(T, B)));
  }
}

Expr *Lowering::application(const Term *T, Block &B) {
  // (f a) b, b |> f a and f a @@ b are all f a b.
  SmallVector<const Term *> Arguments;
  while (true) {
    T = untypedTerm(T);
    if (T->Kind == Term::Apply) {
      Arguments.insert(Arguments.begin(), T->Parts.begin() + 1, T->Parts.end());
      T = T->Parts[0];
    } else if ((T->Builtin == "|>" || T->Builtin == "@@") &&
               Arguments.size() >= 2) {
      auto *Function = Arguments.begin() + (T->Builtin == "|>");
      T = *Function;
      Arguments.erase(Function);
    } else {
      break;
    }
  }
  if (!T->Builtin.empty() && builtinArity(T->Builtin) == Arguments.size())
    return builtinCall(*T, Arguments, B);

  // ocamlopt evaluates the function last, unless it can see which function it
  // is and that this call gives it all its arguments.
  Block Head(P);
  Atom Function = value(T, Head);
  if (Evaluated.lookup(Function.Var) == Arguments.size())
    B.splice(Head);
  SmallVector<Atom> Values = operands(Arguments, B, true);
  B.splice(Head);
  return P.apply(Function, Values);
}

void Lowering::run(const std::deque<SourceModule> &Modules) {
  Block B(P);
  for (const SourceModule &Next : Modules) {
    Module = &Next;
    for (const Item &Entry : Next.Items)
      if (Entry.Definitions)
        definitions(*Entry.Definitions, B);
  }
  P.Main = B.finish(P.value(P.unit()));
}

void lowerToCore(const std::deque<SourceModule> &Modules, Program &P) {
  Lowering(P).run(Modules);
}

} // namespace fixopt::ml
