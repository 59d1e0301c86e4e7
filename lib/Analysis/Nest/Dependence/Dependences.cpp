// Direction vectors and distances, as views on the dependence relations.
#include "fixopt/Analysis/Nest/Dependences.h"

#include "Meeting.h"
#include "Relations.h"

using namespace llvm;

namespace fixopt {

int Dependence::directionOf(unsigned Counter) const {
  for (auto [Own, Sign] : Directions)
    if (Own == Counter)
      return Sign;
  return 0;
}

namespace {

/// For callers that set no limit. Each single question still has one.
constexpr uint64_t Unlimited = UINT64_MAX;
/// The order in which directions are listed.
constexpr int Signs[] = {1, 0, -1};

/// Pairs of instances, which are narrowed by one direction after another.
struct DirectedPairs {
  PairLayout Layout;
  LinearSystem System;

  void fix(unsigned Depth, int Sign) {
    rowsFor(Sign).push_back(Sign ? scaled(Layout.distance(Depth), Sign, -1)
                                 : Layout.distance(Depth));
  }
  /// Takes back the last fix(), which was with \p Sign.
  void unfix(int Sign) { rowsFor(Sign).pop_back(); }
  bool mayExist(Budget &Steps) const {
    return askSolver(System, Steps) != Satisfiability::Unsat;
  }
  std::vector<LinearRow> &rowsFor(int Sign) {
    return Sign ? System.Inequalities : System.Equalities;
  }
};

} // namespace

/// The instances of two accesses that touch the same bytes, in either order.
/// Nothing if there plainly are none.
static std::optional<DirectedPairs>
pairsOf(const Nest &N, const Nest::Access &A, const Nest::Context &OfA,
        const Nest::Access &B, const Nest::Context &OfB, Budget &Steps) {
  RowEncoding Encoding{N, {}};
  for (ArrayRef<Polynomial> Part :
       {ArrayRef(A.Subscripts), ArrayRef(B.Subscripts), ArrayRef(OfA.Domain),
        ArrayRef(OfB.Domain)})
    Encoding.addParametersOf(Part);
  PairLayout Layout{OfA.Counters.size(), OfB.Counters.size(),
                    Encoding.Parameters.size()};
  std::optional<LinearSystem> Meeting = meetingOf(
      Layout, EncodedAccess(Encoding, A, OfA), EncodedAccess(Encoding, B, OfB));
  if (!Meeting)
    return std::nullopt;
  Layout.addDomains(*Meeting, Encoding.domainOf(OfA), Encoding.domainOf(OfB),
                    Encoding.assumptions(Steps));
  Steps.spend(2 * rowCount(*Meeting));
  return DirectedPairs{Layout, std::move(*Meeting)};
}

static DirectedPairs pairsOf(const Nest &N,
                             const DependenceRelations &Relations,
                             const DependenceRelation &R) {
  return {{N.Statements[R.Source].Counters.size(),
           N.Statements[R.Sink].Counters.size(), Relations.Parameters.size()},
          R.Pairs};
}

bool mayMeet(const Nest &N, const Nest::Access &A, const Nest::Context &OfA,
             const Nest::Access &B, const Nest::Context &OfB,
             unsigned SharedLoops, bool Earlier) {
  if (A.Array != B.Array)
    return false;
  Budget Steps(Unlimited);
  std::optional<DirectedPairs> Pairs = pairsOf(N, A, OfA, B, OfB, Steps);
  if (!Pairs)
    return false;
  for (unsigned Depth = 0; Depth < SharedLoops + Earlier; ++Depth)
    if (Depth < OfA.Counters.size() && Depth < OfB.Counters.size() &&
        OfA.Counters[Depth] == OfB.Counters[Depth])
      Pairs->fix(Depth, Depth < SharedLoops ? 0 : -1);
  return Pairs->mayExist(Steps);
}

/// The direction at \p Depth, if the level or a constant distance decides it.
static std::optional<int> knownSign(const DependenceRelation &R,
                                    unsigned Depth) {
  if (Depth <= R.Level)
    return Depth == R.Level;
  if (std::optional<int64_t> Distance = R.Distances[Depth])
    return (*Distance > 0) - (*Distance < 0);
  return std::nullopt;
}

static Dependence withoutDirections(const DependenceRelation &R) {
  return {R.What,       R.Source, R.Sink,       R.SourceAccess,
          R.SinkAccess, {},       R.IsReduction};
}

/// Splits by the direction in the first loop that \p D has none for, and drops
/// what is empty. It recurses once for each shared loop.
static void refine(const DependenceRelation &R, ArrayRef<unsigned> Counters,
                   DirectedPairs &Pairs, Dependence &D, Budget &Steps,
                   std::vector<Dependence> &Found) {
  unsigned Depth = D.Directions.size();
  if (!Steps.spend())
    return;
  if (Depth == R.Distances.size())
    return Found.push_back(D);
  std::optional<int> Known = knownSign(R, Depth);
  for (int Sign : Signs) {
    if (Known && Sign != Known)
      continue;
    Pairs.fix(Depth, Sign);
    D.Directions.emplace_back(Counters[Depth], Sign);
    if (Known || Pairs.mayExist(Steps))
      refine(R, Counters, Pairs, D, Steps, Found);
    D.Directions.pop_back();
    Pairs.unfix(Sign);
  }
}

std::optional<std::vector<Dependence>>
splitByDirections(const Nest &N, const DependenceRelations &Relations,
                  Budget &Steps) {
  std::vector<Dependence> Found;
  for (const DependenceRelation &R : Relations.All) {
    DirectedPairs Pairs = pairsOf(N, Relations, R);
    Dependence D = withoutDirections(R);
    refine(R, N.Statements[R.Source].Counters, Pairs, D, Steps, Found);
    if (!Steps.spend(rowCount(R.Pairs)))
      return std::nullopt;
  }
  return Found;
}

std::vector<Dependence> findDependences(const Nest &N) {
  Budget Steps(Unlimited);
  return *splitByDirections(N, *findRelations(N, Steps), Steps);
}

Dependence exampleOf(const Nest &N, const DependenceRelations &Relations,
                     const DependenceRelation &R, unsigned Backwards) {
  ArrayRef<unsigned> Counters =
      ArrayRef(N.Statements[R.Source].Counters).take_front(R.Distances.size());
  DirectedPairs Pairs = pairsOf(N, Relations, R);
  Budget Steps(Unlimited);
  auto TryToFix = [&](unsigned Depth, int Sign) {
    Pairs.fix(Depth, Sign);
    if (Pairs.mayExist(Steps))
      return true;
    Pairs.unfix(Sign);
    return false;
  };
  unsigned Wanted = find(Counters, Backwards) - Counters.begin();
  bool RunsBackwards =
      Wanted < Counters.size() && !knownSign(R, Wanted) && TryToFix(Wanted, -1);
  Dependence D = withoutDirections(R);
  for (auto [Depth, Counter] : enumerate(Counters)) {
    std::optional<int> Sign =
        RunsBackwards && Depth == Wanted ? -1 : knownSign(R, Depth);
    for (int Other : Signs)
      if (!Sign && TryToFix(Depth, Other))
        Sign = Other;
    // No direction is possible only in an empty relation that the solver could
    // not refute as a whole.
    D.Directions.emplace_back(Counter, Sign.value_or(0));
  }
  return D;
}

SmallVector<std::optional<int64_t>, 4>
distancesOf(const Nest &N, const Dependence &D, Budget &Steps) {
  const Nest::Statement &From = N.Statements[D.Source],
                        &To = N.Statements[D.Sink];
  SmallVector<std::optional<int64_t>, 4> Distances(D.Directions.size());
  std::optional<DirectedPairs> Pairs =
      pairsOf(N, *N.accessesOf(From)[D.SourceAccess], From,
              *N.accessesOf(To)[D.SinkAccess], To, Steps);
  if (!Pairs)
    return Distances;
  for (auto [Depth, Direction] : enumerate(D.Directions))
    Pairs->fix(Depth, Direction.second);
  std::vector<Integer> Sample;
  if (askSolver(Pairs->System, Steps, &Sample) != Satisfiability::Sat)
    return Distances;

  // The sample's distance is the only one if there is none on either side.
  for (auto [Depth, Distance] : enumerate(Distances)) {
    Distance = asDistance(Sample[From.Counters.size() + Depth] - Sample[Depth]);
    for (int Side : {1, -1}) {
      if (!Distance || !D.Directions[Depth].second)
        break;
      Pairs->System.Inequalities.push_back(
          scaled(Pairs->Layout.distance(Depth), Side, -Side * *Distance - 1));
      if (Pairs->mayExist(Steps))
        Distance.reset();
      Pairs->System.Inequalities.pop_back();
    }
  }
  return Distances;
}

SmallVector<std::optional<int64_t>, 4> distancesOf(const Nest &N,
                                                   const Dependence &D) {
  Budget Steps(Unlimited);
  return distancesOf(N, D, Steps);
}

} // namespace fixopt
