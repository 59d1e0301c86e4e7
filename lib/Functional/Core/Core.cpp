#include "fixopt/Functional/Core.h"

using namespace llvm;

namespace fixopt::ml {

const Constructor *Family::add(StringRef Name, unsigned Arity) {
  Members.push_back({Name.str(), Arity, Arity ? Blocks++ : Constants++, this});
  return &Members.back();
}

static constexpr StringLiteral OperatorNames[] = {"+",
                                                  "-",
                                                  "*",
                                                  "/",
                                                  "mod",
                                                  "land",
                                                  "lor",
                                                  "lxor",
                                                  "lsl",
                                                  "lsr",
                                                  "asr",
                                                  "==",
                                                  "!=",
                                                  "<",
                                                  "<=",
                                                  ">",
                                                  ">=",
                                                  "sign",
                                                  "order",
                                                  "compare",
                                                  "^",
                                                  "string_of_int",
                                                  "string_length",
                                                  "print_string",
                                                  "print_int",
                                                  "print_char",
                                                  "flush",
                                                  "raise",
                                                  "force"};
static_assert(std::size(OperatorNames) == unsigned(Op::Force) + 1);

StringRef nameOf(Op Operator) { return OperatorNames[unsigned(Operator)]; }

std::optional<Op> findOperator(StringRef Name) {
  const StringLiteral *Found = find(OperatorNames, Name);
  if (Found == std::end(OperatorNames))
    return std::nullopt;
  return Op(Found - OperatorNames);
}

unsigned arityOf(Op Operator) { return Operator <= Op::Concat ? 2 : 1; }

std::optional<int64_t> computeArithmetic(Op Operator, int64_t A, int64_t B) {
  uint64_t Left = A, Right = B;
  // OCaml leaves larger shifts open; this is what its x86-64 code does.
  unsigned Shift = B & 63;
  switch (Operator) {
  case Op::Add:
    return wrapInteger(Left + Right);
  case Op::Sub:
    return wrapInteger(Left - Right);
  case Op::Mul:
    return wrapInteger(Left * Right);
  case Op::Div:
  case Op::Mod:
    if (B == 0)
      return std::nullopt;
    return wrapInteger(Operator == Op::Div ? A / B : A % B);
  case Op::And:
    return A & B;
  case Op::Or:
    return A | B;
  case Op::Xor:
    return A ^ B;
  case Op::Shl:
    return wrapInteger(Left << Shift);
  case Op::Lsr:
    return wrapInteger((Left << 1 >> 1) >> Shift);
  case Op::Asr:
    return A >> Shift;
  case Op::Eq:
    return A == B;
  case Op::Ne:
    return A != B;
  case Op::Lt:
    return A < B;
  case Op::Le:
    return A <= B;
  case Op::Gt:
    return A > B;
  case Op::Ge:
    return A >= B;
  default:
    return (A > B) - (A < B);
  }
}

const Case &Expr::caseFor(int64_t Int) const {
  for (const Case &Arm : Cases)
    if (!Arm.isBlock() && Arm.Int == Int)
      return Arm;
  return Cases.back();
}

const Case &Expr::caseFor(const Constructor *Block) const {
  for (const Case &Arm : Cases)
    if (Arm.Con == Block)
      return Arm;
  return Cases.back();
}

Program::Program(TextFile Source) : Source(std::move(Source)) {
  Family *Booleans = newFamily();
  Booleans->add("false", 0);
  Booleans->add("true", 0);
  newFamily()->add("()", 0);
}

const Constructor *Program::tuple(unsigned Arity) {
  const Constructor *&Con = Tuples[Arity];
  if (!Con)
    Con = newFamily()->add("", Arity);
  return Con;
}

Atom Program::string(StringRef Text) {
  Atom Result;
  Result.Text = &*Strings.insert(Text.str()).first;
  return Result;
}

Variable *Program::variable(StringRef Name) {
  return variableLike({*string(Name).Text});
}

Variable *Program::variableLike(const Variable &Model) {
  Variable &New = Variables.emplace_back(Model);
  New.Id = Variables.size() - 1;
  New.Pinned = false;
  return &New;
}

Expr *Program::make(Expr::Form Kind, ArrayRef<Atom> Operands) {
  Expr &E = Exprs.emplace_back();
  E.Kind = Kind;
  E.Operands.assign(Operands.begin(), Operands.end());
  return &E;
}

Expr *Program::primitive(Op Operator, ArrayRef<Atom> Operands) {
  Expr *E = make(Expr::Primitive, Operands);
  E->Operator = Operator;
  return E;
}

Expr *Program::construct(const Constructor *Con, ArrayRef<Atom> Fields) {
  if (Fields.empty())
    return value(Con);
  Expr *E = make(Expr::Construct, Fields);
  E->Con = Con;
  return E;
}

Expr *Program::apply(Atom Function, ArrayRef<Atom> Arguments) {
  Expr *E = make(Expr::Apply, Function);
  append_range(E->Operands, Arguments);
  return E;
}

Expr *Program::lambda(ArrayRef<Variable *> Params, Expr *Body) {
  Expr *E = make(Expr::Lambda);
  append_range(E->Params, Params);
  E->Body = Body;
  return E;
}

Expr *Program::let(Variable *Var, Expr *Value, Expr *Body) {
  Expr *E = make(Expr::Let);
  E->Bindings.push_back({Var, Value});
  E->Body = Body;
  return E;
}

Expr *Program::branch(Atom Condition, Expr *Then, Expr *Else) {
  Expr *E = make(Expr::Match, Condition);
  E->Cases.push_back({boolean(true).Con, 1, false, {}, Then});
  E->Cases.push_back({boolean(false).Con, 0, false, {}, Else});
  return E;
}

Expr *Program::clone(const Expr *Original) {
  DenseMap<Variable *, Variable *> Renamed;
  auto Rename = [&](Variable *&Var) {
    Variable *New = variableLike(*Var);
    Renamed[std::exchange(Var, New)] = New;
  };
  Expr *Copy = &Exprs.emplace_back(*Original);
  forEachNode(Copy, [&](Expr &E) {
    for (Atom &Operand : E.Operands)
      if (Variable *New = Renamed.lookup(Operand.Var))
        Operand.Var = New;
    for_each(E.Params, Rename);
    for (Binding &Bound : E.Bindings)
      Rename(Bound.Var);
    for (Case &Arm : E.Cases)
      for_each(Arm.Fields, Rename);
    forEachChild(E, [&](Expr *&Child) { Child = &Exprs.emplace_back(*Child); });
  });
  return Copy;
}

void Block::append(Expr *Statement) {
  *Hole = Statement;
  Hole = Statement->isLet() ? &Statement->Body : &Statement->Cases[0].Body;
}

void Block::splice(Block &Other) {
  if (!Other.Head)
    return;
  *Hole = std::exchange(Other.Head, nullptr);
  Hole = std::exchange(Other.Hole, &Other.Head);
}

void forEachNode(Expr *Root, function_ref<void(Expr &)> Visit) {
  Visit(*Root);
  forEachChild(*Root, [&](Expr *Child) { forEachNode(Child, Visit); });
}

unsigned sizeOf(const Expr *E, unsigned Limit) {
  unsigned Size = !E->isLet();
  forEachChild(*E, [&](const Expr *Child) {
    if (Size <= Limit)
      Size += sizeOf(Child, Limit - Size);
  });
  return Size;
}

bool isTotalPrimitive(const Expr &E) {
  if (E.Kind != Expr::Primitive)
    return false;
  if (E.is(Op::Div) || E.is(Op::Mod))
    return E.Operands[1].isInteger() && E.Operands[1].Int != 0;
  return isArithmetic(E.Operator) || E.is(Op::Concat) ||
         E.is(Op::StringOfInt) || E.is(Op::StringLength);
}

namespace {

class Verifier {
public:
  explicit Verifier(const Program &P)
      : Bound(P.variableCount()), InScope(P.variableCount()) {}

  std::string Problem;

  void check(const Expr *E) {
    for (const Atom &Operand : E->Operands)
      if (Operand.Var && !InScope[Operand.Var->Id])
        Problem = "'" + Operand.Var->Name.str() + "' is used out of its scope";
    if (E->Kind == Expr::Let)
      check(E->Bindings[0].Value);
    for_each(E->Params, [&](Variable *Param) { enter(Param); });
    for (const Binding &Definition : E->Bindings)
      enter(Definition.Var);
    if (E->Kind == Expr::LetRec)
      for (const Binding &Definition : E->Bindings)
        check(Definition.Value);
    for (const Case &Arm : E->Cases) {
      for_each(Arm.Fields, [&](Variable *Field) { enter(Field); });
      check(Arm.Body);
      for (Variable *Field : Arm.Fields)
        InScope.reset(Field->Id);
    }
    if (E->Body)
      check(E->Body);
    forEachBinder(*E, [&](Variable *Var) { InScope.reset(Var->Id); });
  }

private:
  void enter(const Variable *Var) {
    if (Bound[Var->Id])
      Problem = "'" + Var->Name.str() + "' is bound twice";
    Bound.set(Var->Id);
    InScope.set(Var->Id);
  }

  BitVector Bound, InScope;
};

} // namespace

Error verify(const Program &P) {
  Verifier Checks(P);
  Checks.check(P.Main);
  if (Checks.Problem.empty())
    return Error::success();
  return createStringError("internal error: " + Checks.Problem);
}

} // namespace fixopt::ml
