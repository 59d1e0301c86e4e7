// Finds the dependence relations of a nest.
//
// Two accesses to an array, one of them a write, depend on each other where
// they touch the same bytes. The pairs of instances that do so are split by
// their *level*, the outermost shared loop in which they differ, since "the
// source runs first" is a conjunction only within one level (Feautrier,
// "Dataflow analysis of array and scalar references", 1991). So d shared loops
// give at most d + 1 relations, where direction vectors would be 3^d.
//
// There are two rounds. The first solves only equations. That finds the
// constant distances, which rule out most levels: a distance (0, 1, -1) leaves
// level 1 alone. The second adds the domains to the candidates that remain, and
// asks the integer solver whether each is empty. A round pays in advance for
// what it is sure to do, and the second stops when its first questions show
// that the others cannot be paid for, so that a nest that is too large costs
// little.
#include "Relations.h"

#include "EchelonForm.h"
#include "Meeting.h"

using namespace llvm;

namespace fixopt {

namespace {

struct EncodedStatement {
  struct Use {
    /// Its position in accessesOf().
    unsigned Position;
    unsigned Array;
    EncodedAccess Cell;
    bool IsSameAsTarget;
  };

  LinearSystem Domain;
  /// The target, and then each cell that is read, once.
  std::vector<Use> Uses;
  bool IsReduction;
};

/// A relation that the equations do not rule out. Its Pairs lack the domains.
struct Candidate {
  DependenceRelation Relation;
  /// An earlier candidate with the same pairs, or NoNode. This one then has no
  /// Pairs at all.
  unsigned Twin = NoNode;
  /// Where it went in the result, or NoNode if it is empty.
  unsigned Place = NoNode;
};

class RelationFinder {
public:
  RelationFinder(const Nest &N, Budget &Steps)
      : N(N), Steps(Steps), Encoding{N, {}} {}

  std::optional<DependenceRelations> run();

private:
  /// What it costs at least to look at a pair of accesses to one array.
  static constexpr uint64_t StepsPerPair = 12;

  using Accesses = SmallVector<const Nest::Access *, 8>;

  Accesses distinctAccessesOf(const Nest::Statement &S) const;
  uint64_t countPairs(ArrayRef<Accesses> All) const;
  void encode(ArrayRef<Accesses> All);
  PairLayout layoutOf(unsigned Source, unsigned Sink) const {
    return {N.Statements[Source].Counters.size(),
            N.Statements[Sink].Counters.size(), Encoding.Parameters.size()};
  }
  void addCandidates(unsigned Source, unsigned Sink);
  void addLevels(const DependenceRelation &Model, LinearSystem Meeting);
  uint64_t countRows() const;

  const Nest &N;
  Budget &Steps;
  RowEncoding Encoding;
  std::vector<LinearRow> Assumptions;
  std::vector<EncodedStatement> Statements;
  SmallVector<Candidate, 0> Candidates;
};

} // namespace

/// As accessesOf(), with null for a read of a cell that was read before.
RelationFinder::Accesses
RelationFinder::distinctAccessesOf(const Nest::Statement &S) const {
  Accesses Cells = N.accessesOf(S);
  Steps.spend(Cells.size() + Cells.size() * Cells.size() / 16);
  for (size_t Read = 2; Read < Cells.size(); ++Read)
    if (any_of(ArrayRef(Cells).slice(1, Read - 1),
               [&](const Nest::Access *Earlier) {
                 return Earlier && Earlier->isSameCell(*Cells[Read]);
               }))
      Cells[Read] = nullptr;
  return Cells;
}

uint64_t RelationFinder::countPairs(ArrayRef<Accesses> All) const {
  SmallVector<uint64_t, 16> Writes(N.Arrays.size());
  for (const Accesses &Cells : All)
    ++Writes[Cells.front()->Array];
  uint64_t Pairs = 0;
  // A read pairs with each write twice, as the source and as the sink.
  for (const Accesses &Cells : All)
    for (auto [Position, Cell] : enumerate(Cells))
      if (Cell)
        Pairs += Writes[Cell->Array] * (Position ? 2 : 1);
  return Pairs;
}

void RelationFinder::encode(ArrayRef<Accesses> All) {
  BitVector IsWritten(N.Arrays.size());
  for (auto [S, Cells] : zip(N.Statements, All)) {
    IsWritten.set(S.Target.Array);
    Encoding.addParametersOf(S.Domain);
    for (const Nest::Access *Cell : Cells)
      if (Cell)
        Encoding.addParametersOf(Cell->Subscripts);
  }
  Assumptions = Encoding.assumptions(Steps);
  for (auto [S, Cells] : zip(N.Statements, All)) {
    Statements.push_back({Encoding.domainOf(S), {}, isReduction(N, S)});
    Steps.spend(2 * S.Domain.size());
    for (auto [Position, Cell] : enumerate(Cells))
      if (Cell && IsWritten[Cell->Array]) {
        Statements.back().Uses.push_back({unsigned(Position), Cell->Array,
                                          EncodedAccess(Encoding, *Cell, S),
                                          Cell->isSameCell(S.Target)});
        Steps.spend(Cell->Subscripts.size());
      }
  }
}

/// Adds a candidate like \p Model for each level that the equations allow.
void RelationFinder::addLevels(const DependenceRelation &Model,
                               LinearSystem Meeting) {
  PairLayout Layout = layoutOf(Model.Source, Model.Sink);
  EchelonForm Known(Steps);
  for (const LinearRow &Row : Meeting.Equalities)
    Known.add(Row);
  for (const LinearRow &Row : Statements[Model.Source].Domain.Equalities)
    Known.add(Layout.ofFirst(Row));
  for (const LinearRow &Row : Statements[Model.Sink].Domain.Equalities)
    Known.add(Layout.ofSecond(Row));

  unsigned Shared =
      sharedDepth(N.Statements[Model.Source], N.Statements[Model.Sink]);
  auto Add = [&](unsigned Level) -> LinearSystem & {
    Candidates.push_back({Model});
    DependenceRelation &New = Candidates.back().Relation;
    New.Level = Level;
    New.Distances.assign(Level, 0);
    for (unsigned Depth = Level; Depth < Shared; ++Depth)
      New.Distances.push_back(
          asDistance(Known.valueOf(Layout.distance(Depth))));
    Steps.spend(rowCount(Meeting));
    return New.Pairs = Meeting;
  };
  for (unsigned Level = 0; Level < Shared; ++Level) {
    if (Known.isContradictory())
      return;
    LinearRow Distance = Layout.distance(Level);
    std::optional<Integer> Fixed = Known.valueOf(Distance);
    if (!Fixed || *Fixed > 0) {
      std::vector<LinearRow> &Rows = Add(Level).Inequalities;
      Rows.insert(Rows.begin(), scaled(Distance, 1, -1));
    }
    if (Fixed && *Fixed != 0)
      return;
    if (!Fixed) {
      Known.add(Distance);
      Meeting.Equalities.push_back(std::move(Distance));
    }
  }
  if (Model.Source < Model.Sink && !Known.isContradictory())
    Add(Shared);
}

void RelationFinder::addCandidates(unsigned Source, unsigned Sink) {
  const EncodedStatement &From = Statements[Source], &To = Statements[Sink];
  Steps.spend(1 + (From.Uses.size() + To.Uses.size()) / 16);
  // The candidates of the two targets, which come first. In a[i] += x the read
  // meets exactly what the target meets, so its relations are twins of those.
  unsigned OutputsBegin = Candidates.size(), OutputsEnd = OutputsBegin;
  for (const EncodedStatement::Use &A : From.Uses)
    for (const EncodedStatement::Use &B :
         ArrayRef(To.Uses).take_front(A.Position ? 1 : To.Uses.size())) {
      if (A.Array != B.Array)
        continue;
      DependenceRelation Model{A.Position   ? Dependence::Anti
                               : B.Position ? Dependence::Flow
                                            : Dependence::Output,
                               Source,
                               Sink,
                               A.Position,
                               B.Position,
                               Source == Sink && From.IsReduction};
      bool IsOutput = Model.What == Dependence::Output;
      if (!IsOutput && A.IsSameAsTarget && B.IsSameAsTarget) {
        for (unsigned Twin = OutputsBegin; Twin < OutputsEnd; ++Twin) {
          Model.Level = Candidates[Twin].Relation.Level;
          Model.Distances = Candidates[Twin].Relation.Distances;
          Candidates.push_back({Model, Twin});
        }
      } else if (std::optional<LinearSystem> Meeting =
                     meetingOf(layoutOf(Source, Sink), A.Cell, B.Cell)) {
        addLevels(Model, std::move(*Meeting));
      }
      if (IsOutput)
        OutputsEnd = Candidates.size();
    }
}

/// How many rows the domains and assumptions add to all candidates.
uint64_t RelationFinder::countRows() const {
  uint64_t Rows = 0;
  for (const Candidate &C : Candidates)
    Rows += rowCount(Statements[C.Relation.Source].Domain) +
            rowCount(Statements[C.Relation.Sink].Domain) + Assumptions.size();
  return Rows;
}

/// Exhausts \p Steps if \p Pending more questions would cost them twice over,
/// to judge by the \p Asked ones so far, which cost \p Spent.
static void giveUpIfHopeless(Budget &Steps, uint64_t Spent, uint64_t Asked,
                             uint64_t Pending) {
  constexpr uint64_t FairSample = 32;
  if (Asked < FairSample)
    return;
  if (uint64_t Half = Spent / Asked * Pending / 2; Half > Steps.left())
    Steps.spend(Half);
}

std::optional<DependenceRelations> RelationFinder::run() {
  std::vector<Accesses> All;
  All.reserve(N.Statements.size());
  for (const Nest::Statement &S : N.Statements)
    All.push_back(distinctAccessesOf(S));
  if (!Steps.spend(StepsPerPair * countPairs(All)))
    return std::nullopt;
  encode(All);
  for (unsigned Source = 0; Source < Statements.size(); ++Source)
    for (unsigned Sink = 0; Sink < Statements.size(); ++Sink) {
      addCandidates(Source, Sink);
      if (Steps.isExhausted())
        return std::nullopt;
    }

  if (!Steps.spend(countRows()))
    return std::nullopt;
  DependenceRelations Found{Encoding.Parameters, {}};
  Found.All.reserve(Candidates.size());
  uint64_t Before = Steps.left(), Asked = 0;
  uint64_t Pending =
      count_if(Candidates, [](const Candidate &C) { return C.Twin == NoNode; });
  for (auto &[Relation, Twin, Place] : Candidates) {
    if (Twin != NoNode) {
      if (Candidates[Twin].Place == NoNode)
        continue;
      Relation.Pairs = Found.All[Candidates[Twin].Place].Pairs;
    } else {
      layoutOf(Relation.Source, Relation.Sink)
          .addDomains(Relation.Pairs, Statements[Relation.Source].Domain,
                      Statements[Relation.Sink].Domain, Assumptions);
      Satisfiability Answer = askSolver(Relation.Pairs, Steps);
      giveUpIfHopeless(Steps, Before - Steps.left(), ++Asked, --Pending);
      if (Steps.isExhausted())
        return std::nullopt;
      if (Answer == Satisfiability::Unsat)
        continue;
    }
    Place = Found.All.size();
    Found.All.push_back(std::move(Relation));
  }
  return Found;
}

std::optional<DependenceRelations> findRelations(const Nest &N, Budget &Steps) {
  return RelationFinder(N, Steps).run();
}

} // namespace fixopt
