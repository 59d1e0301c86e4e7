// Relations inside a box, against the lists of their points.
#include "Relations.h"

#include <set>

using namespace fixopt;
using namespace fixopt::test;

namespace {

using Points = std::set<Point>;
constexpr int Box = 2;

void forEachPoint(unsigned Size, int Reach,
                  function_ref<void(const Point &)> Visit) {
  Point At(Size, Integer(-Reach));
  for (unsigned Carry = 0; Carry < Size;) {
    Visit(At);
    for (Carry = 0; Carry < Size && ++At[Carry] > Reach; ++Carry)
      At[Carry] = -Reach;
  }
}

/// A relation, and its points as found without the library.
struct Sample {
  Sample(std::mt19937 &Random, RelationSpace Space) : Relation(Space) {
    for (const LinearSystem &Piece :
         randomPieces(Random, Space.variables(), Box)) {
      Relation.addPiece(Piece);
      forEachPoint(Piece.Variables, Box, [&](const Point &At) {
        if (holds(Piece, At))
          Members.emplace(At.begin(), At.begin() + Space.variables());
      });
    }
  }

  IntegerRelation Relation;
  Points Members;
};

Points pointsOf(const IntegerRelation &Relation, int Reach = Box) {
  Points Found;
  forEachPoint(Relation.space().variables(), Reach, [&](const Point &At) {
    Budget Steps(Plenty);
    if (*Relation.contains(At, Steps))
      Found.insert(At);
  });
  return Found;
}

Points pointsOf(const IntegerSet &Set, int Reach = Box) {
  return pointsOf(Set.asRelation(), Reach);
}

template <typename Test> Points filtered(const Points &All, Test Keep) {
  Points Kept;
  llvm::copy_if(All, std::inserter(Kept, Kept.end()), Keep);
  return Kept;
}

TEST(Relation, TheExampleOfTheHeader) {
  IntegerSet S(1, 1, build(3, {{0, 1, -2, 0}}, {{0, 1, 0, 0}, {1, -1, 0, -1}}));
  IntegerRelation R({1, 1, 1}, build(3, {{0, -1, 1, -2}}, {}));
  EXPECT_EQ(
      S.toString({"n", "i"}),
      "[n] -> { [i] : exists (e0 : i = 2*e0 and i >= 0 and n >= i + 1) }");
  EXPECT_EQ(R.toString(), "[p0] -> { [i0] -> [o0] : o0 = i0 + 2 }");
  Budget Steps(Plenty);
  IntegerSet First(1, 1, build(2, {{0, 1, 0}}, {{1, 0, -1}}));
  EXPECT_EQ(S.subtract(R.image(S), Steps)->isEqualTo(First, Steps), true);
  EXPECT_EQ(S.lexicographicMinimum(Steps)->isEqualTo(First, Steps), true);
}

TEST(Relation, ADivisionThatAnEqualityFixesGoes) {
  LinearSystem Piece = build(2, {{1, -2, 0}}, {});
  unsigned Half = addDivision(Piece, rows({{1, 0, 1}})[0], Integer(2));
  Piece.Inequalities.emplace_back(4)[Half] = 1;
  EXPECT_EQ(IntegerSet(0, 1, Piece).toString(),
            "{ [i0] : exists (e0 : i0 = 2*e0 and e0 >= 0) }");
}

TEST(Relation, PrintsTheExtremes) {
  EXPECT_EQ(IntegerSet(0, 2).toString(), "{ [i0, i1] : false }");
  EXPECT_EQ(IntegerSet::universe(0, 0).toString(), "{ [] : true }");
  EXPECT_EQ(
      IntegerRelation::lexicographicOrder(0, 2).toString({"i", "j", "k", "l"}),
      "{ [i, j] -> [k, l] : k >= i + 1; "
      "[i, j] -> [k, l] : k = i and l >= j + 1 }");
  EXPECT_EQ(IntegerSet(0, 1, build(2, {{1, -2, 0}}, {})).toString({"e0"}),
            "{ [e0] : exists (e1 : e0 = 2*e1) }");
}

TEST(Relation, BooleanOperationsAgreeWithEnumeration) {
  unsigned Subsets = 0;
  for (unsigned Seed = 0; Seed < 250; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    RelationSpace Space{Seed % 2, 1, 1};
    Sample A(Random, Space), B(Random, Space);
    auto InB = [&](const Point &At) { return B.Members.count(At) != 0; };
    Points Both = filtered(A.Members, InB), Either = A.Members;
    Either.insert(B.Members.begin(), B.Members.end());
    Budget Steps(Plenty);
    IntegerRelation Union = A.Relation.unite(B.Relation);
    ASSERT_TRUE(pointsOf(Union) == Either);
    ASSERT_TRUE(pointsOf(*Union.simplified(Steps)) == Either);
    ASSERT_TRUE(pointsOf(A.Relation.intersect(B.Relation)) == Both);
    ASSERT_TRUE(pointsOf(*A.Relation.subtract(B.Relation, Steps)) ==
                filtered(A.Members, std::not_fn(InB)));
    ASSERT_EQ(A.Relation.isEmpty(Steps), A.Members.empty());
    ASSERT_EQ(A.Relation.isSubsetOf(B.Relation, Steps), Both == A.Members);
    ASSERT_EQ(Union.isEqualTo(B.Relation, Steps), Either == B.Members);
    Point Found;
    if (A.Relation.findPoint(Steps, Found) == Satisfiability::Sat)
      ASSERT_TRUE(A.Members.count(Found));
    else
      ASSERT_TRUE(A.Members.empty());
    Subsets += !Both.empty() && Both == A.Members;
  }
  EXPECT_GT(Subsets, 5U);
}

TEST(Relation, CompositionsAndProjectionsAgreeWithEnumeration) {
  for (unsigned Seed = 0; Seed < 150; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    Sample A(Random, {1, 1, 1}), B(Random, {1, 1, 1}), S(Random, {1, 0, 1});
    Points Inverse, Domain, Range, Image, Distances, Composed;
    auto FromS = [&](const Point &At) {
      return S.Members.count({At[0], At[1]});
    };
    auto IntoS = [&](const Point &At) {
      return S.Members.count({At[0], At[2]});
    };
    for (const Point &At : A.Members) {
      Inverse.insert({At[0], At[2], At[1]});
      Domain.insert({At[0], At[1]});
      Range.insert({At[0], At[2]});
      Distances.insert({At[0], At[2] - At[1]});
      if (FromS(At))
        Image.insert({At[0], At[2]});
      for (const Point &Next : B.Members)
        if (Next[0] == At[0] && Next[1] == At[2])
          Composed.insert({At[0], At[1], Next[2]});
    }
    const IntegerRelation &R = A.Relation;
    IntegerSet Set(S.Relation);
    ASSERT_TRUE(pointsOf(R.inverse()) == Inverse);
    ASSERT_TRUE(pointsOf(R.domain()) == Domain);
    ASSERT_TRUE(pointsOf(R.range()) == Range);
    ASSERT_TRUE(pointsOf(R.image(Set)) == Image);
    ASSERT_TRUE(pointsOf(R.distances(), 2 * Box) == Distances);
    ASSERT_TRUE(pointsOf(R.then(B.Relation)) == Composed);
    ASSERT_TRUE(pointsOf(R.restrictDomain(Set)) == filtered(A.Members, FromS));
    ASSERT_TRUE(pointsOf(R.restrictRange(Set)) == filtered(A.Members, IntoS));
    // Subtracting a projection takes its existentials apart.
    Budget Steps(Plenty);
    ASSERT_TRUE(
        pointsOf(*Set.subtract(R.range(), Steps)) ==
        filtered(S.Members, [&](auto &At) { return !Range.count(At); }));
    ASSERT_EQ(R.then(IntegerRelation::identity(1, 1)).isEqualTo(R, Steps),
              true);
  }
}

TEST(Relation, DenseSystemsAreProjectedExactly) {
  // Two existentials in the same rows, with large factors, need splinters.
  for (unsigned Seed = 0; Seed < 600; ++Seed) {
    LinearSystem System = randomSystem(Seed);
    Points Missed = pointsOf(IntegerSet::universe(0, 1), Radius);
    for (const Point &At : solutionsInBox(System))
      Missed.erase({At[0]});
    Budget Steps(Plenty);
    std::optional<IntegerSet> Rest =
        IntegerSet::universe(0, 1).subtract({0, 1, System}, Steps);
    ASSERT_TRUE(Rest && pointsOf(*Rest, Radius) == Missed) << Seed;
  }
}

TEST(Relation, ExtremaAgreeWithEnumeration) {
  for (unsigned Seed = 0; Seed < 150; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    Sample A(Random, {Seed % 2, 1 - Seed % 2, 2});
    std::map<Integer, Points> ByFirst;
    for (const Point &At : A.Members)
      ByFirst[At[0]].insert(At);
    Points Least, Greatest;
    for (const Points &Group : llvm::make_second_range(ByFirst)) {
      Least.insert(*Group.begin());
      Greatest.insert(*Group.rbegin());
    }
    Budget Steps(10 * Plenty);
    ASSERT_TRUE(pointsOf(*A.Relation.lexicographicMinimum(Steps)) == Least);
    ASSERT_TRUE(pointsOf(*A.Relation.lexicographicMaximum(Steps)) == Greatest);
  }
}

TEST(Relation, OutputsWithoutALeastOneGo) {
  Budget Steps(Plenty);
  IntegerSet Below(0, 1, build(1, {}, {{-1, 0}}));
  EXPECT_EQ(Below.lexicographicMinimum(Steps)->isEmpty(Steps), true);
  EXPECT_EQ(Below.lexicographicMaximum(Steps)->simplified(Steps)->toString(),
            "{ [i0] : 0 = i0 }");
}

TEST(Relation, SimplifyingDropsWhatIsCovered) {
  IntegerSet Set(0, 1, build(2, {{1, -4, 0}}, {}));
  Set.addPiece(build(2, {{1, -2, 0}}, {}));
  Set.addPiece(build(2, {{1, 2, 0}}, {}));
  Budget Steps(Plenty);
  EXPECT_EQ(Set.simplified(Steps)->toString(),
            "{ [i0] : exists (e0 : i0 = 2*e0) }");
}

TEST(Relation, TheAmountsThatTwoCoinsCannotPay) {
  IntegerSet Amounts(0, 1, build(1, {}, {{1, 0}}));
  IntegerSet Payable(0, 1,
                     build(3, {{1, -7, -11, 0}}, {{0, 1, 0, 0}, {0, 0, 1, 0}}));
  Budget Steps(Plenty);
  Point Largest;
  Amounts.subtract(Payable, Steps)
      ->lexicographicMaximum(Steps)
      ->findPoint(Steps, Largest);
  EXPECT_TRUE(Largest == Point{Integer(7 * 11 - 7 - 11)});
}

TEST(Relation, AShortBudgetNeverGivesAWrongAnswer) {
  unsigned Missing = 0;
  for (unsigned Seed = 0; Seed < 40; ++Seed) {
    std::mt19937 Random(Seed);
    Sample A(Random, {0, 1, 1}), B(Random, {0, 1, 1});
    Points Right =
        filtered(A.Members, [&](auto &At) { return !B.Members.count(At); });
    for (uint64_t Limit = 1; Limit < 20'000; Limit += 1 + Limit / 2) {
      Budget Steps(Limit);
      auto Rest = A.Relation.subtract(B.Relation, Steps);
      ASSERT_TRUE(Rest ? pointsOf(*Rest) == Right : Steps.isExhausted())
          << Seed;
      Missing += !Rest;
    }
  }
  EXPECT_GT(Missing, 100U);
}

} // namespace
