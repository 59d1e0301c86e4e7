#include "Values.h"

#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace fixopt::smtlib {

Value Encoder::variable(unsigned Variable, Sort Type) {
  LinearTerm Term = LinearTerm::variable(Variable);
  return Type == Sort::Int ? Value(Term) : Value(Pool.atLeastZero(Term + -1));
}

Formula Encoder::equal(const Value &A, const Value &B) {
  return A.Type == Sort::Int ? Pool.isZero(A.Number - B.Number)
                             : Pool.equivalent(A.Truth, B.Truth);
}

Value Encoder::ifThenElse(Formula Condition, const Value &Then,
                          const Value &Else) {
  if (Condition.node() == 0)
    return Condition.isNegated() ? Else : Then;
  if (Then.Type == Sort::Bool)
    return Pool.ifThenElse(Condition, Then.Truth, Else.Truth);
  auto [Entry, IsNew] = Choices.try_emplace(
      {Condition, Then.Number, Else.Number}, Pool.variableCount());
  LinearTerm Choice = LinearTerm::variable(Entry->second);
  if (!IsNew)
    return Choice;
  Formula Definition =
      Pool.ifThenElse(Condition, equal(Choice, Then), equal(Choice, Else));
  // These bounds let a sum of choices be judged before every case is split.
  if (LinearTerm Gap = Then.Number - Else.Number; Gap.isConstant()) {
    bool ThenIsLess = Gap.Constant < 0;
    Definition = Pool.allOf(
        {Definition,
         Pool.atLeastZero(Choice - (ThenIsLess ? Then : Else).Number),
         Pool.atLeastZero((ThenIsLess ? Else : Then).Number - Choice)});
  }
  Definitions[Pool.addVariable()] = Definition;
  return Choice;
}

LinearTerm Encoder::quotient(const LinearTerm &Dividend,
                             const Integer &Divisor) {
  if (Divisor < 0)
    return -quotient(Dividend, -Divisor);
  if (Divisor == 1)
    return Dividend;
  if (Dividend.isConstant())
    return LinearTerm::constant(floorDiv(Dividend.Constant, Divisor));
  auto [Entry, IsNew] =
      Quotients.try_emplace({Dividend, Divisor}, Pool.variableCount());
  LinearTerm Quotient = LinearTerm::variable(Entry->second);
  if (IsNew) {
    LinearTerm Remainder = Dividend - Quotient * Divisor;
    Formula Definition = Pool.allOf(
        {Pool.atLeastZero(Remainder),
         Pool.atLeastZero(LinearTerm::constant(Divisor - 1) - Remainder)});
    Definitions[Pool.addVariable()] = Definition;
  }
  return Quotient;
}

std::vector<unsigned> Encoder::auxiliariesOf(Formula F) const {
  SetVector<unsigned, std::vector<unsigned>> Found;
  auto Include = [&](Formula User) {
    for (unsigned X : Pool[User].Free)
      if (Definitions.contains(X))
        Found.insert(X);
  };
  Include(F);
  for (size_t Done = 0; Done < Found.size(); ++Done)
    Include(Definitions.lookup(Found[Done]));
  std::vector<unsigned> Sorted = Found.takeVector();
  sort(Sorted);
  return Sorted;
}

Formula Encoder::exists(ArrayRef<unsigned> Bound, Formula Body) {
  SetVector<unsigned> All(Bound.begin(), Bound.end());
  std::vector<Formula> Parts{Body};
  for (unsigned X : auxiliariesOf(Body)) {
    Formula Definition = Definitions.lookup(X);
    if (any_of(Pool[Definition].Free,
               [&](unsigned Y) { return All.count(Y); })) {
      All.insert(X);
      Parts.push_back(Definition);
    }
  }
  return Pool.exists(All.getArrayRef(), Pool.allOf(Parts));
}

Formula Encoder::withDefinitions(Formula F) {
  std::vector<Formula> Parts{F};
  for (unsigned X : auxiliariesOf(F))
    Parts.push_back(Definitions.lookup(X));
  return Pool.allOf(Parts);
}

Formula Encoder::evaluation(const Value &V, unsigned Result,
                            ArrayRef<Integer> Model) {
  Formula F = withDefinitions(equal(variable(Result, V.Type), V));
  if (Pool[F].Depth > FormulaPool::MaxDepth)
    return F;
  uint64_t Visited = 0;
  for (unsigned X : Pool[F].Free) {
    if (X == Result || Definitions.contains(X))
      continue;
    LinearTerm Known =
        LinearTerm::constant(X < Model.size() ? Model[X] : Integer(0));
    auto Replace = [&](const presburger::FormulaNode &Atom) {
      return Pool.substitute(Atom, X, Known);
    };
    F = Pool.rewrite(F, X, Replace, Visited);
  }
  return F;
}

} // namespace fixopt::smtlib
