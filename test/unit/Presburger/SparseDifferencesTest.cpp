#include "fixopt/Presburger/DifferenceSystem.h"
#include "fixopt/Presburger/Formula.h"

#include <gtest/gtest.h>
#include <numeric>
#include <random>

using namespace fixopt;
using namespace fixopt::presburger;

namespace {

/// One set of constraints, as atoms and as a graph whose last node is zero.
struct Differences {
  explicit Differences(unsigned Count) : Zero(Count), Graph(Count + 1) {
    while (Pool.variableCount() < Count)
      Pool.addVariable();
  }

  void add(unsigned X, unsigned Y, int Bound) {
    auto Term = [&](unsigned Node) {
      return Node == Zero ? LinearTerm() : LinearTerm::variable(Node);
    };
    Slacks.push_back(Term(Y) - Term(X) + Bound);
    Atoms.push_back(Pool.atLeastZero(Slacks.back()));
    Graph.add(X, Y, Integer(Bound));
  }

  Satisfiability answer(uint64_t Steps) {
    std::vector<Integer> Model;
    Satisfiability Answer =
        decide(Pool, Pool.allOf(Atoms), Engine::Omega, Steps, &Model);
    if (Answer == Satisfiability::Sat)
      for (const LinearTerm &Slack : Slacks)
        EXPECT_TRUE(Slack.evaluate(Model) >= 0);
    return Answer;
  }

  unsigned Zero;
  DifferenceSystem Graph;
  FormulaPool Pool;
  std::vector<LinearTerm> Slacks;
  std::vector<Formula> Atoms;
};

} // namespace

TEST(SparseDifferences, AgreeWithBellmanAndFord) {
  unsigned Solvable = 0;
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    std::mt19937 Random(Seed);
    Differences System(60);
    for (unsigned Row = 0; Row < 150; ++Row) {
      unsigned X = Random() % 61, Y = (X + 1 + Random() % 60) % 61;
      System.add(X, Y, int(Random() % 30) - 4);
    }
    bool Expected = System.Graph.solve().has_value();
    Solvable += Expected;
    ASSERT_EQ(System.answer(1'000'000),
              Expected ? Satisfiability::Sat : Satisfiability::Unsat)
        << Seed;
  }
  EXPECT_GT(Solvable, 50U);
  EXPECT_LT(Solvable, 250U);
}

TEST(SparseDifferences, LongChainsTakeFewStepsInAnyOrder) {
  constexpr int Length = 5000;
  std::vector<unsigned> Links(Length);
  std::iota(Links.begin(), Links.end(), 0);
  std::vector<std::vector<unsigned>> Orders{
      Links, {Links.rbegin(), Links.rend()}, Links};
  llvm::shuffle(Orders[2].begin(), Orders[2].end(), std::mt19937(Length));
  for (const std::vector<unsigned> &Order : Orders) {
    Differences Chain(Length + 1);
    for (unsigned Link : Order)
      Chain.add(Link, Link + 1, -1);
    Chain.add(Length, 0, Length);
    EXPECT_EQ(Chain.answer(30UL * Length), Satisfiability::Sat);
    EXPECT_EQ(Chain.answer(2UL * Length), Satisfiability::Unknown);
    Chain.add(Length, 0, Length - 1);
    EXPECT_EQ(Chain.answer(30UL * Length), Satisfiability::Unsat);
  }
}

TEST(SparseDifferences, UnrelatedConstraintsTakeFewSteps) {
  constexpr int Pairs = 2000;
  Differences System(2 * Pairs);
  for (unsigned First = 0; First < Pairs; ++First)
    System.add(First, Pairs + First, -1);
  EXPECT_EQ(System.answer(30UL * Pairs), Satisfiability::Sat);
  System.add(2 * Pairs - 1, Pairs - 1, 0);
  EXPECT_EQ(System.answer(30UL * Pairs), Satisfiability::Unsat);
}
