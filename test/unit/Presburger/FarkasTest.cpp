#include "fixopt/Presburger/Farkas.h"

#include "Systems.h"

#include "fixopt/Presburger/Simplex.h"

using namespace fixopt;
using namespace fixopt::test;

namespace {

bool hasRedundantRows(const LinearSystem &System) {
  Budget Steps(Plenty);
  return withoutRedundantRows(System, Steps)->Inequalities.size() !=
         System.Inequalities.size();
}

TEST(Farkas, TheExampleOfTheHeader) {
  Budget Steps(Plenty);
  LinearSystem Forms =
      *nonNegativeForms(build(1, {}, {{1, 0}, {-1, 5}}), Steps);
  llvm::sort(Forms.Inequalities);
  EXPECT_EQ(Forms.Variables, 2U);
  EXPECT_TRUE(Forms.Equalities.empty());
  EXPECT_TRUE(Forms.Inequalities == rows({{0, 1, 0}, {5, 1, 0}}));
}

TEST(Farkas, AllowsExactlyTheFormsWithoutANegativeValue) {
  unsigned Allowed = 0;
  for (unsigned Seed = 0; Seed < 900; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem Polyhedron =
        Seed % 5 ? randomOpenSystem(Seed) : randomSystem(Seed);
    if (Seed % 7 == 0 && Polyhedron.Variables < 4)
      Polyhedron = shifted(Polyhedron, hugeOffset(Seed));
    Budget Steps(Plenty);
    LinearSystem Forms = *nonNegativeForms(Polyhedron, Steps);
    // Judging the larger cones takes numbers beyond a word, and so seconds.
    ASSERT_FALSE(Forms.Inequalities.size() <= 12 && hasRedundantRows(Forms));
    Simplex Judge(Polyhedron);
    std::mt19937 Random(Seed);
    std::vector<LinearRow> Candidates =
        rows(randomTable(Random, 20, Forms.Variables, 3));
    // The polyhedron's own rows lie on the border of the cone.
    for (LinearRow Row : Polyhedron.Inequalities) {
      Candidates.push_back(Row);
      Row.back() -= 1;
      Candidates.push_back(Row);
    }
    for (const LinearRow &Form : Candidates) {
      bool Holds = holds(Forms, Point(Form.begin(), Form.end()));
      ASSERT_EQ(Judge.isRedundant(Form, Steps), Holds);
      Allowed += Holds;
    }
  }
  EXPECT_GT(Allowed, 5000U);
}

TEST(Farkas, ADeepDependenceTakesFewSteps) {
  // Eight counters, each from 0 to one of three parameters, and three of the
  // sink's one above the source's.
  LinearSystem Pairs{11, {}, {}};
  for (unsigned I = 0; I < 8; ++I) {
    Pairs.Inequalities.emplace_back(12)[I] = 1;
    Pairs.Inequalities.emplace_back(12)[I] = -1;
    Pairs.Inequalities.back()[8 + I % 4 % 3] = 1;
  }
  for (unsigned Equalities = 0; Equalities <= 3; ++Equalities) {
    Budget Steps(20'000);
    std::optional<LinearSystem> Forms = nonNegativeForms(Pairs, Steps);
    ASSERT_TRUE(Forms);
    EXPECT_FALSE(hasRedundantRows(*Forms));
    LinearRow &Row = Pairs.Equalities.emplace_back(12);
    Row[Equalities] = Row.back() = 1;
    Row[Equalities + 4] = -1;
  }
  Budget Few(10);
  EXPECT_FALSE(nonNegativeForms(Pairs, Few));
}

TEST(RationalProjection, HasTheSameExtentInEveryDirection) {
  for (unsigned Seed = 0; Seed < 900; ++Seed) {
    SCOPED_TRACE(Seed);
    LinearSystem System = randomOpenSystem(Seed);
    if (Seed % 7 == 0)
      System = shifted(System, hugeOffset(Seed));
    std::mt19937 Random(Seed);
    SmallVector<unsigned> Gone;
    for (unsigned Count = 0; Count < System.Variables / 2 + 1; ++Count)
      Gone.push_back(Random() % System.Variables);
    Budget Steps(Plenty);
    LinearSystem Shadow = *projectOverRationals(System, Gone, Steps);
    ASSERT_FALSE(hasRedundantRows(Shadow));
    Simplex Before(System), After(Shadow);
    for (LinearRow &Direction :
         rows(randomTable(Random, 10, System.Variables + 1, 3))) {
      for (unsigned Variable : Gone)
        Direction[Variable] = 0;
      Optimum Expected = Before.minimum(Direction, Steps);
      Optimum Found = After.minimum(Direction, Steps);
      ASSERT_EQ(Found.Outcome, Expected.Outcome);
      if (Found.Outcome == Optimality::Optimal)
        ASSERT_EQ(show(Found.Value), show(Expected.Value));
    }
    for (auto *Part : {&Shadow.Equalities, &Shadow.Inequalities})
      for (const LinearRow &Row : *Part)
        for (unsigned Variable : Gone)
          ASSERT_TRUE(Row[Variable] == 0);
  }
}

} // namespace
