#include "TypeScope.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt::ml {

/// What OCaml has in scope at the start and the prelude has not.
static constexpr StringLiteral MissingNames =
    " ** *. +. -. /. Division_by_zero Exit Failure Invalid_argument Not_found "
    "array at_exit bool_of_string bytes ceil char_of_int close_in close_out "
    "cos decr exit exn exp float float_of_int float_of_string floor flush "
    "flush_all incr infinity input_line int32 int64 int_of_float int_of_string "
    "int_of_string_opt lazy_t log nan open_in open_out output_char "
    "output_string prerr_char prerr_endline prerr_int prerr_newline "
    "prerr_string print_bytes print_float raise raise_notrace read_int "
    "read_int_opt read_line ref sin sqrt stderr stdin stdout string_of_float "
    "truncate ";

void TypeScope::failUnbound(size_t Offset, StringRef What, StringRef Name) {
  if (Name.contains('.') || MissingNames.contains((" " + Name + " ").str()))
    fail(Offset, "the " + What + " '" + Name +
                     "' is outside the supported subset of OCaml");
  else
    fail(Offset, "unbound " + What + " '" + Name + "'");
}

TypeScope::TypeScope(Program &P) : P(P) {
  Int = declareBasic("int", nullptr, true);
  Char = declareBasic("char", nullptr, true);
  String = declareBasic("string", nullptr, false);
  Bool = declareBasic("bool", &P.booleans(), true);
  Unit = declareBasic("unit", &P.units(), true);

  DataType &List = declare("list", 1).Declared;
  Family *Cells = P.newFamily();
  addVariant(List, Cells->add("[]", 0), {});
  addVariant(List, Cells->add("::", 2),
             {List.Params[0], Store.data(&List, List.Params)});
  publishVariants(List);
}

TypeScope::NamedType &TypeScope::declare(StringRef Name, unsigned ParamCount) {
  NamedType &Named = Declarations.emplace_back();
  Named.Declared.Name = (Module ? Module->Prefix : "") + Name.str();
  Named.Declared.Consumes.resize(ParamCount);
  while (ParamCount--) {
    Named.Declared.Params.push_back(Store.variable());
    Named.Declared.Params.back()->Level = TypeStore::Generic;
  }
  TypeNames.add(Name, &Named);
  return Named;
}

Type *TypeScope::declareBasic(StringRef Name, const Family *Members,
                              bool IsImmediate) {
  DataType &Declared = declare(Name, 0).Declared;
  Declared.IsImmediate = IsImmediate;
  if (Members)
    for (const Constructor &Con : Members->Members)
      addVariant(Declared, &Con, {});
  publishVariants(Declared);
  return Store.data(&Declared);
}

void TypeScope::addVariant(DataType &Owner, const Constructor *Con,
                           ArrayRef<Type *> Fields) {
  Owner.Variants.push_back(
      {Con,
       Store.arrow(Store.tuple(Fields), Store.data(&Owner, Owner.Params))});
}

void TypeScope::publishVariants(const DataType &Owner) {
  for (const Variant &Member : Owner.Variants)
    Constructors.add(Member.Con->Name, &Member);
}

void TypeScope::define(ArrayRef<TypeDefinition> Group) {
  SmallVector<NamedType *> Named;
  std::set<StringRef> Seen;
  for (const TypeDefinition &Definition : Group) {
    if (!Seen.insert(Definition.Name).second)
      fail(Definition.Offset,
           "the type '" + Definition.Name + "' is defined twice");
    Named.push_back(&declare(Definition.Name, Definition.Params.size()));
    if (Definition.Alias)
      Named.back()->Pending = &Definition;
  }
  for (auto [Entry, Definition] : zip(Named, Group))
    if (!Entry->Expansion)
      complete(*Entry, Definition);
  // Where a group repeats a constructor, OCaml prefers the first type.
  for (NamedType *Entry : reverse(Named))
    publishVariants(Entry->Declared);
  findConsumedParams(Named);
}

void TypeScope::complete(NamedType &Named, const TypeDefinition &Definition) {
  SaveAndRestore Closed(InDefinition, true);
  SaveAndRestore Outer(TypeVariables, {});
  for (auto [Name, Param] : zip(Definition.Params, Named.Declared.Params))
    if (!TypeVariables.emplace(Name, Param).second)
      fail(Definition.Offset, "the type parameter " + Name + " occurs twice");
  if (Definition.Alias) {
    if (std::exchange(Named.IsExpanding, true))
      return fail(Definition.Offset,
                  "the type abbreviation '" + Definition.Name + "' is cyclic");
    Named.Expansion = convert(Definition.Alias);
    Named.Pending = nullptr;
    return;
  }
  Family *Members = P.newFamily();
  std::set<StringRef> Seen;
  for (const TypeDefinition::Variant &Written : Definition.Variants) {
    if (!Seen.insert(Written.Name).second)
      fail(Written.Offset, "two constructors are named '" + Written.Name + "'");
    SmallVector<Type *> Fields;
    for (const TypeSyntax *Field : Written.Fields)
      Fields.push_back(convert(Field));
    addVariant(Named.Declared, Members->add(Written.Name, Fields.size()),
               Fields);
  }
  Named.Declared.IsImmediate = Members->Blocks == 0;
}

void TypeScope::findConsumedParams(ArrayRef<NamedType *> Group) {
  for (bool Changed = true; std::exchange(Changed, false);)
    for (NamedType *Named : Group) {
      DataType &Declared = Named->Declared;
      for (const Variant &Member : Declared.Variants)
        Store.forEachConsumedVariable(Member.Scheme->Parts[0], [&](Type *Var) {
          for (auto [Param, Consumed] : zip(Declared.Params, Declared.Consumes))
            if (Param == Var && !Consumed)
              Changed = Consumed = true;
        });
    }
}

Type *TypeScope::convert(const TypeSyntax *Written) {
  SmallVector<Type *, 2> Parts;
  for (const TypeSyntax *Part : Written->Parts)
    Parts.push_back(convert(Part));
  if (Written->Kind == TypeSyntax::Arrow)
    return Store.arrow(Parts[0], Parts[1]);
  if (Written->Kind == TypeSyntax::Tuple)
    return Store.tuple(Parts);
  if (Written->Kind == TypeSyntax::Variable) {
    if (Written->Name == "_" && !InDefinition)
      return Store.variable();
    Type *&Var = TypeVariables[Written->Name];
    if (Var)
      return Var;
    if (InDefinition)
      failUnbound(Written->Offset, "type variable", Written->Name);
    // Its scope is the whole definition at the top level.
    Var = Store.variable();
    Var->Level = 1;
    return Var;
  }
  NamedType *const *Found = TypeNames.find(Written->Name);
  if (!Found) {
    failUnbound(Written->Offset, "type", Written->Name);
    return Store.variable();
  }
  NamedType &Named = **Found;
  if (Named.Pending && !Errors.failed())
    complete(Named, *Named.Pending);
  if (Parts.size() != Named.Declared.Params.size())
    fail(Written->Offset, "the type '" + Written->Name + "' takes " +
                              Twine(Named.Declared.Params.size()) +
                              " argument(s), but has " + Twine(Parts.size()));
  if (Errors.failed())
    return Store.variable();
  if (Named.Expansion)
    return Store.instantiate(Named.Expansion, Named.Declared.Params, Parts);
  return Store.data(&Named.Declared, Parts);
}

const Variant *TypeScope::findVariant(size_t Offset, StringRef Name,
                                      Type *Expected) {
  if (const DataType *Declared = TypeStore::resolve(Expected)->Declared)
    for (const Variant &Member : Declared->Variants)
      if (Member.Con->Name == Name)
        return &Member;
  if (const Variant *const *Found = Constructors.find(Name))
    return *Found;
  failUnbound(Offset, "constructor", Name);
  return nullptr;
}

} // namespace fixopt::ml
