#include "Legality.h"

#include "Analysis/Nest/QuestionBudget.h"
#include "Transform/Nest/CounterChange.h"

using namespace llvm;

namespace fixopt {

static bool isWithin(const DependenceRelation &R, StatementSet Set) {
  return (Set & only(R.Source)) && (Set & only(R.Sink));
}

Legality::Legality(const Nest &N, const DependenceRelations &Relations,
                   Budget &Steps)
    : N(N), Relations(Relations), Steps(Steps), Sharers(N.Arrays.size()) {
  for (auto [Index, S] : enumerate(N.Statements))
    for (const Nest::Access *Cell : N.accessesOf(S))
      if (!N.Arrays[Cell->Array].Scope.empty())
        Sharers[Cell->Array] |= only(Index);
}

bool Legality::askSolver(const DependenceRelation &R,
                         ArrayRef<Polynomial> Equal,
                         const std::optional<Polynomial> &Rising) const {
  ArrayRef<unsigned> Counters = N.Statements[R.Source].Counters;
  auto DistanceIn = [&](const Polynomial &Row) {
    LinearRow Distance(R.Pairs.Variables + 1);
    for (size_t Depth = 0; Depth < R.Distances.size(); ++Depth) {
      Integer Factor(factorOf(Row, Counters[Depth]));
      Distance[Counters.size() + Depth] = Factor;
      Distance[Depth] = -Factor;
    }
    return Distance;
  };
  LinearSystem Pairs = R.Pairs;
  for (const Polynomial &Row : Equal)
    Pairs.Equalities.push_back(DistanceIn(Row));
  if (Rising)
    Pairs.Inequalities.emplace_back(DistanceIn(*Rising)).back() = -1;
  return Steps.withShare(stepsPerQuestion(), [&](Budget &Share) {
    return decide(Pairs, Share) != Satisfiability::Unsat;
  });
}

bool Legality::hasPair(const DependenceRelation &R, Path Outer,
                       unsigned Counter, int Side) const {
  ArrayRef<unsigned> Shared =
      ArrayRef(N.Statements[R.Source].Counters).take_front(R.Distances.size());
  // The level and the constant distances answer most questions. The rest is put
  // to the solver: the loops that must agree, and the one whose sign is asked.
  uint64_t MustAgree = 0, Asked = 0;
  for (auto [Depth, Own] : enumerate(Shared)) {
    std::optional<int64_t> Distance = Depth < R.Level ? 0 : R.Distances[Depth];
    if (Depth == R.Level)
      Distance = 1;
    if (Own == Counter) {
      if (Distance && *Distance * Side <= 0)
        return false;
      Asked = Distance ? 0 : 2 * (Depth + 1) + (Side > 0);
    } else if (is_contained(Outer, Own)) {
      if (Distance.value_or(0))
        return false;
      MustAgree |= uint64_t(!Distance) << Depth;
    }
  }
  assert((Counter == NoNode || is_contained(Shared, Counter)) &&
         "the statements in question share the loop");
  if (!MustAgree && !Asked)
    return true;
  auto [It, IsNew] = Answers.try_emplace({&R, MustAgree << 8 | Asked});
  if (IsNew) {
    SmallVector<Polynomial, 4> Equal;
    for (unsigned Depth : membersOf(MustAgree))
      Equal.push_back(Polynomial::symbol(Shared[Depth]));
    It->second =
        askSolver(R, Equal,
                  Asked ? std::optional(Polynomial::symbol(Counter) * Side)
                        : std::nullopt);
  }
  return It->second;
}

const DependenceRelation *
Legality::obstacleTo(unsigned Counter, StatementSet Set, Path Outer) const {
  for (const DependenceRelation &R : Relations.All)
    if (isWithin(R, Set) && !R.IsReduction && hasPair(R, Outer, Counter, -1))
      return &R;
  return nullptr;
}

bool Legality::allowsRows(ArrayRef<Polynomial> Rows, StatementSet Set) const {
  return none_of(Relations.All, [&](const DependenceRelation &R) {
    return isWithin(R, Set) && !R.IsReduction && R.Level < R.Distances.size() &&
           askSolver(R, Rows.drop_back(), Rows.back() * -1);
  });
}

bool Legality::isPermutable(Path Band, StatementSet Set, Path Outer) const {
  return none_of(
      Band, [&](unsigned Counter) { return obstacleTo(Counter, Set, Outer); });
}

SmallVector<const DependenceRelation *>
Legality::carriedBy(unsigned Counter, StatementSet Set, Path Outer) const {
  SmallVector<const DependenceRelation *> Carried;
  for (const DependenceRelation &R : Relations.All)
    if (isWithin(R, Set) &&
        (hasPair(R, Outer, Counter, 1) || hasPair(R, Outer, Counter, -1)))
      Carried.push_back(&R);
  return Carried;
}

bool Legality::isParallel(unsigned Counter, StatementSet Set,
                          Path Outer) const {
  return carriedBy(Counter, Set, Outer).empty();
}

SmallVector<unsigned, 4> Legality::openScope(unsigned Scalar,
                                             Path Outer) const {
  return SmallVector<unsigned, 4>(
      make_filter_range(N.Arrays[Scalar].Scope, [&](unsigned Counter) {
        return !is_contained(Outer, Counter);
      }));
}

SmallVector<std::pair<unsigned, unsigned>, 1>
Legality::expandable(StatementSet Set, Path Outer) const {
  SmallVector<std::pair<unsigned, unsigned>, 1> Found;
  for (auto [Scalar, Users] : enumerate(Sharers))
    if (SmallVector<unsigned, 4> Open = openScope(Scalar, Outer);
        Users && (Users & ~Set) == 0 && Open.size() == 1)
      Found.emplace_back(Scalar, Open.front());
  return Found;
}

SmallVector<StatementSet>
Legality::distribute(StatementSet Set, Path Outer,
                     ArrayRef<std::pair<unsigned, unsigned>> Untied) const {
  // For each statement, those that must not come after it.
  SmallVector<StatementSet, 16> Before(N.Statements.size());
  for (const DependenceRelation &R : Relations.All)
    if (isWithin(R, Set) && !(Before[R.Sink] & only(R.Source)) &&
        hasPair(R, Outer, NoNode, 0))
      Before[R.Sink] |= only(R.Source);
  for (auto [Scalar, Users] : enumerate(Sharers))
    if (!openScope(Scalar, Outer).empty() &&
        !is_contained(make_first_range(Untied), Scalar))
      for (unsigned User : membersOf(Users & Set))
        Before[User] |= Users & Set;
  SmallVector<unsigned, 8> Members = membersOf(Set);
  for (unsigned Via : Members)
    for (unsigned Member : Members)
      if (Before[Member] & only(Via))
        Before[Member] |= Before[Via];

  // Of the components that are ready, always the first in the source.
  SmallVector<StatementSet> Groups;
  for (StatementSet Left = Set; Left;)
    for (unsigned Member : membersOf(Left)) {
      StatementSet Group = (Before[Member] & Left) | only(Member);
      if (all_of(membersOf(Group), [&](unsigned Other) {
            return Other == Member || (Before[Other] & only(Member));
          })) {
        Groups.push_back(Group);
        Left &= ~Group;
        break;
      }
    }
  return Groups;
}

} // namespace fixopt
