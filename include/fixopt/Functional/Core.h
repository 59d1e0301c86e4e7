// The core language: untyped, evaluated by value, with simple patterns.
//
// Every operand is an atom, so the order of evaluation is the order of the
// lets. Every variable is bound once in the whole program, so code can move
// inwards without capture, and a copy gets fresh variables.
//
// Evaluation by need is explicit: a function without parameters is a thunk,
// and Op::Force gives the value of something that may be one. Parameters,
// fields and let-bound copies may hold thunks; no result ever does.
#ifndef FIXOPT_FUNCTIONAL_CORE_H
#define FIXOPT_FUNCTIONAL_CORE_H

#include "fixopt/Support/TextFile.h"

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace fixopt::ml {

struct Family;

struct Constructor {
  /// Empty for a tuple.
  std::string Name;
  unsigned Arity = 0;
  /// Constructors with and without fields are numbered apart, as in OCaml.
  unsigned Tag = 0;
  const Family *Siblings = nullptr;
};

/// The constructors of one type.
struct Family {
  std::deque<Constructor> Members;
  unsigned Constants = 0, Blocks = 0;

  const Constructor *add(StringRef Name, unsigned Arity);
};

struct Variable {
  StringRef Name;
  unsigned Id = 0;
  /// Its offset in the user's file, if it stands for something written there.
  std::optional<unsigned> Place;
  bool FromPrelude = false;
  /// A prelude function that is kept whole because deforestation needs it.
  bool Pinned = false;
};

/// A variable, a string, or an integer. A constructor without fields is the
/// integer of its tag.
struct Atom {
  Variable *Var = nullptr;
  const std::string *Text = nullptr;
  int64_t Int = 0;
  /// Only says how to print the integer.
  const Constructor *Con = nullptr;

  Atom() = default;
  Atom(Variable *Var) : Var(Var) {}
  Atom(const Constructor *Con) : Int(Con->Tag), Con(Con) {}
  static Atom integer(int64_t Value) {
    Atom Result;
    Result.Int = Value;
    return Result;
  }
  bool isInteger() const { return !Var && !Text; }
};

enum class Op {
  // On integers of 63 bits.
  Add,
  Sub,
  Mul,
  Div,
  Mod,
  And,
  Or,
  Xor,
  Shl,
  Lsr,
  Asr,
  Eq,
  Ne,
  Lt,
  Le,
  Gt,
  Ge,
  /// -1, 0 or 1.
  Sign,
  /// Sign on any values. Raises an exception when it meets a function.
  Order,
  /// Like Order, but a value equals itself unseen.
  Compare,
  Concat,
  StringOfInt,
  StringLength,
  PrintString,
  PrintInt,
  PrintChar,
  Flush,
  /// Ends the program. The operand is the exception as it is printed.
  Raise,
  Force
};

StringRef nameOf(Op Operator);
std::optional<Op> findOperator(StringRef Name);
unsigned arityOf(Op Operator);
inline bool isArithmetic(Op Operator) { return Operator <= Op::Sign; }
inline bool isRelation(Op Operator) {
  return Operator >= Op::Eq && Operator <= Op::Ge;
}
inline bool isStructural(Op Operator) {
  return Operator == Op::Order || Operator == Op::Compare;
}
inline int64_t wrapInteger(uint64_t Bits) { return int64_t(Bits << 1) >> 1; }
/// Nothing for a division by zero.
std::optional<int64_t> computeArithmetic(Op Operator, int64_t A, int64_t B);

struct Expr;

struct Binding {
  Variable *Var;
  Expr *Value;
};

struct Case {
  /// Null for an integer and for the default.
  const Constructor *Con = nullptr;
  /// What a case without fields tests for.
  int64_t Int = 0;
  bool IsDefault = false;
  SmallVector<Variable *, 2> Fields;
  Expr *Body = nullptr;

  bool isBlock() const { return !Fields.empty(); }
  /// Whether its fields are those of \p Block, which is null for an integer.
  bool accepts(const Constructor *Block) const {
    return IsDefault || (isBlock() ? Con : nullptr) == Block;
  }
};

struct Expr {
  enum Form { Value, Primitive, Construct, Apply, Lambda, Let, LetRec, Match };
  Form Kind = Value;
  Op Operator = Op::Add;
  const Constructor *Con = nullptr;
  /// Apply has the function first; Value and Match have one.
  SmallVector<Atom, 2> Operands;
  SmallVector<Variable *, 2> Params;
  /// Let has one. Those of LetRec are lambdas.
  SmallVector<Binding, 1> Bindings;
  /// They cover every value; only the last can be the default.
  std::vector<Case> Cases;
  /// Of a lambda or a let.
  Expr *Body = nullptr;

  bool isFunction() const { return Kind == Lambda && !Params.empty(); }
  bool isThunk() const { return Kind == Lambda && Params.empty(); }
  bool isLet() const { return Kind == Let || Kind == LetRec; }
  bool is(Op Wanted) const { return Kind == Primitive && Operator == Wanted; }
  Variable *callee() const { return Kind == Apply ? Operands[0].Var : nullptr; }
  ArrayRef<Atom> arguments() const { return ArrayRef(Operands).drop_front(); }
  /// The case of a Match that takes an integer, or else a block.
  const Case &caseFor(int64_t Int) const;
  const Case &caseFor(const Constructor *Block) const;
};

/// Owns everything that a program is made of.
class Program {
public:
  explicit Program(TextFile Source);
  Program(const Program &) = delete;

  const TextFile Source;
  Expr *Main = nullptr;
  bool ByNeed = false;
  /// The prelude's definitions by their full names, such as "List.map".
  std::map<std::string, Variable *, std::less<>> Library;

  Family *newFamily() { return &Families.emplace_back(); }
  const Constructor *tuple(unsigned Arity);
  const Family &booleans() const { return Families[0]; }
  const Family &units() const { return Families[1]; }
  Atom boolean(bool Value) const { return &booleans().Members[Value]; }
  Atom unit() const { return &units().Members[0]; }
  Atom string(StringRef Text);

  Variable *variable(StringRef Name);
  /// A new variable with the name and place of \p Model.
  Variable *variableLike(const Variable &Model);
  unsigned variableCount() const { return Variables.size(); }

  Expr *make(Expr::Form Kind, ArrayRef<Atom> Operands = {});
  Expr *value(Atom Operand) { return make(Expr::Value, Operand); }
  Expr *primitive(Op Operator, ArrayRef<Atom> Operands);
  Expr *construct(const Constructor *Con, ArrayRef<Atom> Fields);
  Expr *apply(Atom Function, ArrayRef<Atom> Arguments);
  Expr *lambda(ArrayRef<Variable *> Params, Expr *Body);
  Expr *let(Variable *Var, Expr *Value, Expr *Body);
  Expr *branch(Atom Condition, Expr *Then, Expr *Else);
  /// A copy in which every bound variable is new.
  Expr *clone(const Expr *Original);

private:
  std::deque<Family> Families;
  std::map<unsigned, const Constructor *> Tuples;
  std::set<std::string, std::less<>> Strings;
  std::deque<Variable> Variables;
  std::deque<Expr> Exprs;
};

/// Builds a run of lets and one-case matches from first to last.
class Block {
public:
  explicit Block(Program &P) : P(P) {}
  Block(const Block &) = delete;

  /// What is added later becomes the body of \p Statement.
  void append(Expr *Statement);
  void bind(Variable *Var, Expr *Value) { append(P.let(Var, Value, nullptr)); }
  /// Moves all of \p Other here.
  void splice(Block &Other);
  Expr *finish(Expr *Last) {
    *Hole = Last;
    return Head;
  }

private:
  Program &P;
  Expr *Head = nullptr, **Hole = &Head;
};

/// Calls \p Visit on each direct part, in the order of evaluation.
template <class Node, class Visitor> void forEachChild(Node &E, Visitor Visit) {
  for (auto &Bound : E.Bindings)
    Visit(Bound.Value);
  for (auto &Arm : E.Cases)
    Visit(Arm.Body);
  if (E.Body)
    Visit(E.Body);
}

/// Calls \p Visit on the variables that \p E itself binds.
template <class Visitor> void forEachBinder(const Expr &E, Visitor Visit) {
  for (Variable *Param : E.Params)
    Visit(Param);
  for (const Binding &Bound : E.Bindings)
    Visit(Bound.Var);
  for (const Case &Arm : E.Cases)
    for (Variable *Field : Arm.Fields)
      Visit(Field);
}

/// Visits \p Root and all below it, parents first.
void forEachNode(Expr *Root, function_ref<void(Expr &)> Visit);
/// The number of nodes, counted no further than one past \p Limit.
unsigned sizeOf(const Expr *E, unsigned Limit = ~0U - 1);
/// Whether an operator surely returns, and does nothing else.
bool isTotalPrimitive(const Expr &E);

/// Checks that each variable is bound once and used only in its scope.
Error verify(const Program &P);

} // namespace fixopt::ml

#endif
