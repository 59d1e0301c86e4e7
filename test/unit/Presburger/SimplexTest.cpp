#include "fixopt/Presburger/Simplex.h"

#include "Systems.h"

using namespace fixopt;
using namespace fixopt::test;

namespace {

std::string describe(const Optimum &Found) {
  switch (Found.Outcome) {
  case Optimality::Optimal:
    return show(Found.Value);
  case Optimality::Unbounded:
    return "none";
  case Optimality::Empty:
    return "empty";
  case Optimality::Unknown:
    return "unknown";
  }
  return "";
}

std::string range(Simplex &Problem, unsigned Variables, unsigned Variable) {
  Budget Steps(Plenty);
  LinearRow Objective(Variables + 1);
  Objective[Variable] = 1;
  std::string Lower = describe(Problem.minimum(Objective, Steps));
  return Lower + " " + describe(Problem.maximum(Objective, Steps));
}

/// The same by Fourier-Motzkin elimination.
std::string expectedRange(const LinearSystem &System, unsigned Variable) {
  uint64_t Steps = Plenty;
  RationalBounds Bounds;
  return boundOverRationals(System, Variable, Steps, Bounds) ==
                 Satisfiability::Unsat
             ? "empty empty"
             : show(Bounds.Lower) + " " + show(Bounds.Upper);
}

TEST(Simplex, TheExampleOfTheHeader) {
  LinearSystem System = build(2, {}, {{1, 0, -1}, {-1, 2, 0}});
  Simplex Problem(System);
  EXPECT_EQ(range(Problem, 2, 1), "1/2 none");
  Budget Steps(Plenty);
  Point Least;
  ASSERT_EQ(lexicographicMinimum(System, Steps, Least), Satisfiability::Sat);
  EXPECT_TRUE(Least == Point(2, Integer(1)));
}

TEST(Simplex, AgreesWithEliminationThroughRollbacks) {
  for (unsigned Seed = 0; Seed < 600; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem All = randomOpenSystem(Seed);
    if (All.Variables > 4)
      continue;
    if (Seed % 3 == 0)
      All = shifted(All, hugeOffset(Seed / 3));
    LinearSystem Current{All.Variables, All.Equalities, {}};
    Simplex Problem(Current);
    std::vector<Simplex::Snapshot> Before;
    std::mt19937 Random(Seed);
    for (const LinearRow &Row : All.Inequalities) {
      Before.push_back(Problem.snapshot());
      Problem.addInequality(Row);
      Current.Inequalities.push_back(Row);
      for (bool Again = true; Again;) {
        unsigned Variable = Random() % All.Variables;
        ASSERT_EQ(range(Problem, All.Variables, Variable),
                  expectedRange(Current, Variable));
        Again = !Before.empty() && Random() % 4 == 0;
        if (Again) {
          size_t Kept = Before.size() - 1 - (Before.size() > 1 && Seed % 2);
          Problem.rollback(Before[Kept]);
          Before.resize(Kept);
          Current.Inequalities.resize(Kept);
        }
      }
    }
  }
}

TEST(Simplex, TheSampleIsASolution) {
  for (unsigned Seed = 0; Seed < 500; ++Seed) {
    LinearSystem System = randomSystem(Seed);
    Budget Steps(Plenty);
    std::vector<Fraction> Sample;
    bool Found = Simplex(System).check(Steps, &Sample) == Satisfiability::Sat;
    ASSERT_EQ(Found, expectedRange(System, 0) != "empty empty") << Seed;
    if (!Found)
      continue;
    Integer Scale(1);
    for (const Fraction &Value : Sample)
      Scale *= Value.Denominator;
    Point At;
    for (const Fraction &Value : Sample)
      At.push_back(Value.Numerator * Scale / Value.Denominator);
    for (auto *Part : {&System.Equalities, &System.Inequalities})
      for (LinearRow &Row : *Part)
        Row.back() *= Scale;
    ASSERT_TRUE(holds(System, At)) << Seed;
  }
}

TEST(Simplex, AQuestionThatRanOutOfStepsCanBeAskedAgain) {
  for (unsigned Seed = 0; Seed < 200; ++Seed) {
    LinearSystem System = randomSystem(Seed);
    Simplex Problem(System);
    std::string Right = expectedRange(System, 0);
    for (uint64_t Limit = 0; Limit < 60; Limit += 10) {
      Budget Steps(Limit);
      Optimum Found = Problem.minimum(rows({{1, 0, 0, 0}})[0], Steps);
      ASSERT_EQ(describe(Found), Steps.isExhausted()
                                     ? "unknown"
                                     : Right.substr(0, Right.find(' ')));
    }
    ASSERT_EQ(range(Problem, 3, 0), Right) << Seed;
  }
}

TEST(Simplex, DropsExactlyTheRedundantRows) {
  for (unsigned Seed = 0; Seed < 500; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomSystem(Seed);
    if (Seed % 3 == 0)
      System = shifted(System, hugeOffset(Seed / 3));
    Budget Steps(Plenty);
    LinearSystem Lean = *withoutRedundantRows(System, Steps);
    Simplex Rest(Lean);
    for (const LinearRow &Row : System.Inequalities)
      ASSERT_EQ(Rest.isRedundant(Row, Steps), true);
    ASSERT_EQ(expectedRange(Lean, 0), expectedRange(System, 0));
    for (size_t Index = 0; Index < Lean.Inequalities.size(); ++Index) {
      LinearSystem Others = Lean;
      Others.Inequalities.erase(Others.Inequalities.begin() + Index);
      ASSERT_EQ(Simplex(Others).isRedundant(Lean.Inequalities[Index], Steps),
                false);
    }
  }
}

TEST(LexicographicMinimum, AgreesWithEnumeration) {
  for (unsigned Seed = 0; Seed < 2500; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomSystem(Seed);
    std::vector<Point> Solutions = solutionsInBox(System);
    // With the bounds first, the search starts from them.
    if (Seed % 2)
      std::reverse(System.Inequalities.begin(), System.Inequalities.end());
    for (const Integer &Offset : {Integer(0), hugeOffset(Seed)}) {
      Budget Steps(Plenty);
      Point Least;
      ASSERT_EQ(findLexicographicMinimum(shifted(System, Offset), Steps, Least),
                Solutions.empty() ? Optimality::Empty : Optimality::Optimal);
      for (Integer &Value : Least)
        Value -= Offset;
      ASSERT_TRUE(Solutions.empty() || Least == Solutions.front());
    }
  }
}

TEST(LexicographicMinimum, OnOpenSystems) {
  auto Outcome = [](const LinearSystem &System) {
    Budget Steps(Plenty);
    Point Least;
    return findLexicographicMinimum(System, Steps, Least);
  };
  // y has no lower bound of its own, but has one once x is least.
  EXPECT_EQ(Outcome(build(2, {}, {{1, 0, 0}, {1, 1, 0}})), Optimality::Optimal);
  EXPECT_EQ(Outcome(build(2, {}, {{1, 0, 0}})), Optimality::Unbounded);
  // x is both even and odd.
  Table Parities{{1, -2, 0, 0}, {1, 0, -2, 1}};
  EXPECT_EQ(Outcome(build(3, Parities, {})), Optimality::Empty);
  EXPECT_EQ(Outcome(build(3, Parities, {{1, 0, 0, 0}})), Optimality::Empty);
  EXPECT_EQ(Outcome(build(0, {}, {})), Optimality::Optimal);
}

TEST(LexicographicMinimum, FarFromTheRationalOne) {
  // x = 1009y + 3 = 1013z + 500, with x >= 0.
  Budget Steps(Plenty);
  Point Least;
  ASSERT_EQ(
      lexicographicMinimum(
          build(3, {{1, -1009, 0, -3}, {1, 0, -1013, -500}}, {{1, 0, 0, 0}}),
          Steps, Least),
      Satisfiability::Sat);
  int64_t Expected = 3;
  while (Expected % 1013 != 500)
    Expected += 1009;
  EXPECT_EQ(int64_t(Least[0]), Expected);
}

TEST(LexicographicMinimum, RandomCouplingsAroundAKnownPoint) {
  for (unsigned Seed = 0; Seed < 6; ++Seed) {
    std::mt19937 Random(Seed);
    constexpr unsigned Variables = 80;
    Point Known;
    LinearSystem System{Variables, {}, {}};
    for (unsigned I = 0; I < Variables; ++I) {
      Known.emplace_back(Random() % 4);
      System.Inequalities.emplace_back(Variables + 1)[I] = 1;
      System.Inequalities.emplace_back(Variables + 1)[I] = -1;
      System.Inequalities.back().back() = 4;
    }
    for (unsigned I = 0; I < 300; ++I) {
      LinearRow Row(Variables + 1);
      unsigned Source = Random() % 16 * 5, Sink = Random() % 16 * 5;
      for (unsigned Depth = 0; Depth < 5; ++Depth)
        if (Random() % 2) {
          Row[Source + Depth] -= 1;
          Row[Sink + Depth] += 1;
        }
      Row.back() = int64_t(Random() % 2) - valueAt(Row, Known);
      System.Inequalities.insert(System.Inequalities.end(), 2, Row);
    }
    Budget Steps(Plenty);
    Point Least;
    ASSERT_EQ(lexicographicMinimum(System, Steps, Least), Satisfiability::Sat);
    ASSERT_TRUE(holds(System, Least) && Least <= Known) << Seed;
  }
}

TEST(LexicographicMinimum, SchedulingProblemsTakeFewSteps) {
  // The first variable bounds all distances. Then each of 19 statements has a
  // factor for each of its three loops, and a shift.
  constexpr unsigned Statements = 19, Variables = 1 + 4 * Statements;
  for (unsigned Seed = 0; Seed < 30; ++Seed) {
    std::mt19937 Random(Seed);
    LinearSystem System{Variables, {}, {}};
    auto NewRow = [&]() -> LinearRow & {
      return System.Inequalities.emplace_back(Variables + 1);
    };
    for (unsigned I = 0; I < Variables; ++I) {
      NewRow()[I] = 1;
      LinearRow &AtMost = NewRow();
      AtMost[I] = -1;
      AtMost.back() = I % 4 ? 8 : 200;
    }
    // A second level: no statement may be scheduled by its first loop alone.
    for (unsigned I = 0; I < Statements; ++I) {
      LinearRow &Row = NewRow();
      Row[4 * I + 2] = Row[4 * I + 3] = 1;
      Row.back() = -1;
    }
    for (unsigned I = 0; I < 100; ++I) {
      unsigned Source = 1 + Random() % Statements * 4;
      unsigned Sink = 1 + Random() % Statements * 4;
      for (unsigned Loop = 0; Loop < 3; ++Loop) {
        LinearRow &Row = NewRow();
        Row[Sink + Loop] += 1;
        Row[Source + Loop] -= 1;
      }
      LinearRow Distance(Variables + 1);
      Distance[Sink] = Sink <= Source;
      Distance[Sink + 1] = int(Random() % 3) - 1;
      Distance[Sink + 2] = int(Random() % 3) - 1;
      Distance[Sink + 3] += 1;
      Distance[Source + 3] -= 1;
      NewRow() = Distance;
      for (Integer &Entry : Distance)
        Entry = -Entry;
      Distance[0] = 1;
      NewRow() = Distance;
    }
    Budget Steps(200'000);
    Point Least;
    ASSERT_EQ(lexicographicMinimum(System, Steps, Least), Satisfiability::Sat)
        << Seed;
    ASSERT_TRUE(holds(System, Least)) << Seed;
  }
}

} // namespace
