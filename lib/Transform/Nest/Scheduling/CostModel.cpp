// Trip counts, loop overheads and traffic. Pace.cpp has the innermost loop.
#include "CostModel.h"

#include "Transform/Nest/CounterChange.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

// The cycles that a miss adds for a line, by the cache that misses it: in a run
// that the prefetcher follows, and for the first line of a run.
static constexpr double StreamedMiss[] = {0.8, 1.2, 6},
                        LoneMiss[] = {1.6, 3, 10};
static constexpr double LinesBeforePrefetch = 4;
/// A loop that visits more pages than this looks each of them up anew.
static constexpr double PageBytes = 4096, PagesAtHand = 64, PageLookup = 1;
/// A written line also has to go back.
static constexpr double WriteBack = 1.4;
/// The share of the shorter of computation and traffic that is not hidden.
static constexpr double Exposed = 0.5;
/// The instructions up to which LLVM unrolls a loop away, at -O3.
static constexpr double UnrolledSize = 300;
/// Not all of a cache is there for us.
static constexpr double UsableShare = 0.85;

const CostModel::Body &CostModel::bodyOf(StatementSet Set) const {
  auto [It, IsNew] = Bodies.try_emplace(Set);
  Body &Own = It->second;
  if (!IsNew)
    return Own;
  Own.Counters = N.Statements[countr_zero(Set)].Counters;
  Own.References = referencesOf(N, Set, IsOriginal);
  Own.Streams = streamsOf(N, Own.References, Target.LineBytes);
  std::map<unsigned, bool> IsCertain;
  for (unsigned Member : membersOf(Set)) {
    for (unsigned Index : N.expressionsOf(N.Statements[Member]))
      IsCertain.try_emplace(Index, false);
    for (unsigned Index : certainExpressionsOf(N, N.Statements[Member]))
      IsCertain[Index] = true;
  }
  Own.Expressions.assign(IsCertain.begin(), IsCertain.end());
  std::map<Polynomial, int> Holders;
  for (unsigned Member : membersOf(Set))
    for (const Polynomial &C : N.Statements[Member].Domain)
      ++Holders[C];
  Own.Differences = count_if(make_second_range(Holders),
                             [&](int Count) { return Count < popcount(Set); });
  return Own;
}

/// Null if the statement runs in only one iteration of the loop.
const TripCount *CostModel::hintOf(unsigned Statement, unsigned Counter) const {
  const Frame::Placement &Own = Placed.Placements[Statement];
  for (const Frame::Loop &L : Own.Loops)
    if (L.Counter == Counter && L.Depth != NoNode)
      return &Lengths.hintOf(Own.Statement, L.Depth);
  return nullptr;
}

double CostModel::tripsOf(StatementSet Set, unsigned Counter,
                          const Scenario &Case) const {
  double Most = 1;
  for (unsigned Member : membersOf(Set)) {
    const Frame::Placement &Own = Placed.Placements[Member];
    for (const Frame::Loop &L : Own.Loops)
      if (L.Counter == Counter && L.Depth != NoNode)
        Most = std::max(Most, Lengths.tripsOf(Own.Statement, L.Depth, Case));
  }
  return Most;
}

double CostModel::averageTripsOf(StatementSet Set, unsigned Counter,
                                 const Scenario &Case) const {
  double Most = 1;
  for (unsigned Member : membersOf(Set))
    if (const TripCount *Hint = hintOf(Member, Counter))
      Most = std::max(Most, tripsOf(only(Member), Counter, Case) * Hint->Share);
  return Most;
}

StatementSet CostModel::interiorOf(StatementSet Set) const {
  StatementSet Interior = Set & ~Placed.Embedded;
  return Interior ? Interior : Set;
}

bool CostModel::isTiny(StatementSet Set, unsigned Counter) const {
  constexpr double AlwaysUnrolled = 8, EverUnrolled = 64;
  double Size = 0, Trips = 1;
  for (unsigned Member : membersOf(Set))
    if (const TripCount *Hint = hintOf(Member, Counter)) {
      if ((Hint->What != TripCount::Constant &&
           !(IsOriginal && Hint->IsPassed)) ||
          Hint->Count > EverUnrolled)
        return false;
      Trips = std::max(Trips, Hint->Count);
      double Own = N.expressionsOf(N.Statements[Member]).size() + 2;
      for (unsigned Inner : reverse(N.Statements[Member].Counters)) {
        if (Inner == Counter)
          break;
        if (const TripCount *Deeper = hintOf(Member, Inner);
            Deeper && Deeper->What == TripCount::Constant)
          Own *= Deeper->Count;
      }
      Size += Own;
    }
  return Trips <= AlwaysUnrolled || Trips * Size <= UnrolledSize;
}

bool CostModel::isPlainSweep(const Piece &P) const {
  if (P.Path.empty())
    return true;
  const Body &Own = bodyOf(P.Set);
  return recurrenceOf(P.Set, P.Path) == Recurrence::None &&
         all_of(Own.Streams, [&](const Stream &S) {
           double Step = std::abs(S.Strides[Own.depthOf(P.Path.back())]);
           return Step <= Target.LineBytes &&
                  (!is_contained(S.Strides, 0) ||
                   count(S.Strides, 0) == ptrdiff_t(S.Strides.size()));
         });
}

/// By how much the bounds of \p Inner move from one value of \p Outer to the
/// next.
static double slantOf(const Nest &N, StatementSet Set, unsigned Outer,
                      unsigned Inner) {
  int64_t Most = 0;
  for (const Polynomial &C : N.Statements[countr_zero(Set)].Domain)
    if (factorOf(C, Inner))
      Most = std::max(Most, std::abs(factorOf(C, Outer)));
  return double(Most);
}

double CostModel::computationOf(StatementSet Set, const Piece &P,
                                const Scenario &Case) const {
  constexpr double PredictedStart = 1.5, LoopStart = 4, VectorLoopStart = 6,
                   BoundsOfShaped = 6, Mispredicted = 8, FailedForwarding = 40;
  size_t Loops = P.Path.size();
  for (double Size = double(bodyOf(Set).Expressions.size());
       Loops > 1 && isTiny(Set, P.Path[Loops - 1]) &&
       P.shapeAt(Loops - 2).Jam == 1;
       --Loops)
    if (Size *= tripsOf(Set, P.Path[Loops - 1], Case);
        Size > UnrolledSize && !IsOriginal)
      break;
  // The iterations, the copies in a jammed body, and the share of the
  // iterations that such bodies get.
  double Runs = 1, Copies = 1, JammedShare = 1, Inner = 1, Unrolled = 1;
  bool IsRagged = false;
  for (auto [Position, Counter] : enumerate(P.Path)) {
    double Trips = averageTripsOf(Set, Counter, Case);
    LoopShape Shape = P.shapeAt(Position);
    Runs *= Trips;
    Copies *= Shape.Jam;
    if (Shape.Jam > 1)
      JammedShare *= Trips < Shape.Jam ? 0 : 1 - (Shape.Jam - 1) / 2.0 / Trips;
    if (Position + 1 == Loops) {
      Inner = Shape.Tile ? Trips / std::ceil(Trips / Shape.Tile) : Trips;
      IsRagged = Trips != tripsOf(Set, Counter, Case);
    }
    Unrolled *= Position >= Loops ? Trips : 1;
  }
  // Where the copies have different bounds, the corners run one row at a time.
  double Corners = 0;
  for (auto [Position, Counter] : enumerate(P.Path))
    if (unsigned Jam = P.shapeAt(Position).Jam; Jam > 1)
      Corners += (Jam - 1) * (P.Lag + slantOf(N, Set, Counter, P.Path.back()));
  JammedShare *= Copies > 1 ? std::max(0.0, 1 - Corners / Inner) : 0;

  auto CyclesOf = [&](bool IsJammed) {
    Pace Own = paceOf(Set, P, Loops, IsJammed, Case.ConditionsHold);
    double Start = IsOriginal ? PredictedStart
                              : LoopStart + Own.Startup +
                                    (P.Shapes.empty() ? 0 : BoundsOfShaped) +
                                    (IsRagged ? Mispredicted : 0);
    if (IsJammed && Corners > 0)
      Start += 2 * std::min(Copies, Corners) * (LoopStart + BoundsOfShaped);
    // Out-of-order execution overlaps the recurrences of short loops.
    constexpr double WindowCycles = 160;
    double Overlap =
        std::min(1.0, Inner * Unrolled * Own.Scalar / WindowCycles);
    double Wait = Own.Latency * Overlap / Unrolled;
    // Jammed recurrences never fill all the gaps that the others leave.
    double Each = IsJammed ? std::hypot(Own.Scalar, (P.Lag ? 1.5 : 1) * Wait)
                           : std::max(Own.Scalar, Wait);
    // LLVM takes two vectors at a time, unless the loop is jammed, and leaves
    // the rest to a scalar loop.
    if (double Step = Own.Lanes * (Copies > 1 ? 1 : 2); Own.Lanes > 1) {
      double Rest = Inner < Step ? 1 : (Step - 1) / 2 / Inner;
      Each = Each * Rest + Own.Vector * (1 - Rest);
      Start += IsOriginal && Inner < Step ? 0 : VectorLoopStart;
      // In a triangle, each vector straddles two that the last run has stored.
      if (Own.Revisits && !IsOriginal &&
          slantOf(N, Set, P.Path[Loops - 2], P.Path[Loops - 1]) > 0)
        Start += FailedForwarding;
    }
    return Each + Start / (Inner * Unrolled * (IsJammed ? Copies : 1));
  };
  return Runs * ((JammedShare > 0 ? JammedShare * CyclesOf(true) : 0) +
                 (1 - JammedShare) * CyclesOf(false));
}

double CostModel::trafficOf(const Piece &P, const Scenario &Case) const {
  const Body &Own = bodyOf(P.Set);
  // The loops as they run: those over tiles before their band, and jammed
  // copies last. Each covers so many iterations of the loop at a depth.
  struct Loop {
    size_t Depth;
    double Count;
  };
  SmallVector<Loop, 12> Loops, Points, Copies;
  SmallVector<double, 6> AllTrips(Own.Counters.size());
  double Share = 1;
  for (auto [Position, Counter] : enumerate(P.Path)) {
    double Trips = AllTrips[Own.depthOf(Counter)] =
        tripsOf(P.Set, Counter, Case);
    Share *= averageTripsOf(P.Set, Counter, Case) / Trips;
    LoopShape Shape = P.shapeAt(Position);
    size_t Depth = Own.depthOf(Counter);
    if (Shape.Tile && Shape.Tile < Trips) {
      Loops.push_back({Depth, Trips / Shape.Tile});
      Trips = Shape.Tile;
    }
    double Jam = Shape.Jam <= Trips ? Shape.Jam : 1;
    (Position + P.Shapes.size() < P.Path.size() ? Loops : Points)
        .push_back({Depth, Trips / Jam});
    if (Jam > 1)
      Copies.push_back({Depth, Jam});
  }
  Loops.append(Points);
  size_t Innermost = Loops.size() - 1;
  while (Innermost && isTiny(P.Set, Own.Counters[Loops[Innermost].Depth]))
    --Innermost;
  Loops.append(Copies);
  // The prefetcher follows a stream as far as the two innermost loops go on.
  SmallVector<double, 6> Nearby(Own.Counters.size(), 1);
  for (const Loop &L : drop_begin(Loops, Innermost - (Innermost > 0)))
    Nearby[L.Depth] *= L.Count;
  SmallVector<double, 4> RunLines;
  for (const Stream &S : Own.Streams)
    RunLines.push_back(S.touchedBy(Nearby, S.widthOf(AllTrips)).RunLines);

  // From the inside out, until what a loop touches outgrows each cache in turn.
  SmallVector<double, 6> Counts(Own.Counters.size(), 1);
  double Cycles = 0;
  size_t Cache = 0;
  for (size_t Position = Loops.size(); Position-- && Cache < 3;) {
    Counts[Loops[Position].Depth] *= Loops[Position].Count;
    double Runs = Share, Room = 0, Streamed = 0, Lone = 0;
    for (const Loop &Outer : ArrayRef(Loops).take_front(Position))
      Runs *= Outer.Count;
    for (auto [S, Run] : zip(Own.Streams, RunLines)) {
      if (S.IsConditional && !Case.ConditionsHold)
        continue;
      // A row is taken to be no longer than the part of it that the nest uses.
      double Row = S.widthOf(AllTrips),
             Stride = S.strideOf(Loops[Innermost].Depth, Row);
      Stream::Box Touched = S.touchedBy(Counts, Row);
      bool Jumps = Stride > Target.LineBytes;
      // Lines a whole number of pages apart compete for a few sets.
      Room += Touched.Lines * Target.LineBytes *
              (!Jumps || Touched.RunLines > 8                            ? 1
               : std::fmod(S.Strides[Loops[Innermost].Depth], 1024) == 0 ? 8
                                                                         : 1.5);
      double Lines = Runs * Touched.Lines * (S.IsWritten ? WriteBack : 1);
      double Alone = Jumps ? 1 : std::min(1.0, LinesBeforePrefetch / Run);
      // Jammed copies that stay within a line make one visit together.
      if (Position == Innermost && Jumps &&
          Loops[Position].Count * std::min(Stride / PageBytes, 1.0) >
              PagesAtHand)
        Cycles +=
            Runs * Touched.Lines * PageLookup * (S.IsWritten ? WriteBack : 1);
      Lone += Lines * Alone;
      Streamed += Lines * (1 - Alone);
    }
    for (; Cache < 3 && Room > UsableShare * Target.CacheBytes[Cache]; ++Cache)
      Cycles += Streamed * StreamedMiss[Cache] + Lone * LoneMiss[Cache];
  }
  return Cycles;
}

double CostModel::cyclesOf(const Piece &P, const Scenario &Case) const {
  if (P.Path.empty())
    return 0;
  if (StatementSet Interior = interiorOf(P.Set);
      Interior != P.Set &&
      any_of(P.Shapes, [](const LoopShape &S) { return S.Jam > 1; })) {
    Piece Inside = P;
    Inside.Set = Interior;
    return cyclesOf(Inside, Case);
  }
  double Work = P.Parts.empty() ? computationOf(P.Set, P, Case) : 0;
  for (StatementSet Part : P.Parts)
    Work += computationOf(Part, P, Case);
  double Traffic = trafficOf(P, Case);
  return std::max(Work, Traffic) + Exposed * std::min(Work, Traffic);
}

double CostModel::cyclesOf(ArrayRef<Piece> All, const Scenario &Case) const {
  double Sum = 0;
  for (const Piece &P : All)
    Sum += cyclesOf(P, Case);
  return Sum;
}

} // namespace fixopt
