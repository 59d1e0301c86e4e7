// Turns a formula into an automaton, bottom up. Under a quantifier, a variable
// is projected away as soon as the conjuncts that read it are intersected, so
// that no automaton reads more variables than it must.
#include "Automaton.h"
#include "Engines.h"

#include "llvm/ADT/DenseSet.h"

#include <memory>

using namespace llvm;
using namespace fixopt;
using namespace fixopt::presburger;

namespace {

/// Null when the steps have run out.
using Set = std::shared_ptr<const Automaton>;

class Translator {
public:
  Translator(FormulaPool &Pool, Budget &Steps) : Pool(Pool), Steps(Steps) {}

  Satisfiability solve(Formula F, std::vector<Integer> &Model);

private:
  Set translate(Formula F);
  Set translateNode(Formula F);
  std::optional<std::vector<Set>> translateConjuncts(Formula F);
  Set intersect(std::vector<Set> Parts);
  std::optional<unsigned> cheapestVariable(ArrayRef<Set> Parts,
                                           ArrayRef<unsigned> Bound);
  Set exists(ArrayRef<unsigned> Bound, Formula Body,
             std::vector<Set> *Witnesses = nullptr);

  FormulaPool &Pool;
  Budget &Steps;
  DenseMap<unsigned, Set> Translated;
};

} // namespace

static Set share(std::optional<Automaton> Result) {
  return Result ? std::make_shared<Automaton>(std::move(*Result)) : nullptr;
}

static Set complement(const Set &Original) {
  if (!Original)
    return nullptr;
  auto Result = std::make_shared<Automaton>(*Original);
  Result->complement();
  return Result;
}

Set Translator::translate(Formula F) {
  if (Set Known = Translated.lookup(F.Code))
    return Known;
  Set Result = F.isNegated() ? complement(translate(!F)) : translateNode(F);
  return Translated[F.Code] = Result;
}

Set Translator::translateNode(Formula F) {
  const FormulaNode &Node = Pool[F];
  if (Node.isAtom())
    return share(Automaton::ofAtom(Node, Steps));
  if (Node.Kind == FormulaNode::And)
    return exists({}, F);
  Formula Body = Node.Operands[0];
  if (!Body.isNegated() || Pool[Body].Kind != FormulaNode::And)
    return exists(Node.Bound, Body);
  // The quantifier distributes over a disjunction.
  std::vector<Set> Excluded;
  for (Formula Negated : Pool.conjuncts(!Body))
    if (!Excluded.emplace_back(complement(exists(Node.Bound, !Negated))))
      return nullptr;
  return complement(intersect(std::move(Excluded)));
}

std::optional<std::vector<Set>> Translator::translateConjuncts(Formula F) {
  std::vector<Set> Parts;
  for (Formula Conjunct : Pool.conjuncts(F)) {
    Set Part = translate(Conjunct);
    if (!Part || !Steps.spend(1))
      return std::nullopt;
    if (Part->isEmpty())
      return std::vector{Part};
    Parts.push_back(std::move(Part));
  }
  return Parts;
}

Set Translator::intersect(std::vector<Set> Parts) {
  if (Parts.empty())
    return share(Automaton::constant(true));
  stable_sort(Parts, [](const Set &A, const Set &B) {
    return A->stateCount() < B->stateCount();
  });
  Set Result = Parts.front();
  for (const Set &Part : drop_begin(Parts))
    if (!(Result = share(Result->intersect(*Part, Steps))))
      break;
  return Result;
}

/// The bound variable that shares its conjuncts with the fewest others.
std::optional<unsigned> Translator::cheapestVariable(ArrayRef<Set> Parts,
                                                     ArrayRef<unsigned> Bound) {
  DenseMap<unsigned, SmallDenseSet<unsigned, 8>> Neighbours;
  uint64_t Cost = Parts.size();
  for (const Set &Part : Parts)
    for (unsigned X : Part->variables())
      if (binary_search(Bound, X)) {
        Neighbours[X].insert_range(Part->variables());
        Cost += Part->variables().size();
      }
  Steps.spend(Cost);
  std::optional<std::pair<unsigned, unsigned>> Best;
  for (const auto &[X, Others] : Neighbours)
    if (std::pair<unsigned, unsigned> Own{Others.size(), X};
        !Best || Own < *Best)
      Best = Own;
  return Best ? std::optional(Best->second) : std::nullopt;
}

/// \p Witnesses gets each set just before a variable is projected out of it.
Set Translator::exists(ArrayRef<unsigned> Bound, Formula Body,
                       std::vector<Set> *Witnesses) {
  std::optional<std::vector<Set>> Parts = translateConjuncts(Body);
  if (!Parts)
    return nullptr;
  while (std::optional<unsigned> X = cheapestVariable(*Parts, Bound)) {
    auto Reading = std::stable_partition(Parts->begin(), Parts->end(),
                                         [&](Set &S) { return !S->reads(*X); });
    Set Joint = intersect({Reading, Parts->end()});
    Parts->erase(Reading, Parts->end());
    if (!Joint || !Steps.spend(1))
      return nullptr;
    // Conjuncts that bring no new variable mostly make the set smaller.
    auto Within =
        std::stable_partition(Parts->begin(), Parts->end(), [&](Set &S) {
          return !all_of(S->variables(),
                         [&](unsigned Y) { return Joint->reads(Y); });
        });
    for (const Set &Part : make_range(Within, Parts->end()))
      if (!(Joint = share(Joint->intersect(*Part, Steps))))
        return nullptr;
    Parts->erase(Within, Parts->end());
    if (Joint->isEmpty())
      return Joint;
    if (Witnesses)
      Witnesses->push_back(Joint);

    // If nothing else reads its variables, it only had to have a member.
    if (all_of(Joint->variables(), [&](unsigned Y) {
          return binary_search(Bound, Y) &&
                 none_of(*Parts, [&](const Set &S) { return S->reads(Y); });
        }))
      continue;
    if (!Parts->emplace_back(share(Joint->project(*X, Steps))))
      return nullptr;
  }
  return intersect(std::move(*Parts));
}

Satisfiability Translator::solve(Formula F, std::vector<Integer> &Model) {
  std::vector<Set> Witnesses;
  Set Closed = exists(Pool[F].Free, F, &Witnesses);
  if (!Closed)
    return Satisfiability::Unknown;
  if (Closed->isEmpty())
    return Satisfiability::Unsat;

  // Each witness has a member that agrees with the later ones.
  Model.assign(Pool.variableCount(), Integer(0));
  BitVector Chosen(Model.size());
  for (const Set &Witness : reverse(Witnesses)) {
    Set Fitting = Witness;
    for (unsigned X : Witness->variables()) {
      if (!Chosen[X])
        continue;
      Set Fixed = translate(Pool.isZero(LinearTerm::variable(X) -
                                        LinearTerm::constant(Model[X])));
      if (!Fixed || !(Fitting = intersect({Fitting, Fixed})))
        return Satisfiability::Unknown;
    }
    Fitting->pickMember(Model);
    for (unsigned X : Witness->variables())
      Chosen.set(X);
  }
  return Satisfiability::Sat;
}

Satisfiability presburger::decideByAutomata(FormulaPool &Pool, Formula F,
                                            Budget &Steps,
                                            std::vector<Integer> &Model) {
  return Translator(Pool, Steps).solve(F, Model);
}
