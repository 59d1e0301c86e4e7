// Loops generated from schedule trees must compute what the source does.
#include "NestRunner.h"
#include "RandomSchedule.h"

#include "Transform/Nest/Checking/ScheduleChecker.h"

using namespace llvm;
using namespace fixopt;

namespace {

constexpr uint64_t Plenty = 10'000'000;

struct Generated {
  Generated(Nest Source, const ScheduleTree &Order) : N(std::move(Source)) {
    Budget Steps(Plenty);
    Code = generateLoops(N, Order, {/*HoldsCells=*/true}, Steps);
  }

  /// Returns how many tests ran inside innermost loops.
  size_t expectSameAs(const Nest &Source, ArrayRef<int64_t> Sizes) const {
    NestRunner Old(Source), New(N);
    Old.runSource(Sizes);
    New.runLoops(Code.value(), Sizes);
    EXPECT_EQ(New.Executed, Old.Executed);
    EXPECT_TRUE(Old.IsUndefined || New.arrays() == Old.arrays());
    return New.InnerTests;
  }

  Nest N;
  std::optional<std::vector<LoopCode>> Code;
};

void separateFullTilesAtRandom(ScheduleTree &Node, Dice &Random) {
  Node.SeparatesFullTiles =
      !Node.Band.empty() && Random.chance(40) &&
      all_of(Node.Band, [](const ScheduleRow &Row) { return Row.Tile > 1; });
  for (ScheduleTree &Child : Node.Children)
    separateFullTilesAtRandom(Child, Random);
}

TEST(LoopGeneration, RandomLegalSchedulesKeepTheResult) {
  const char *Effort = getenv("FIXOPT_EFFORT");
  unsigned Nests = 250 * (Effort ? std::stoi(Effort) : 1), Run = 0, Refused = 0;
  for (unsigned Seed = 0; Seed < Nests && !HasFailure(); ++Seed) {
    RandomNest Model(Seed);
    Nest N = withEntry(Model);
    Budget Steps(Plenty);
    DependenceRelations Relations = findRelations(N, Steps).value();
    RandomScheduler Trees(N, Seed);
    Dice Random(Seed);
    for (unsigned Draw = 0, Legal = 0; Draw < 40 && Legal < 2; ++Draw) {
      SCOPED_TRACE("nest " + std::to_string(Seed) + ", tree " +
                   std::to_string(Draw));
      ScheduleTree Order = Trees.draw();
      separateFullTilesAtRandom(Order, Random);
      if (checkSchedule(N, Relations, Order, Steps))
        continue;
      ++Legal;
      Generated Loops(N, Order);
      ++(Loops.Code ? Run : Refused);
      if (Loops.Code)
        for (std::array<int64_t, 2> Sizes :
             {std::array<int64_t, 2>{1, 2}, {7, 5}})
          Loops.expectSameAs(N, Sizes);
    }
  }
  RecordProperty("schedules", Run);
  EXPECT_GT(Run, Nests);
  EXPECT_LT(Refused, Run / 10);
}

ScheduleTree leaf(unsigned Statement) { return {Statement}; }

ScheduleTree band(std::initializer_list<ScheduleRow> Rows,
                  std::vector<ScheduleTree> Children) {
  return {NoNode, Rows, std::move(Children)};
}

TEST(LoopGeneration, ShiftedStatementsNeedNoTestsInTheirLoop) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned From = B.addArray("a"), To = B.addArray("b");
  Polynomial I = B.beginLoop("i", 1, Size);
  B.assign(B.element(To, {I}), {B.element(From, {I - 1})});
  B.end();
  Polynomial J = B.beginLoop("j", 1, Size);
  B.assign(B.element(From, {J}), {B.element(To, {J + 2})});
  Nest N = withEntry(B);
  Generated Loops(N, band({{{I, J + 2}}}, {leaf(0), leaf(1)}));
  for (int64_t Count : {0, 1, 2, 3, 20})
    EXPECT_EQ(Loops.expectSameAs(N, Count), 0u);
}

TEST(LoopGeneration, StatementsWithUnrelatedBoundsShareAnOuterLoop) {
  NestBuilder B;
  Polynomial Sizes[] = {B.addParameter("n"), B.addParameter("m")};
  ScheduleRow Outer;
  std::vector<ScheduleTree> Inner;
  for (unsigned Index : {0, 1}) {
    Outer.Of.push_back(B.beginLoop("i", 0, Sizes[Index]));
    Polynomial J = B.beginLoop("j", 0, 3);
    B.assign(B.element(B.addArray("a"), {Outer.Of.back(), J}));
    B.end();
    B.end();
    Inner.push_back(band({{{J, J}}}, {leaf(Index)}));
  }
  Nest N = withEntry(B);
  Generated Loops(N, band({Outer}, Inner));
  EXPECT_EQ(Loops.expectSameAs(N, {3, 9}), 0u);
  EXPECT_EQ(Loops.expectSameAs(N, {9, -1}), 0u);
}

struct Sweep : NestBuilder {
  Sweep() {
    Polynomial Size = addParameter("n");
    unsigned Grid = addArray("u");
    Y = beginLoop("y", 1, Size);
    X = beginLoop("x", 1, Size);
    assign(element(Grid, {Y, X}),
           {element(Grid, {Y - 1, X}), element(Grid, {Y, X - 1})});
  }
  Polynomial Y, X;
};

const LoopCode *findLoop(ArrayRef<LoopCode> Code,
                         function_ref<bool(const LoopCode &)> IsWanted) {
  for (const LoopCode &Part : Code) {
    if (Part.What == LoopCode::Loop && IsWanted(Part))
      return &Part;
    if (const LoopCode *Found = findLoop(Part.Body, IsWanted))
      return Found;
  }
  return nullptr;
}

TEST(LoopGeneration, JammedSkewedRowsPassTheirValuesInRegisters) {
  Sweep B;
  Nest N = withEntry(B);
  Generated Loops(N, band({{{B.Y}, 1, /*Jam=*/4}, {{B.X + B.Y}}}, {leaf(0)}));
  for (int64_t Count : {0, 2, 4, 5, 11})
    EXPECT_EQ(Loops.expectSameAs(N, Count), 0u);
  const LoopCode *Hot =
      findLoop(*Loops.Code, [](const LoopCode &L) { return L.IsJammed; });
  ASSERT_TRUE(Hot);
  EXPECT_EQ(Hot->Body.size(), 4u);
  // A row's left neighbour is the upper neighbour of the next row.
  EXPECT_EQ(count_if(Hot->Held,
                     [](const HeldCell &C) { return C.CarriedFrom != NoNode; }),
            4);
}

TEST(LoopGeneration, FullTilesHaveLoopsOfAFixedLength) {
  Sweep B;
  Nest N = withEntry(B);
  ScheduleTree Order =
      band({{{B.Y}, 4}, {{B.X}, 4}}, {band({{{B.Y}}, {{B.X}}}, {leaf(0)})});
  Order.SeparatesFullTiles = true;
  Generated Loops(N, Order);
  for (int64_t Count : {0, 3, 7, 13})
    EXPECT_EQ(Loops.expectSameAs(N, Count), 0u);
  const LoopCode *Hot =
      findLoop(*Loops.Code, [](const LoopCode &L) { return L.IsInnermost; });
  ASSERT_TRUE(Hot);
  ASSERT_EQ(Hot->Tests.size(), 2u);
  EXPECT_EQ((Hot->Tests[0] + Hot->Tests[1]).asConstant(), 3);
}

} // namespace
