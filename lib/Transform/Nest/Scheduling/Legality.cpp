#include "Legality.h"

using namespace llvm;

namespace fixopt {

static StatementSet only(unsigned Statement) {
  assert(Statement < 64 && "the lifter limits the number of statements");
  return StatementSet(1) << Statement;
}

Legality::Legality(const Nest &N)
    : N(N), Dependences(findDependences(N)), Sharers(N.Arrays.size()) {
  for (auto [Index, S] : enumerate(N.Statements))
    for (const Nest::Access *Cell : N.accessesOf(S))
      if (!N.Arrays[Cell->Array].Scope.empty())
        Sharers[Cell->Array] |= only(Index);
}

template <class Visitor>
void Legality::forEachOpen(StatementSet Set, Path Outer, Visitor Visit) const {
  for (const Dependence &D : Dependences)
    if ((Set & only(D.Source)) && (Set & only(D.Sink)) &&
        none_of(Outer,
                [&](unsigned Counter) { return D.directionOf(Counter); }))
      Visit(D);
}

const Dependence *Legality::obstacleTo(unsigned Counter, StatementSet Set,
                                       Path Outer) const {
  const Dependence *Found = nullptr;
  forEachOpen(Set, Outer, [&](const Dependence &D) {
    if (!Found && !D.IsReduction && D.directionOf(Counter) < 0)
      Found = &D;
  });
  return Found;
}

bool Legality::isPermutable(Path Band, StatementSet Set, Path Outer) const {
  return none_of(
      Band, [&](unsigned Counter) { return obstacleTo(Counter, Set, Outer); });
}

SmallVector<const Dependence *>
Legality::carriedBy(unsigned Counter, StatementSet Set, Path Outer) const {
  SmallVector<const Dependence *> Carried;
  forEachOpen(Set, Outer, [&](const Dependence &D) {
    if (D.directionOf(Counter))
      Carried.push_back(&D);
  });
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
  forEachOpen(Set, Outer,
              [&](const Dependence &D) { Before[D.Sink] |= only(D.Source); });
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
