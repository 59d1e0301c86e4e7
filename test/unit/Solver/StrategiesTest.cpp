#include "LatticeLaws.h"
#include "RandomGraph.h"

#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/SemiNaive.h"
#include "fixopt/Solver/SetSystem.h"
#include "fixopt/Solver/Solve.h"

using namespace fixopt;

static uint64_t Allocations;
void *operator new(size_t Size) {
  ++Allocations;
  return malloc(Size);
}
void operator delete(void *Block) noexcept { free(Block); }
void operator delete(void *Block, size_t) noexcept { free(Block); }

namespace {

SetConstraints parse(const std::string &Text) {
  return llvm::cantFail(
      parseSetConstraints(llvm::cantFail(TextFile::decode("test", Text))));
}

std::string name(unsigned X) { return "x" + std::to_string(X); }

std::string randomSet(std::mt19937 &Random) {
  std::string Text = "{" + std::to_string(Random() % 9);
  for (unsigned More = Random() % 4; More--;)
    Text += "," + std::to_string(Random() % 9);
  return Text + "}";
}

std::string randomTerm(std::mt19937 &Random, unsigned Size, unsigned Depth) {
  unsigned Choice = Random() % (Depth ? 8 : 3);
  if (Choice < 3)
    return Choice ? name(Random() % Size) : randomSet(Random);
  std::string Left = "(" + randomTerm(Random, Size, Depth - 1);
  if (Choice == 3)
    return Left + " - " + randomSet(Random) + ")";
  return Left + (Choice == 4 ? " & " : " | ") +
         randomTerm(Random, Size, Depth - 1) + ")";
}

/// Natural numbers with infinity.
struct Bound {
  using Value = unsigned;
  static constexpr Value Infinity = 1 << 30;
  Value bottom() const { return 0; }
  bool leq(Value A, Value B) const { return A <= B; }
  bool join(Value &Into, Value Other) const {
    return Other > Into && (Into = Other);
  }
  bool widen(Value &Into, Value Other) const {
    return Other > Into && (Into = Infinity);
  }
  bool narrow(Value &Into, Value Lower) const {
    return Into == Infinity && descend(*this, Into, Lower);
  }
};

using BoundReader = function_ref<const unsigned &(Unknown)>;
struct BoundSystem {
  using Lattice = Bound;
  Lattice lattice() const { return {}; }
  const Digraph &influences() const { return Graph; }
  void evaluate(Unknown X, BoundReader Read, unsigned &Result) {
    Result = Rule(X, Read);
  }
  std::function<unsigned(Unknown, BoundReader)> Rule;
  Digraph Graph;
};

struct WideningSystem : BoundSystem {
  bool widensAt(Unknown X) const { return findLoopSeparator(Graph)[X]; }
};

TEST(Strategies, AgreeOnRandomSystems) {
  for (unsigned Seed = 0; Seed < 1000; ++Seed) {
    std::mt19937 Random(Seed);
    unsigned Size = 1 + Random() % (Seed % 20 ? 12 : 1500);
    std::string Text;
    for (unsigned Line = 0; Line < Size * 3 / 2; ++Line)
      Text += name(Line % Size) + " >= " + randomTerm(Random, Size, 3) + "\n";
    SetConstraints Constraints = parse(Text);
    SetSystem System(Constraints);
    auto Least = solve(System, {Strategy::Naive});
    ASSERT_TRUE(findViolations(System, Least).empty());
    for (const StrategyInfo &Info : allStrategies())
      ASSERT_TRUE(solve(System, {Info.Kind}).Values == Least.Values)
          << Info.Name.str() << Seed;
    ASSERT_TRUE(solveSemiNaively(System).Values == Least.Values) << Seed;
    auto Local = solveLocally(System, {Unknown(Random() % Size)});
    for (Unknown X : Local.Reached.set_bits())
      ASSERT_TRUE(Local[X] == Least[X]) << Seed;
  }
}

TEST(Strategies, RoundRobinEndsWithinLoopConnectednessPlusThree) {
  for (unsigned Seed = 0; Seed < 500; ++Seed) {
    std::mt19937 Random(Seed);
    Digraph Graph = randomGraph(Seed, 12).reversed();
    std::string Text;
    for (Unknown X = 0; X < Graph.size(); ++X) {
      Text += name(X) + " >= " + randomSet(Random);
      for (Unknown Y : Graph.successors(X))
        Text += " | " + name(Y) + " - " + randomSet(Random);
      Text += "\n";
    }
    SetConstraints Constraints = parse(Text);
    SetSystem System(Constraints);
    const Digraph &Flow = System.influences();
    ASSERT_LE(solve(System, {Strategy::RoundRobin}).Stats.Rounds,
              *loopConnectedness(Flow, DepthFirstForest(Flow)) + 3);
  }
}

TEST(Strategies, DoNotAllocateForEachEvaluation) {
  // Each unknown's elements travel round a ring, against the written order.
  std::string Text;
  for (Unknown X = 0; X < 700; ++X)
    Text += name(X) + " >= " + name((X + 1) % 700) + " | {" + name(X) + "}\n";
  SetConstraints Constraints = parse(Text);
  SetSystem System(Constraints);
  for (const StrategyInfo &Info : allStrategies()) {
    auto Count = [&](uint64_t Budget) {
      uint64_t Before = Allocations;
      solve(System, {Info.Kind, Budget});
      return Allocations - Before;
    };
    uint64_t Early = Count(1400);
    EXPECT_LE(Count(UINT64_MAX), Early + 40) << Info.Name.str();
  }
}

TEST(Strategies, WidenAndNarrow) {
  checkLatticeLaws(Bound(), {1, 5, Bound::Infinity});
  WideningSystem Counter;
  Counter.Graph = Digraph(2, {{0, 1}, {1, 0}});
  Counter.Rule = [](Unknown X, BoundReader Read) {
    return X ? std::min(Read(0), 999'999U) : Read(1) + 1;
  };
  for (const StrategyInfo &Info : allStrategies()) {
    EXPECT_EQ(solve(Counter, {Info.Kind, 100, /*Narrow=*/false})[0],
              Bound::Infinity);
    auto Result = solve(Counter, {Info.Kind, 100});
    EXPECT_EQ(Result[0], 1'000'000U);
    EXPECT_TRUE(findViolations(Counter, Result).empty());
  }
}

TEST(Strategies, StopAtTheBudget) {
  BoundSystem Endless{[](Unknown, BoundReader Read) { return Read(0) + 1; },
                      Digraph(1, {{0, 0}})};
  for (const StrategyInfo &Info : allStrategies()) {
    auto Result = solve(Endless, {Info.Kind, 50});
    EXPECT_FALSE(Result.Complete);
    EXPECT_EQ(Result.Stats.Evaluations, 50U);
  }
  EXPECT_EQ(findViolations(Endless, solve(Endless, {Strategy::Fifo, 50})),
            std::vector<Unknown>{0});
}

TEST(RecursiveSolver, SurvivesAChainAndARingOfAMillion) {
  constexpr Unknown Last = 999'999;
  for (bool IsRing : {false, true}) {
    BoundSystem Chain{[&](Unknown X, BoundReader Read) {
                        return X < Last ? Read(X + 1)
                                        : std::max(7U, IsRing ? Read(0) : 0);
                      },
                      {}};
    auto Result = solveLocally(Chain, {0});
    EXPECT_EQ(Result[0], 7U);
    EXPECT_EQ(Result.Reached.count(), Last + 1);
    EXPECT_LE(Result.Stats.Evaluations, 3 * Last);
  }
}

TEST(RecursiveSolver, FindsUnknownsFromValues) {
  BoundSystem Indirect{[](Unknown X, BoundReader Read) {
                         return X == 0 ? Read(Read(1)) : X == 1 ? 40 : X + 2;
                       },
                       {}};
  auto Result = solveLocally(Indirect, {0});
  EXPECT_EQ(Result[0], 42U);
  EXPECT_EQ(Result.Reached.count(), 3U);
}

// Each right-hand side is monotone, and at most 3, on any one assignment. It
// gives 99 only if it mixes values from before and after a nested evaluation.
TEST(RecursiveSolver, AbortsOutdatedEvaluations) {
  uint64_t Aborted = 0;
  for (unsigned Seed = 0; Seed < 2000; ++Seed) {
    std::mt19937 Random(Seed);
    std::array<std::array<Unknown, 2>, 5> Reads;
    for (auto &Pair : Reads)
      Pair = {Unknown(Random() % 5), Unknown(Random() % 5)};
    BoundSystem System{[&](Unknown X, BoundReader Read) -> unsigned {
                         unsigned First = Read(Reads[X][0]);
                         unsigned Second =
                             X % 2 || First ? Read(Reads[X][1]) : 0;
                         return Read(Reads[X][0]) != First
                                    ? 99
                                    : std::min(X / 3 + First + Second, 3U);
                       },
                       {}};
    auto Result = solveLocally(System, {0});
    ASSERT_TRUE(findViolations(System, Result).empty());
    for (unsigned Value : Result.Values)
      ASSERT_LE(Value, 3U) << Seed;
    Aborted += Result.Stats.Aborted;
  }
  EXPECT_GT(Aborted, 0U);
}

} // namespace
