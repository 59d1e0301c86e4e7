#include "fixopt/Horn/Bdd.h"

#include <gtest/gtest.h>
#include <random>

using namespace fixopt;
using namespace fixopt::horn;

namespace {

/// A function of six variables: bit R is its value where variable V is bit V of
/// R.
using Table = uint64_t;
constexpr unsigned Variables = 6, Rows = 64;

template <class Predicate> Table tabulate(Predicate Holds) {
  Table Result = 0;
  for (unsigned Row = 0; Row != Rows; ++Row)
    Result |= Table(bool(Holds(Row))) << Row;
  return Result;
}

Table tableOf(const BddManager &Bdds, Bdd F) {
  return tabulate([&](unsigned Row) {
    Bdd At = F;
    while (!BddManager::isConstant(At))
      At = Row >> Bdds.topVariable(At) & 1 ? Bdds.high(At) : Bdds.low(At);
    return At == BddManager::True;
  });
}

Bdd diagramOf(BddManager &Bdds, Table T, unsigned Variable = 0,
              unsigned Row = 0) {
  if (Variable == Variables)
    return T >> Row & 1;
  return Bdds.node(Variable, diagramOf(Bdds, T, Variable + 1, Row),
                   diagramOf(Bdds, T, Variable + 1, Row | 1 << Variable));
}

/// Sparse, dense and degenerate functions as well as even ones.
Table randomTable(std::mt19937_64 &Random) {
  Table T = Random();
  for (unsigned Round = Random() % 6; Round--;) {
    unsigned Bit = 1 << Random() % Variables;
    Table Ignoring =
        tabulate([&](unsigned Row) { return T >> (Row | Bit) & 1; });
    Table Choices[] = {T & Random(), T | Random(), Ignoring, Ignoring,
                       T & tabulate([&](unsigned Row) { return Row & Bit; })};
    T = Choices[Random() % 5];
  }
  return T;
}

TEST(Bdd, ConnectivesMatchTruthTables) {
  BddManager Bdds;
  for (unsigned Seed = 0; Seed != 3000; ++Seed) {
    std::mt19937_64 Random(Seed);
    Table A = randomTable(Random), B = randomTable(Random), C = Random();
    Bdd F = diagramOf(Bdds, A), G = diagramOf(Bdds, B);
    ASSERT_EQ(tableOf(Bdds, F), A);
    // Comparing numbers also checks that each function has one diagram.
    ASSERT_EQ(Bdds.conjoin(F, G), diagramOf(Bdds, A & B));
    ASSERT_EQ(Bdds.disjoin(F, G), diagramOf(Bdds, A | B));
    ASSERT_EQ(Bdds.implies(F, G), diagramOf(Bdds, ~A | B));
    ASSERT_EQ(Bdds.iff(F, G), diagramOf(Bdds, ~(A ^ B)));
    ASSERT_EQ(Bdds.negate(F), diagramOf(Bdds, ~A));
    ASSERT_EQ(Bdds.ifThenElse(F, G, diagramOf(Bdds, C)),
              diagramOf(Bdds, (A & B) | (~A & C)));
    ASSERT_EQ(Bdds.entails(F, G), !(A & ~B));
    ASSERT_EQ(Bdds.countModels(F, Variables), llvm::popcount(A));
    BitVector Entailed = Bdds.entailedVariables(F, Variables);
    for (unsigned V = 0; V != Variables; ++V)
      ASSERT_EQ(Entailed[V], !(A & ~tableOf(Bdds, Bdds.variable(V))));
  }
}

TEST(Bdd, QuantifiersMatchTruthTables) {
  BddManager Bdds;
  for (unsigned Seed = 0; Seed != 1000; ++Seed) {
    std::mt19937_64 Random(Seed);
    Table A = randomTable(Random), Some = A, All = A;
    std::vector<unsigned> Bound(Random() % 4);
    for (unsigned &V : Bound) {
      V = Random() % Variables;
      Some |=
          tabulate([&](unsigned Row) { return Some >> (Row ^ 1 << V) & 1; });
      All &= tabulate([&](unsigned Row) { return All >> (Row ^ 1 << V) & 1; });
    }
    Bdd F = diagramOf(Bdds, A);
    ASSERT_EQ(Bdds.exists(F, Bdds.allOf(Bound)), diagramOf(Bdds, Some));
    ASSERT_EQ(Bdds.forAll(F, Bdds.allOf(Bound)), diagramOf(Bdds, All));
  }
}

TEST(Bdd, RenamingMayPermuteAndMerge) {
  BddManager Bdds;
  for (unsigned Seed = 0; Seed != 1000; ++Seed) {
    std::mt19937_64 Random(Seed);
    Table A = randomTable(Random);
    std::vector<unsigned> To(Random() % (Variables + 1));
    for (unsigned &V : To)
      V = Random() % Variables;
    Table Renamed = tabulate([&](unsigned Row) {
      unsigned Source = 0;
      for (unsigned V = 0; V != Variables; ++V)
        Source |= (Row >> (V < To.size() ? To[V] : V) & 1) << V;
      return A >> Source & 1;
    });
    ASSERT_EQ(Bdds.rename(diagramOf(Bdds, A), To), diagramOf(Bdds, Renamed));
  }
}

Bdd equivalences(BddManager &Bdds, unsigned Count, bool Paired) {
  Bdd All = BddManager::True;
  for (unsigned I = 0; I != Count; ++I)
    All = Bdds.conjoin(All,
                       Bdds.iff(Bdds.variable(Paired ? 2 * I : I),
                                Bdds.variable(Paired ? 2 * I + 1 : Count + I)));
  return All;
}

TEST(Bdd, SizeDependsOnTheOrder) {
  BddManager Bdds;
  for (unsigned N = 1; N <= 12; ++N) {
    EXPECT_EQ(Bdds.innerNodes(equivalences(Bdds, N, true)).size(), 3 * N);
    EXPECT_GT(Bdds.innerNodes(equivalences(Bdds, N, false)).size(), 1U << N);
  }
}

TEST(Bdd, StopsAtTheNodeLimit) {
  BddManager Bdds(5000);
  equivalences(Bdds, 40, true);
  EXPECT_FALSE(Bdds.isExhausted());
  equivalences(Bdds, 40, false);
  EXPECT_TRUE(Bdds.isExhausted());
  EXPECT_EQ(Bdds.nodesAllocated(), 5000U);
}

TEST(Bdd, FormatsPositiveFunctions) {
  BddManager Bdds;
  std::vector<std::string> Names{"X", "Y", "Z"};
  Bdd X = Bdds.variable(0), Y = Bdds.variable(1), Z = Bdds.variable(2);
  auto Text = [&](Bdd F) { return formatPositive(Bdds, F, Names); };
  EXPECT_EQ(Text(Bdds.conjoin(X, Bdds.iff(Y, Z))), "X & (Y <-> Z)");
  EXPECT_EQ(Text(Bdds.iff(Bdds.conjoin(X, Y), Z)), "Z <-> X & Y");
  EXPECT_EQ(Text(Bdds.implies(Y, Bdds.disjoin(X, Z))), "Y -> X | Z");
  EXPECT_EQ(Text(Bdds.conjoin(Z, Bdds.disjoin(X, Y))), "Z & (X | Y)");
}

TEST(Bdd, DotKeepsNamesAsText) {
  BddManager Bdds;
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  Bdds.printDot(OS, Bdds.variable(0), "a\"]\\", {"&lt;"});
  EXPECT_NE(Text.find(R"(label="a\"]\\";)"), std::string::npos);
  EXPECT_NE(Text.find(R"(n2 [label="&amp;lt;"];)"), std::string::npos);
}

} // namespace
