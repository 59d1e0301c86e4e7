// What the prelude's externals stand for: an operator of the core language,
// or one of the forms that depend on types or on the order of evaluation.
#include "Lowering.h"

using namespace llvm;

namespace fixopt::ml {

unsigned Lowering::builtinArity(StringRef Builtin) {
  if (std::optional<Op> Operator = findOperator(Builtin))
    return arityOf(*Operator);
  return Builtin == "identity" || Builtin == "negate" ? 1 : 2;
}

Expr *Lowering::builtinValue(const Term &Name) {
  if (Name.Builtin == "by_need")
    return P.value(P.boolean(P.ByNeed));
  SmallVector<Variable *, 2> Params{variable("a", NoPlace)};
  if (builtinArity(Name.Builtin) == 2)
    Params.push_back(variable("b", NoPlace));
  Block B(P);
  SmallVector<Atom, 2> Operands(Params.begin(), Params.end());
  if (Name.Builtin == "|>")
    std::swap(Operands[0], Operands[1]);
  if (Name.Builtin == "|>" || Name.Builtin == "@@")
    return P.lambda(Params,
                    B.finish(P.apply(force(Operands[0], B), Operands[1])));
  if (Name.Builtin == "&&" || Name.Builtin == "||") {
    Atom First = force(Operands[0], B);
    Block Second(P);
    Expr *Then = Second.finish(P.value(force(Operands[1], Second)));
    Expr *Else = P.value(First);
    if (Name.Builtin == "||")
      std::swap(Then, Else);
    return P.lambda(Params, B.finish(P.branch(First, Then, Else)));
  }
  for (Atom &Operand : reverse(Operands))
    Operand = force(Operand, B);
  return P.lambda(Params, B.finish(builtin(Name, Operands, B)));
}

Expr *Lowering::builtinCall(const Term &Name, ArrayRef<const Term *> Arguments,
                            Block &B) {
  if (Name.Builtin == "&&" || Name.Builtin == "||") {
    Atom First = value(Arguments[0], B);
    Expr *Second = lowerBlock(Arguments[1]);
    return Name.Builtin == "&&"
               ? P.branch(First, Second, P.value(P.boolean(false)))
               : P.branch(First, P.value(P.boolean(true)), Second);
  }
  // The one operator whose operands ocamlopt takes from left to right.
  if (Name.Builtin == "compare" && Name.OnIntegers) {
    Atom First = value(Arguments[0], B);
    return builtin(Name, {First, value(Arguments[1], B)}, B);
  }
  return builtin(Name, operands(Arguments, B, false), B);
}

Expr *Lowering::relation(Op Operator, bool OnIntegers, ArrayRef<Atom> Operands,
                         Block &B) {
  if (OnIntegers)
    return P.primitive(Operator, Operands);
  Atom Sign = name(P.primitive(Op::Order, Operands), B);
  return P.primitive(Operator, {Sign, Atom::integer(0)});
}

Expr *Lowering::builtin(const Term &Name, ArrayRef<Atom> Operands, Block &B) {
  StringRef Builtin = Name.Builtin;
  if (Builtin == "identity")
    return P.value(Operands[0]);
  if (Builtin == "negate")
    return P.primitive(Op::Sub, {Atom::integer(0), Operands[0]});
  if (Builtin == "min" || Builtin == "max") {
    Expr *Test = relation(Builtin == "min" ? Op::Le : Op::Ge, Name.OnIntegers,
                          Operands, B);
    return P.branch(name(Test, B), P.value(Operands[0]), P.value(Operands[1]));
  }
  Op Operator = Builtin == "="    ? Op::Eq
                : Builtin == "<>" ? Op::Ne
                                  : *findOperator(Builtin);
  if (isRelation(Operator))
    return relation(Operator, Name.OnIntegers, Operands, B);
  if (Operator == Op::Compare && Name.OnIntegers)
    Operator = Op::Sign;
  return P.primitive(Operator, Operands);
}

} // namespace fixopt::ml
