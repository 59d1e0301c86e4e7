// Random schedule trees, right or wrong, and an oracle that tells which by
// running through all instances.
#ifndef FIXOPT_TEST_TRANSFORM_RANDOMSCHEDULE_H
#define FIXOPT_TEST_TRANSFORM_RANDOMSCHEDULE_H

#include "RandomNest.h"

#include "Transform/Nest/ScheduleTree.h"
#include "fixopt/Analysis/Nest/Dependences.h"

#include <numeric>
#include <set>

namespace fixopt {

/// Follows the source's loops, and departs from them now and then: it
/// distributes, fuses, interchanges, reverses, skews, shifts, tiles, jams,
/// expands scalars and claims parallelism. Its trees are all well formed.
class RandomScheduler {
public:
  /// The nest's symbols 0 and 1 must be parameters.
  RandomScheduler(const Nest &N, unsigned Seed) : N(N), Random(Seed) {}

  ScheduleTree draw() {
    Group All(N.Statements.size());
    std::iota(All.begin(), All.end(), 0);
    ScheduleTree Root;
    Root.Children = childrenFor(All, 0);
    return Root.Children.size() == 1 && Random.chance(50) ? Root.Children[0]
                                                          : Root;
  }

private:
  using Group = SmallVector<unsigned, 4>;

  unsigned counterAt(unsigned Statement, unsigned Depth) const {
    ArrayRef<unsigned> Counters = N.Statements[Statement].Counters;
    return Depth < Counters.size() ? Counters[Depth] : NoNode;
  }

  /// The trees for statements whose first \p Depth counters have their rows.
  std::vector<ScheduleTree> childrenFor(const Group &Members, unsigned Depth) {
    SmallVector<Group, 4> Groups;
    for (unsigned Statement : Members) {
      bool SharesLoop =
          !Groups.empty() &&
          counterAt(Statement, Depth) == counterAt(Groups.back()[0], Depth);
      if (Groups.empty() || Random.chance(SharesLoop ? 20 : 75))
        Groups.emplace_back();
      Groups.back().push_back(Statement);
    }
    std::vector<ScheduleTree> Children;
    for (const Group &Part : Groups) {
      unsigned Deepest = 0;
      for (unsigned Statement : Part)
        Deepest = std::max<unsigned>(Deepest,
                                     N.Statements[Statement].Counters.size());
      if (Deepest > Depth)
        Children.push_back(
            bandFor(Part, Depth, Random.between(1, Deepest - Depth)));
      else
        for (unsigned Statement : Part)
          Children.emplace_back().Statement = Statement;
    }
    if (Random.chance(5))
      std::swap(Children.front(), Children.back());
    return Children;
  }

  ScheduleRow rowFor(const Group &Members, unsigned Depth) {
    ScheduleRow Row;
    Row.Of.resize(N.Statements.size());
    int64_t Factor = Random.chance(80)   ? 1
                     : Random.chance(60) ? -1
                                         : Random.between(0, 3);
    int64_t Skew = Depth && Random.chance(35) ? Random.between(-1, 3) : 0;
    unsigned Outer = Depth ? Random.between(0, Depth - 1) : 0;
    Polynomial Shift = Random.chance(10) ? Polynomial::symbol(1) : Polynomial();
    int64_t Stagger = Random.chance(25) ? Random.between(-1, 2) : 0;
    auto Counter = [&](unsigned Statement, unsigned At) {
      unsigned Symbol = counterAt(Statement, At);
      return Symbol == NoNode ? Polynomial() : Polynomial::symbol(Symbol);
    };
    for (unsigned Statement : Members) {
      Row.Of[Statement] = Counter(Statement, Depth) * Factor +
                          Counter(Statement, Outer) * Skew + Shift;
      Shift = Shift + Stagger;
      if (Random.chance(3))
        Shift = Shift + Polynomial::symbol(0);
    }
    return Row;
  }

  /// Now and then, a scalar that one of \p Members writes.
  void expandScalars(const Group &Members, ScheduleTree &Node) {
    for (unsigned Statement : Members)
      if (unsigned Array = N.Statements[Statement].Target.Array;
          N.Arrays[Array].isScalar() && Node.Band.size() == 1 &&
          Random.chance(60))
        Node.Expanded.push_back(Array);
  }

  ScheduleTree bandFor(const Group &Members, unsigned Depth, unsigned Width) {
    ScheduleTree Points;
    for (unsigned Index = 0; Index < Width; ++Index)
      Points.Band.push_back(rowFor(Members, Depth + Index));
    if (Random.chance(20))
      std::swap(Points.Band.front(), Points.Band.back());

    ScheduleTree Tiles;
    if (Random.chance(35)) {
      Tiles.Band = Points.Band;
      for (ScheduleRow &Row : Tiles.Band)
        Row.Tile = Random.between(2, 4);
      expandScalars(Members, Tiles);
      // Within a tile, the statements may be distributed or swept anew.
      if (Random.chance(Tiles.Expanded.empty() ? 15 : 80)) {
        for (unsigned Statement : Members) {
          Tiles.Children.push_back(Points);
          finish(Tiles.Children.back(), {Statement}, Depth + Width);
        }
        return Tiles;
      }
    }
    finish(Points, Members, Depth + Width);
    if (Tiles.Band.empty())
      return Points;
    // One band of tiles and points has tiled rows among its jams.
    if (Tiles.Expanded.empty() && Random.chance(20)) {
      Points.Band.insert(Points.Band.begin(), Tiles.Band.begin(),
                         Tiles.Band.end());
      mark(Points);
      return Points;
    }
    Tiles.Children.push_back(std::move(Points));
    return Tiles;
  }

  void finish(ScheduleTree &Node, const Group &Members, unsigned Depth) {
    Node.Children = childrenFor(Members, Depth);
    mark(Node);
  }

  void mark(ScheduleTree &Node) {
    if (!llvm::all_of(Node.Children, std::mem_fn(&ScheduleTree::isLeaf)))
      return;
    Node.IsParallel = Random.chance(35);
    for (ScheduleRow &Row : llvm::drop_end(Node.Band))
      if (Random.chance(35))
        Row.Jam = Random.between(2, 3);
  }

  const Nest &N;
  Dice Random;
};

/// What a tree makes of given instances, straight from the definitions in
/// ScheduleTree.h.
class ScheduleOracle {
public:
  ScheduleOracle(const Nest &N, const ScheduleTree &Root,
                 ArrayRef<Instance> Instances)
      : N(N), Instances(Instances), Paths(N.Statements.size()) {
    Path Above;
    findPaths(Root, Above);
    for (const Instance &Point : Instances)
      Places.push_back(placeOf(Point));
  }

  /// Positions in the list of instances, in the order in which they run. Jams
  /// start at the multiples of their size.
  std::vector<unsigned> order() const {
    std::vector<unsigned> Order(Instances.size());
    std::iota(Order.begin(), Order.end(), 0);
    llvm::stable_sort(
        Order, [&](unsigned A, unsigned B) { return Places[A] < Places[B]; });
    return Order;
  }

  bool isInjective() const {
    return std::set(Places.begin(), Places.end()).size() == Places.size();
  }
  bool isReversed(const Conflict &C) const {
    return !isFree(C) && Places[C.Sink] < Places[C.Source];
  }
  bool breaksPermutability(const Conflict &C) const {
    return !isFree(C) && anyOpenBand(C, [](const ScheduleTree &Node,
                                           ArrayRef<int64_t> Distances) {
      return Node.Band.size() > 1 && *llvm::min_element(Distances) < 0;
    });
  }
  bool breaksParallelism(const Conflict &C) const {
    return anyOpenBand(C, [](const ScheduleTree &Node,
                             ArrayRef<int64_t> Distances) {
      if (!Node.IsParallel || !Distances.back())
        return false;
      for (auto [Distance, Row] : llvm::zip(Distances.drop_back(), Node.Band))
        if (std::abs(Distance) >= Row.Jam)
          return false;
      return true;
    });
  }

  /// Whether, with the scalars in the locations that the code gives them, some
  /// value of a scope moves, or has another value's use between two of its own.
  bool mixesScalars() const {
    using Cell = std::vector<int64_t>;
    using Location = std::tuple<unsigned, const ScheduleTree *, int64_t>;
    std::map<Cell, Location> Homes;
    std::map<Location, Cell> Tenants;
    for (unsigned Index : order()) {
      const Instance &Point = Instances[Index];
      for (const Nest::Access *Use :
           N.accessesOf(N.Statements[Point.Statement])) {
        if (!N.Arrays[Use->Array].isScalar())
          continue;
        Cell Own{Use->Array};
        for (const Polynomial &Subscript : Use->Subscripts)
          Own.push_back(Point.valueOf(Subscript));
        Location Here{Use->Array, nullptr, 0};
        for (const ScheduleTree *Node :
             llvm::make_first_range(llvm::reverse(Paths[Point.Statement])))
          if (llvm::is_contained(Node->Expanded, Use->Array))
            Here = {Use->Array, Node,
                    llvm::mod(Point.valueOf(Node->Band[0].Of[Point.Statement]),
                              Node->Band[0].Tile)};
        auto [Home, IsFirstUse] = Homes.try_emplace(Own, Here);
        if (!IsFirstUse && (Home->second != Here || Tenants[Here] != Own))
          return true;
        Tenants[Here] = Own;
      }
    }
    return false;
  }

  bool isRight(ArrayRef<Conflict> Conflicts) const {
    return isInjective() && !mixesScalars() &&
           llvm::none_of(Conflicts, [&](const Conflict &C) {
             return isReversed(C) || breaksPermutability(C) ||
                    breaksParallelism(C);
           });
  }

private:
  /// The nodes above a leaf, each with the child that leads there.
  using Path = SmallVector<std::pair<const ScheduleTree *, unsigned>, 6>;

  void findPaths(const ScheduleTree &Node, Path &Above) {
    if (Node.isLeaf())
      Paths[Node.Statement] = Above;
    for (auto [Index, Child] : llvm::enumerate(Node.Children)) {
      Above.emplace_back(&Node, Index);
      findPaths(Child, Above);
      Above.pop_back();
    }
  }

  static int64_t numberOf(const Instance &Point, const ScheduleRow &Row) {
    return llvm::divideFloorSigned(Point.valueOf(Row.Of[Point.Statement]),
                                   Row.Tile);
  }

  std::vector<int64_t> placeOf(const Instance &Point) const {
    std::vector<int64_t> Place;
    for (auto [Node, Child] : Paths[Point.Statement]) {
      for (const ScheduleRow &Row : Node->Band)
        Place.push_back(
            llvm::divideFloorSigned(numberOf(Point, Row), int64_t(Row.Jam)));
      for (const ScheduleRow &Row : Node->Band)
        if (Row.Jam > 1)
          Place.push_back(numberOf(Point, Row));
      Place.push_back(Child);
    }
    Place.push_back(Point.Statement);
    return Place;
  }

  bool isFree(const Conflict &C) const {
    unsigned Statement = Instances[C.Source].Statement;
    return Statement == Instances[C.Sink].Statement &&
           isReduction(N, N.Statements[Statement]);
  }

  /// Whether \p Test holds for a band at which the conflict is still open.
  bool anyOpenBand(
      const Conflict &C,
      function_ref<bool(const ScheduleTree &, ArrayRef<int64_t>)> Test) const {
    const Instance &Source = Instances[C.Source], &Sink = Instances[C.Sink];
    for (auto [A, B] :
         llvm::zip(Paths[Source.Statement], Paths[Sink.Statement])) {
      if (A.first != B.first)
        break;
      SmallVector<int64_t, 6> Distances;
      for (const ScheduleRow &Row : A.first->Band)
        Distances.push_back(numberOf(Sink, Row) - numberOf(Source, Row));
      if (Test(*A.first, Distances))
        return true;
      if (llvm::any_of(Distances, [](int64_t D) { return D != 0; }))
        break;
    }
    return false;
  }

  const Nest &N;
  ArrayRef<Instance> Instances;
  std::vector<Path> Paths;
  /// By instance. They run in the lexicographic order of these.
  std::vector<std::vector<int64_t>> Places;
};

} // namespace fixopt

#endif
