// Permutable bands by integer programming, in the manner of Pluto (Bondhugula,
// Hartono, Ramanujam and Sadayappan, 2008).
//
// Rows are found one level at a time, from the outside in. At each level the
// statements fall into *units*: those of one loop, or neighbours that have no
// loop there. A unit's row is
//
//   +-(its loop's counter) + a_1 * row_1 + ... + a_k * row_k + shift,
//
// in the earlier rows of the band. The a_i skew, the sign reverses, and units
// that get a row together are fused. Each row brings in one new counter with
// the factor 1, so the frame is unimodular. The row joins the band if no
// dependence that is open at the band's start runs backwards in it. Farkas'
// lemma turns that into linear constraints on the unknowns, of whose solutions
// the one with the least skew, and then the least shift, is taken. Where there
// is none, the band ends, and each unit starts one of its own.
//
// Two instances that agree in all rows agree in all the loops that they shared
// in the source. So the statements can keep their order inside the band.
#include "Frame.h"

#include "Transform/Nest/CounterChange.h"
#include "fixopt/Presburger/Farkas.h"
#include "fixopt/Presburger/Simplex.h"

#include <numeric>
#include <random>

using namespace llvm;

namespace fixopt {
namespace {

constexpr int64_t MaxSkew = 12, MaxShift = 64, TinyTrips = 8;

using Statement = Nest::Statement;

struct Unit {
  StatementSet Members = 0;
  /// The counter that this level places, or NoNode.
  unsigned Lead = NoNode;

  unsigned first() const { return countr_zero(Members); }
};

/// Where the current band began.
struct BandStart {
  unsigned Level;
  /// So many of the source's loops are around it, and shared by all members.
  unsigned Shared;
};

/// Whether the equalities of \p R pair off the counters, as in a stencil. Its
/// domains then add nothing but work.
bool isUniform(const DependenceRelation &R, size_t OfSource, size_t OfSink) {
  SmallVector<bool, 12> IsPinned(OfSource + OfSink);
  if (R.Level < R.Distances.size())
    IsPinned[R.Level] = IsPinned[OfSource + R.Level] = true;
  for (const LinearRow &Row : R.Pairs.Equalities) {
    auto IsUsed = [](const Integer &Factor) { return Factor != 0; };
    ArrayRef<Integer> Factors(Row);
    if (count_if(Factors.take_front(OfSource), IsUsed) > 1 ||
        count_if(Factors.slice(OfSource, OfSink), IsUsed) > 1)
      return false;
    ArrayRef<Integer> Counters = Factors.take_front(OfSource + OfSink);
    if (count_if(Counters, IsUsed) == 2 &&
        std::accumulate(Counters.begin(), Counters.end(), Integer(0)) != 0)
      return false;
    for (auto [Pinned, Factor] : zip_first(IsPinned, Row))
      Pinned |= Factor != 0;
  }
  return !is_contained(IsPinned, false);
}

/// The integer program for the rows of one level.
class RowProgram {
public:
  /// An unknown, or a fixed part for NoNode, and what it multiplies.
  using Term = std::pair<unsigned, Polynomial>;
  /// The first unknowns are the sums of each kind, which are minimised in turn.
  /// Skewing by the band's first row is the least harm: that is usually time,
  /// and the loops through space then still cover rectangles.
  enum Kind : unsigned { SkewByLater, SkewByFirst, Parameter, Shift, Kinds };

  RowProgram(const FrameSearch &Given, size_t Units)
      : Given(Given), Terms(Units) {}

  void addFixed(size_t Unit, Polynomial P) {
    Terms[Unit].emplace_back(NoNode, std::move(P));
  }
  void addUnknown(size_t Unit, Kind What, Polynomial P, int64_t Least,
                  int64_t Most) {
    Terms[Unit].emplace_back(Kinds + Unknowns.size(), std::move(P));
    Unknowns.push_back({What, Least, Most});
  }

  /// Asks that \p R, whose non-negative forms are \p Cone, runs forwards.
  void require(const DependenceRelation &R, const LinearSystem &Cone,
               size_t From, size_t To) {
    SmallVector<std::pair<unsigned, LinearRow>, 8> Distance;
    for (const auto &[Unknown, P] : Terms[To])
      Distance.emplace_back(Unknown, columnsOf(R, P, /*IsSink=*/true));
    for (const auto &[Unknown, P] : Terms[From])
      Distance.emplace_back(Unknown, columnsOf(R, P * -1, /*IsSink=*/false));
    auto Add = [&](ArrayRef<LinearRow> Conditions,
                   std::vector<LinearRow> &Out) {
      for (const LinearRow &Condition : Conditions) {
        LinearRow New(size() + 1);
        for (const auto &[Unknown, Form] : Distance)
          for (auto [Factor, Weight] : zip_first(Form, Condition))
            (Unknown == NoNode ? New.back() : New[Unknown]) += Factor * Weight;
        if (!is_contained(Out, New))
          Out.push_back(std::move(New));
      }
    };
    Add(Cone.Equalities, System.Equalities);
    Add(Cone.Inequalities, System.Inequalities);
  }

  /// The row of each unit.
  std::optional<SmallVector<Polynomial, 4>> solve() {
    System.Variables = size();
    for (unsigned Sum = 0; Sum < Kinds; ++Sum) {
      LinearRow &Row = System.Equalities.emplace_back(size() + 1);
      Row[Sum] = -1;
      for (auto [Index, U] : enumerate(Unknowns))
        Row[Kinds + Index] = U.What == Sum;
    }
    for (auto [Index, U] : enumerate(Unknowns))
      for (int Side : {1, -1}) {
        LinearRow &Row = System.Inequalities.emplace_back(size() + 1);
        Row[Kinds + Index] = Side;
        Row.back() = Integer(Side > 0 ? -U.Least : U.Most);
      }
    std::vector<Integer> Least;
    if (lexicographicMinimum(System, Given.Steps, Least) != Satisfiability::Sat)
      return std::nullopt;
    SmallVector<Polynomial, 4> Rows(Terms.size());
    for (auto [Row, Own] : zip(Rows, Terms))
      for (const auto &[Unknown, P] : Own)
        Row = Row + P * (Unknown == NoNode ? 1 : int64_t(Least[Unknown]));
    return Rows;
  }

private:
  struct Range {
    Kind What;
    int64_t Least, Most;
  };

  unsigned size() const { return Kinds + Unknowns.size(); }

  LinearRow columnsOf(const DependenceRelation &R, const Polynomial &P,
                      bool IsSink) const {
    LinearRow Form;
    for (bool OfSink : {false, true})
      for (unsigned Counter :
           Given.N.Statements[OfSink ? R.Sink : R.Source].Counters)
        Form.emplace_back(OfSink == IsSink ? factorOf(P, Counter) : 0);
    for (const Polynomial::Monomial &Product : Given.Relations.Parameters)
      Form.emplace_back(Product.size() == 1 ? factorOf(P, Product[0]) : 0);
    Form.emplace_back(P.constantTerm());
    return Form;
  }

  const FrameSearch &Given;
  SmallVector<SmallVector<Term, 4>, 4> Terms;
  SmallVector<Range, 16> Unknowns;
  LinearSystem System;
};

class BandFinder {
public:
  explicit BandFinder(const FrameSearch &Given)
      : Given(Given), N(Given.N), Result(N), Loops(N.Statements.size()),
        Placed(N.Statements.size()), LastUnit(N.Statements.size()),
        Random(forcedSeed() * 31 + N.Expressions.size()) {}

  std::optional<Frame> run() {
    Result.Placements.clear();
    for (StatementSet Part : independentParts()) {
      place(Part, {0, 0});
      for (unsigned Member : membersOf(Part))
        Result.Placements.push_back({Member, Loops[Member]});
    }
    if (Result.Steps.empty() || Given.Steps.isExhausted())
      return std::nullopt;
    Result.OnlyFuses =
        Result.TimeLoops.empty() && Result.SkewSources.empty() && HasFused;
    return std::move(Result);
  }

private:
  bool walksThroughMemory(StatementSet Set) const {
    return any_of(membersOf(Set), [&](unsigned Member) {
      return any_of(N.accessesOf(N.Statements[Member]),
                    [&](auto *Cell) { return N.hasCounter(Cell->Offset); });
    });
  }

  /// Statements outside all loops stay there, and those that only count steps
  /// or swap pointers get loops of their own.
  SmallVector<StatementSet> independentParts() const {
    SmallVector<StatementSet> Parts;
    bool IsOpen = false;
    for (StatementSet Group :
         Given.Rules.distribute(allStatementsOf(N), {}, {})) {
      bool Joins = !N.Statements[countr_zero(Group)].Counters.empty() &&
                   walksThroughMemory(Group);
      if (Joins && IsOpen)
        Parts.back() |= Group;
      else
        Parts.push_back(Group);
      IsOpen = Joins;
    }
    return Parts;
  }

  unsigned nextCounter(unsigned Member) const {
    ArrayRef<unsigned> Counters = N.Statements[Member].Counters;
    return Placed[Member] < Counters.size() ? Counters[Placed[Member]] : NoNode;
  }

  SmallVector<Unit, 4> unitsOf(StatementSet Set) const {
    SmallVector<Unit, 4> Units;
    for (unsigned Member : membersOf(Set)) {
      if (Units.empty() || Units.back().Lead != nextCounter(Member) ||
          LastUnit[Units.back().first()] != LastUnit[Member])
        Units.push_back({0, nextCounter(Member)});
      Units.back().Members |= only(Member);
    }
    return Units;
  }

  /// How many levels of long loops a unit still has.
  size_t heightOf(const Unit &U) const {
    size_t Height = 0;
    for (unsigned Member : membersOf(U.Members)) {
      size_t Own = 0;
      for (const TripCount &Loop :
           drop_begin(Given.Trips[Member], Placed[Member]))
        Own += forcedSeed() || Loop.What != TripCount::Constant ||
               Loop.Count > TinyTrips;
      Height = std::max(Height, Own);
    }
    return Height;
  }

  bool walksAlongRows(const Unit &U) const {
    return any_of(membersOf(U.Members), [&](unsigned Member) {
      const Nest::Access &Cell = N.Statements[Member].Target;
      return std::abs(factorOf(Cell.Offset, U.Lead)) == Cell.Size;
    });
  }

  /// Whether the band begins with a loop that sweeps the same memory again.
  bool stepsThroughTime(StatementSet Set, BandStart Start) const {
    unsigned First = countr_zero(Set);
    if (Start.Level == Loops[First].size() ||
        Start.Shared >= N.Statements[First].Counters.size())
      return false;
    unsigned Counter = N.Statements[First].Counters[Start.Shared];
    return all_of(membersOf(Set), [&](unsigned Member) {
      const Statement &S = N.Statements[Member];
      return is_contained(S.Counters, Counter) &&
             (S.Counters.back() == Counter ||
              !S.Target.Offset.degreeIn(Counter));
    });
  }

  /// A scalar has one location, so a band must not reach from the loops of its
  /// scope into further ones, whose tiles would keep several of its values
  /// live.
  bool endsAtScalar(StatementSet Set, BandStart Start) const {
    for (auto [Array, Scalar] : enumerate(N.Arrays))
      if (StatementSet Users = Given.Rules.sharersOf(Array) & Set;
          Users && Scalar.Scope.size() > Start.Shared &&
          Scalar.Scope.size() <= Placed[countr_zero(Users)] &&
          none_of(unitsOf(Set), [&](const Unit &U) {
            return U.Lead == NoNode && !(Users & ~U.Members);
          }))
        return true;
    return false;
  }

  const std::optional<LinearSystem> &coneOf(const DependenceRelation &R) {
    auto [It, IsNew] = Cones.try_emplace(&R);
    if (!IsNew)
      return It->second;
    LinearSystem Pairs = R.Pairs;
    if (isUniform(R, N.Statements[R.Source].Counters.size(),
                  N.Statements[R.Sink].Counters.size()))
      Pairs.Inequalities.resize(R.Level < R.Distances.size());
    return It->second = nonNegativeForms(Pairs, Given.Steps);
  }

  std::optional<SmallVector<Polynomial, 4>>
  solveRows(ArrayRef<Unit> Units, BandStart Start, int Sign, bool IsRandom) {
    RowProgram Program(Given, Units.size());
    auto Least = [&] { return IsRandom && Random() % 4 == 0; };
    for (auto [Index, U] : enumerate(Units)) {
      for (auto [Position, Earlier] :
           enumerate(drop_begin(Loops[U.first()], Start.Level)))
        Program.addUnknown(
            Index, Position ? RowProgram::SkewByLater : RowProgram::SkewByFirst,
            Earlier.Row, Least(), MaxSkew);
      Program.addUnknown(Index, RowProgram::Shift, 1, Least(), MaxShift);
      if (U.Lead != NoNode) {
        Program.addFixed(Index, Polynomial::symbol(U.Lead) * Sign);
        continue;
      }
      // A boundary may lie at the far end, and a source anywhere.
      for (const Polynomial::Monomial &Product : Given.Relations.Parameters)
        if (Product.size() == 1)
          Program.addUnknown(Index, RowProgram::Parameter,
                             Polynomial::symbol(Product[0]), 0, 2);
    }
    auto UnitOf = [&](unsigned Member) {
      return size_t(
          find_if(Units,
                  [&](const Unit &U) { return U.Members & only(Member); }) -
          Units.begin());
    };
    for (const DependenceRelation &R : Given.Relations.All) {
      size_t From = UnitOf(R.Source), To = UnitOf(R.Sink);
      if (From == Units.size() || To == Units.size() || R.IsReduction ||
          R.Level < Start.Shared ||
          (From == To && R.Level == R.Distances.size()))
        continue;
      const std::optional<LinearSystem> &Cone = coneOf(R);
      if (!Cone)
        return std::nullopt;
      Program.require(R, *Cone, From, To);
    }
    return Program.solve();
  }

  /// Whether the source's own loop continues a band of the source's own loops.
  bool continuesAsWritten(const Unit &U, BandStart Start) const {
    ArrayRef<unsigned> Counters = N.Statements[U.first()].Counters;
    return all_of(drop_begin(Loops[U.first()], Start.Level),
                  [&](const Frame::Loop &L) {
                    return L.Depth != NoNode &&
                           L.Row == Polynomial::symbol(Counters[L.Depth]);
                  }) &&
           !Given.Rules.obstacleTo(U.Lead, U.Members,
                                   Counters.take_front(Start.Shared));
  }

  std::optional<SmallVector<Polynomial, 4>>
  findRows(MutableArrayRef<Unit> Units, StatementSet Set, BandStart Start) {
    bool IsFresh = Start.Level == Loops[Units[0].first()].size(),
         IsInTime = stepsThroughTime(Set, Start);
    size_t Height = 0;
    for (const Unit &U : Units)
      Height = std::max(Height, heightOf(U));
    if (!IsFresh && (!Height || endsAtScalar(Set, Start)))
      return std::nullopt;
    if (Units.size() == 1 && !forcedSeed() &&
        (IsFresh || continuesAsWritten(Units[0], Start)))
      return {{Polynomial::symbol(Units[0].Lead)}};
    // Outside a time loop, fusion pays only between whole nests that are alike.
    bool IsFused = !all_equal(
        map_range(Units, [&](const Unit &U) { return LastUnit[U.first()]; }));
    if (Units.size() > 1 && !IsInTime && !IsFused &&
        !(Given.Allowed.Fuse && all_of(Units, [&](const Unit &U) {
            return forcedSeed() ? U.Lead != NoNode
                                : Height > 1 && heightOf(U) == Height;
          })))
      return std::nullopt;
    // A loop along a border row waits for the level at which the others walk
    // along theirs.
    for (Unit &U : Units)
      if (U.Lead != NoNode && heightOf(U) < Height &&
          (!heightOf(U) || walksAlongRows(U)))
        U.Lead = NoNode;
    if (forcedSeed())
      if (auto Rows = solveRows(Units, Start, Random() % 3 ? 1 : -1, true))
        return Rows;
    if (Units.size() == 1 && IsFresh)
      return {{Polynomial::symbol(Units[0].Lead)}};
    // A reversal keeps the domain a rectangle, so it is better than a skew.
    auto IsSkewed = [&](ArrayRef<Polynomial> Rows) {
      return any_of(Rows, [&](const Polynomial &Row) {
        return Row.terms().size() > 1U + (Row.constantTerm() != 0);
      });
    };
    auto Rows = solveRows(Units, Start, 1, /*IsRandom=*/false);
    if (Rows && (IsInTime || !IsSkewed(*Rows)))
      return Rows;
    auto Reversed = solveRows(Units, Start, -1, /*IsRandom=*/false);
    return Reversed && (!Rows || !IsSkewed(*Reversed)) ? Reversed : Rows;
  }

  void note(const Twine &Step) {
    if (!is_contained(Result.Steps, Step.str()))
      Result.Steps.push_back(Step.str());
  }

  /// Returns whether the row is skewed.
  bool describe(const Unit &U, const Polynomial &Row, bool IsAlone) {
    std::string Loop = "loop '" + Given.Names.ofCounter(U.Lead) + "'";
    bool IsSkewed = false;
    if (factorOf(Row, U.Lead) < 0)
      note("reversed " + Loop);
    for (unsigned Counter : N.Statements[U.first()].Counters)
      if (Counter != U.Lead && factorOf(Row, Counter)) {
        note("skewed " + Loop + " by '" + Given.Names.ofCounter(Counter) + "'");
        IsSkewed = true;
      }
    if (Row.constantTerm() && !IsAlone)
      note("shifted " + Loop + " by " + Twine(Row.constantTerm()));
    return IsSkewed;
  }

  void addLevel(ArrayRef<Unit> Units, ArrayRef<Polynomial> Rows,
                StatementSet Set, BandStart Start) {
    auto Real = to_vector(make_filter_range(
        Units, [](const Unit &U) { return U.Lead != NoNode; }));
    unsigned Counter = Result.addCounter(Real.front().Lead);
    bool IsSkewed = false, IsInTime = stepsThroughTime(Set, Start);
    for (auto [U, Row] : zip(Units, Rows)) {
      if (U.Lead != NoNode)
        IsSkewed |= describe(U, Row, Units.size() == 1);
      ++UnitCount;
      for (unsigned Member : membersOf(U.Members)) {
        Loops[Member].push_back(
            {Counter, Row, U.Lead == NoNode ? NoNode : Placed[Member]++});
        LastUnit[Member] = UnitCount;
      }
    }
    for (const Frame::Loop &Earlier : drop_end(Loops[Real[0].first()]))
      if (IsSkewed && !is_contained(Result.SkewSources, Earlier.Counter))
        Result.SkewSources.push_back(Earlier.Counter);
    HasFused |= Real.size() > 1;
    if (Real.size() > 1)
      note("fused " + Twine(Real.size()) + " loops");
    if (unsigned First = Loops[Units[0].first()][Start.Level].Counter;
        IsInTime && (IsSkewed || Real.size() > 1) &&
        !is_contained(Result.TimeLoops, First))
      Result.TimeLoops.push_back(First);
  }

  /// Each call places a level or ends a band, so the depth is that of the nest.
  void place(StatementSet Set, BandStart Start) {
    SmallVector<Unit, 4> Units = unitsOf(Set), Aligned = Units;
    if (all_of(Units, [](const Unit &U) { return U.Lead == NoNode; }))
      return;
    if (auto Rows = findRows(Aligned, Set, Start)) {
      addLevel(Aligned, *Rows, Set, Start);
      return place(Set, Start);
    }
    for (const Unit &U : Units)
      place(U.Members, {unsigned(Loops[U.first()].size()), Placed[U.first()]});
  }

  const FrameSearch &Given;
  const Nest &N;
  Frame Result;
  /// By statement: its rows so far, how many of its own loops they stand for,
  /// and the number of its unit at the last level.
  std::vector<SmallVector<Frame::Loop, 4>> Loops;
  std::vector<unsigned> Placed, LastUnit;
  unsigned UnitCount = 0;
  bool HasFused = false;
  std::map<const DependenceRelation *, std::optional<LinearSystem>> Cones;
  std::minstd_rand Random;
};

} // namespace

std::optional<Frame> findSkewedFrame(const FrameSearch &Given) {
  return BandFinder(Given).run();
}

} // namespace fixopt
