// Decides a formula without quantifiers. The Omega test finds a point for the
// atoms that are assumed so far, and only a disjunction that this point breaks
// is split. A contradiction is cut down to its cause and learnt as a clause.
#include "Clauses.h"
#include "Engines.h"
#include "Rows.h"
#include "SparseDifferences.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/MapVector.h"

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

/// Up to here dense rows cost little, and their models are closer to zero.
static constexpr unsigned MaxDenseDifferences = 32;

namespace {

using Point = std::vector<Integer>;

/// The nodes below a formula, with each equation as the conjunction of two
/// inequalities, so that its negation is a disjunction like any other.
struct Circuit {
  std::vector<Formula> Atoms;
  /// Operands come before their uses.
  MapVector<unsigned, std::vector<Formula>> Conjunctions;

  Circuit(FormulaPool &Pool, Formula Root);
};

class Search {
public:
  Search(FormulaPool &Pool, Formula Root, Budget &Steps, Point &Values);
  Satisfiability run();

private:
  using Groups = MapVector<unsigned, std::vector<Formula>>;

  void orderParallelBounds();
  void evaluateNodes();
  bool holds(Formula F) const { return Truth[F.node()] != F.isNegated(); }
  Groups brokenGroups() const;
  Satisfiability mend(const Groups &Broken, Clauses::Clause &Conflict);
  Satisfiability solve(ArrayRef<Formula> Literals, Budget &Share,
                       bool MovePoint);
  void findCause(std::vector<Formula> &Given, bool GivenGrew,
                 ArrayRef<Formula> Suspects, uint64_t Effort,
                 std::vector<Formula> &Cause);
  std::optional<Formula> chooseCase() const;

  const FormulaPool &Pool;
  Circuit Nodes;
  Clauses Assignment;
  Budget &Steps;
  Point &Values;
  /// Of each node, at the point.
  BitVector Truth;
  DenseMap<unsigned, Formula> NextStronger;
};

} // namespace

Circuit::Circuit(FormulaPool &Pool, Formula Root) {
  BitVector Reached(Pool.nodeCount());
  Reached.set(Root.node());
  for (int Number = Root.node(); Number >= 0;
       Number = Reached.find_prev(Number))
    for (Formula Operand : Pool[Formula::ofNode(Number)].Operands)
      Reached.set(Operand.node());
  for (unsigned Number : Reached.set_bits()) {
    const FormulaNode &Node = Pool[Formula::ofNode(Number)];
    if (Node.isEquation()) {
      Conjunctions[Number] = {Pool.atLeastZero(Node.Term),
                              Pool.atLeastZero(-Node.Term)};
      for (Formula Half : Conjunctions[Number])
        Atoms.push_back(Formula::ofNode(Half.node()));
    } else if (Node.isAtom()) {
      Atoms.push_back(Formula::ofNode(Number));
    } else {
      Conjunctions[Number] = Node.Operands;
    }
  }
  sort(Atoms);
  Atoms.erase(unique(Atoms), Atoms.end());
}

Search::Search(FormulaPool &Pool, Formula Root, Budget &Steps, Point &Values)
    : Pool(Pool), Nodes(Pool, Root), Assignment(Pool.nodeCount()), Steps(Steps),
      Values(Values), Truth(Pool.nodeCount()) {
  for (const auto &[Number, Operands] : Nodes.Conjunctions) {
    Formula Whole = Formula::ofNode(Number);
    Clauses::Clause Converse{Whole};
    for (Formula Operand : Operands) {
      Assignment.add({!Whole, Operand});
      Converse.push_back(!Operand);
    }
    Assignment.add(std::move(Converse));
  }
  orderParallelBounds();
  Assignment.assume(Root);
}

/// Adds that each inequality implies the next weaker one in its direction.
void Search::orderParallelBounds() {
  std::vector<Formula> Bounds = Nodes.Atoms;
  erase_if(Bounds, [&](Formula F) { return Pool[F].Modulus != 0; });
  sort(Bounds,
       [&](Formula A, Formula B) { return Pool[A].Term < Pool[B].Term; });
  for (size_t I = 1; I < Bounds.size(); ++I)
    if (Pool[Bounds[I - 1]].Term.Coefficients ==
        Pool[Bounds[I]].Term.Coefficients) {
      Assignment.add({!Bounds[I - 1], Bounds[I]});
      NextStronger[Bounds[I].Code] = Bounds[I - 1];
      NextStronger[(!Bounds[I - 1]).Code] = !Bounds[I];
    }
}

void Search::evaluateNodes() {
  for (Formula Atom : Nodes.Atoms) {
    const FormulaNode &Node = Pool[Atom];
    Integer Value = Node.Term.evaluate(Values);
    Truth[Atom.node()] =
        Node.Modulus == 0 ? Value >= 0 : Value % Node.Modulus == 0;
  }
  for (const auto &[Number, Operands] : Nodes.Conjunctions)
    Truth[Number] = all_of(Operands, [&](Formula F) { return holds(F); });
}

/// For each assumed atom that the point breaks, those that are linked to it by
/// variables, oldest first. Of parallel bounds, only the strongest is there.
Search::Groups Search::brokenGroups() const {
  std::vector<Formula> Assumed;
  for (Formula Literal : Assignment.trail())
    if (Pool[Literal].isAtom() && !Pool[Literal].isEquation())
      Assumed.push_back(Literal);
  Groups Broken;
  if (all_of(Assumed, [&](Formula F) { return holds(F); }))
    return Broken;
  IntEqClasses Linked(Values.size());
  for (Formula Literal : Assumed)
    for (unsigned X : Pool[Literal].Free)
      Linked.join(X, Pool[Literal].Free[0]);
  Linked.compress();
  for (Formula Literal : Assumed)
    if (!holds(Literal))
      Broken.try_emplace(Linked[Pool[Literal].Free[0]]);
  for (Formula Literal : Assumed) {
    auto *Group = Broken.find(Linked[Pool[Literal].Free[0]]);
    auto Stronger = NextStronger.find(Literal.Code);
    if (Group != Broken.end() && (Stronger == NextStronger.end() ||
                                  !Assignment.isTrue(Stronger->second)))
      Group->second.push_back(Literal);
  }
  return Broken;
}

Satisfiability Search::solve(ArrayRef<Formula> Literals, Budget &Share,
                             bool MovePoint) {
  SmallDenseMap<unsigned, unsigned, 32> Columns;
  unsigned Quotients = 0;
  for (Formula Literal : Literals) {
    Quotients += Pool[Literal].Modulus != 0;
    for (unsigned X : Pool[Literal].Free)
      Columns.try_emplace(X, Columns.size());
  }
  if (Columns.size() > MaxDenseDifferences &&
      all_of(Literals, [&](Formula F) { return isDifference(Pool[F]); }))
    return decideDifferences(Pool, Literals, Share,
                             MovePoint ? &Values : nullptr);

  unsigned NextQuotient = Columns.size();
  LinearSystem System{NextQuotient + Quotients, {}, {}};
  if (Literals.size() > MaxTableCells / (System.Variables + 1) ||
      !Share.spend(rowCost(System, 2 * Literals.size())))
    return Satisfiability::Unknown;

  System.Inequalities.reserve(Literals.size());
  for (Formula Literal : Literals) {
    const FormulaNode &Atom = Pool[Literal];
    LinearRow Row(System.Variables + 1);
    for (const auto &[X, Coefficient] : Atom.Term.Coefficients)
      Row[Columns[X]] = Coefficient;
    Row.back() = Atom.Term.Constant;
    // For a congruence, the row becomes the remainder.
    bool IsCongruence = Atom.Modulus != 0;
    if (IsCongruence)
      Row[NextQuotient++] = -Atom.Modulus;
    if (Literal.isNegated()) {
      if (IsCongruence)
        --System.Inequalities.emplace_back(Row).back();
      negate(Row);
      Row.back() += Atom.Modulus - 1;
    }
    (IsCongruence && !Literal.isNegated() ? System.Equalities
                                          : System.Inequalities)
        .push_back(std::move(Row));
  }
  Point Found;
  Satisfiability Answer = decide(System, Share, MovePoint ? &Found : nullptr);
  if (MovePoint && Answer == Satisfiability::Sat)
    for (auto [X, Column] : Columns)
      Values[X] = Found[Column];
  return Answer;
}

/// \p Given and \p Suspects contradict each other. Adds to \p Cause those
/// suspects that are needed for this, found by halving. A test that takes more
/// than \p Effort only leaves more of them in.
void Search::findCause(std::vector<Formula> &Given, bool GivenGrew,
                       ArrayRef<Formula> Suspects, uint64_t Effort,
                       std::vector<Formula> &Cause) {
  if (GivenGrew && Given.size() > 1) {
    Satisfiability Answer = Steps.withShare(
        Effort, [&](Budget &Share) { return solve(Given, Share, false); });
    if (Answer == Satisfiability::Unsat)
      return;
  }
  if (Suspects.size() == 1 || !Steps.left()) {
    append_range(Cause, Suspects);
    return;
  }
  ArrayRef<Formula> Older = Suspects.take_front(Suspects.size() / 2);
  size_t GivenSize = Given.size(), CauseSize = Cause.size();
  append_range(Given, Older);
  findCause(Given, true, Suspects.drop_front(Older.size()), Effort, Cause);
  Given.resize(GivenSize);
  append_range(Given, drop_begin(Cause, CauseSize));
  findCause(Given, Cause.size() > CauseSize, Older, Effort, Cause);
  Given.resize(GivenSize);
}

/// An open alternative of an assumed disjunction that the point breaks.
std::optional<Formula> Search::chooseCase() const {
  std::optional<Formula> Best;
  for (const auto &[Number, Operands] : Nodes.Conjunctions) {
    if (!Truth[Number] || !Assignment.isTrue(!Formula::ofNode(Number)) ||
        any_of(Operands, [&](Formula F) { return Assignment.isTrue(!F); }))
      continue;
    for (Formula Operand : Operands)
      if (Assignment.isOpen(Operand) &&
          (!Best || Assignment.activity(Operand) > Assignment.activity(*Best)))
        Best = !Operand;
  }
  return Best;
}

/// Moves the point into each group. If one contradicts itself and a decision
/// may be to blame, \p Conflict gets a clause that excludes the cause.
Satisfiability Search::mend(const Groups &Broken, Clauses::Clause &Conflict) {
  Satisfiability Answer = Satisfiability::Sat;
  bool HasMoved = false;
  for (const auto &Group : make_second_range(Broken)) {
    uint64_t Before = Steps.left();
    Answer = solve(Group, Steps, true);
    if (Answer == Satisfiability::Unsat && Assignment.hasDecisions()) {
      std::vector<Formula> Given, Cause;
      findCause(Given, false, Group, 4 * (Before - Steps.left()) + 256, Cause);
      for (Formula Literal : Cause)
        Conflict.push_back(!Literal);
    }
    if (Answer != Satisfiability::Sat)
      break;
    HasMoved = true;
  }
  if (HasMoved)
    evaluateNodes();
  return Answer;
}

Satisfiability Search::run() {
  evaluateNodes();
  while (true) {
    uint64_t Visited = Nodes.Atoms.size() + Nodes.Conjunctions.size();
    std::optional<Clauses::Clause> Conflict = Assignment.propagate(Visited);
    if (!Steps.spend(1 + Visited / 4))
      return Satisfiability::Unknown;
    if (!Conflict) {
      Groups Broken = brokenGroups();
      if (Broken.empty()) {
        std::optional<Formula> Case = chooseCase();
        if (!Case)
          return Satisfiability::Sat;
        Assignment.decide(*Case);
        continue;
      }
      Satisfiability Answer = mend(Broken, Conflict.emplace());
      if (Answer == Satisfiability::Sat)
        continue;
      if (Conflict->empty())
        return Answer;
    }
    if (!Assignment.resolve(*Conflict))
      return Satisfiability::Unsat;
  }
}

Satisfiability presburger::decideBySearch(FormulaPool &Pool, Formula F,
                                          Budget &Steps, Point &Model) {
  Model.assign(Pool.variableCount(), Integer(0));
  if (F.node() == 0)
    return F.isNegated() ? Satisfiability::Unsat : Satisfiability::Sat;
  return Search(Pool, F, Steps, Model).run();
}
