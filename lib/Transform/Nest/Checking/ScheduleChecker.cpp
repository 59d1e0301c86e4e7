// Checks every claim that a schedule tree makes. It knows nothing of how the
// tree was found.
//
// Each claim is turned into a set of pairs of instances that would refute it,
// and holds if that set is empty. To find those pairs, we follow the path that
// two statements share from the root down, and keep at each band only the pairs
// that agree in all its rows. Such pairs are *open*: no loop so far orders
// them.
//
// - Injectivity: two instances of a statement that are open at its leaf are the
//   same instance.
// - Order and permutability: in no row of a band does an open dependence run
//   backwards. One that is open where the paths part goes to a later child.
// - Parallelism: no open dependence joins two iterations of the last loop.
// - Scalars: the relations give a scalar a cell for each value of its Scope,
//   but the code has one location. So the uses of each value must run without a
//   use of another value between them. They do if, after some band, the open
//   pairs of uses are exactly those with the same value.
//
// The order within a band needs no further thought for jams and for boxes that
// loop generation cuts: in a permutable band, any order is right in which a
// point runs before those that are no smaller in any row. We do rely on the
// children of a band running for one point, jammed or not, before the next.
#include "ScheduleChecker.h"

#include "InstancePairs.h"
#include "TreeForm.h"

using namespace llvm;

namespace fixopt {

namespace {

using Verdict = std::optional<ScheduleFault>;

/// A statement that reads or writes a scalar.
struct ScalarUse {
  unsigned Statement;
  /// The values of the scalar's Scope, as rows of the statement.
  SmallVector<LinearRow, 3> Scope;
};

/// The place below the first Depth nodes of a path.
struct Boundary {
  unsigned Depth;
  /// Whether the row of the last of them counts without its Tile.
  bool IsUndivided = false;
};

class Checker {
public:
  Checker(const Nest &N, const DependenceRelations &Relations,
          std::vector<TreePath> Paths, Budget &Steps);

  Verdict run();

private:
  PairLayout layoutOf(unsigned First, unsigned Second) const {
    return {N.Statements[First].Counters.size(),
            N.Statements[Second].Counters.size(), Encoding.Parameters.size()};
  }
  /// All pairs of instances of two statements.
  const LinearSystem &productOf(unsigned First, unsigned Second);
  /// How many nodes, from the root on, are above both.
  unsigned sharedNodes(unsigned First, unsigned Second) const;
  /// The band of the node at \p Depth, which is above both.
  SmallVector<RowOfPair, 4> bandOf(unsigned First, unsigned Second,
                                   unsigned Depth) const;
  SmallVector<RowOfPair, 8> rowsAbove(unsigned First, unsigned Second,
                                      Boundary Where) const;

  Verdict checkInjective(unsigned Statement);
  bool repeatsEarlier(unsigned Relation, unsigned GroupStart) const;
  Verdict checkRelation(unsigned Index);
  Verdict checkScalars();
  Verdict checkScalar(unsigned Scalar, ArrayRef<ScalarUse> Uses);
  Satisfiability findMismatch(ArrayRef<ScalarUse> Uses, Boundary Where,
                              bool MayUseSolver);

  const Nest &N;
  const DependenceRelations &Relations;
  std::vector<TreePath> Paths;
  Budget &Steps;
  /// The parameters of the relations, and then those that only rows mention.
  RowEncoding Encoding;
  std::vector<LinearRow> Assumptions;
  std::vector<LinearSystem> Domains;
  /// By statement, node of its path, and row of that node's band.
  std::vector<std::vector<std::vector<LinearRow>>> Rows;
  std::map<std::pair<unsigned, unsigned>, LinearSystem> Products;
};

} // namespace

/// The verdict on a claim, given whether it has a counterexample.
static Verdict verdictOn(Satisfiability Counterexample,
                         ScheduleFault::Kind What, unsigned Index) {
  if (Counterexample == Satisfiability::Unsat)
    return std::nullopt;
  return Counterexample == Satisfiability::Sat
             ? ScheduleFault{What, Index}
             : ScheduleFault{ScheduleFault::Undecided};
}

/// Whether one of \p Pairs agrees in all rows of \p Given, but not in all of
/// \p Wanted.
static Satisfiability findDisagreement(InstancePairs Pairs,
                                       ArrayRef<RowOfPair> Given,
                                       ArrayRef<RowOfPair> Wanted) {
  for (RowOfPair Row : Given)
    Pairs.keepAgreeing(Row);
  for (RowOfPair Row : Wanted)
    if (Satisfiability Differing = Pairs.hasDiffering(Row);
        Differing != Satisfiability::Unsat)
      return Differing;
  return Satisfiability::Unsat;
}

Checker::Checker(const Nest &N, const DependenceRelations &Relations,
                 std::vector<TreePath> AllPaths, Budget &Steps)
    : N(N), Relations(Relations), Paths(std::move(AllPaths)), Steps(Steps),
      Encoding{N, Relations.Parameters} {
  for (auto [Statement, Path] : enumerate(Paths))
    for (const Ancestor &Above : Path)
      for (const ScheduleRow &Row : Above.Node->Band)
        Encoding.addParametersOf(Row.Of[Statement]);
  Assumptions = Encoding.assumptions(Steps);
  Rows.resize(Paths.size());
  for (auto [Statement, S] : enumerate(N.Statements)) {
    Domains.push_back(Encoding.domainOf(S));
    Steps.spend(2 * S.Domain.size());
    for (const Ancestor &Above : Paths[Statement]) {
      std::vector<LinearRow> &Band = Rows[Statement].emplace_back();
      for (const ScheduleRow &Row : Above.Node->Band)
        Band.push_back(*Encoding.rowOf(Row.Of[Statement], S.Counters));
      Steps.spend(1 + Band.size());
    }
  }
}

const LinearSystem &Checker::productOf(unsigned First, unsigned Second) {
  auto [Entry, IsNew] = Products.try_emplace({First, Second});
  LinearSystem &Product = Entry->second;
  if (IsNew) {
    PairLayout Layout = layoutOf(First, Second);
    Product.Variables = Layout.variables();
    Layout.addDomains(Product, Domains[First], Domains[Second], Assumptions);
    Steps.spend(rowCount(Product));
  }
  return Product;
}

unsigned Checker::sharedNodes(unsigned First, unsigned Second) const {
  unsigned Count = 0;
  for (auto [A, B] : zip(Paths[First], Paths[Second]))
    Count += A.Node == B.Node;
  return Count;
}

SmallVector<RowOfPair, 4> Checker::bandOf(unsigned First, unsigned Second,
                                          unsigned Depth) const {
  assert(Paths[First][Depth].Node == Paths[Second][Depth].Node &&
         "the band is above both");
  SmallVector<RowOfPair, 4> Band;
  for (auto [Index, Row] : enumerate(Paths[First][Depth].Node->Band))
    Band.push_back(
        {&Rows[First][Depth][Index], &Rows[Second][Depth][Index], Row.Tile});
  return Band;
}

SmallVector<RowOfPair, 8> Checker::rowsAbove(unsigned First, unsigned Second,
                                             Boundary Where) const {
  SmallVector<RowOfPair, 8> Above;
  for (unsigned Depth = 0; Depth < Where.Depth; ++Depth)
    Above.append(bandOf(First, Second, Depth));
  if (Where.IsUndivided)
    Above.back().Tile = 1;
  return Above;
}

Verdict Checker::checkInjective(unsigned Statement) {
  ArrayRef<unsigned> Symbols = N.Statements[Statement].Counters;
  std::vector<LinearRow> CounterRows;
  CounterRows.reserve(Symbols.size());
  SmallVector<RowOfPair, 6> Counters;
  for (unsigned Symbol : Symbols) {
    CounterRows.push_back(*Encoding.rowOf(Polynomial::symbol(Symbol), Symbols));
    Counters.push_back({&CounterRows.back(), &CounterRows.back()});
  }
  InstancePairs Pairs(layoutOf(Statement, Statement),
                      productOf(Statement, Statement), Steps);
  Boundary AtLeaf{unsigned(Paths[Statement].size())};
  return verdictOn(findDisagreement(Pairs,
                                    rowsAbove(Statement, Statement, AtLeaf),
                                    Counters),
                   ScheduleFault::NotInjective, Statement);
}

/// Whether an open pair of \p Open runs backwards in \p Band, and if so whether
/// it really is reversed, or an earlier row saves it.
static Verdict checkBand(const InstancePairs &Open, ArrayRef<RowOfPair> Band,
                         unsigned Relation) {
  for (auto [Index, Row] : enumerate(Band)) {
    Satisfiability Falling = Open.hasFalling(Row);
    if (Falling == Satisfiability::Unsat)
      continue;
    InstancePairs StillOpen = Open;
    for (RowOfPair Earlier : Band.take_front(Index))
      StillOpen.keepAgreeing(Earlier);
    bool IsReversed =
        !Index || StillOpen.hasFalling(Row) == Satisfiability::Sat;
    return verdictOn(Falling,
                     IsReversed ? ScheduleFault::Reversed
                                : ScheduleFault::NotPermutable,
                     Relation);
  }
  return std::nullopt;
}

/// Whether a pair of \p Open joins two iterations of one run of the last loop.
/// The jams may start anywhere, so any copies that are close enough may meet.
static Satisfiability findCarried(InstancePairs Open, const ScheduleTree &Node,
                                  ArrayRef<RowOfPair> Band) {
  for (auto [Row, Marks] : zip(Band.drop_back(), Node.Band))
    Open.keepAgreeing(Row, Marks.Jam - 1);
  return Open.hasDiffering(Band.back());
}

Verdict Checker::checkRelation(unsigned Index) {
  const DependenceRelation &R = Relations.All[Index];
  std::optional<LinearSystem> Widened;
  if (unsigned More =
          Encoding.Parameters.size() - Relations.Parameters.size()) {
    addVariables(Widened.emplace(R.Pairs), More);
    layoutOf(R.Source, R.Sink).addDomains(*Widened, {}, {}, Assumptions);
    Steps.spend(2 * rowCount(*Widened));
  }
  InstancePairs Open(layoutOf(R.Source, R.Sink), Widened ? *Widened : R.Pairs,
                     Steps);
  const TreePath &From = Paths[R.Source], &To = Paths[R.Sink];
  unsigned Shared = sharedNodes(R.Source, R.Sink);
  for (unsigned Depth = 0; Depth < Shared && !Open.isPlainlyEmpty(); ++Depth) {
    SmallVector<RowOfPair, 4> Band = bandOf(R.Source, R.Sink, Depth);
    if (!R.IsReduction)
      if (Verdict Fault = checkBand(Open, Band, Index))
        return Fault;
    if (From[Depth].Node->IsParallel)
      if (Verdict Fault = verdictOn(findCarried(Open, *From[Depth].Node, Band),
                                    ScheduleFault::NotParallel, Index))
        return Fault;
    for (RowOfPair Row : Band)
      Open.keepAgreeing(Row);
  }
  // A statement's own dependences join distinct instances, so by injectivity
  // none is open at its leaf.
  if (R.IsReduction || R.Source == R.Sink ||
      From[Shared - 1].Child < To[Shared - 1].Child)
    return std::nullopt;
  return verdictOn(Open.hasAny(), ScheduleFault::Reversed, Index);
}

/// Whether the relation has the same pairs as one of the output dependences
/// from \p GroupStart on. The three dependences of a[i] += x all do.
bool Checker::repeatsEarlier(unsigned Relation, unsigned GroupStart) const {
  const DependenceRelation &R = Relations.All[Relation];
  for (unsigned Index = GroupStart;
       Index < Relation && Relations.All[Index].What == Dependence::Output;
       ++Index)
    if (const DependenceRelation &Other = Relations.All[Index];
        Other.Level == R.Level && Other.IsReduction == R.IsReduction &&
        Other.Pairs.Equalities == R.Pairs.Equalities &&
        Other.Pairs.Inequalities == R.Pairs.Inequalities)
      return true;
  return false;
}

/// Whether two of \p Uses agree in the rows above \p Where but not in the
/// scalar's Scope, or the other way round.
Satisfiability Checker::findMismatch(ArrayRef<ScalarUse> Uses, Boundary Where,
                                     bool MayUseSolver) {
  for (auto [Index, A] : enumerate(Uses))
    for (const ScalarUse &B : Uses.drop_front(Index)) {
      SmallVector<RowOfPair, 4> Scope;
      for (auto [First, Second] : zip_equal(A.Scope, B.Scope))
        Scope.push_back({&First, &Second});
      SmallVector<RowOfPair, 8> Above =
          rowsAbove(A.Statement, B.Statement, Where);
      InstancePairs Pairs(layoutOf(A.Statement, B.Statement),
                          productOf(A.Statement, B.Statement), Steps);
      if (!MayUseSolver)
        Pairs.avoidSolver();
      Satisfiability Mismatch = findDisagreement(Pairs, Above, Scope);
      if (Mismatch == Satisfiability::Unsat)
        Mismatch = findDisagreement(Pairs, Scope, Above);
      if (Mismatch != Satisfiability::Unsat)
        return Mismatch;
      if (Steps.isExhausted())
        return Satisfiability::Unknown;
    }
  return Satisfiability::Unsat;
}

Verdict Checker::checkScalar(unsigned Scalar, ArrayRef<ScalarUse> Uses) {
  const TreePath &Path = Paths[Uses.front().Statement];
  unsigned Shared = Path.size();
  for (const ScalarUse &Use : Uses)
    Shared =
        std::min(Shared, sharedNodes(Uses.front().Statement, Use.Statement));

  auto Expands = [&](const Ancestor &Above) {
    return is_contained(Above.Node->Expanded, Scalar);
  };
  SmallVector<Boundary, 6> Candidates;
  if (any_of(Paths,
             [&](const TreePath &Any) { return any_of(Any, Expands); })) {
    // An array that is not above all uses leaves no candidate.
    if (unsigned Depth = find_if(Path, Expands) - Path.begin(); Depth < Shared)
      Candidates.push_back({Depth + 1, /*IsUndivided=*/true});
  } else if (N.Arrays[Scalar].Scope.empty()) {
    return std::nullopt;
  } else {
    for (unsigned Depth = 0; Depth <= Shared; ++Depth)
      if (!Depth || !Path[Depth - 1].Node->Band.empty())
        Candidates.push_back({Depth});
  }

  // Equations nearly always prove the right boundary, whereas it takes the
  // solver to refute the others.
  for (Boundary Where : Candidates)
    if (findMismatch(Uses, Where, false) == Satisfiability::Unsat)
      return std::nullopt;
  Satisfiability Everywhere = Satisfiability::Sat;
  for (Boundary Where : reverse(Candidates)) {
    Satisfiability Mismatch = findMismatch(Uses, Where, true);
    if (Mismatch == Satisfiability::Unsat)
      return std::nullopt;
    if (Mismatch == Satisfiability::Unknown)
      Everywhere = Mismatch;
  }
  return verdictOn(Everywhere, ScheduleFault::SharedScalar, Scalar);
}

Verdict Checker::checkScalars() {
  std::vector<std::vector<ScalarUse>> Uses(N.Arrays.size());
  for (auto [Statement, S] : enumerate(N.Statements))
    for (const Nest::Access *Cell : N.accessesOf(S)) {
      Steps.spend();
      if (!N.Arrays[Cell->Array].isScalar())
        continue;
      // The subscripts, not the counters: fusion may have shifted the loop.
      ScalarUse Use{unsigned(Statement), {}};
      for (const Polynomial &Value : drop_end(Cell->Subscripts)) {
        std::optional<LinearRow> Row = Encoding.rowOf(Value, S.Counters);
        if (!Row)
          return ScheduleFault{ScheduleFault::SharedScalar, Cell->Array};
        Use.Scope.push_back(std::move(*Row));
      }
      std::vector<ScalarUse> &Known = Uses[Cell->Array];
      if (Known.empty() || Known.back().Statement != Statement ||
          Known.back().Scope != Use.Scope)
        Known.push_back(std::move(Use));
    }
  for (auto [Scalar, Own] : enumerate(Uses))
    if (!Own.empty())
      if (Verdict Fault = checkScalar(Scalar, Own))
        return Fault;
  return std::nullopt;
}

Verdict Checker::run() {
  for (unsigned Statement = 0; Statement < Paths.size(); ++Statement)
    if (Verdict Fault = checkInjective(Statement))
      return Fault;
  // A group is a run of relations between the same two statements.
  unsigned GroupStart = 0;
  for (auto [Index, R] : enumerate(Relations.All)) {
    if (!Steps.spend(2))
      return ScheduleFault{ScheduleFault::Undecided};
    if (R.Source != Relations.All[GroupStart].Source ||
        R.Sink != Relations.All[GroupStart].Sink)
      GroupStart = Index;
    if (!repeatsEarlier(Index, GroupStart))
      if (Verdict Fault = checkRelation(Index))
        return Fault;
  }
  return checkScalars();
}

std::optional<ScheduleFault> checkSchedule(const Nest &N,
                                           const DependenceRelations &Relations,
                                           const ScheduleTree &Order,
                                           Budget &Steps) {
  auto Paths = findPaths(N, Relations, Order);
  if (const auto *Fault = std::get_if<ScheduleFault>(&Paths))
    return *Fault;
  return Checker(N, Relations, std::get<0>(std::move(Paths)), Steps).run();
}

} // namespace fixopt
