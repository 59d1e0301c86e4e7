#include "Operators.h"

using namespace llvm;

namespace fixopt::smtlib {

namespace {

enum class Operation {
  Not,
  And,
  Or,
  Xor,
  Implies,
  Equal,
  Distinct,
  Ite,
  Less,
  AtMost,
  Greater,
  AtLeast,
  Plus,
  Minus,
  Times,
  Div,
  Mod,
  Abs
};

struct Operator {
  StringLiteral Name;
  Operation Does;
  /// None for either sort, so long as all are alike.
  std::optional<Sort> Operands, Result;
  size_t Least, Most;
};

/// Every pair of its arguments becomes an atom.
constexpr size_t MaxDistinct = 1000;

constexpr Operator Operators[] = {
    {"not", Operation::Not, Sort::Bool, Sort::Bool, 1, 1},
    {"and", Operation::And, Sort::Bool, Sort::Bool, 0, AnyNumber},
    {"or", Operation::Or, Sort::Bool, Sort::Bool, 0, AnyNumber},
    {"xor", Operation::Xor, Sort::Bool, Sort::Bool, 1, AnyNumber},
    {"=>", Operation::Implies, Sort::Bool, Sort::Bool, 2, AnyNumber},
    {"implies", Operation::Implies, Sort::Bool, Sort::Bool, 2, AnyNumber},
    {"iff", Operation::Equal, Sort::Bool, Sort::Bool, 2, AnyNumber},
    {"=", Operation::Equal, {}, Sort::Bool, 2, AnyNumber},
    {"distinct", Operation::Distinct, {}, Sort::Bool, 1, MaxDistinct},
    {"ite", Operation::Ite, {}, {}, 3, 3},
    {"<", Operation::Less, Sort::Int, Sort::Bool, 2, AnyNumber},
    {"<=", Operation::AtMost, Sort::Int, Sort::Bool, 2, AnyNumber},
    {">", Operation::Greater, Sort::Int, Sort::Bool, 2, AnyNumber},
    {">=", Operation::AtLeast, Sort::Int, Sort::Bool, 2, AnyNumber},
    {"+", Operation::Plus, Sort::Int, Sort::Int, 1, AnyNumber},
    {"-", Operation::Minus, Sort::Int, Sort::Int, 1, AnyNumber},
    {"*", Operation::Times, Sort::Int, Sort::Int, 1, AnyNumber},
    {"div", Operation::Div, Sort::Int, Sort::Int, 2, AnyNumber},
    {"mod", Operation::Mod, Sort::Int, Sort::Int, 2, 2},
    {"abs", Operation::Abs, Sort::Int, Sort::Int, 1, 1}};

} // namespace

static const Operator *findOperator(StringRef Name) {
  const Operator *Found =
      find_if(Operators, [&](const Operator &O) { return O.Name == Name; });
  return Found == std::end(Operators) ? nullptr : Found;
}

bool isOperator(StringRef Name) { return findOperator(Name); }

Error checkSort(const Source &Input, const Expression &Where, Sort Found,
                Sort Wanted) {
  if (Found == Wanted)
    return Error::success();
  return Input.error(Where, "expected a term of sort " + sortName(Wanted) +
                                ", but this is of sort " + sortName(Found));
}

Error checkOperands(const Source &Input, const Expression &Call,
                    ArrayRef<Value> Arguments) {
  const Operator &Op = *findOperator(Call.head());
  if (Error Failure = Input.checkArity(Call, Op.Least, Op.Most))
    return Failure;
  size_t Conditions = Op.Does == Operation::Ite;
  for (auto [I, Argument] : enumerate(Arguments)) {
    Sort Wanted = I < Conditions
                      ? Sort::Bool
                      : Op.Operands.value_or(Arguments[Conditions].Type);
    if (Error Failure =
            checkSort(Input, Call.Items[I + 1], Argument.Type, Wanted))
      return Failure;
  }
  return Error::success();
}

Sort resultSort(const Expression &Call, ArrayRef<Value> Arguments) {
  std::optional<Sort> Fixed = findOperator(Call.head())->Result;
  return Fixed ? *Fixed : Arguments.back().Type;
}

static Formula compare(Encoder &Terms, Operation Relation, const Value &A,
                       const Value &B) {
  if (Relation == Operation::Equal)
    return Terms.equal(A, B);
  bool Rises = Relation == Operation::Less || Relation == Operation::AtMost;
  bool Strict = Relation == Operation::Less || Relation == Operation::Greater;
  LinearTerm Gap = Rises ? B.Number - A.Number : A.Number - B.Number;
  return Terms.Pool.atLeastZero(Gap + (Strict ? -1 : 0));
}

/// Halving keeps a long sum from taking quadratic time.
static LinearTerm sum(ArrayRef<Value> Arguments) {
  size_t Half = Arguments.size() / 2;
  return Half
             ? sum(Arguments.take_front(Half)) + sum(Arguments.drop_front(Half))
             : Arguments[0].Number;
}

static Formula parity(FormulaPool &Pool, ArrayRef<Value> Arguments) {
  size_t Half = Arguments.size() / 2;
  if (!Half)
    return Arguments[0].Truth;
  Formula Left = parity(Pool, Arguments.take_front(Half));
  return !Pool.equivalent(Left, parity(Pool, Arguments.drop_front(Half)));
}

static bool isTooLarge(const LinearTerm &Term) {
  static const Integer Limit(
      APInt(4 * MaxDigits, "1" + std::string(MaxDigits, '0'), 10));
  auto Exceeds = [](const Integer &X) {
    return abs(X) > INT64_MAX && abs(X) >= Limit;
  };
  return Exceeds(Term.Constant) ||
         any_of(make_second_range(Term.Coefficients), Exceeds);
}

static Expected<Value> multiply(const Source &Input, const Expression &Call,
                                ArrayRef<Value> Arguments) {
  LinearTerm Product = LinearTerm::constant(1);
  for (const Value &Factor : Arguments) {
    if (!Product.isConstant() && !Factor.Number.isConstant())
      return Input.error(Call, "this product is not linear: all its factors "
                               "but one must be constants");
    Product = Product.isConstant() ? Factor.Number * Product.Constant
                                   : Product * Factor.Number.Constant;
    if (isTooLarge(Product))
      return Input.error(Call, "this product has more than the limit of " +
                                   Twine(MaxDigits) + " digits");
  }
  return Product;
}

static Expected<Value> divide(const Source &Input, Encoder &Terms,
                              const Expression &Call, ArrayRef<Value> Arguments,
                              bool WantRemainder) {
  LinearTerm Result = Arguments[0].Number;
  for (size_t I = 1; I < Arguments.size(); ++I) {
    const LinearTerm &Divisor = Arguments[I].Number;
    if (!Divisor.isConstant() || Divisor.Constant == 0)
      return Input.error(Call.Items[I + 1],
                         "a divisor must be a constant other than zero");
    LinearTerm Quotient = Terms.quotient(Result, Divisor.Constant);
    Result = WantRemainder ? Result - Quotient * Divisor.Constant : Quotient;
  }
  return Result;
}

Expected<Value> applyOperator(const Source &Input, Encoder &Terms,
                              const Expression &Call,
                              ArrayRef<Value> Arguments) {
  FormulaPool &Pool = Terms.Pool;
  std::vector<Formula> Parts;
  switch (Operation Does = findOperator(Call.head())->Does) {
  case Operation::Not:
    return !Arguments[0].Truth;
  case Operation::And:
  case Operation::Or:
  case Operation::Implies:
    for (const Value &Argument : Arguments)
      Parts.push_back(Argument.Truth.negatedIf(Does == Operation::Implies &&
                                               &Argument != &Arguments.back()));
    return Does == Operation::And ? Pool.allOf(Parts) : Pool.anyOf(Parts);
  case Operation::Xor:
    return parity(Pool, Arguments);
  case Operation::Distinct:
    for (auto [I, Later] : enumerate(Arguments))
      for (const Value &Earlier : Arguments.take_front(I))
        Parts.push_back(!Terms.equal(Earlier, Later));
    return Pool.allOf(Parts);
  case Operation::Ite:
    return Terms.ifThenElse(Arguments[0].Truth, Arguments[1], Arguments[2]);
  case Operation::Equal:
  case Operation::Less:
  case Operation::AtMost:
  case Operation::Greater:
  case Operation::AtLeast:
    for (size_t I = 1; I < Arguments.size(); ++I)
      Parts.push_back(compare(Terms, Does, Arguments[I - 1], Arguments[I]));
    return Pool.allOf(Parts);
  case Operation::Plus:
    return sum(Arguments);
  case Operation::Minus:
    return Arguments.size() == 1
               ? -Arguments[0].Number
               : Arguments[0].Number - sum(Arguments.drop_front());
  case Operation::Times:
    return multiply(Input, Call, Arguments);
  case Operation::Div:
  case Operation::Mod:
    return divide(Input, Terms, Call, Arguments, Does == Operation::Mod);
  case Operation::Abs:
    return Terms.ifThenElse(Pool.atLeastZero(Arguments[0].Number), Arguments[0],
                            -Arguments[0].Number);
  }
  llvm_unreachable("every operation has a case");
}

} // namespace fixopt::smtlib
