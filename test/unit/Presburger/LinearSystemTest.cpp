#include "Systems.h"

using namespace fixopt;
using namespace fixopt::test;

namespace {

Satisfiability checkedDecision(const LinearSystem &System) {
  uint64_t Steps = Plenty;
  Point Model;
  Satisfiability Answer = decide(System, Steps, &Model);
  EXPECT_TRUE(Answer != Satisfiability::Sat || holds(System, Model));
  EXPECT_EQ(decide(System, Steps), Answer);
  return Answer;
}

TEST(LinearSystem, AgreesWithEnumeration) {
  for (unsigned Seed = 0; Seed < 4000; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomSystem(Seed);
    std::vector<Point> Solutions = solutionsInBox(System);
    ASSERT_EQ(checkedDecision(System),
              Solutions.empty() ? Satisfiability::Unsat : Satisfiability::Sat);

    uint64_t Steps = Plenty;
    std::vector<unsigned> Gone{Seed % 3, Seed / 3 % 3};
    std::optional<LinearSystem> Shadow = project(System, Gone, Steps);
    ASSERT_TRUE(Shadow && Shadow->Equalities.empty());
    for (const LinearRow &Row : Shadow->Inequalities)
      ASSERT_TRUE(Row[Gone[0]] == 0 && Row[Gone[1]] == 0);
    for (const Point &At : Solutions)
      ASSERT_TRUE(holds(*Shadow, At));
  }
}

TEST(LinearSystem, OverflowsChangeNoAnswer) {
  for (unsigned Seed = 0; Seed < 1500; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System =
        Seed % 2 ? randomSystem(Seed) : randomOpenSystem(Seed);
    Satisfiability Right = checkedDecision(System);
    Integer Offset = hugeOffset(Seed / 2);
    ASSERT_EQ(checkedDecision(shifted(System, Offset)), Right);

    Budget Steps(Plenty);
    LinearSystem Near = *project(System, {0}, Steps);
    LinearSystem Far = *project(shifted(System, Offset), {0}, Steps);
    ASSERT_TRUE(Far.Inequalities == shifted(Near, Offset).Inequalities);

    // A skew keeps the integer points, and makes the coefficients huge too.
    for (auto *Part : {&System.Equalities, &System.Inequalities})
      for (LinearRow &Row : *Part)
        Row[1] += Row[0] * Offset;
    if (!System.Equalities.empty() || System.Variables == 2)
      ASSERT_EQ(checkedDecision(System), Right);
  }
}

TEST(LinearSystem, APathThatIsLongerThanAWord) {
  // Each variable is 2^62 above the last, and the cycle closes or not.
  constexpr int64_t Far = int64_t(1) << 62;
  for (int64_t Slack : {0, -1})
    EXPECT_EQ(checkedDecision(build(6, {},
                                    {{-1, 1, 0, 0, 0, 0, -Far},
                                     {0, -1, 1, 0, 0, 0, -Far},
                                     {0, 0, -1, 1, 0, 0, -Far},
                                     {0, 0, 0, -1, 1, 0, Far},
                                     {0, 0, 0, 0, -1, 1, Far},
                                     {1, 0, 0, 0, 0, -1, Far + Slack}})),
              Slack ? Satisfiability::Unsat : Satisfiability::Sat);
}

TEST(LinearSystem, BothKindsOfBudgetPayTheSame) {
  for (unsigned Seed = 0; Seed < 200; ++Seed) {
    LinearSystem System = randomSystem(Seed);
    uint64_t Count = Seed;
    Budget Steps(Count);
    Satisfiability Answer = decide(System, Steps);
    ASSERT_EQ(decide(System, Count), Answer);
    ASSERT_EQ(Steps.left(), Count);
    ASSERT_EQ(Steps.isExhausted(), Answer == Satisfiability::Unknown);
  }
}

TEST(Budget, AShareRunsOutAlone) {
  Budget Steps(10);
  auto Spending = [](uint64_t Cost) {
    return [Cost](Budget &Share) { return Share.spend(Cost); };
  };
  EXPECT_TRUE(Steps.withShare(4, Spending(3)));
  EXPECT_EQ(Steps.left(), 7U);
  EXPECT_FALSE(Steps.withShare(4, Spending(5)));
  EXPECT_EQ(Steps.left(), 3U);
  EXPECT_FALSE(Steps.isExhausted());
  EXPECT_FALSE(Steps.withShare(4, Spending(4)));
  EXPECT_TRUE(Steps.isExhausted());
}

TEST(LinearSystem, AShortBudgetNeverGivesAWrongAnswer) {
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    LinearSystem System = randomSystem(Seed);
    Satisfiability Right = checkedDecision(System);
    for (uint64_t Budget = 0; Budget < 400; Budget += 7) {
      uint64_t Steps = Budget;
      Satisfiability Answer = decide(System, Steps);
      ASSERT_TRUE(Answer == Satisfiability::Unknown ? Steps == 0
                                                    : Answer == Right);
    }
    uint64_t None = 0;
    ASSERT_FALSE(project(System, {0}, None));
  }
}

TEST(LinearSystem, ProjectionTightensAndDropsWeakerRows) {
  uint64_t Steps = Plenty;
  // 2x >= y >= 3, x >= 0 and 3x >= 2 leave x >= 2.
  auto Shadow =
      project(build(2, {}, {{2, -1, 0}, {0, 1, -3}, {1, 0, 0}, {3, 0, -2}}),
              {1}, Steps);
  EXPECT_TRUE(Shadow->Inequalities == build(2, {}, {{1, 0, -2}}).Inequalities);
  Shadow = project(build(2, {{2, 2, 1}}, {}), {1}, Steps);
  EXPECT_TRUE(Shadow->Inequalities == build(2, {}, {{0, 0, -1}}).Inequalities);
}

TEST(LinearSystem, RealShadowWithoutIntegerPoints) {
  // 27 <= 11x + 13y <= 45 and -10 <= 7x - 9y <= 4.
  EXPECT_EQ(
      checkedDecision(build(
          2, {}, {{11, 13, -27}, {-11, -13, 45}, {7, -9, 10}, {-7, 9, 4}})),
      Satisfiability::Unsat);
}

TEST(LinearSystem, DenseSystemsAroundAKnownPoint) {
  for (unsigned Seed = 0; Seed < 40; ++Seed) {
    std::mt19937 Random(Seed);
    Table Rows(20);
    for (auto &Row : Rows) {
      // The point is (0, 1, 2, ...).
      int64_t Constant = Random() % 6;
      for (int I = 0; I < 7; ++I)
        Constant -= I * Row.emplace_back(int(Random() % 15) - 7);
      Row.push_back(Constant);
    }
    ASSERT_EQ(checkedDecision(build(7, {}, Rows)), Satisfiability::Sat) << Seed;
  }
}

TEST(LinearSystem, NumbersBeyondAWord) {
  // Modulo 2^63 - 1, the first row makes y 5 and the second makes 2y Constant.
  for (int Constant : {10, -7})
    EXPECT_EQ(
        checkedDecision(build(3,
                              {{INT64_MAX, INT64_MIN, 0, 5},
                               {0, INT64_MAX - 2, INT64_MIN + 1, Constant}},
                              {{1, 0, 0, INT64_MIN}})),
        Constant == 10 ? Satisfiability::Sat : Satisfiability::Unsat);
}

TEST(Equations, DescribeExactlyTheSolutions) {
  for (unsigned Seed = 0; Seed < 400; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomSystem(Seed);
    System.Inequalities.clear();
    uint64_t Steps = Plenty;
    IntegerSolutions All;
    if (solveEqualities(System, Steps, All) != Satisfiability::Sat) {
      ASSERT_TRUE(solutionsInBox(System).empty());
      continue;
    }
    ASSERT_TRUE(holds(System, All.Particular));
    for (Point At : All.Basis) {
      for (unsigned I = 0; I < 3; ++I)
        At[I] += All.Particular[I];
      ASSERT_TRUE(holds(System, At));
    }
    for (const Point &At : solutionsInBox(System)) {
      LinearSystem Combination{unsigned(All.Basis.size()), {}, {}};
      for (unsigned I = 0; I < 3; ++I) {
        LinearRow &Row = Combination.Equalities.emplace_back();
        for (const Point &Vector : All.Basis)
          Row.push_back(Vector[I]);
        Row.push_back(All.Particular[I] - At[I]);
      }
      ASSERT_EQ(checkedDecision(Combination), Satisfiability::Sat);
    }
  }
}

TEST(WorkedExample, EquationsWithOnlyRationalSolutions) {
  LinearSystem System = build(3, {{2, 3, 0, -24}, {1, -1, 5, -3}}, {});
  uint64_t Steps = Plenty;
  RationalBounds Bounds;
  IntegerSolutions All;
  EXPECT_EQ(boundOverRationals(System, 0, Steps, Bounds), Satisfiability::Sat);
  EXPECT_EQ(show(Bounds.Lower) + show(Bounds.Upper), "nonenone");
  EXPECT_EQ(solveEqualities(System, Steps, All), Satisfiability::Unsat);
  EXPECT_EQ(checkedDecision(System), Satisfiability::Unsat);
}

TEST(WorkedExample, SevenInequalities) {
  LinearSystem System = build(2, {},
                              {{4, 1, -9},
                               {1, 2, -4},
                               {2, -1, 0},
                               {1, 6, -6},
                               {-1, -2, 11},
                               {-6, 2, 17},
                               {0, -1, 4}});
  uint64_t Steps = Plenty;
  RationalBounds Bounds;
  ASSERT_EQ(boundOverRationals(System, 1, Steps, Bounds), Satisfiability::Sat);
  EXPECT_EQ(show(Bounds.Lower), "1/2");
  EXPECT_EQ(show(Bounds.Upper), "4/1");
  EXPECT_EQ(checkedDecision(System), Satisfiability::Sat);
}

} // namespace
