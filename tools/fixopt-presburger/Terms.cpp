#include "Terms.h"
#include "Operators.h"

#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt::smtlib {

Error TermReader::add(const Expression &Name, Symbol New) {
  if (Name.Kind != Expression::Symbol)
    return Input.error(Name, "expected a name");
  if (Name.name() == "true" || Name.name() == "false")
    return Input.error(Name, "'" + Name.Text + "' is built in");
  New.Spelling = Name.Text;
  if (!Symbols.try_emplace(Name.name(), std::move(New)).second)
    return Input.error(Name, "'" + Name.Text + "' is already declared");
  return Error::success();
}

Error TermReader::declare(const Expression &Name, const Expression &Type) {
  Expected<Sort> Declared = readSort(Type);
  if (!Declared)
    return Declared.takeError();
  unsigned Variable = Terms.Pool.addVariable();
  return add(Name, {{}, Terms.variable(Variable, *Declared), Variable});
}

Error TermReader::define(const Expression &Name, const Expression *Parameters,
                         const Expression &Type, const Expression &Body) {
  Symbol Function;
  Function.Body = &Body;
  if (Parameters)
    if (Error Failure =
            readParameters(*Parameters).moveInto(Function.Parameters))
      return Failure;
  if (Error Failure = readSort(Type).moveInto(Function.Meaning.Type))
    return Failure;
  std::vector<Value> Arguments;
  Arguments.reserve(Function.Parameters.size());
  for (const Parameter &Own : Function.Parameters)
    Arguments.push_back(placeholder(Own.Type));
  SaveAndRestore Checking(OnlySorts, !Arguments.empty());
  if (Error Failure = readBody(Function, Arguments).moveInto(Function.Meaning))
    return Failure;
  return add(Name, std::move(Function));
}

Error TermReader::defineSort(const Expression &Name, const Expression &Type) {
  Expected<Sort> Meant = readSort(Type);
  if (!Meant)
    return Meant.takeError();
  if (is_contained({"", "Int", "Bool"}, Name.name()) ||
      !Sorts.try_emplace(Name.name(), *Meant).second)
    return Input.error(Name, "expected a new name for a sort");
  return Error::success();
}

void TermReader::forgetSince(Mark Earlier) {
  while (Symbols.size() > Earlier.Symbols)
    Symbols.pop_back();
  while (Sorts.size() > Earlier.Sorts)
    Sorts.pop_back();
}

Expected<Sort> TermReader::readSort(const Expression &Type) const {
  for (Sort Known : {Sort::Int, Sort::Bool})
    if (Type.name() == sortName(Known))
      return Known;
  if (const auto *Found = Sorts.find(Type.name()); Found != Sorts.end())
    return Found->second;
  return Input.error(Type, "the sort '" + Type.Text.take_front(40) +
                               "' is not supported; there are Int and Bool");
}

Error TermReader::checkBindings(const Expression &List, StringRef Shape) const {
  if (List.Kind != Expression::List)
    return Input.error(List, "expected a list such as (" + Shape + ")");
  SmallDenseSet<StringRef> Names;
  for (const Expression &Pair : List.Items) {
    if (Pair.Items.size() != 2 || Pair.Items[0].Kind != Expression::Symbol)
      return Input.error(Pair, "expected a pair such as " + Shape);
    if (!Names.insert(Pair.head()).second)
      return Input.error(Pair, "'" + Pair.Items[0].Text + "' is bound twice");
  }
  return Error::success();
}

Expected<std::vector<Parameter>>
TermReader::readParameters(const Expression &List) const {
  if (Error Failure = checkBindings(List, "(x Int)"))
    return Failure;
  std::vector<Parameter> Parameters;
  for (const Expression &Pair : List.Items) {
    Expected<Sort> Type = readSort(Pair.Items[1]);
    if (!Type)
      return Type.takeError();
    Parameters.push_back({Pair.head(), *Type});
  }
  return Parameters;
}

Value TermReader::placeholder(Sort Type) {
  return Terms.variable(Terms.Pool.addVariable(), Type);
}

Expected<Value> TermReader::readBody(const Symbol &Function,
                                     ArrayRef<Value> Arguments) {
  Scope Own;
  for (auto [Formal, Actual] : zip(Function.Parameters, Arguments))
    Own[Formal.Name].push_back(Actual);
  std::swap(Locals, Own);
  Expected<Value> Result = read(*Function.Body, Function.Meaning.Type);
  std::swap(Locals, Own);
  return Result;
}

Expected<Value> TermReader::read(const Expression &Term) {
  if (Nesting == 0)
    Expanded = 0;
  if (Nesting == MaxNesting)
    return Input.error(Term, "terms nest deeper than the limit of " +
                                 Twine(MaxNesting));
  if (Calls && ++Expanded > MaxExpansion)
    return Input.error(Term, "functions expand to more than the limit of " +
                                 Twine(MaxExpansion) + " terms");
  SaveAndRestore Deeper(Nesting, Nesting + 1);
  return Term.Kind == Expression::List ? readList(Term) : readAtom(Term);
}

Expected<Value> TermReader::read(const Expression &Term, Sort Wanted) {
  Expected<Value> Result = read(Term);
  if (Result)
    if (Error Failure = checkSort(Input, Term, Result->Type, Wanted))
      return Failure;
  return Result;
}

Expected<Value> TermReader::readAtom(const Expression &Atom) {
  if (Atom.Kind == Expression::Numeral) {
    StringRef Digits = Atom.Text.ltrim('-');
    if (Digits.size() > MaxDigits)
      return Input.error(Atom, "this number has more than the limit of " +
                                   Twine(MaxDigits) + " digits");
    APInt Number(4 * Digits.size() + 2, Atom.Text, 10);
    return LinearTerm::constant(
        Integer(Number.sextOrTrunc(Number.getSignificantBits())));
  }
  if (Atom.Kind != Expression::Symbol)
    return Input.error(Atom,
                       "expected a term of sort Int or Bool, but found '" +
                           Atom.Text.take_front(40) + "'");
  StringRef Name = Atom.name();
  if (auto Found = Locals.find(Name);
      Found != Locals.end() && !Found->second.empty())
    return Found->second.back();
  if (Name == "true" || Name == "false")
    return Formula::constant(Name == "true");
  auto *Found = Symbols.find(Name);
  if (Found != Symbols.end() && Found->second.Parameters.empty())
    return Found->second.Meaning;
  bool IsFunction = Found != Symbols.end() || isOperator(Name);
  return Input.error(
      Atom, "'" + Atom.Text +
                (IsFunction ? "' needs arguments" : "' is not declared"));
}

Expected<Value> TermReader::readList(const Expression &List) {
  if (List.Items.empty())
    return Input.error(List, "expected a term, but found ()");
  StringRef First = List.Items[0].Text;
  if (First == "let")
    return readLet(List);
  if (First == "forall" || First == "exists")
    return readQuantifier(List);
  if (First == "!")
    return readAnnotation(List);
  if (List.Items[0].head() == "_")
    return readIndexed(List);
  return readCall(List);
}

Expected<Value> TermReader::readLet(const Expression &Let) {
  // Generated files chain thousands of these, so a chain does not nest.
  std::vector<StringRef> Bound;
  const Expression *Body = &Let;
  for (; !Body->Items.empty() && Body->Items[0].Text == "let";
       Body = &Body->Items[2]) {
    if (Error Failure = Input.checkArity(*Body, 2, 2))
      return Failure;
    const Expression &Bindings = Body->Items[1];
    if (Error Failure = checkBindings(Bindings, "(x 1)"))
      return Failure;
    std::vector<Value> Values;
    for (const Expression &Pair : Bindings.Items)
      if (Error Failure = read(Pair.Items[1]).moveInto(Values.emplace_back()))
        return Failure;
    for (auto [Pair, Meaning] : zip(Bindings.Items, Values))
      Locals[Bound.emplace_back(Pair.head())].push_back(std::move(Meaning));
  }
  Expected<Value> Result = read(*Body);
  for (StringRef Name : Bound)
    Locals[Name].pop_back();
  return Result;
}

Expected<Value> TermReader::readQuantifier(const Expression &Quantifier) {
  if (Error Failure = Input.checkArity(Quantifier, 2, 2))
    return Failure;
  std::vector<Parameter> Parameters;
  if (Error Failure = readParameters(Quantifier.Items[1]).moveInto(Parameters))
    return Failure;
  std::vector<unsigned> Bound;
  for (const Parameter &Own : Parameters) {
    Bound.push_back(Terms.Pool.addVariable());
    Locals[Own.Name].push_back(Terms.variable(Bound.back(), Own.Type));
  }
  SaveAndRestore Inside(Binders, Binders + 1);
  Expected<Value> Body = read(Quantifier.Items[2], Sort::Bool);
  if (!Body)
    return Body;
  for (const Parameter &Own : Parameters)
    Locals[Own.Name].pop_back();
  bool Universal = Quantifier.head() == "forall";
  return Terms.exists(Bound, Body->Truth.negatedIf(Universal))
      .negatedIf(Universal);
}

Expected<Value> TermReader::readAnnotation(const Expression &Annotation) {
  if (Error Failure = Input.checkArity(Annotation, 1, AnyNumber))
    return Failure;
  Expected<Value> Result = read(Annotation.Items[1]);
  // A term with bound variables means nothing outside, so its name is not kept.
  if (!Result || Binders || Calls || OnlySorts)
    return Result;
  ArrayRef<Expression> Attributes = Annotation.Items.drop_front(2);
  for (auto [I, Attribute] : enumerate(Attributes)) {
    if (Attribute.Text != ":named")
      continue;
    if (I + 1 == Attributes.size())
      return Input.error(Attribute, "expected a name after :named");
    if (Error Failure = add(Attributes[I + 1], {{}, *Result}))
      return Failure;
  }
  return Result;
}

Expected<Value> TermReader::readIndexed(const Expression &Call) {
  ArrayRef<Expression> Index = Call.Items[0].Items;
  if (Index.size() != 3 || Index[1].name() != "divisible" ||
      Index[2].Kind != Expression::Numeral || Call.Items.size() != 2)
    return Input.error(Call,
                       "the only indexed function is ((_ divisible N) x)");
  Expected<Value> Modulus = read(Index[2]);
  if (!Modulus)
    return Modulus;
  if (Modulus->Number.Constant <= 0)
    return Input.error(Index[2], "expected a positive number");
  Expected<Value> Operand = read(Call.Items[1], Sort::Int);
  if (!Operand)
    return Operand;
  return Terms.Pool.divisible(Operand->Number, Modulus->Number.Constant);
}

Expected<Value> TermReader::readCall(const Expression &Call) {
  // Scripts often define their own abs, so a function hides an operator.
  auto *Found = Symbols.find(Call.head());
  bool IsDefined = Found != Symbols.end() &&
                   size_t(Found - Symbols.begin()) < Visible &&
                   !Found->second.Parameters.empty();
  if (Call.Items[0].Kind != Expression::Symbol ||
      (!IsDefined && !isOperator(Call.head())))
    return Input.error(Call.Items[0],
                       "'" + Call.Items[0].Text.take_front(40) +
                           "' is neither a function of linear integer "
                           "arithmetic nor defined with parameters");
  std::vector<Value> Arguments;
  for (const Expression &Argument : Call.Items.drop_front())
    if (Error Failure = read(Argument).moveInto(Arguments.emplace_back()))
      return Failure;
  if (IsDefined)
    return callFunction(Call, Arguments);
  if (Error Failure = checkOperands(Input, Call, Arguments))
    return Failure;
  if (OnlySorts)
    return placeholder(resultSort(Call, Arguments));
  return applyOperator(Input, Terms, Call, Arguments);
}

Expected<Value> TermReader::callFunction(const Expression &Call,
                                         const std::vector<Value> &Arguments) {
  // No symbol is added during a call, so this one stays where it is.
  Symbol &Function = Symbols[Call.head()];
  size_t Count = Function.Parameters.size();
  if (Error Failure = Input.checkArity(Call, Count, Count))
    return Failure;
  for (size_t I = 0; I < Count; ++I)
    if (Error Failure = checkSort(Input, Call.Items[I + 1], Arguments[I].Type,
                                  Function.Parameters[I].Type))
      return Failure;
  if (OnlySorts)
    return placeholder(Function.Meaning.Type);
  if (auto Known = Function.Calls.find(Arguments);
      Known != Function.Calls.end())
    return Known->second;
  // The body means what it meant when it was defined.
  SaveAndRestore Earlier(Visible,
                         size_t(Symbols.find(Call.head()) - Symbols.begin()));
  SaveAndRestore Inside(Calls, Calls + 1);
  Expected<Value> Result = readBody(Function, Arguments);
  if (Result)
    Function.Calls.emplace(Arguments, *Result);
  return Result;
}

} // namespace fixopt::smtlib
