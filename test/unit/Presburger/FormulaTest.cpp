#include "../../../lib/Presburger/Automaton.h"

#include <functional>
#include <gtest/gtest.h>
#include <random>

using namespace fixopt;
using namespace fixopt::presburger;

namespace {

constexpr uint64_t Plenty = 50'000'000;
constexpr int Radius = 3;
using Values = std::array<int64_t, 3>;

/// A formula, and its meaning worked out without the library.
struct Sample {
  Formula Built;
  std::function<bool(Values)> Holds;
};

Formula inBox(FormulaPool &Pool, unsigned X) {
  LinearTerm Term = LinearTerm::variable(X);
  return Pool.allOf(
      {Pool.atLeastZero(Term + Radius), Pool.atLeastZero(-Term + Radius)});
}

Sample randomAtom(FormulaPool &Pool, std::mt19937 &Random) {
  int64_t Constant = int(Random() % 13) - 6, Kind = Random() % 7;
  LinearTerm Term = LinearTerm::constant(Constant);
  Values Factors;
  for (unsigned X = 0; X < 3; ++X) {
    Factors[X] = Random() % 3 ? int(Random() % 7) - 3 : 0;
    Term = Term + LinearTerm::variable(X) * Integer(Factors[X]);
  }
  bool IsInequality = Kind == 1 || Kind > 4;
  return {IsInequality ? Pool.atLeastZero(Term)
                       : Pool.divisible(Term, Integer(Kind)),
          [=](Values At) {
            int64_t Sum = Constant;
            for (unsigned X = 0; X < 3; ++X)
              Sum += Factors[X] * At[X];
            return IsInequality ? Sum >= 0 : (Kind ? Sum % Kind : Sum) == 0;
          }};
}

Sample boundedExists(FormulaPool &Pool, unsigned X, const Sample &Body) {
  return {Pool.exists(X, Pool.allOf({inBox(Pool, X), Body.Built})),
          [=](Values At) {
            for (At[X] = -Radius; At[X] <= Radius; ++At[X])
              if (Body.Holds(At))
                return true;
            return false;
          }};
}

/// Its quantifiers bind the same three variables that also occur free.
Sample randomFormula(FormulaPool &Pool, std::mt19937 &Random, unsigned Depth) {
  Sample A =
      Depth ? randomFormula(Pool, Random, Depth - 1) : randomAtom(Pool, Random);
  if (Depth && Random() % 3 == 0) {
    A = boundedExists(Pool, Random() % 3, A);
  } else if (Depth) {
    Sample B = randomFormula(Pool, Random, Random() % Depth);
    A = {Pool.allOf({A.Built, B.Built}),
         [=](Values At) { return A.Holds(At) && B.Holds(At); }};
  }
  if (Random() % 2)
    return A;
  return {!A.Built, [=](Values At) { return !A.Holds(At); }};
}

TEST(Formula, EnginesAgreeWithEnumeration) {
  unsigned Satisfiable = 0;
  for (unsigned Seed = 0; Seed < 300; ++Seed) {
    SCOPED_TRACE(Seed);
    std::mt19937 Random(Seed);
    FormulaPool Pool;
    Sample Open = randomFormula(Pool, Random, 4), Closed = Open;
    Formula Boxed = Open.Built;
    for (unsigned X = 0; X < 3; ++X) {
      Boxed = Pool.allOf({Boxed, inBox(Pool, Pool.addVariable())});
      Closed = boundedExists(Pool, X, Closed);
    }
    bool Right = Closed.Holds({});
    Satisfiable += Right;
    Satisfiability Expected =
        Right ? Satisfiability::Sat : Satisfiability::Unsat;
    unsigned Nodes = Pool.nodeCount();
    for (Engine Using : {Engine::Omega, Engine::Automata, Engine::Automatic}) {
      uint64_t Steps = Plenty;
      std::vector<Integer> Model;
      ASSERT_EQ(decide(Pool, Boxed, Using, Steps, &Model), Expected);
      ASSERT_TRUE(!Right || Open.Holds({int64_t(Model[0]), int64_t(Model[1]),
                                        int64_t(Model[2])}));
      uint64_t Short = Random() % (Plenty - Steps + 1);
      Satisfiability Hurried = decide(Pool, Boxed, Using, Short);
      ASSERT_TRUE(Hurried == Expected || Hurried == Satisfiability::Unknown);
      ASSERT_EQ(Pool.nodeCount(), Nodes);
    }
  }
  EXPECT_GT(Satisfiable, 30U);
  EXPECT_LT(Satisfiable, 270U);
}

TEST(Automaton, EqualSetsHaveEqualSizes) {
  FormulaPool Pool;
  Budget Steps(Plenty);
  LinearTerm X = LinearTerm::variable(0), Y = LinearTerm::variable(1);
  auto Of = [&](Formula Atom) { return *Automaton::ofAtom(Pool[Atom], Steps); };
  // In base -2, a number and the sum of its digits are alike modulo 3.
  Automaton Triples = *Of(Pool.isZero(X - Y * Integer(3))).project(1, Steps);
  EXPECT_EQ(Triples.stateCount(), 3U);
  Automaton Evens = Of(Pool.divisible(X, Integer(2)));
  EXPECT_EQ(Triples.intersect(Evens, Steps)->stateCount(),
            Of(Pool.divisible(X, Integer(6))).stateCount());
  Automaton All = *Of(Pool.atLeastZero(X - Y)).project(0, Steps);
  EXPECT_TRUE(All.variables().empty() && !All.isEmpty());
}

} // namespace
