// The frames that the scheduler finds, and the lines that the cost model
// counts.
#include "NestRunner.h"
#include "RandomNest.h"

#include "Transform/Nest/Scheduling/Footprint.h"
#include "Transform/Nest/Scheduling/Frame.h"

using namespace llvm;
using namespace fixopt;

namespace {

using Finder = std::optional<Frame>(const FrameSearch &);

std::optional<Frame> frameOf(const Nest &N, Finder *Find) {
  Budget Steps(10'000'000);
  DependenceRelations Relations = findRelations(N, Steps).value();
  TripCounts Trips;
  for (const Nest::Statement &S : N.Statements)
    Trips.emplace_back(S.Counters.size());
  SourceNames Source(*N.First->getParent());
  Freedom Allowed;
  Allowed.Skew = Allowed.Fuse = true;
  return Find({N, Relations, Legality(N, Relations, Steps), Trips,
               NestNames(N, Source), Allowed, Steps});
}

void expectRows(const std::optional<Frame> &Found, unsigned Statement,
                ArrayRef<Polynomial> Rows) {
  ASSERT_TRUE(Found);
  EXPECT_TRUE(equal(map_range(Found->Placements[Statement].Loops,
                              [](const Frame::Loop &L) { return L.Row; }),
                    Rows));
}

/// A sweep in place that reads its neighbours at the given offsets.
struct Relaxation : NestBuilder {
  explicit Relaxation(ArrayRef<std::pair<int, int>> Offsets) {
    Polynomial Size = addParameter("n");
    unsigned Grid = addArray("u");
    T = beginLoop("t", 0, addParameter("steps"));
    Y = beginLoop("y", 1, Size);
    X = beginLoop("x", 1, Size);
    SmallVector<Access> Reads;
    for (auto [Down, Right] : Offsets)
      Reads.push_back(element(Grid, {Y + Down, X + Right}));
    assign(element(Grid, {Y, X}), Reads);
  }
  Polynomial T, Y, X;
};

TEST(Frames, AStarIsSkewedByTimeAlone) {
  Relaxation B({{-1, 0}, {1, 0}, {0, -1}, {0, 1}});
  std::optional<Frame> Found = frameOf(withEntry(B), findSkewedFrame);
  expectRows(Found, 0, {B.T, B.T + B.Y, B.T + B.X});
  EXPECT_EQ(Found.value().TimeLoops.size(), 1u);
}

TEST(Frames, CornersSkewOneRowByTheOther) {
  Relaxation B({{-1, 1}, {1, 1}, {1, -1}, {0, -1}});
  expectRows(frameOf(withEntry(B), findSkewedFrame), 0,
             {B.T, B.T + B.Y, B.T * 2 + B.Y + B.X});
}

TEST(Frames, ASweepWithoutAParallelLoopMakesAWavefront) {
  Relaxation B({{-1, 0}, {0, -1}});

  expectRows(frameOf(withEntry(B), findWavefrontFrame), 0,
             {B.T, B.Y + B.X, B.Y});
}

TEST(Frames, TwoSweepsAreShiftedAndTheirBorderFindsItsPlace) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned Now = B.addArray("a"), Next = B.addArray("b");
  Polynomial T = B.beginLoop("t", 0, B.addParameter("steps"));
  Polynomial I = B.beginLoop("i", 1, Size - 1);
  B.assign(B.element(Next, {I}),
           {B.element(Now, {I - 1}), B.element(Now, {I + 1})});
  B.end();
  B.assign(B.element(Next, {Size}), {B.element(Next, {Size - 1})});
  Polynomial J = B.beginLoop("j", 1, Size - 1);
  B.assign(B.element(Now, {J}),
           {B.element(Next, {J - 1}), B.element(Next, {J + 1})});
  std::optional<Frame> Found = frameOf(withEntry(B), findSkewedFrame);
  expectRows(Found, 0, {T, T * 2 + I});
  expectRows(Found, 1, {T, T * 2 + Size});
  expectRows(Found, 2, {T, T * 2 + J + 1});
}

TEST(Frames, ALoopIsReversedWhereNoSkewWouldDo) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned Table = B.addArray("a");
  Polynomial I = B.beginLoop("i", 1, Size), J = B.beginLoop("j", 0, Size);
  B.assign(B.element(Table, {I, J}), {B.element(Table, {I - 1, J * 2})});
  expectRows(frameOf(withEntry(B), findSkewedFrame), 0, {I, J * -1});
}

TEST(Frames, ATableFilledByLengthGoesByRowsFromTheLast) {
  NestBuilder B;
  Polynomial Size = B.addParameter("n");
  unsigned Cost = B.addArray("cost");
  Polynomial Length = B.beginLoop("length", 1, Size),
             I = B.beginLoop("i", 0, Size - Length),
             K = B.beginLoop("k", 0, Length - 1), J = I + Length;
  B.assign(B.element(Cost, {I, J}),
           {B.element(Cost, {I, J}), B.element(Cost, {I, I + K}),
            B.element(Cost, {I + K + 1, J})});
  expectRows(frameOf(withEntry(B), findTableFrame), 0, {I * -1, J, I + K});
}

/// Skewed domains do not bound one counter after the other, as instancesOf()
/// needs. So the view is run through the loops of its own order.
ScheduleTree asWritten(const Nest &N, ArrayRef<unsigned> Members,
                       size_t Depth) {
  ScheduleTree Node;
  while (!Members.empty()) {
    ArrayRef<unsigned> Counters = N.Statements[Members[0]].Counters;
    if (Counters.size() == Depth) {
      Node.Children.push_back({Members.consume_front()});
      continue;
    }
    ArrayRef<unsigned> Inside = Members.take_while([&](unsigned Member) {
      return is_contained(N.Statements[Member].Counters, Counters[Depth]);
    });
    Node.Children.push_back(asWritten(N, Inside, Depth + 1));
    Node.Children.back().Band.emplace_back().Of.assign(
        N.Statements.size(), Polynomial::symbol(Counters[Depth]));
    Members = Members.drop_front(Inside.size());
  }
  return Node;
}

TEST(Frames, EveryViewComputesWhatItsSourceDoes) {
  unsigned Views = 0;
  for (unsigned Seed = 0; Seed < 500; ++Seed)
    for (Finder *Find : {findSkewedFrame, findTableFrame, findWavefrontFrame}) {
      RandomNest Model(Seed);
      Nest N = withEntry(Model);
      std::optional<Frame> Found = frameOf(N, Find);
      std::optional<Nest> View = Found ? Found->viewOf(N) : std::nullopt;
      if (!View)
        continue;
      ++Views;
      Budget Steps(10'000'000);
      auto All = to_vector(seq<unsigned>(N.Statements.size()));
      auto Code = generateLoops(*View, asWritten(*View, All, 0), {}, Steps);
      ASSERT_TRUE(Code) << Seed;
      NestRunner Old(N), New(*View);
      Old.runSource({6, 5});
      New.runLoops(*Code, {6, 5});
      EXPECT_TRUE(Old.IsUndefined || Old.arrays() == New.arrays()) << Seed;
    }
  EXPECT_GT(Views, 30u);
}

double linesOf(ArrayRef<double> Strides, ArrayRef<double> Offsets,
               ArrayRef<double> Counts) {
  SmallVector<Reference> Members;
  for (double Offset : Offsets)
    Members.push_back({0, nullptr, 8, to_vector<6>(Strides), Offset});
  SmallVector<const Reference *> Pointers(make_pointer_range(Members));
  return Stream(Pointers, 64).touchedBy(Counts, HUGE_VAL).Lines;
}

TEST(Footprint, CountsTheLinesOfABox) {
  // A row, a column, and a sweep over structs of five fields.
  EXPECT_NEAR(linesOf({8000, 8}, {0}, {1, 800}), 100, 1);
  EXPECT_NEAR(linesOf({8000, 8}, {0}, {800, 1}), 800, 1);
  EXPECT_NEAR(linesOf({40}, {0, 8, 16, 24, 32}, {800}), 500, 2);
  // A star shares its rows, and fields that lie far apart share nothing.
  EXPECT_NEAR(linesOf({8000, 8}, {0, -8, 8, -8000, 8000}, {10, 80}), 12 * 11,
              3);
  EXPECT_NEAR(linesOf({8}, {0, 1e6}, {800}), 200, 2);
  // Eight steps of time, each a row behind, add seven rows.
  EXPECT_NEAR(linesOf({8000, -8008, 8}, {0}, {10, 8, 73}), 17 * 11, 3);
}

} // namespace
