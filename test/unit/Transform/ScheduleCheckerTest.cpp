// The schedule checker against enumeration, and on schedules made by hand.
#include "RandomSchedule.h"

#include "Transform/Nest/Checking/ScheduleChecker.h"

using namespace llvm;
using namespace fixopt;

namespace {

constexpr uint64_t Plenty = 10'000'000;

DependenceRelations relationsOf(const Nest &N) {
  Budget Steps(Plenty);
  return findRelations(N, Steps).value();
}

struct Tally {
  unsigned Accepted = 0, RightButRejected = 0;
  std::map<ScheduleFault::Kind, unsigned> Faults;
};

/// Judges ten trees for each of so many nests, by the checker and by the oracle
/// at each of \p Sizes.
Tally compareWithOracle(unsigned Nests, RandomNestOptions Options,
                        ArrayRef<std::array<int64_t, 2>> Sizes) {
  Tally Counts;
  for (unsigned Seed = 0; Seed < Nests; ++Seed) {
    RandomNest Model(Seed, Options);
    const Nest &N = Model.N;
    DependenceRelations Relations = relationsOf(N);
    std::vector<std::pair<std::vector<Instance>, std::vector<Conflict>>> Runs;
    for (ArrayRef<int64_t> Size : Sizes) {
      std::vector<Instance> All = instancesOf(N, Size);
      Instance Anywhere{0, to_vector<12>(Size)};
      if (all_of(N.Assumptions,
                 [&](const Polynomial &P) { return Anywhere.valueOf(P) >= 0; }))
        Runs.emplace_back(All, conflictsOf(N, All));
    }
    // The relations take n*m for any number, so they have pairs that no sizes
    // bring about.
    bool AreExact = all_of(Relations.Parameters, [](const auto &Product) {
      return Product.size() == 1;
    });
    RandomScheduler Trees(N, Seed);
    for (unsigned Draw = 0; Draw < 10; ++Draw) {
      ScheduleTree Order = Trees.draw();
      bool IsRight = all_of(Runs, [&](const auto &Run) {
        return ScheduleOracle(N, Order, Run.first).isRight(Run.second);
      });
      Budget Steps(Plenty);
      std::optional<ScheduleFault> Fault =
          checkSchedule(N, Relations, Order, Steps);
      EXPECT_TRUE(Fault || IsRight) << "nest " << Seed << ", tree " << Draw;
      ++(Fault ? Counts.Faults[Fault->What] : Counts.Accepted);
      Counts.RightButRejected += Fault && IsRight && AreExact;
    }
  }
  EXPECT_EQ(Counts.Faults[ScheduleFault::Malformed], 0u);
  EXPECT_EQ(Counts.Faults[ScheduleFault::Undecided], 0u);
  // About as many trees are right as are wrong, and in every way.
  EXPECT_GT(Counts.Accepted, 3 * Nests);
  EXPECT_LT(Counts.Accepted, 7 * Nests);
  for (ScheduleFault::Kind What :
       {ScheduleFault::NotInjective, ScheduleFault::Reversed,
        ScheduleFault::NotPermutable, ScheduleFault::NotParallel})
    EXPECT_GT(Counts.Faults[What], Nests / 20) << What;
  return Counts;
}

// Rows may still mention the parameters. Tiles and loops are so small that a
// few values show nearly all that they can do.
TEST(ScheduleChecker, AgreesWithEnumerationOnFixedSizes) {
  Tally Counts =
      compareWithOracle(200, {/*UsesParameters=*/false, /*HasScalars=*/false},
                        {{0, 0}, {1, 1}, {-3, 2}, {-9, 3}});
  EXPECT_LT(Counts.RightButRejected, Counts.Accepted / 100);
}

// Some of the trees that are right here are wrong for larger sizes. And the
// rule for scalars asks for more than that their uses happen not to mix.
TEST(ScheduleChecker, AcceptsNoWrongTreeAndNearlyAllRightOnes) {
  Tally Counts = compareWithOracle(200, {},
                                   {{1, 1},
                                    {1, 4},
                                    {4, 1},
                                    {2, 7},
                                    {7, 2},
                                    {4, 4},
                                    {5, 6},
                                    {-2, 3},
                                    {3, -2}});
  EXPECT_GT(Counts.Faults[ScheduleFault::SharedScalar], 10u);
  EXPECT_LT(Counts.RightButRejected, Counts.Accepted / 50);
}

TEST(ScheduleChecker, AcceptsNoWrongTreeUnderAnyBudget) {
  unsigned Undecided = 0;
  for (unsigned Seed = 0; Seed < 100; ++Seed) {
    RandomNest Model(Seed);
    DependenceRelations Relations = relationsOf(Model.N);
    ScheduleTree Order = RandomScheduler(Model.N, Seed).draw();
    Budget Enough(Plenty);
    bool IsWrong = checkSchedule(Model.N, Relations, Order, Enough).has_value();
    for (uint64_t Limit = 0; Limit < 5000; Limit += 10 + Limit / 2) {
      Budget Steps(Limit);
      auto Fault = checkSchedule(Model.N, Relations, Order, Steps);
      bool IsUndecided = Fault && Fault->What == ScheduleFault::Undecided;
      EXPECT_TRUE(IsUndecided || Fault.has_value() == IsWrong) << Seed;
      Undecided += IsUndecided;
    }
  }
  EXPECT_GT(Undecided, 100u);
}

ScheduleTree leaf(unsigned Statement) {
  ScheduleTree Leaf;
  Leaf.Statement = Statement;
  return Leaf;
}

ScheduleTree band(SmallVector<ScheduleRow, 1> Rows,
                  std::vector<ScheduleTree> Children) {
  return {NoNode, std::move(Rows), std::move(Children)};
}

ScheduleTree parallel(ScheduleTree Band) {
  Band.IsParallel = true;
  return Band;
}

ScheduleTree expanding(unsigned Scalar, ScheduleTree Band) {
  Band.Expanded = {Scalar};
  return Band;
}

/// The same value for each statement.
ScheduleRow row(const Polynomial &Of, int64_t Tile = 1, unsigned Jam = 1) {
  return {SmallVector<Polynomial, 2>(3, Of), Tile, Jam};
}

class HandMadeSchedule : public testing::Test, protected NestBuilder {
protected:
  /// The fault in words, or "right".
  std::string check(const ScheduleTree &Order, uint64_t Limit = Plenty) {
    DependenceRelations Relations = relationsOf(N);
    Budget Steps(Limit);
    auto Fault = checkSchedule(N, Relations, Order, Steps);
    SourceNames Source(function());
    return Fault ? describe(*Fault, N, Relations, NestNames(N, Source))
                 : "right";
  }

  /// for i, j: a[i][j] = f(a[i - Up][j - Left])
  void addSweep(int Up, int Left) {
    I = beginLoop("i", 0, Size);
    J = beginLoop("j", 0, Size);
    assign(element(A, {I, J}), {element(A, {I - Up, J - Left})});
  }

  /// for i, j: s = f(a[i][j]); b[i][j] = f(s)
  unsigned addTemporary() {
    I = beginLoop("i", 0, Size);
    J = beginLoop("j", 0, Size);
    unsigned Scalar = addScalar("s");
    assign(N.cellOf(Scalar), {element(A, {I, J})});
    assign(element(B, {I, J}), {N.cellOf(Scalar)});
    return Scalar;
  }

  Polynomial Size = addParameter("n"), Unused = addParameter("m"), I, J;
  unsigned A = addArray("a"), B = addArray("b");
};

TEST_F(HandMadeSchedule, Malformed) {
  unsigned Scalar = addTemporary();
  end();
  Polynomial Foreign = beginLoop("k", 0, Size);
  const ScheduleTree Right =
      band({row(I + Unused)}, {band({row(J)}, {leaf(0), leaf(1)})});
  ASSERT_EQ(check(Right), "right");
  auto Expect = [&](StringRef Why, function_ref<void(ScheduleTree &)> Break) {
    ScheduleTree Broken = Right;
    Break(Broken);
    std::string Text = check(Broken);
    EXPECT_TRUE(StringRef(Text).starts_with(
        ("the schedule is malformed: " + Why).str()))
        << Text;
  };
  using Tree = ScheduleTree;
  auto Leaves = [](Tree &T) -> auto & { return T.Children[0].Children; };
  Expect("a statement is in no leaf (the assignment to b[i][j])",
         [&](Tree &T) { Leaves(T).pop_back(); });
  Expect("a statement is in two", [&](Tree &T) { Leaves(T)[1] = leaf(0); });
  Expect("a leaf has no statement", [&](Tree &T) { Leaves(T)[1] = leaf(2); });
  Expect("a leaf has a band", [&](Tree &T) { Leaves(T)[0].Band = {row(I)}; });
  Expect("a band has no children", [&](Tree &T) { Leaves(T).clear(); });
  Expect("a node without", [&](Tree &T) { Leaves(T)[0].IsParallel = true; });
  Expect("a parallel band", [](Tree &T) { T.IsParallel = true; });
  Expect("a tile or a jam", [](Tree &T) { T.Band[0].Tile = 0; });
  Expect("a tile or a jam", [](Tree &T) { T.Band[0].Jam = 0; });
  Expect("a jammed row", [](Tree &T) { T.Children[0].Band[0].Jam = 2; });
  Expect("a jammed row", [&](Tree &T) { T.Band = {row(I, 1, 2), row(J)}; });
  Expect("a row is named", [](Tree &T) { T.Band[0].Counter = 0; });
  Expect("a row has no value", [](Tree &T) { T.Band[0].Of.resize(1); });
  for (const Polynomial &Of :
       {I * J, I * Size, Size * Size, Foreign, Polynomial::symbol(99)})
    Expect("a row is not linear", [&](Tree &T) { T.Band[0].Of[1] = Of; });
  Expect("an expanded array", [&](Tree &T) { T.Expanded = {A}; });
  Expect("scalars are expanded", [&](Tree &T) {
    T.Band.push_back(row(J));
    T.Expanded = {Scalar};
  });
  N.Results.emplace_back(nullptr, Scalar);
  Expect("an expanded array", [&](Tree &T) { T.Expanded = {Scalar}; });
}

TEST_F(HandMadeSchedule, NotInjective) {
  I = beginLoop("i", 0, Size);
  J = beginLoop("j", 0, 7);
  assign(element(A, {I, J}));
  std::string Fault = "two instances of the assignment to a[i][j] would have "
                      "the same place";
  EXPECT_EQ(check(band({row(I + J)}, {leaf(0)})), Fault);
  EXPECT_EQ(check(band({row(I), row(J, 2)}, {leaf(0)})), Fault);
  EXPECT_EQ(check(band({row(I), row(J * 2, 2)}, {leaf(0)})), "right");
  EXPECT_EQ(check(band({row(I * 7 + J)}, {leaf(0)})), Fault);
  EXPECT_EQ(check(band({row(I * 8 + J)}, {leaf(0)})), "right");
  N.Statements[0].Domain.append({I - J, J - I});
  EXPECT_EQ(check(band({row(I + J)}, {leaf(0)})), "right");
  EXPECT_EQ(check(band({row(I - J)}, {leaf(0)})), Fault);
}

constexpr const char *Slanted =
    "the flow dependence from a[i][j] to a[i - 1][j + 1] would ";

TEST_F(HandMadeSchedule, Reversed) {
  addSweep(1, -1);
  auto Loops = [](const Polynomial &Outer, const Polynomial &Inner) {
    return band({row(Outer)}, {band({row(Inner)}, {leaf(0)})});
  };
  EXPECT_EQ(check(Loops(I, J * -1)), "right");
  EXPECT_EQ(check(Loops(J * -1, I * -1)), "right");
  EXPECT_EQ(check(Loops(J, I)), Slanted + std::string("be reversed"));
  EXPECT_EQ(check(Loops(I + J, J)), Slanted + std::string("be reversed"));
}

TEST_F(HandMadeSchedule, ReversedByTheOrderOfChildren) {
  I = beginLoop("i", 0, Size);
  assign(element(A, {I}));
  assign(element(B, {I}), {element(A, {I})});
  std::string Fault = "the flow dependence from a[i] to a[i] would be reversed";
  EXPECT_EQ(check(band({row(I)}, {leaf(1), leaf(0)})), Fault);
  EXPECT_EQ(check(band({{{I, I + 1}}}, {leaf(1), leaf(0)})), "right");
  // Nothing is known of m.
  EXPECT_EQ(check(band({{{I, I + Unused}}}, {leaf(1), leaf(0)})), Fault);
  N.Assumptions = {Unused - 1};
  EXPECT_EQ(check(band({{{I, I + Unused}}}, {leaf(1), leaf(0)})), "right");
}

TEST_F(HandMadeSchedule, NotPermutable) {
  addSweep(1, -1);
  EXPECT_EQ(check(band({row(I), row(J)}, {leaf(0)})),
            Slanted + std::string("run backwards in a permutable band"));
  EXPECT_EQ(check(band({row(I), row(I + J)}, {leaf(0)})), "right");
}

TEST_F(HandMadeSchedule, OnlyAReductionMayRunBackwardsButNotInParallel) {
  I = beginLoop("i", 0, Size);
  J = beginLoop("j", 0, Size);
  accumulate(element(A, {0}), {element(B, {I, J})});
  ScheduleTree Backwards = band({row(J * -1), row(I * -1)}, {leaf(0)});
  EXPECT_EQ(check(Backwards), "right");
  EXPECT_EQ(check(parallel(Backwards)),
            "the output dependence from a[0] to a[0] would join two "
            "iterations of a parallel loop");
  N.Statements.clear();
  assign(element(A, {0}), {element(A, {0}), element(B, {I, J})});
  EXPECT_EQ(check(Backwards),
            "the output dependence from a[0] to a[0] would be reversed");
}

TEST_F(HandMadeSchedule, NotParallel) {
  addSweep(3, 1);
  auto Jammed = [&](unsigned Jam) {
    return parallel(band({row(I, 1, Jam), row(J)}, {leaf(0)}));
  };
  EXPECT_EQ(check(Jammed(1)), "right");
  EXPECT_EQ(check(Jammed(3)), "right");
  EXPECT_EQ(check(Jammed(4)),
            "the flow dependence from a[i][j] to a[i - 3][j - 1] would "
            "join two iterations of a parallel loop");
}

constexpr const char *Mixed = "two iterations would use s at the same time";

TEST_F(HandMadeSchedule, SharedScalar) {
  addTemporary();
  auto Both = {leaf(0), leaf(1)};
  EXPECT_EQ(check(band({row(J, 1, 4), row(I)}, Both)), "right");
  EXPECT_EQ(check(band({row(I)},
                       {band({row(J)}, {leaf(0)}), band({row(J)}, {leaf(1)})})),
            Mixed);
  // The use comes one iteration late, after the next assignment.
  EXPECT_EQ(check(band({row(I), {{J, J + 1}}}, Both)), Mixed);
}

TEST_F(HandMadeSchedule, SharedScalarOfAnOuterLoop) {
  I = beginLoop("i", 0, Size);
  unsigned Sum = addScalar("s");
  J = beginLoop("j", 0, Size);
  accumulate(N.cellOf(Sum), {element(A, {I, J})});
  ScheduleTree Inner = band({row(J)}, {leaf(0)});
  EXPECT_EQ(check(band({row(I)}, {Inner})), "right");
  EXPECT_EQ(check(band({row(I), row(J)}, {leaf(0)})), Mixed);
  ScheduleTree Swapped = band({row(J)}, {band({row(I)}, {leaf(0)})});
  EXPECT_EQ(check(Swapped), Mixed);
  EXPECT_EQ(check(band({row(I, 64)}, {Swapped})), Mixed);
  EXPECT_EQ(check(expanding(Sum, band({row(I, 64)}, {Swapped}))), "right");
}

TEST_F(HandMadeSchedule, ExpandedScalar) {
  unsigned Scalar = addTemporary();
  auto Strips = [&](ScheduleRow Row) {
    return band({std::move(Row)},
                {band({row(J)}, {leaf(0)}), band({row(J)}, {leaf(1)})});
  };
  auto InRows = [&](ScheduleTree Inner) {
    return check(band({row(I)}, {std::move(Inner)}));
  };
  EXPECT_EQ(InRows(Strips(row(J, 1024))), Mixed);
  EXPECT_EQ(InRows(expanding(Scalar, Strips(row(J, 1024)))), "right");
  // The use would read another element than the assignment wrote.
  EXPECT_EQ(InRows(expanding(Scalar, Strips({{J, J + 1}, 1024}))), Mixed);
  // The outermost band counts, and it has one element for a whole row.
  EXPECT_EQ(
      check(expanding(
          Scalar, band({row(I)}, {expanding(Scalar, Strips(row(J, 1024)))}))),
      Mixed);
  // An array for only one of the two statements.
  ScheduleTree Partly = band({row(J)}, {leaf(0), leaf(1)});
  ASSERT_EQ(InRows(Partly), "right");
  Partly.Children[1] = expanding(Scalar, band({row(J, 8)}, {leaf(1)}));
  EXPECT_EQ(InRows(Partly), Mixed);
}

TEST_F(HandMadeSchedule, Undecided) {
  addSweep(1, 0);
  ScheduleTree Order = band({row(I), row(J)}, {leaf(0)});
  EXPECT_EQ(check(Order), "right");
  EXPECT_EQ(check(Order, 5),
            "the schedule could not be checked within the budget");
}

// The tree at the top of ScheduleTree.h.
TEST_F(HandMadeSchedule, TimeTilesCostFewSteps) {
  Polynomial T = beginLoop("t", 0, Unused);
  I = beginLoop("i", 1, Size);
  assign(element(B, {I}), {element(A, {I - 1}), element(A, {I + 1})});
  end();
  J = beginLoop("j", 1, Size);
  assign(element(A, {J}), {element(B, {J - 1}), element(B, {J + 1})});
  auto Tiled = [&](int Skew, int Shift) {
    return band({row(T, 8), {{T * Skew + I, T * Skew + J + Shift}, 4096}},
                {band({row(T)}, {parallel(band({row(I)}, {leaf(0)})),
                                 parallel(band({row(J)}, {leaf(1)}))})});
  };
  EXPECT_EQ(check(Tiled(2, 1), 1000), "right");
  EXPECT_NE(check(Tiled(2, 0)).find("would be reversed"), std::string::npos);
  EXPECT_NE(check(Tiled(1, 1)).find("would be reversed"), std::string::npos);
}

} // namespace
