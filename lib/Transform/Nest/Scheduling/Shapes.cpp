#include "Shapes.h"

#include "llvm/Support/CommandLine.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned> TileSize("fixopt-tile-size", cl::init(32),
                                  cl::desc("Trips in a tile of fixopt-tile"));

/// In expressions, for all copies together.
static constexpr size_t MaxJammedSize = 200, MaxJammedRecurrence = 320;

/// Copies share their loop only where all statements of each have to run.
static bool haveOneDomain(const Nest &N, StatementSet Set) {
  return all_of(membersOf(Set), [&](unsigned Member) {
    return N.Statements[Member].Domain == N.Statements[countr_zero(Set)].Domain;
  });
}

namespace {

class ShapeList {
public:
  ShapeList(const Piece &Plain, size_t Band, const CostModel &Costs,
            const Scenario &Case, Freedom Allowed)
      : Plain(Plain), Band(ArrayRef(Plain.Path).take_back(Band)), Costs(Costs),
        Case(Case), Allowed(Allowed), Interior(Costs.interiorOf(Plain.Set)),
        Body(Costs.bodyOf(Interior)) {
    for (const Reference &R : Body.References) {
      Element = std::max(Element, R.Size);
      Jumps |= std::abs(R.Strides[Body.depthOf(Plain.Path.back())]) >=
               Costs.Target.LineBytes;
    }
  }

  SmallVector<Piece, 0> run() {
    All.push_back(Plain);
    if (Band.size() < 2 || Costs.isTiny(Plain.Set, Band.back()))
      return std::move(All);
    Piece Unjammed = Plain;
    Unjammed.Shapes.resize(Band.size());
    addTiles(Unjammed);
    if (Allowed.Jam && haveOneDomain(Costs.N, Interior))
      addJams(Unjammed);
    return std::move(All);
  }

private:
  double tripsAt(size_t Position) const {
    return Costs.tripsOf(Plain.Set, Band[Position], Case);
  }

  /// Whether each iteration of a loop has the innermost walk the same elements.
  bool isReusedAlong(unsigned Counter) const {
    return any_of(Body.References, [&](const Reference &R) {
      return !R.Strides[Body.depthOf(Counter)] &&
             (R.Strides[Body.depthOf(Band.back())] ||
              (!R.IsLookup &&
               is_contained(Costs.N.Arrays[R.Array].Scope, Band.back()) &&
               !is_contained(Costs.N.Arrays[R.Array].Scope, Counter)));
    });
  }

  void addJams(const Piece &Unjammed) {
    CostModel::Recurrence Kind = Costs.recurrenceOf(Interior, Plain.Path);
    bool Waits = Kind != CostModel::Recurrence::None;
    size_t Last = Band.size() - 1;
    if (Last > 1 && is_contained(Costs.Placed.TimeLoops, Band[Last - 1]))
      return;
    // Copies that share nothing and wait for nothing only make more streams.
    if (Allowed.IsSelective && !Jumps && !Waits &&
        !isReusedAlong(Band[Last - 1]))
      return;
    // Four independent rows tempt LLVM into a gather, which is slower than
    // their loads. It can be told not to only in a nest that is outlined, for
    // its sizes.
    bool MayGather =
        (Waits || Jumps) && Case.Sizes.empty() && Costs.Target.hasGather();
    static constexpr std::pair<unsigned, unsigned> Jams[] = {
        {1, 2}, {1, 3}, {1, 4}, {1, 6}, {2, 4}, {1, 8}};
    for (auto [Further, Next] : Jams) {
      // Each row of a sweep needs the one before it, up to its own position.
      SmallVector<unsigned, 6> Others(ArrayRef(Plain.Path).drop_back(2));
      bool Lags = Kind == CostModel::Recurrence::Sweep &&
                  !Costs.Rules.isParallel(Band[Last - 1], Plain.Set, Others);
      size_t MaxSize = Waits ? MaxJammedRecurrence : MaxJammedSize;
      // More than four copies pay only if they fill lines or hide a latency.
      unsigned Most = MayGather && !Lags ? 3 : Jumps || Waits ? 8 : 4;
      bool IsFitCount = has_single_bit(Next) || Lags || MayGather;
      bool HasRoomFurtherOut =
          !Lags && Last > 1 && tripsAt(Last - 2) >= 4 * Further;
      if (Body.Expressions.size() * Further * Next > MaxSize || Next > Most ||
          !IsFitCount || tripsAt(Last - 1) < 2 * Next ||
          (Further > 1 && !HasRoomFurtherOut))
        continue;
      Piece Own = Unjammed;
      Own.Shapes[Last - 1].Jam = Next;
      if (Further > 1)
        Own.Shapes[Last - 2].Jam = Further;
      // The processor overlaps the short steps of integer rows by itself, and
      // LLVM would put them into vectors at a loss.
      Own.Lag = Lags && Allowed.Skew &&
                any_of(Body.References, [](const Reference &R) {
                  return R.IsWritten && R.Type->isFPOrFPVectorTy();
                });
      All.push_back(Own);
      addTiles(Own);
    }
  }

  void setTile(Piece &P, size_t Position, uint64_t Tile) const {
    Tile = std::max<uint64_t>(bit_floor(Tile), 2);
    unsigned Jam = P.Shapes[Position].Jam;
    if (tripsAt(Position) > 1.5 * Tile)
      P.Shapes[Position].Tile = alignTo(Tile, Jam);
  }

  void addIfTiled(const Piece &P) {
    if (any_of(P.Shapes, [](const LoopShape &Shape) { return Shape.Tile; }))
      All.push_back(P);
  }

  void addTiles(const Piece &Untiled) {
    if (!Allowed.Tile)
      return;
    if (const unsigned *Time =
            find_if(Band,
                    [&](unsigned Counter) {
                      return is_contained(Costs.Placed.TimeLoops, Counter);
                    });
        Time != Band.end())
      return addTimeTiles(Untiled, Time - Band.begin());
    uint64_t First = Costs.Target.CacheBytes[0],
             Second = Costs.Target.CacheBytes[1];
    if (!Jumps &&
        none_of(Band, [&](unsigned Counter) { return isReusedAlong(Counter); }))
      return;
    Piece Own = Untiled;
    // The rows of a transpose's full tiles need no remainder loops.
    Own.SeparatesFullTiles = Jumps && Band.size() == 2;
    // Rows that stream stay long. The outermost loop runs over each tile.
    for (size_t Position = !Jumps; Position < Band.size(); ++Position)
      setTile(Own, Position,
              std::max<uint64_t>(
                  8, Jumps ? First / (Band.size() == 2 ? 128 : 512)
                     : Position + 1 == Band.size() ? First / 8 / Element
                                                   : Second / (First / 4)));
    addIfTiled(Own);
  }

  /// Several steps run over a part of the grid while that is in a cache. If a
  /// loop through space comes first, it is not tiled: the steps follow each
  /// other through the grid, each a few rows behind.
  void addTimeTiles(const Piece &Untiled, size_t Time) {
    size_t Last = Band.size() - 1;
    if (Time != (Last > 1))
      return;
    static constexpr struct {
      unsigned Steps, Rows, RowBytes;
    } Tiles[] = {{32, 32, 4096}, {8, 16, 8192}, {4, 16, 8192},
                 {4, 8, 4096},   {2, 16, 4096}, {2, 8, 4096}};
    for (auto [Steps, Rows, RowBytes] : Tiles) {
      Piece Own = Untiled;
      for (size_t Position = Time; Position <= Last; ++Position)
        setTile(Own, Position,
                Position == Time   ? Steps
                : Position == Last ? RowBytes / Element
                                   : Rows);
      // Fused sweeps would load what they have just stored, from other lanes.
      if (Allowed.Distribute && !haveOneDomain(Costs.N, Plain.Set))
        append_range(Own.Parts,
                     Costs.Rules.distribute(
                         Plain.Set, ArrayRef(Plain.Path).drop_back(), {}));
      addIfTiled(Own);
    }
  }

  const Piece &Plain;
  ArrayRef<unsigned> Band;
  const CostModel &Costs;
  const Scenario &Case;
  Freedom Allowed;
  StatementSet Interior;
  const CostModel::Body &Body;
  int64_t Element = 1;
  /// Whether the innermost loop takes some access to another line each time.
  bool Jumps = false;
  SmallVector<Piece, 0> All;
};

} // namespace

SmallVector<Piece, 0> shapesFor(const Piece &Plain, size_t Band,
                                const CostModel &Costs, const Scenario &Case,
                                Freedom Allowed) {
  return ShapeList(Plain, Band, Costs, Case, Allowed).run();
}

Piece tiledThroughout(Piece Plain, size_t Band) {
  Plain.Shapes.assign(Band, {std::max<unsigned>(TileSize, 2)});
  Plain.SeparatesFullTiles = true;
  return Plain;
}

Piece randomShapeFor(Piece Plain, size_t Band, const CostModel &Costs,
                     Freedom Allowed, std::minstd_rand &Random) {
  if (Allowed.Distribute && Random() % 4 == 0)
    append_range(Plain.Parts,
                 Costs.Rules.distribute(Plain.Set,
                                        ArrayRef(Plain.Path).drop_back(), {}));
  bool Jams = Allowed.Jam && Plain.Parts.empty() &&
              (haveOneDomain(Costs.N, Costs.interiorOf(Plain.Set)) ||
               Random() % 4 == 0);
  Plain.Shapes.resize(Band);
  for (auto [Position, Shape] : enumerate(Plain.Shapes)) {
    size_t Outside = Band - 1 - Position;
    Shape.Tile = Allowed.Tile && Random() % 3 == 0 ? 6 : 0;
    Shape.Jam = Jams && (Outside == 1 || Outside == 2) ? 1 + Random() % 3 : 1;
  }
  if (Allowed.Skew && Plain.Shapes[Band - 2].Jam > 1)
    Plain.Lag = Random() % 3;
  Plain.SeparatesFullTiles = Random() % 4 == 0;
  return Plain;
}

static ScheduleRow rowOf(unsigned Counter) {
  ScheduleRow Row;
  Row.Of = {Polynomial::symbol(Counter)};
  Row.Counter = Counter;
  return Row;
}

std::vector<ScheduleTree> loopOver(unsigned Counter,
                                   std::vector<ScheduleTree> Children) {
  std::vector<ScheduleTree> Loop;
  Loop.push_back({NoNode, {rowOf(Counter)}, std::move(Children)});
  return Loop;
}

/// The band of the loops from \p First on, around the statements of \p Set.
static ScheduleTree innermostBand(const Piece &P, StatementSet Set,
                                  size_t First, const Legality &Rules) {
  ScheduleTree Tree;
  for (unsigned Member : membersOf(Set))
    Tree.Children.push_back({Member});
  for (size_t Position = First; Position < P.Path.size(); ++Position) {
    Tree.Band.push_back(rowOf(P.Path[Position]));
    Tree.Band.back().Jam = P.shapeAt(Position).Jam;
  }
  // A sum of rows that no dependence runs against is one more such row.
  if (Polynomial &Row = Tree.Band.back().Of.front(); P.Lag)
    Row = Row + Polynomial::symbol(P.Path.end()[-2]) * P.Lag;
  Tree.IsParallel =
      !P.Lag &&
      Rules.isParallel(P.Path.back(), Set, ArrayRef(P.Path).take_front(First));
  return Tree;
}

std::vector<ScheduleTree> treesOf(const Piece &P, const Legality &Rules) {
  size_t Start = P.Path.size() - std::max<size_t>(P.Shapes.size(), 1);
  size_t FirstJammed = Start;
  while (FirstJammed + 1 < P.Path.size() && P.shapeAt(FirstJammed).Jam == 1)
    ++FirstJammed;
  std::vector<ScheduleTree> Trees;
  for (StatementSet Part : P.Parts.empty() ? ArrayRef(P.Set) : P.Parts)
    Trees.push_back(innermostBand(P, Part, FirstJammed, Rules));
  for (size_t Position = FirstJammed; Position-- > Start;)
    Trees = loopOver(P.Path[Position], std::move(Trees));

  ScheduleTree Tiles;
  for (size_t Position = Start; Position < P.Path.size(); ++Position)
    if (unsigned Tile = P.shapeAt(Position).Tile) {
      Tiles.Band.push_back(rowOf(P.Path[Position]));
      Tiles.Band.back().Tile = Tile;
    }
  if (Tiles.Band.empty())
    return Trees;
  Tiles.SeparatesFullTiles = P.SeparatesFullTiles;
  Tiles.Children = std::move(Trees);
  return {std::move(Tiles)};
}

} // namespace fixopt
