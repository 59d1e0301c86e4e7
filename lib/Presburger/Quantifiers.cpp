// Quantifier elimination. An outermost existential variable just becomes a free
// one. Any other goes by an equation, by an exact shadow, or by Cooper's
// method: if a formula has a least solution, that lies within one period of
// its congruences above one of its lower bounds.
#include "Engines.h"

#include "llvm/ADT/DenseSet.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

namespace {

/// The values (First + J) / Divisor for J from 0 to Count - 1.
struct Candidates {
  LinearTerm First;
  Integer Divisor, Count;
};

/// Where to look for the least (Side is 1) or greatest (-1) solution. The
/// candidates are values of Side times the variable.
struct TestPoints {
  int Side;
  Integer Period, Size;
  std::vector<Candidates> Ranges;
};

class Eliminator {
public:
  Eliminator(FormulaPool &Pool, Budget &Steps) : Pool(Pool), Steps(Steps) {}

  /// With \p Outermost, \p F lies under no universal quantifier.
  Formula remove(Formula F, bool Outermost);
  /// After this, results mean nothing.
  bool failed() const { return Failed; }

private:
  /// Building a node takes about as long as this many row operations.
  static constexpr uint64_t NodeCost = 32;

  bool charge(uint64_t Nodes) {
    Failed = Failed || !Steps.spend(Nodes * NodeCost);
    return !Failed;
  }
  Formula rewrite(Formula F, unsigned X,
                  function_ref<Formula(const FormulaNode &)> Replace);
  Formula at(Formula F, unsigned X, const LinearTerm &Value,
             const Integer &Divisor);
  Formula eliminateAll(std::vector<unsigned> Bound, Formula F);
  Formula eliminate(unsigned X, Formula F);
  const FormulaNode *findEquation(unsigned X, ArrayRef<Formula> Parts) const;
  std::optional<Formula> exactShadow(unsigned X, ArrayRef<Formula> Parts);
  std::vector<Formula> literals(unsigned X, Formula F);
  TestPoints testPoints(unsigned X, ArrayRef<Formula> Literals, int Side) const;
  TestPoints fewestTestPoints(unsigned X, Formula F);
  Formula tryTestPoints(unsigned X, Formula F);

  FormulaPool &Pool;
  Budget &Steps;
  DenseMap<uint64_t, Formula> Removed;
  unsigned Depth = 0;
  bool Failed = false;
};

} // namespace

/// The term that is at least zero where an inequality or its negation holds.
static LinearTerm boundOf(const FormulaPool &Pool, Formula Literal) {
  const LinearTerm &Term = Pool[Literal].Term;
  return Literal.isNegated() ? -Term + -1 : Term;
}

Formula
Eliminator::rewrite(Formula F, unsigned X,
                    function_ref<Formula(const FormulaNode &)> Replace) {
  Failed |= Pool[F].Depth > FormulaPool::MaxDepth;
  if (Failed)
    return F;
  uint64_t Visited = 1;
  Formula Result = Pool.rewrite(F, X, Replace, Visited);
  charge(Visited);
  return Result;
}

/// That Value / Divisor is an integer, and satisfies \p F as \p X.
Formula Eliminator::at(Formula F, unsigned X, const LinearTerm &Value,
                       const Integer &Divisor) {
  Formula Whole = Pool.divisible(Value, Divisor);
  if (!charge(1) || Whole == Formula::constant(false))
    return Whole;
  return Pool.allOf({Whole, rewrite(F, X, [&](const FormulaNode &Atom) {
                       return Pool.substitute(Atom, X, Value, Divisor);
                     })});
}

Formula Eliminator::remove(Formula F, bool Outermost) {
  const FormulaNode &Node = Pool[F];
  if (!Node.HasQuantifier || Failed)
    return F;
  if (!Outermost && F.isNegated())
    return !remove(!F, false);
  uint64_t Key = uint64_t(F.Code) * 2 + Outermost;
  if (auto Found = Removed.find(Key); Found != Removed.end())
    return Found->second;

  Formula Result;
  if (Node.Kind == FormulaNode::And) {
    std::vector<Formula> Parts;
    Parts.reserve(Node.Operands.size());
    for (Formula Operand : Node.Operands)
      Parts.push_back(remove(Operand.negatedIf(F.isNegated()), Outermost));
    Result = F.isNegated() ? Pool.anyOf(Parts) : Pool.allOf(Parts);
  } else if (F.isNegated()) {
    Result = !remove(!F, false);
  } else if (Outermost) {
    // Other quantifiers may bind the same variables.
    Formula Body = Node.Operands[0];
    for (unsigned X : Node.Bound)
      Body = at(Body, X, LinearTerm::variable(Pool.addVariable()), Integer(1));
    Result = remove(Body, true);
  } else {
    Result = eliminateAll(Node.Bound, remove(Node.Operands[0], false));
  }
  return Removed[Key] = Result;
}

Formula Eliminator::eliminateAll(std::vector<unsigned> Bound, Formula F) {
  constexpr unsigned MaxCaseDepth = 500;
  while (!Failed) {
    const FormulaNode &Node = Pool[F];
    erase_if(Bound, [&](unsigned X) { return !Node.mentions(X); });
    if (Bound.empty())
      break;
    // Each alternative has its own bounds, and its own best order.
    if (F.isNegated() && Node.Kind == FormulaNode::And &&
        Depth < MaxCaseDepth) {
      std::vector<Formula> Cases;
      ++Depth;
      for (Formula Negated : Pool.conjuncts(!F)) {
        Cases.push_back(eliminateAll(Bound, !Negated));
        if (Cases.back() == Formula::constant(true))
          break;
      }
      --Depth;
      return Pool.anyOf(Cases);
    }
    std::vector<Formula> Parts = Pool.conjuncts(F);
    std::optional<std::pair<Integer, unsigned>> Best;
    for (unsigned X : Bound) {
      if (!charge(1 + Parts.size() / 8))
        break;
      const FormulaNode *Equation = findEquation(X, Parts);
      std::pair<Integer, unsigned> Cost{
          !Equation ? fewestTestPoints(X, F).Size
                    : Integer(abs(Equation->Term.coefficient(X)) == 1 ? -1 : 0),
          X};
      Best = Best ? std::min(*Best, Cost) : Cost;
    }
    if (!Failed)
      F = eliminate(Best->second, F);
  }
  return F;
}

Formula Eliminator::eliminate(unsigned X, Formula F) {
  std::vector<Formula> Inside, Outside;
  for (Formula Part : Pool.conjuncts(F))
    (Pool[Part].mentions(X) ? Inside : Outside).push_back(Part);
  if (const FormulaNode *Equation = findEquation(X, Inside)) {
    Integer Coefficient = Equation->Term.coefficient(X);
    LinearTerm Rest = Equation->Term.without(X);
    Outside.push_back(at(Pool.allOf(Inside), X, Coefficient > 0 ? -Rest : Rest,
                         abs(Coefficient)));
  } else if (std::optional<Formula> Shadow = exactShadow(X, Inside)) {
    Outside.push_back(*Shadow);
  } else {
    Outside.push_back(tryTestPoints(X, Pool.allOf(Inside)));
  }
  return Pool.allOf(Outside);
}

/// The equation among \p Parts with the smallest coefficient of \p X.
const FormulaNode *Eliminator::findEquation(unsigned X,
                                            ArrayRef<Formula> Parts) const {
  const FormulaNode *Best = nullptr;
  for (Formula Part : Parts)
    if (const FormulaNode &Node = Pool[Part];
        !Part.isNegated() && Node.isEquation() && Node.mentions(X) &&
        (!Best ||
         abs(Node.Term.coefficient(X)) < abs(Best->Term.coefficient(X))))
      Best = &Node;
  return Best;
}

/// The shadow of inequalities, if the dark one is the same as the real one.
std::optional<Formula> Eliminator::exactShadow(unsigned X,
                                               ArrayRef<Formula> Parts) {
  std::vector<LinearTerm> Lowers, Uppers;
  for (Formula Part : Parts) {
    if (Pool[Part].Kind != FormulaNode::Inequality)
      return std::nullopt;
    LinearTerm Term = boundOf(Pool, Part);
    (Term.coefficient(X) > 0 ? Lowers : Uppers).push_back(std::move(Term));
  }
  if (!charge(Lowers.size() * Uppers.size()))
    return std::nullopt;
  std::vector<Formula> Pairs;
  for (const LinearTerm &Lower : Lowers)
    for (const LinearTerm &Upper : Uppers) {
      Integer A = Lower.coefficient(X), B = -Upper.coefficient(X);
      LinearTerm Real = Lower * B + Upper * A;
      LinearTerm Dark = Real - LinearTerm::constant((A - 1) * (B - 1));
      Pairs.push_back(Pool.atLeastZero(std::move(Real)));
      if (Pairs.back() != Pool.atLeastZero(std::move(Dark)))
        return std::nullopt;
    }
  return Pool.allOf(Pairs);
}

/// The atoms with \p X, each with the signs that it has once all negations
/// are moved inwards.
std::vector<Formula> Eliminator::literals(unsigned X, Formula F) {
  std::vector<Formula> Found;
  SmallVector<Formula> Waiting{F};
  DenseSet<unsigned> Seen;
  while (!Waiting.empty()) {
    Formula Next = Waiting.pop_back_val();
    const FormulaNode &Node = Pool[Next];
    if (!Node.mentions(X) || !Seen.insert(Next.Code).second)
      continue;
    if (Node.isAtom())
      Found.push_back(Next);
    for (Formula Operand : Node.Operands)
      Waiting.push_back(Operand.negatedIf(Next.isNegated()));
  }
  charge(1 + Seen.size() / 4);
  return Found;
}

TestPoints Eliminator::testPoints(unsigned X, ArrayRef<Formula> Literals,
                                  int Side) const {
  Integer Period(1);
  for (Formula Literal : Literals)
    if (const FormulaNode &Atom = Pool[Literal]; Atom.Modulus != 0)
      Period = lcm(Period, Atom.Modulus / gcd(Atom.Modulus,
                                              abs(Atom.Term.coefficient(X))));
  TestPoints Points{Side, Period, Period, {}};
  for (Formula Literal : Literals) {
    const FormulaNode &Atom = Pool[Literal];
    if (Atom.Modulus != 0)
      continue;
    LinearTerm Term = Atom.isEquation() ? Atom.Term : boundOf(Pool, Literal);
    Integer Coefficient = Term.coefficient(X) * Side;
    if (Coefficient < 0 && !Atom.isEquation())
      continue;
    Candidates Range{Coefficient > 0 ? -Term.without(X) : Term.without(X),
                     abs(Coefficient), Integer(1)};
    if (!Atom.isEquation())
      Range.Count = Range.Divisor * Period;
    else if (Literal.isNegated())
      Range.First.Constant += Range.Divisor * Period;
    Points.Size += Range.Count;
    Points.Ranges.push_back(std::move(Range));
  }
  return Points;
}

TestPoints Eliminator::fewestTestPoints(unsigned X, Formula F) {
  std::vector<Formula> Literals = literals(X, F);
  TestPoints Least = testPoints(X, Literals, 1);
  TestPoints Greatest = testPoints(X, Literals, -1);
  return Least.Size <= Greatest.Size ? Least : Greatest;
}

Formula Eliminator::tryTestPoints(unsigned X, Formula F) {
  TestPoints Points = fewestTestPoints(X, F);
  std::vector<Formula> Cases{Formula::constant(false)};
  auto Try = [&](Formula Body, const Candidates &Range) {
    LinearTerm Value = Range.First;
    for (Integer J(0);
         J < Range.Count && !Failed && Body != Formula::constant(false) &&
         Cases.back() != Formula::constant(true);
         ++J, ++Value.Constant)
      Cases.push_back(at(Body, X, Value * Integer(Points.Side), Range.Divisor));
  };
  // Beyond all bounds, only the congruences still depend on the variable.
  Formula FarOut = rewrite(F, X, [&](const FormulaNode &Atom) {
    if (Atom.Modulus != 0)
      return Pool.divisible(Atom.Term, Atom.Modulus);
    return Formula::constant(!Atom.isEquation() &&
                             Atom.Term.coefficient(X) * Points.Side < 0);
  });
  Try(FarOut, {{}, Integer(1), Points.Period});
  for (const Candidates &Range : Points.Ranges)
    Try(F, Range);
  return Pool.anyOf(Cases);
}

std::optional<Formula> presburger::removeQuantifiers(FormulaPool &Pool,
                                                     Formula F, Budget &Steps) {
  Eliminator Worker(Pool, Steps);
  Formula Result = Worker.remove(F, true);
  return Worker.failed() ? std::nullopt : std::optional(Result);
}
