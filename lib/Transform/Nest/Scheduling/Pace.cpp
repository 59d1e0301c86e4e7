// The cost of one iteration of an innermost loop: its instructions, as scalars
// and in vectors, and the latency of its recurrence.
#include "CostModel.h"

#include "Transform/Nest/Generation/Separation.h"
#include "llvm/IR/IntrinsicInst.h"

#include <cmath>

using namespace llvm;

namespace fixopt {

using Expression = Nest::Expression;

// In cycles.
static constexpr double LoadCost = 0.25, StoreCost = 0.45, WorkCost = 0.2,
                        BranchCost = 0.4, ForwardingDelay = 5,
                        MispredictionCost = 3;

static bool isRecurrence(const DependenceRelation &R) {
  return R.What == Dependence::Flow && R.Source >= R.Sink;
}

CostModel::Recurrence CostModel::recurrenceOf(StatementSet Set,
                                              Legality::Path Path) const {
  Recurrence Found = Recurrence::None;
  for (const DependenceRelation *R :
       Rules.carriedBy(Path.back(), Set, Path.drop_back()))
    if (isRecurrence(*R) && !R->IsReduction)
      Found = std::max(
          Found, N.Statements[R->Source].Target.Offset.degreeIn(Path.back())
                     ? Recurrence::Sweep
                     : Recurrence::Accumulation);
  return Found;
}

class CostModel::Computation {
public:
  /// The first \p Loops of the piece's path stay loops.
  Computation(const CostModel &Model, StatementSet Set, const Piece &P,
              size_t Loops, bool IsJammed, bool ConditionsHold)
      : Model(Model), N(Model.N), Own(Model.bodyOf(Set)), Set(Set), P(P),
        Outer(ArrayRef(P.Path).take_front(Loops - 1)), Inner(P.Path[Loops - 1]),
        Depth(Own.depthOf(Inner)), ConditionsHold(ConditionsHold),
        Carried(Model.Rules.carriedBy(Inner, Set, Outer)) {
    for (auto [Position, Counter] : enumerate(Outer))
      if (unsigned Jam = P.shapeAt(Position).Jam; IsJammed && Jam > 1) {
        Jams.emplace_back(Own.depthOf(Counter), Jam);
        Copies *= Jam;
      }
    findVarying();
  }

  Pace pace() const {
    Pace Result;
    Result.Latency = latency();
    Result.Revisits =
        !Outer.empty() && any_of(Own.References, [&](const Reference &R) {
          return R.IsRead && R.IsWritten && R.Strides[Depth] &&
                 !R.Strides[Own.depthOf(Outer.back())];
        });
    Result.Scalar = *instructions(1, Result.Startup);
    if (Model.IsOriginal && hasUnrolledStores())
      Result.Scalar /= std::max(1U, lanes());
    if (unsigned Lanes = lanes(); Lanes > 1 && P.IsAlone && mayRunInVectors())
      if (std::optional<double> Cycles = instructions(Lanes, Result.Startup);
          Cycles && *Cycles / Lanes < std::max(Result.Scalar, Result.Latency)) {
        Result.Lanes = Lanes;
        Result.Vector = *Cycles / Lanes;
      }
    return Result;
  }

private:
  /// It takes expansion to bring a loop of a scalar's scope inside one that
  /// carries it, or to distribute that loop between its users.
  bool isExpanded(unsigned Scalar) const {
    ArrayRef<unsigned> Scope = N.Arrays[Scalar].Scope;
    bool IsSplit = P.IsAlone && !Model.IsOriginal &&
                   (Model.Rules.sharersOf(Scalar) & ~Set);
    return is_contained(Scope, Inner) &&
           (IsSplit || any_of(Outer, [&](unsigned Counter) {
              return !is_contained(Scope, Counter);
            }));
  }

  bool isScalar(const Reference &R) const {
    return !R.IsLookup && N.Arrays[R.Array].isScalar();
  }

  int64_t sizeOf(const Reference &R) const {
    return N.First->getDataLayout().getTypeStoreSize(R.Type).getKnownMinValue();
  }

  /// What does not change in the innermost loop is hoisted, and costs nothing.
  /// An address that is affine costs nothing either, and is no expression.
  void findVarying() {
    for (unsigned Index : make_first_range(Own.Expressions)) {
      const Expression &E = N.Expressions[Index];
      bool Varies =
          E.Number.degreeIn(Inner) || any_of(E.Operands, [&](unsigned Operand) {
            return Varying.contains(Operand);
          });
      if (E.What == Expression::Read)
        Varies = E.Cell.Offset.degreeIn(Inner) ||
                 any_of(membersOf(Set),
                        [&](unsigned Member) {
                          return N.Statements[Member].Target.isSameCell(E.Cell);
                        }) ||
                 is_contained(N.Arrays[E.Cell.Array].Scope, Inner);
      if (Varies)
        Varying.insert(Index);
    }
  }

  unsigned lanes() const {
    int64_t Widest = 1;
    for (const Reference &R : Own.References)
      if (R.Strides[Depth] || R.IsWritten)
        Widest = std::max(Widest, sizeOf(R));
    return Model.Target.VectorBytes / Widest;
  }

  /// Whether the body writes a run of elements, as it does once LLVM has
  /// unrolled an inner loop. LLVM then makes vectors of that run.
  bool hasUnrolledStores() const {
    constexpr ptrdiff_t LongRun = 8;
    return any_of(Own.References, [&](const Reference &First) {
      return First.IsWritten &&
             count_if(Own.References, [&](const Reference &R) {
               return R.IsWritten && R.Array == First.Array &&
                      R.Strides == First.Strides;
             }) >= LongRun;
    });
  }

  bool isBranchless(unsigned Member) const {
    return Model.Branchless & only(Model.Placed.Placements[Member].Statement);
  }

  /// LLVM knows more reductions than the dependences do: minima and maxima of
  /// integers, and whatever fast-math flags let it reorder.
  bool mayBeReduction(const DependenceRelation &R) const {
    const Nest::Statement &S = N.Statements[R.Sink];
    const Expression &Root = N.Expressions[S.Value];
    if (R.Source != R.Sink || S.Target.Offset.degreeIn(Inner))
      return false;
    const auto *I = Root.What == Expression::Operation
                        ? cast<Instruction>(Root.V)
                        : nullptr;
    if (S.Target.Type->isIntegerTy())
      return R.IsReduction || isa_and_nonnull<SelectInst, MinMaxIntrinsic>(I) ||
             (I && I->getOpcode() == Instruction::Sub) || !S.Conditions.empty();
    return isa_and_nonnull<FPMathOperator>(I) && I->hasAllowReassoc();
  }

  bool mayRunInVectors() const {
    return Own.Differences <= MaxCopyingCuts &&
           all_of(
               Carried,
               [&](const DependenceRelation *R) {
                 // A load cannot take its lanes from two stores that are under
                 // way, and LLVM knows that.
                 return (R->Source < R->Sink &&
                         (R->What != Dependence::Flow || Model.IsOriginal)) ||
                        (R->Source == R->Sink && R->What == Dependence::Anti) ||
                        (mayBeReduction(*R) &&
                         (R->IsReduction || Model.IsOriginal ||
                          N.Statements[R->Sink].Conditions.empty()));
               }) &&
           all_of(membersOf(Set), [&](unsigned Member) {
             const Nest::Statement &S = N.Statements[Member];
             return S.Conditions.empty() ||
                    N.Arrays[S.Target.Array].isScalar() ||
                    (Model.IsOriginal ? !S.Target.Offset.degreeIn(Inner)
                                      : isBranchless(Member)) ||
                    Model.Target.hasMaskedStore(S.Target.Type);
           });
  }

  /// The conditions that stay branches in scalar code: those around a store,
  /// and those where an integer comparison chooses between floating-point
  /// values.
  unsigned branchesOnData() const {
    auto ComparesIntegers = [&](unsigned Index) {
      return Varying.contains(Index) &&
             isa_and_nonnull<ICmpInst>(N.Expressions[Index].V);
    };
    unsigned Count = 0;
    for (unsigned Member : membersOf(Set))
      if (const Nest::Statement &S = N.Statements[Member];
          !S.Conditions.empty() && !isBranchless(Member) &&
          Varying.contains(S.Conditions.back().first))
        Count += !N.Arrays[S.Target.Array].isScalar() ||
                 (S.Target.Type->isFloatingPointTy() &&
                  ComparesIntegers(S.Conditions.back().first));
    for (unsigned Index : make_first_range(Own.Expressions))
      if (const Expression &E = N.Expressions[Index];
          E.What == Expression::Operation && E.Type->isFloatingPointTy() &&
          isa<SelectInst, UIToFPInst, SIToFPInst>(E.V)) {
        const Expression &First = N.Expressions[E.Operands[0]];
        Count += ComparesIntegers(First.What == Expression::Operation &&
                                          isa<ZExtInst>(First.V)
                                      ? First.Operands[0]
                                      : E.Operands[0]);
      }
    return Count;
  }

  /// The cycles for \p Lanes iterations of one copy, if they fit in a vector.
  std::optional<double> instructions(unsigned Lanes, double &Startup) const {
    // LLVM unrolls a short loop, so that its own branch counts for little.
    double Cycles = BranchCost / 2;
    // Registers that the loop needs throughout: for integers, and for the rest.
    double Live[2] = {2, 2}, Held = 0;
    auto ClassOf = [&](const Type *Kind) {
      return Lanes > 1 || !Kind->isIntOrPtrTy();
    };
    for (const Reference &R : Own.References) {
      if (R.IsConditional && !ConditionsHold && Lanes == 1)
        continue;
      double Distinct = 1, Stride = std::abs(R.Strides[Depth]);
      for (auto [Jammed, Factor] : Jams)
        Distinct *= R.Strides[Jammed] || (isScalar(R) &&
                                          is_contained(N.Arrays[R.Array].Scope,
                                                       Own.Counters[Jammed]))
                        ? Factor
                        : 1;
      if (isScalar(R) && isExpanded(R.Array))
        Stride = sizeOf(R);
      else if (isScalar(R) && is_contained(N.Arrays[R.Array].Scope, Inner))
        continue;
      if (!Stride) {
        Live[ClassOf(R.Type)] += Distinct;
        Held += Distinct;
        continue;
      }
      double Each = R.IsRead * LoadCost + R.IsWritten * StoreCost;
      // A vector that is walked backwards has its lanes turned around.
      if (Lanes > 1 && R.Strides[Depth] < 0)
        Each += (R.IsRead + R.IsWritten) * WorkCost;
      if (Lanes > 1 && Stride != sizeOf(R)) {
        // LLVM shuffles the fields of small structs into vectors, or else
        // vectorises within one struct.
        if (!Model.IsOriginal || R.IsLookup || Stride > 8 * sizeOf(R))
          return std::nullopt;
        Each += WorkCost;
      }
      // The copies of a loop that LLVM unrolls share what it does not move.
      for (unsigned Tiny : drop_begin(P.Path, Outer.size() + 1))
        if (const TripCount *Hint = Model.hintOf(countr_zero(Set), Tiny);
            Hint && !R.Strides[Own.depthOf(Tiny)])
          Each /= std::max(1.0, Hint->Count);
      Cycles += Each * Distinct / Copies;
    }
    // Each row of a stream has its address in a register.
    for (const Stream &S : Own.Streams) {
      double Rows = S.Strides[Depth] != 0;
      for (auto [Jammed, Factor] : Jams)
        Rows *=
            std::abs(S.Strides[Jammed]) > Model.Target.LineBytes ? Factor : 1;
      Live[0] += Rows;
    }
    for (auto [Index, IsCertain] : Own.Expressions) {
      const Expression &E = N.Expressions[Index];
      if (E.What != Expression::Operation || !Varying.contains(Index) ||
          isa<LoadInst, GetElementPtrInst>(E.V) ||
          (!IsCertain && !ConditionsHold && Lanes == 1))
        continue;
      std::optional<double> Work =
          Model.Target.workOf(*cast<Instruction>(E.V), Lanes);
      if (!Work)
        return std::nullopt;
      Cycles += *Work * WorkCost;
    }
    for (unsigned Member : membersOf(Set))
      Cycles += N.Statements[Member].Conditions.size() * BranchCost;
    // Jamming also mixes the histories by which branches are predicted.
    if (Lanes == 1 && ConditionsHold)
      Cycles += branchesOnData() * (Copies > 1 ? 2 : 1) * MispredictionCost;
    for (const DependenceRelation *R : Carried)
      if (const Nest::Access &Cell = N.Statements[R->Source].Target;
          isRecurrence(*R) && Cell.Offset.degreeIn(Inner))
        Live[ClassOf(Cell.Type)] += Copies;
    double Spilled = std::max(0.0, Live[0] - Model.Target.IntegerRegisters) +
                     std::max(0.0, Live[1] - Model.Target.VectorRegisters);
    Startup = Held * LoadCost + Live[0] * WorkCost;
    return Cycles + (Copies > 1 ? Spilled * LoadCost / Copies : 0);
  }

  /// The longest way from a relation's read to its write, in one iteration.
  double delayOf(const DependenceRelation &R) const {
    SmallVector<std::pair<const Nest::Access *, double>, 4> Cells{
        {N.accessesOf(N.Statements[R.Sink])[R.SinkAccess], 0}};
    double Last = 0;
    for (unsigned Member : membersOf(Set)) {
      if (Member < R.Sink || Member > R.Source)
        continue;
      const Nest::Statement &S = N.Statements[Member];
      SmallDenseMap<unsigned, double, 16> Ready;
      for (unsigned Index : N.expressionsOf(S)) {
        const Expression &E = N.Expressions[Index];
        for (auto [Cell, Time] : Cells)
          if (E.What == Expression::Read && E.Cell.isSameCell(*Cell))
            Ready[Index] = Time;
        for (auto [Position, Operand] : enumerate(E.Operands))
          if (auto It = Ready.find(Operand); It != Ready.end()) {
            double Time = It->second + Model.Target.latencyOf(
                                           *cast<Instruction>(E.V), Position);
            Ready[Index] = std::max(Ready.lookup(Index), Time);
          }
      }
      Last = Ready.lookup(S.Value);
      // LLVM turns a condition on a scalar into a select.
      if (!S.Conditions.empty() && N.Arrays[S.Target.Array].isScalar() &&
          Ready.count(S.Conditions.back().first))
        Last = std::max(Last, Ready[S.Conditions.back().first]) + 1;
      if (Last || Ready.count(S.Value))
        Cells.emplace_back(&S.Target, Last);
    }
    return Last;
  }

  /// A call sends the values that live across it through the stack.
  bool callsFunction() const {
    return any_of(make_first_range(Own.Expressions), [&](unsigned Index) {
      const Value *V = N.Expressions[Index].V;
      return Varying.contains(Index) && isa_and_nonnull<CallInst>(V) &&
             !isa<IntrinsicInst>(V);
    });
  }

  /// Without the tests for overlap, any other store may have changed the cell.
  bool isReloaded(unsigned Array) const {
    return Model.IsOriginal && any_of(Own.References, [&](const Reference &R) {
             return R.IsWritten &&
                    (is_contained(N.Disjoint, std::pair(Array, R.Array)) ||
                     is_contained(N.Disjoint, std::pair(R.Array, Array)));
           });
  }

  /// A recurrence sets the pace, but jammed copies of it overlap, unless they
  /// update the same element.
  double latency() const {
    double Longest = 0;
    for (const DependenceRelation *R : Carried) {
      if (!isRecurrence(*R))
        continue;
      const Nest::Access &Cell = N.Statements[R->Source].Target;
      double Delay = delayOf(*R) +
                     (isReloaded(Cell.Array) ? ForwardingDelay : 0) +
                     (callsFunction() ? 2 * ForwardingDelay : 0);
      Delay /= std::max<int64_t>(1, R->Distances[Depth].value_or(1));
      for (auto [Jammed, Factor] : Jams)
        if (unsigned Counter = Own.Counters[Jammed];
            Cell.Offset.degreeIn(Inner) || Cell.Offset.degreeIn(Counter) ||
            is_contained(N.Arrays[Cell.Array].Scope, Counter))
          Delay /= Factor;
      Longest = std::max(Longest, Delay);
    }
    return Longest;
  }

  const CostModel &Model;
  const Nest &N;
  const Body &Own;
  StatementSet Set;
  const Piece &P;
  Legality::Path Outer;
  unsigned Inner;
  size_t Depth;
  bool ConditionsHold;
  SmallVector<const DependenceRelation *> Carried;
  /// The depth and the factor of each jammed loop.
  SmallVector<std::pair<size_t, double>, 2> Jams;
  double Copies = 1;
  SmallDenseSet<unsigned, 32> Varying;
};

CostModel::Pace CostModel::paceOf(StatementSet Set, const Piece &P,
                                  size_t Loops, bool IsJammed,
                                  bool ConditionsHold) const {
  return Computation(*this, Set, P, Loops, IsJammed, ConditionsHold).pace();
}

} // namespace fixopt
