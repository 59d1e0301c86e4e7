#include "fixopt/Presburger/Formula.h"

#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace fixopt::presburger {

template <class T> static void sortUnique(std::vector<T> &Items) {
  sort(Items);
  Items.erase(unique(Items), Items.end());
}

bool FormulaPool::ByContent::operator()(const FormulaNode *A,
                                        const FormulaNode *B) const {
  if (A->Kind != B->Kind)
    return A->Kind < B->Kind;
  if (!A->isAtom())
    return std::tie(A->Operands, A->Bound) < std::tie(B->Operands, B->Bound);
  return A->Modulus != B->Modulus ? A->Modulus < B->Modulus : A->Term < B->Term;
}

FormulaPool::FormulaPool() { intern({}); }

Formula FormulaPool::intern(FormulaNode Node) {
  if (auto Found = Index.find(&Node); Found != Index.end())
    return Formula::ofNode(Found->second);
  append_range(Node.Free, make_first_range(Node.Term.Coefficients));
  Node.HasQuantifier = Node.Kind == FormulaNode::Exists;
  for (Formula Operand : Node.Operands) {
    const FormulaNode &Below = (*this)[Operand];
    append_range(Node.Free, Below.Free);
    Node.Depth = std::max(Node.Depth, Below.Depth + 1);
    Node.HasQuantifier |= Below.HasQuantifier;
  }
  sortUnique(Node.Free);
  erase_if(Node.Free, [&](unsigned X) { return binary_search(Node.Bound, X); });
  Node.Free.shrink_to_fit();
  unsigned Number = Nodes.size();
  Index.emplace(&Nodes.emplace_back(std::move(Node)), Number);
  return Formula::ofNode(Number);
}

void FormulaPool::shrink(unsigned NodeCount, unsigned VariableCount) {
  for (; Nodes.size() > NodeCount; Nodes.pop_back())
    Index.erase(&Nodes.back());
  Variables = VariableCount;
}

/// Divides the term, rounding its constant down, by the gcd of its coefficients
/// and \p Divisor, which is returned.
static Integer divideByGcd(LinearTerm &Term, Integer Divisor) {
  for (const auto &Entry : Term.Coefficients)
    Divisor = gcd(Divisor, abs(Entry.second));
  if (Divisor > 1) {
    for (auto &Entry : Term.Coefficients)
      Entry.second /= Divisor;
    Term.Constant = floorDiv(Term.Constant, Divisor);
  }
  return Divisor;
}

Formula FormulaPool::atLeastZero(LinearTerm Term) {
  if (Term.isConstant())
    return Formula::constant(Term.Constant >= 0);
  divideByGcd(Term, Integer(0));
  bool Flip = Term.Coefficients.front().second < 0;
  return intern({FormulaNode::Inequality, Flip ? -Term + -1 : std::move(Term)})
      .negatedIf(Flip);
}

Formula FormulaPool::isZero(LinearTerm Term) {
  return divisible(std::move(Term), Integer(0));
}

Formula FormulaPool::divisible(LinearTerm Term, const Integer &Modulus) {
  Integer Period = abs(Modulus);
  auto Reduce = [&] {
    if (Period == 0)
      return;
    // The remainders closest to zero keep coefficients of -1 units.
    for (auto &Entry : Term.Coefficients) {
      Entry.second = mod(Entry.second, Period);
      if (Entry.second * 2 > Period)
        Entry.second -= Period;
    }
    erase_if(Term.Coefficients, [](auto &Entry) { return Entry.second == 0; });
    Term.Constant = mod(Term.Constant, Period);
  };
  Reduce();
  if (Term.isConstant())
    return Formula::constant(Term.Constant == 0);
  if (Term.Coefficients.front().second < 0) {
    Term = -Term;
    Reduce();
  }
  Integer Constant = Term.Constant, Divisor = divideByGcd(Term, Period);
  if (Term.Constant * Divisor != Constant)
    return Formula::constant(false);
  return intern({FormulaNode::Congruence, std::move(Term), Period / Divisor});
}

Formula FormulaPool::allOf(ArrayRef<Formula> Operands) {
  // Splicing in long conjunctions too would make a chain of them quadratic.
  constexpr size_t MaxSpliced = 64;
  FormulaNode Node;
  std::vector<Formula> &All = Node.Operands;
  for (Formula Operand : Operands) {
    if (Operand == Formula::constant(false))
      return Operand;
    const FormulaNode &Below = (*this)[Operand];
    if (!Operand.isNegated() && Below.Kind == FormulaNode::And &&
        Below.Operands.size() <= MaxSpliced)
      append_range(All, Below.Operands);
    else
      All.push_back(Operand);
  }
  sortUnique(All);
  for (size_t I = 1; I < All.size(); ++I)
    if (All[I] == !All[I - 1])
      return Formula::constant(false);
  return All.size() == 1 ? All.front() : intern(std::move(Node));
}

Formula FormulaPool::anyOf(ArrayRef<Formula> Operands) {
  return !allOf(to_vector(map_range(Operands, [](Formula F) { return !F; })));
}

Formula FormulaPool::ifThenElse(Formula Condition, Formula Then, Formula Else) {
  return allOf({anyOf({!Condition, Then}), anyOf({Condition, Else})});
}

Formula FormulaPool::exists(ArrayRef<unsigned> Bound, Formula Body) {
  const FormulaNode &Below = (*this)[Body];
  FormulaNode Node{FormulaNode::Exists, {}, {}, {Body}};
  copy_if(Bound, std::back_inserter(Node.Bound),
          [&](unsigned X) { return Below.mentions(X); });
  if (Node.Bound.empty())
    return Body;
  if (Below.Kind == FormulaNode::Exists && !Body.isNegated()) {
    append_range(Node.Bound, Below.Bound);
    Node.Operands = Below.Operands;
  }
  sortUnique(Node.Bound);
  return intern(std::move(Node));
}

std::vector<Formula> FormulaPool::conjuncts(Formula F) const {
  std::vector<Formula> Found, Waiting{F};
  SmallDenseSet<unsigned, 16> Seen;
  while (!Waiting.empty()) {
    Formula Next = Waiting.back();
    Waiting.pop_back();
    if (!Seen.insert(Next.Code).second)
      continue;
    if (!Next.isNegated() && (*this)[Next].Kind == FormulaNode::And)
      append_range(Waiting, reverse((*this)[Next].Operands));
    else
      Found.push_back(Next);
  }
  return Found;
}

Formula FormulaPool::rewrite(Formula F, unsigned Variable,
                             function_ref<Formula(const FormulaNode &)> Replace,
                             uint64_t &Visited) {
  SmallDenseMap<unsigned, Formula, 16> Done;
  auto Visit = [&](auto &Self, Formula Old) -> Formula {
    const FormulaNode &Node = (*this)[Old];
    if (!Node.mentions(Variable))
      return Old;
    if (auto Found = Done.find(Old.node()); Found != Done.end())
      return Found->second.negatedIf(Old.isNegated());
    Visited += 1 + (Node.Operands.size() + Node.Free.size()) / 8;
    SmallVector<Formula, 8> Operands;
    for (Formula Operand : Node.Operands)
      Operands.push_back(Self(Self, Operand));
    Formula New = Node.isAtom() ? Replace(Node)
                  : Node.Kind == FormulaNode::And
                      ? allOf(Operands)
                      : exists(Node.Bound, Operands[0]);
    Done[Old.node()] = New;
    return New.negatedIf(Old.isNegated());
  };
  return Visit(Visit, F);
}

Formula FormulaPool::substitute(const FormulaNode &Atom, unsigned Variable,
                                const LinearTerm &Value,
                                const Integer &Divisor) {
  LinearTerm Term = Atom.Term.without(Variable) * Divisor +
                    Value * Atom.Term.coefficient(Variable);
  return Atom.Kind == FormulaNode::Inequality
             ? atLeastZero(std::move(Term))
             : divisible(std::move(Term), Atom.Modulus * Divisor);
}

} // namespace fixopt::presburger
