// First-order formulas over linear integer terms, and how to decide them.
#ifndef FIXOPT_PRESBURGER_FORMULA_H
#define FIXOPT_PRESBURGER_FORMULA_H

#include "fixopt/Presburger/LinearSystem.h"

#include <deque>
#include <map>

namespace fixopt::presburger {

struct LinearTerm {
  /// Variables in rising order, each with a coefficient other than zero.
  std::vector<std::pair<unsigned, Integer>> Coefficients;
  Integer Constant;

  static LinearTerm constant(const Integer &Value) { return {{}, Value}; }
  static LinearTerm constant(int64_t Value) { return {{}, Integer(Value)}; }
  static LinearTerm variable(unsigned Variable);

  bool isConstant() const { return Coefficients.empty(); }
  Integer coefficient(unsigned Variable) const;
  LinearTerm without(unsigned Variable) const;
  Integer evaluate(ArrayRef<Integer> Values) const;

  LinearTerm operator+(const LinearTerm &Other) const;
  LinearTerm operator+(int64_t Offset) const;
  LinearTerm operator-(const LinearTerm &Other) const;
  LinearTerm operator-() const;
  LinearTerm operator*(const Integer &Factor) const;
  /// Some total order, for maps.
  bool operator<(const LinearTerm &Other) const;
};

/// A node of a FormulaPool, or its negation.
struct Formula {
  unsigned Code = 0;

  static Formula constant(bool Value) { return {Value ? 0U : 1U}; }
  static Formula ofNode(unsigned Node) { return {2 * Node}; }
  unsigned node() const { return Code / 2; }
  bool isNegated() const { return Code & 1; }
  Formula negatedIf(bool Negate) const { return {Code ^ Negate}; }

  Formula operator!() const { return negatedIf(true); }
  bool operator==(Formula Other) const { return Code == Other.Code; }
  bool operator!=(Formula Other) const { return Code != Other.Code; }
  bool operator<(Formula Other) const { return Code < Other.Code; }
};

struct FormulaNode {
  enum NodeKind {
    /// All operands hold. Without any, this is the constant true.
    And,
    /// The term is at least zero.
    Inequality,
    /// The term is a multiple of the modulus. Zero makes that an equation.
    Congruence,
    /// The one operand holds for some values of the bound variables.
    Exists
  };
  NodeKind Kind = And;
  LinearTerm Term;
  Integer Modulus;
  std::vector<Formula> Operands;
  /// Both in rising order.
  std::vector<unsigned> Bound, Free;
  unsigned Depth = 0;
  bool HasQuantifier = false;

  bool isAtom() const { return Kind == Inequality || Kind == Congruence; }
  bool isEquation() const { return Kind == Congruence && Modulus == 0; }
  bool mentions(unsigned Variable) const {
    return llvm::binary_search(Free, Variable);
  }
};

/// Builds simplified formulas. Equal ones share a node, which never moves.
class FormulaPool {
public:
  /// Deeper formulas can be built, but are not decided or rewritten.
  static constexpr unsigned MaxDepth = 4000;

  FormulaPool();
  FormulaPool(const FormulaPool &) = delete;
  FormulaPool &operator=(const FormulaPool &) = delete;

  unsigned addVariable() { return Variables++; }
  unsigned variableCount() const { return Variables; }
  unsigned nodeCount() const { return Nodes.size(); }
  const FormulaNode &operator[](Formula F) const { return Nodes[F.node()]; }
  /// Forgets the nodes and variables that were added after these counts.
  void shrink(unsigned NodeCount, unsigned VariableCount);

  Formula atLeastZero(LinearTerm Term);
  Formula isZero(LinearTerm Term);
  Formula divisible(LinearTerm Term, const Integer &Modulus);
  Formula allOf(ArrayRef<Formula> Operands);
  Formula anyOf(ArrayRef<Formula> Operands);
  Formula ifThenElse(Formula Condition, Formula Then, Formula Else);
  Formula equivalent(Formula A, Formula B) { return ifThenElse(A, B, !B); }
  Formula exists(ArrayRef<unsigned> Bound, Formula Body);
  Formula forAll(ArrayRef<unsigned> Bound, Formula Body) {
    return !exists(Bound, !Body);
  }

  /// The operands of nested conjunctions, or else \p F itself.
  std::vector<Formula> conjuncts(Formula F) const;

  /// Replaces each atom in which \p Variable is free. \p Visited grows by the
  /// size of the nodes that were rebuilt.
  Formula rewrite(Formula F, unsigned Variable,
                  function_ref<Formula(const FormulaNode &)> Replace,
                  uint64_t &Visited);
  /// \p Atom with \p Value / \p Divisor for \p Variable. The divisor is
  /// positive, and the result means something only where it divides the value.
  Formula substitute(const FormulaNode &Atom, unsigned Variable,
                     const LinearTerm &Value,
                     const Integer &Divisor = Integer(1));

private:
  struct ByContent {
    bool operator()(const FormulaNode *A, const FormulaNode *B) const;
  };
  Formula intern(FormulaNode Node);

  std::deque<FormulaNode> Nodes;
  std::map<const FormulaNode *, unsigned, ByContent> Index;
  unsigned Variables = 0;
};

enum class Engine {
  /// The other two in turn, on growing shares of the budget.
  Automatic,
  /// A search over the Boolean structure with the Omega test for conjunctions,
  /// after universal quantifiers have been eliminated.
  Omega,
  /// Minimal finite automata over binary digits.
  Automata
};

/// Whether \p F holds for some integer values of its free variables. The work
/// is taken from \p Steps; when those run out, the answer is Unknown. For Sat,
/// \p Model gets a value for each variable. The pool is left as it was.
Satisfiability decide(FormulaPool &Pool, Formula F, Engine Using, Budget &Steps,
                      std::vector<Integer> *Model = nullptr);
Satisfiability decide(FormulaPool &Pool, Formula F, Engine Using,
                      uint64_t &Steps, std::vector<Integer> *Model = nullptr);

} // namespace fixopt::presburger

#endif
