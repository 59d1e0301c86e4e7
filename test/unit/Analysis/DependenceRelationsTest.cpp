// Dependence relations, and the views on them, against enumeration.
#include "RandomNest.h"

#include "Analysis/Nest/Dependence/Relations.h"

#include <set>

using namespace llvm;
using namespace fixopt;

namespace {

constexpr uint64_t Plenty = 10'000'000;

DependenceRelations relationsOf(const Nest &N) {
  Budget Steps(Plenty);
  return findRelations(N, Steps).value();
}

/// Of the reads of one cell in a statement, only the first has relations.
bool isRepeated(const Nest &N, unsigned Statement, unsigned Position) {
  auto Cells = N.accessesOf(N.Statements[Statement]);
  for (unsigned Earlier = 1; Earlier < Position; ++Earlier)
    if (Cells[Earlier]->isSameCell(*Cells[Position]))
      return true;
  return false;
}

std::vector<Conflict> distinctConflicts(const Nest &N, ArrayRef<Instance> All) {
  std::vector<Conflict> Found = conflictsOf(N, All);
  erase_if(Found, [&](const Conflict &C) {
    return isRepeated(N, All[C.Source].Statement, C.SourceAccess) ||
           isRepeated(N, All[C.Sink].Statement, C.SinkAccess);
  });
  return Found;
}

std::vector<int64_t> distancesBetween(const Nest &N, const Instance &Source,
                                      const Instance &Sink) {
  std::vector<int64_t> Distances;
  for (unsigned Counter : sharedCounters(N, Source.Statement, Sink.Statement))
    Distances.push_back(Sink.Values[Counter] - Source.Values[Counter]);
  return Distances;
}

/// The values for the columns of a relation, and 1 for its constant.
SmallVector<int64_t, 12> pointOf(const Nest &N,
                                 const DependenceRelations &Relations,
                                 const Instance &Source, const Instance &Sink) {
  SmallVector<int64_t, 12> Point;
  for (const Instance *Side : {&Source, &Sink})
    for (unsigned Counter : N.Statements[Side->Statement].Counters)
      Point.push_back(Side->Values[Counter]);
  for (const Polynomial::Monomial &Product : Relations.Parameters)
    Point.push_back(Source.valueOf(Polynomial::of({Product, 1})));
  Point.push_back(1);
  return Point;
}

int64_t valueAt(const LinearRow &Row, ArrayRef<int64_t> Point) {
  int64_t Sum = 0;
  for (auto [Factor, Value] : zip_equal(Row, Point))
    Sum += int64_t(Factor) * Value;
  return Sum;
}

bool contains(const LinearSystem &System, ArrayRef<int64_t> Point) {
  return all_of(System.Equalities,
                [&](const LinearRow &Row) { return !valueAt(Row, Point); }) &&
         all_of(System.Inequalities,
                [&](const LinearRow &Row) { return valueAt(Row, Point) >= 0; });
}

/// What a relation says about itself must be true of each of its pairs.
void expectDescribes(const DependenceRelation &R, ArrayRef<int64_t> Distances,
                     ArrayRef<int64_t> Point) {
  ASSERT_EQ(R.Distances.size(), Distances.size());
  EXPECT_EQ(R.Level, find_if(Distances, [](int64_t D) { return D != 0; }) -
                         Distances.begin());
  for (auto [Claimed, Real] : zip(R.Distances, Distances))
    EXPECT_EQ(Claimed.value_or(Real), Real);
  if (R.Level < Distances.size())
    EXPECT_EQ(valueAt(R.Pairs.Inequalities.front(), Point),
              Distances[R.Level] - 1);
  EXPECT_EQ(R.What, R.SourceAccess ? Dependence::Anti
                    : R.SinkAccess ? Dependence::Flow
                                   : Dependence::Output);
}

TEST(DependenceRelations, HoldEachConflictOnceAndNothingElse) {
  using Pair = std::array<unsigned, 4>;
  size_t Total = 0;
  for (unsigned Seed = 0; Seed < 400; ++Seed) {
    SCOPED_TRACE(Seed);
    RandomNest Model(Seed);
    const Nest &N = Model.N;
    DependenceRelations Relations = relationsOf(N);
    std::vector<Instance> All =
        instancesOf(N, {1 + Seed % 3, 1 + Seed / 3 % 4});
    std::vector<Pair> Expected, Found;
    for (const Conflict &C : distinctConflicts(N, All))
      Expected.push_back({C.Source, C.Sink, C.SourceAccess, C.SinkAccess});
    for (auto [First, Source] : enumerate(All))
      for (auto [Second, Sink] : enumerate(All)) {
        auto Point = pointOf(N, Relations, Source, Sink);
        for (const DependenceRelation &R : Relations.All)
          if (R.Source == Source.Statement && R.Sink == Sink.Statement &&
              contains(R.Pairs, Point)) {
            Found.push_back({unsigned(First), unsigned(Second), R.SourceAccess,
                             R.SinkAccess});
            expectDescribes(R, distancesBetween(N, Source, Sink), Point);
          }
      }
    sort(Expected);
    sort(Found);
    ASSERT_EQ(Found, Expected);
    Total += Found.size();
  }
  EXPECT_GT(Total, 10'000u);
}

/// The two statements, their accesses, and the negated directions. This order
/// is that of findDependences().
using DirectionKey = std::vector<int>;

DirectionKey keyOf(const Dependence &D) {
  DirectionKey Key{int(D.Source), int(D.Sink), int(D.SourceAccess),
                   int(D.SinkAccess)};
  for (int Sign : make_second_range(D.Directions))
    Key.push_back(-Sign);
  return Key;
}

using KnownDistances = SmallVector<std::optional<int64_t>, 4>;

/// For a nest without parameters.
std::map<DirectionKey, KnownDistances> enumerateDirections(const Nest &N) {
  std::map<DirectionKey, KnownDistances> Found;
  std::vector<Instance> All = instancesOf(N, {0, 0});
  for (const Conflict &C : distinctConflicts(N, All)) {
    const Instance &Source = All[C.Source], &Sink = All[C.Sink];
    DirectionKey Key{int(Source.Statement), int(Sink.Statement),
                     int(C.SourceAccess), int(C.SinkAccess)};
    std::vector<int64_t> Distances = distancesBetween(N, Source, Sink);
    for (int64_t Distance : Distances)
      Key.push_back((Distance < 0) - (Distance > 0));
    KnownDistances &Known =
        Found.try_emplace(Key, Distances.begin(), Distances.end())
            .first->second;
    for (auto [Common, Own] : zip(Known, Distances))
      if (Common != Own)
        Common.reset();
  }
  return Found;
}

TEST(DependenceRelations, GiveExactDirectionsAndDistancesInOrder) {
  size_t Total = 0;
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    SCOPED_TRACE(Seed);
    RandomNest Model(Seed, {/*UsesParameters=*/false});
    std::vector<std::pair<const DirectionKey, KnownDistances>> Found;
    for (const Dependence &D : findDependences(Model.N))
      Found.emplace_back(keyOf(D), distancesOf(Model.N, D));
    ASSERT_TRUE(equal(Found, enumerateDirections(Model.N)));
    Total += Found.size();
  }
  EXPECT_GT(Total, 1000u);
}

TEST(DependenceRelations, HaveExamplesThatRunBackwardsWhereAnyPairDoes) {
  unsigned Backwards = 0;
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    SCOPED_TRACE(Seed);
    RandomNest Model(Seed, {/*UsesParameters=*/false});
    const Nest &N = Model.N;
    DependenceRelations Relations = relationsOf(N);
    auto Real = enumerateDirections(N);
    for (const DependenceRelation &R : Relations.All) {
      Budget Steps(Plenty);
      auto Parts = splitByDirections(N, {Relations.Parameters, {R}}, Steps);
      ASSERT_TRUE(Real.count(keyOf(exampleOf(N, Relations, R, NoNode))));
      for (unsigned Counter : sharedCounters(N, R.Source, R.Sink)) {
        auto Falls = [&](const Dependence &D) {
          return D.directionOf(Counter) < 0;
        };
        Dependence Example = exampleOf(N, Relations, R, Counter);
        EXPECT_TRUE(is_contained(map_range(*Parts, keyOf), keyOf(Example)));
        EXPECT_EQ(Falls(Example), any_of(*Parts, Falls));
        Backwards += Falls(Example);
      }
    }
  }
  EXPECT_GT(Backwards, 100u);
}

TEST(DependenceRelations, AgreeWithMayMeet) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    SCOPED_TRACE(Seed);
    RandomNest Model(Seed, {/*UsesParameters=*/false});
    const Nest &N = Model.N;
    if (N.Statements.size() < 2)
      continue;
    // The distances from the first statement's target to the second's.
    std::set<std::vector<int64_t>> Meetings;
    std::vector<Instance> All = instancesOf(N, {0, 0});
    for (const Conflict &C : conflictsOf(N, All)) {
      auto [A, B] = std::minmax(All[C.Source], All[C.Sink],
                                [](const Instance &X, const Instance &Y) {
                                  return X.Statement < Y.Statement;
                                });
      if (A.Statement == 0 && B.Statement == 1 && !C.SourceAccess &&
          !C.SinkAccess)
        Meetings.insert(distancesBetween(N, A, B));
    }
    const Nest::Statement &A = N.Statements[0], &B = N.Statements[1];
    unsigned Shared = sharedCounters(N, 0, 1).size();
    for (unsigned Depth = 0; Depth <= Shared; ++Depth)
      for (bool Earlier : {false, true})
        EXPECT_EQ(mayMeet(N, A.Target, A, B.Target, B, Depth, Earlier),
                  any_of(Meetings, [&](ArrayRef<int64_t> Distances) {
                    return count(Distances.take_front(Depth), 0) == Depth &&
                           (!Earlier || Depth == Shared ||
                            Distances[Depth] < 0);
                  }));
  }
}

TEST(DependenceRelations, KnowTheDistancesThatEqualitiesFix) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned A = B.addArray("a");
  B.beginLoop("t", 0, Size);
  Polynomial I = B.beginLoop("i", 0, Size), J = B.beginLoop("j", 0, Size);
  // The subscripts say nothing of j, but the domain pins it.
  B.beginIf({J - I, I - J});
  B.assign(B.element(A, {I}), {B.element(A, {I + 2})});
  std::vector<std::pair<unsigned, KnownDistances>> Found;
  for (const DependenceRelation &R : relationsOf(B.N).All)
    Found.emplace_back(R.Level, R.Distances);
  EXPECT_EQ(Found, (decltype(Found){{0, {std::nullopt, 0, 0}},
                                    {0, {std::nullopt, -2, -2}},
                                    {0, {std::nullopt, 2, 2}},
                                    {1, {0, 2, 2}}}));
}

TEST(DependenceRelations, UseAssumptionsThroughParametersWithoutColumns) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n"), Limit = B.addParameter("m");
  unsigned A = B.addArray("a");
  Polynomial I = B.beginLoop("i", 1, Size);
  B.assign(B.element(A, {I + 100}), {B.element(A, {I})});
  B.N.Assumptions = {Limit - Size, Polynomial(101) - Limit};
  EXPECT_EQ(relationsOf(B.N).All.size(), 1u);
  B.N.Assumptions.back() = Polynomial(100) - Limit;
  EXPECT_EQ(relationsOf(B.N).All.size(), 0u);
  EXPECT_EQ(relationsOf(B.N).Parameters.size(), 1u);
}

TEST(DependenceRelations, MarkOnlyASumsOwnRelationsAsReductions) {
  NestBuilder B;
  unsigned Sum = B.addScalar("s"), A = B.addArray("a");
  Polynomial I = B.beginLoop("i", 0, 9);
  B.accumulate(B.N.cellOf(Sum), {B.element(A, {I})});
  B.assign(B.element(A, {I}), {B.N.cellOf(Sum)});
  DependenceRelations Relations = relationsOf(B.N);
  EXPECT_EQ(Relations.All.size(), 7u);
  for (const DependenceRelation &R : Relations.All)
    EXPECT_EQ(R.IsReduction, R.Source == 0 && R.Sink == 0);
}

TEST(DependenceRelations, GrowWithTheDepthAndNotExponentially) {
  constexpr unsigned Depth = 16;
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned A = B.addArray("a");
  for (unsigned Loop = 0; Loop < Depth; ++Loop)
    B.beginLoop("i", 0, Size);
  B.assign(B.element(A, {0}));
  Budget Steps(100'000);
  std::optional<DependenceRelations> Relations = findRelations(B.N, Steps);
  ASSERT_TRUE(Relations);
  EXPECT_EQ(Relations->All.size(), Depth);
  EXPECT_FALSE(splitByDirections(B.N, *Relations, Steps));
}

TEST(DependenceRelations, AreRefusedByTheCountOfPairsAlone) {
  // 40 writes make 1,600 pairs. That their rows never meet is not even noticed.
  NestBuilder B;
  unsigned A = B.addArray("a");
  Polynomial I = B.beginLoop("i", 0, 9);
  for (int Row = 0; Row < 40; ++Row)
    B.assign(B.element(A, {Row, I}));
  Budget Steps(10'000);
  EXPECT_FALSE(findRelations(B.N, Steps));
  EXPECT_TRUE(relationsOf(B.N).All.empty());
}

TEST(DependenceRelations, AreCompleteOrMissingUnderAnyBudget) {
  unsigned Missing = 0, Complete = 0;
  for (unsigned Seed = 0; Seed < 40; ++Seed) {
    RandomNest Model(Seed);
    size_t Count = relationsOf(Model.N).All.size();
    for (uint64_t Limit = 1; Limit < 20'000; Limit += 1 + Limit / 2) {
      Budget Steps(Limit);
      std::optional<DependenceRelations> Found = findRelations(Model.N, Steps);
      EXPECT_EQ(!Found, Steps.isExhausted());
      EXPECT_TRUE(!Found || Found->All.size() == Count);
      ++(Found ? Complete : Missing);
    }
  }
  EXPECT_GT(Missing, 100u);
  EXPECT_GT(Complete, 100u);
}

} // namespace
