#include "CostModel.h"

#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Analysis/VectorUtils.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/Support/CommandLine.h"

#include <cmath>
#include <deque>

using namespace llvm;

namespace fixopt {

static constexpr unsigned FirstCache = 32 << 10, SecondCache = 512 << 10;
static constexpr double UnknownTrips = 1000, TinyTrips = 8, LineBytes = 64,
                        Registers = 12;
// In cycles.
static constexpr double LoadCost = 0.5, StoreCost = 0.7, LoopStartCost = 10,
                        ArithmeticCost = 0.3, DivisionCost = 5, ReloadDelay = 5;

std::optional<Nest::Bound> extentOf(const Nest &N, const Nest::Statement &S,
                                    unsigned Counter) {
  std::optional<Nest::Bound> Low = N.least(Polynomial::symbol(Counter), S),
                             High = N.greatest(Polynomial::symbol(Counter), S);
  if (!Low || !High)
    return std::nullopt;
  High->Value = High->Value - Low->Value + 1;
  High->Given.add(Low->Given);
  return High;
}

CostModel::CostModel(const Nest &N, const Legality &Rules,
                     const TargetTransformInfo &Target)
    : N(N), Rules(Rules),
      VectorBytes(std::max<uint64_t>(
          16,
          Target.getRegisterBitWidth(TargetTransformInfo::RGK_FixedWidthVector)
                  .getFixedValue() /
              8)) {
  for (auto [Index, S] : enumerate(N.Statements))
    for (unsigned Counter : S.Counters) {
      std::optional<Nest::Bound> Extent = extentOf(N, S, Counter);
      double Count = Extent && Extent->Value.asConstant()
                         ? Extent->Value.constantTerm()
                         : UnknownTrips;
      // Bounds that move together, as in a window.
      for (const Polynomial &Low : S.Domain)
        for (const Polynomial &High : S.Domain)
          if (int64_t Step = Low.coefficientOf(Counter).constantTerm();
              Step > 0 && High.coefficientOf(Counter) == -Step)
            if (std::optional<int64_t> Width = (Low + High).asConstant())
              Count = std::min<int64_t>(Count, *Width / Step + 1);
      Trips[{Index, Counter}] = std::max(Count, 1.0);
    }
}

bool CostModel::isTiny(StatementSet Set, unsigned Counter) const {
  return all_of(membersOf(Set), [&](unsigned Member) {
    return tripsOf(Member, Counter) <= TinyTrips;
  });
}

/// Zero if the cell stays put, and infinite if it moves by a parameter.
static double strideOf(const Nest::Access &Cell, unsigned Counter) {
  std::optional<int64_t> Bytes =
      Cell.Offset.coefficientOf(Counter).asConstant();
  return Bytes ? std::abs(double(*Bytes)) : HUGE_VAL;
}

static bool isDivision(const Instruction &I) {
  const auto *Call = dyn_cast<IntrinsicInst>(&I);
  return (I.isIntDivRem() && !isa<Constant>(I.getOperand(1))) ||
         I.getOpcode() == Instruction::FDiv ||
         (Call && Call->getIntrinsicID() == Intrinsic::sqrt);
}

static bool isFused(const Instruction &I) {
  return isa<IntrinsicInst>(I) &&
         cast<IntrinsicInst>(I).getIntrinsicID() == Intrinsic::fmuladd;
}

/// All costs are for one run of the statements, and one trip of the loops.
class CostModel::Estimate {
public:
  Estimate(const CostModel &Model, StatementSet Set, Legality::Path Path,
           ArrayRef<LoopShape> Shapes)
      : Model(Model), N(Model.N), Set(Set), Members(membersOf(Set)) {
    for (auto [Depth, Counter] : enumerate(Path)) {
      size_t FromInside = Path.size() - Depth;
      LoopShape Shape = FromInside <= Shapes.size()
                            ? Shapes[Shapes.size() - FromInside]
                            : LoopShape();
      double Count = 1;
      for (unsigned Member : Members)
        Count = std::max(Count, Model.tripsOf(Member, Counter));
      Runs *= Count;
      Loops.push_back({Counter,
                       Shape.Tile ? std::min<double>(Count, Shape.Tile) : Count,
                       Count, double(Shape.Jam)});
      Copies *= Shape.Jam;
    }
    while (Loops.size() > 1 && Model.isTiny(Set, Loops.back().Counter))
      Loops.pop_back();
    Outer = Path.take_front(Loops.size() - 1);
    Inner = Loops.back().Counter;
    findCells();
  }

  double cycles(bool IsAlone) const {
    SmallVector<const Dependence *> Carried =
        Model.Rules.carriedBy(Inner, Set, Outer);
    double Lanes = IsAlone && vectorises(Carried) ? lanes() : 1;
    double Issue = arithmetic(), Traffic = 0, Held = 0;
    for (const Cell &C : Cells) {
      double Sharers = 1;
      for (const Loop &L : Loops)
        Sharers *= strideOf(*C.Where, L.Counter) == 0 ? L.Jam : 1;
      if (strideOf(*C.Where, Inner) == 0) {
        Held += Copies / Sharers;
        continue;
      }
      Issue += (C.IsRead * LoadCost + C.IsWritten * StoreCost) / Sharers;
      Traffic += trafficOf(C) * (C.IsWritten ? 1.5 : 1) / Sharers;
    }
    Issue += std::max(0.0, Held - Registers) * LoadCost / Copies;
    return Runs *
           (std::max(Issue / Lanes, Lanes > 1 ? 0 : latency(Carried)) +
            Traffic + (LoopStartCost + Held) / Loops.back().Trips / Copies);
  }

private:
  struct Loop {
    unsigned Counter;
    /// Within one tile.
    double Trips;
    double AllTrips, Jam;
  };
  struct Cell {
    const Nest::Access *Where;
    bool IsRead = false, IsWritten = false;
  };

  void findCells() {
    for (unsigned Member : Members)
      for (const Nest::Access *Where : N.accessesOf(N.Statements[Member])) {
        bool IsTarget = Where == &N.Statements[Member].Target;
        if (const Nest::Array &Array = N.Arrays[Where->Array];
            Array.isScalar()) {
          // It takes expansion to bring a loop of its scope inside one that
          // carries it.
          if (!is_contained(Array.Scope, Inner) ||
              all_of(Outer, [&](unsigned Counter) {
                return is_contained(Array.Scope, Counter);
              }))
            continue;
          Nest::Access &Row = Expanded.emplace_back(*Where);
          Row.Size = divideCeil(N.First->getDataLayout()
                                    .getTypeSizeInBits(Row.Type)
                                    .getKnownMinValue(),
                                8);
          Row.Offset = Polynomial::symbol(Inner) * Row.Size;
          Where = &Row;
        }
        Cell *Known = find_if(
            Cells, [&](const Cell &C) { return C.Where->isSameCell(*Where); });
        Cell &Own =
            Known == Cells.end() ? Cells.emplace_back(Cell{Where}) : *Known;
        (IsTarget ? Own.IsWritten : Own.IsRead) = true;
      }
  }

  bool vectorises(ArrayRef<const Dependence *> Carried) const {
    auto IsPlain = [&](unsigned Index) {
      const Nest::Expression &E = N.Expressions[Index];
      auto *Call = E.What == Nest::Expression::Operation
                       ? dyn_cast<CallInst>(E.V)
                       : nullptr;
      return Call
                 ? isTriviallyVectorizable(Call->getIntrinsicID())
                 : E.What != Nest::Expression::Operation || !isa<LoadInst>(E.V);
    };
    return all_of(Carried,
                  [&](const Dependence *D) {
                    return D->IsReduction || D->Source < D->Sink ||
                           (D->Source == D->Sink &&
                            D->What == Dependence::Anti);
                  }) &&
           all_of(Cells,
                  [&](const Cell &C) {
                    return strideOf(*C.Where, Inner) <= C.Where->Size;
                  }) &&
           all_of(Members, [&](unsigned Member) {
             const Nest::Statement &S = N.Statements[Member];
             return S.Conditions.empty() &&
                    S.Domain == N.Statements[Members.front()].Domain &&
                    all_of(N.expressionsOf(S), IsPlain);
           });
  }

  double lanes() const {
    int64_t Widest = 4;
    for (const Cell &C : Cells)
      Widest = std::max(Widest, C.Where->Size);
    return std::max<int64_t>(1, Model.VectorBytes / Widest);
  }

  /// What does not change in the innermost loop is hoisted, and costs nothing.
  double arithmetic() const {
    double Total = 0;
    SmallDenseSet<unsigned, 32> Varying;
    for (unsigned Member : Members)
      for (unsigned Index : N.expressionsOf(N.Statements[Member])) {
        const Nest::Expression &E = N.Expressions[Index];
        bool Varies = E.What == Nest::Expression::Read
                          ? N.Arrays[E.Cell.Array].IsWritten ||
                                N.Arrays[E.Cell.Array].isScalar() ||
                                strideOf(E.Cell, Inner)
                          : E.Number.degreeIn(Inner) ||
                                any_of(E.Operands, [&](unsigned Operand) {
                                  return Varying.contains(Operand);
                                });
        if (Varies && Varying.insert(Index).second &&
            E.What == Nest::Expression::Operation) {
          const auto &I = *cast<Instruction>(E.V);
          Total += isDivision(I) ? DivisionCost
                   : isa<CallInst>(I) && !isa<IntrinsicInst>(I)
                       ? 40
                       : ArithmeticCost * (1 + isFused(I));
        }
      }
    return Total;
  }

  /// The longest way from one of a statement's reads to its result.
  double delayOf(const Nest::Statement &S, const Nest::Access &From) const {
    SmallDenseMap<unsigned, double, 16> Ready;
    for (unsigned Index : N.expressionsOf(S)) {
      const Nest::Expression &E = N.Expressions[Index];
      if (E.What == Nest::Expression::Read && E.Cell.isSameCell(From))
        Ready[Index] = 0;
      for (auto [Position, Operand] : enumerate(E.Operands))
        if (auto It = Ready.find(Operand); It != Ready.end()) {
          const auto &I = *cast<Instruction>(E.V);
          double Own = isDivision(I)                 ? 14
                       : !E.Type->isFPOrFPVectorTy() ? 1
                       : isFused(I) && Position < 2  ? 6
                                                     : 3;
          Own += It->second;
          Ready[Index] = std::max(Ready.lookup(Index), Own);
        }
    }
    return Ready.lookup(S.Value);
  }

  /// Without the tests for overlap, any other store may have changed the cell.
  bool isReloaded(const Nest::Access &Read) const {
    return !Model.IsTested && any_of(Cells, [&](const Cell &C) {
      return C.IsWritten &&
             (is_contained(N.Disjoint, std::pair(Read.Array, C.Where->Array)) ||
              is_contained(N.Disjoint, std::pair(C.Where->Array, Read.Array)));
    });
  }

  /// A recurrence sets the pace, but jammed copies of it overlap.
  double latency(ArrayRef<const Dependence *> Carried) const {
    double Longest = 0;
    for (const Dependence *D : Carried) {
      if (D->What != Dependence::Flow || D->Source < D->Sink)
        continue;
      const Nest::Statement &Sink = N.Statements[D->Sink];
      const Nest::Access &Read = *N.accessesOf(Sink)[D->SinkAccess];
      double Delay =
          std::max(delayOf(Sink, Read), D->Source > D->Sink ? 3.0 : 0.0) +
          (isReloaded(Read) ? ReloadDelay : 0);
      StatementSet Both = StatementSet(1) << D->Source | StatementSet(1)
                                                             << D->Sink;
      for (auto [Depth, L] : enumerate(Loops))
        if (L.Jam > 1 &&
            Model.Rules.isParallel(L.Counter, Both, Outer.take_front(Depth)))
          Delay /= L.Jam;
      Longest = std::max(Longest, Delay);
    }
    // Out-of-order execution overlaps short loops by itself.
    return Longest * std::min(1.0, Loops.back().Trips / 64);
  }

  /// The bytes that the loops from \p Depth inwards touch: in one tile, unless
  /// that is the whole nest.
  double footprint(size_t Depth) const {
    double Total = 0;
    for (auto [Index, C] : enumerate(Cells)) {
      double Bytes = LineBytes;
      bool IsDense = false;
      for (const Loop &L : drop_begin(Loops, Depth))
        if (double Stride = strideOf(*C.Where, L.Counter)) {
          bool Fills = Stride < LineBytes && !std::exchange(IsDense, true);
          double Count = Depth ? L.Trips : L.AllTrips;
          Bytes *= Fills ? std::max(1.0, Count * Stride / LineBytes)
                   : Stride < LineBytes ? 1
                                        : Count;
        }
      Total += isNeighbour(Index) ? 0 : Bytes;
    }
    return Total;
  }

  /// Whether an earlier cell walks the same way, and so brings this one's
  /// lines.
  bool isNeighbour(size_t Index) const {
    return any_of(ArrayRef(Cells).take_front(Index), [&](const Cell &Other) {
      return Other.Where->Array == Cells[Index].Where->Array &&
             !N.hasCounter(Other.Where->Offset - Cells[Index].Where->Offset);
    });
  }

  static double cyclesPerByte(double Footprint) {
    return Footprint <= FirstCache    ? 0
           : Footprint <= SecondCache ? 1 / 48.0
                                      : 1 / 12.0;
  }

  /// Lines come from the smallest cache that has held them since their last
  /// use.
  double trafficOf(const Cell &C) const {
    if (isNeighbour(&C - Cells.begin()))
      return 0;
    double Stride = strideOf(*C.Where, Inner);
    bool Jumps = Stride >= LineBytes;
    size_t Depth = Loops.size() - 1;
    while (Depth && strideOf(*C.Where, Loops[Depth - 1].Counter) >=
                        (Jumps ? LineBytes : 1))
      --Depth;
    double Bytes = footprint(Depth);
    if (!Jumps)
      return Stride * cyclesPerByte(Bytes);
    // Each jump is another page and, with an unlucky stride, the same cache
    // set.
    double Miss = Bytes * 4 <= FirstCache ? 0.1
                  : Bytes <= FirstCache   ? 0.6
                  : Bytes <= SecondCache  ? 2.5
                                          : 6;
    if (Depth && strideOf(*C.Where, Loops[Depth - 1].Counter))
      Miss /= Loops[Depth - 1].Jam;
    return Miss + C.Where->Size * cyclesPerByte(footprint(0));
  }

  const CostModel &Model;
  const Nest &N;
  StatementSet Set;
  SmallVector<unsigned, 8> Members;
  /// Without the innermost ones that LLVM will unroll away.
  SmallVector<Loop, 6> Loops;
  Legality::Path Outer;
  unsigned Inner;
  SmallVector<Cell, 8> Cells;
  std::deque<Nest::Access> Expanded;
  double Runs = 1, Copies = 1;
};

double CostModel::cyclesOf(StatementSet Set, Legality::Path Path,
                           ArrayRef<LoopShape> Shapes, bool IsAlone) const {
  return Path.empty() ? 0 : Estimate(*this, Set, Path, Shapes).cycles(IsAlone);
}

SmallVector<SmallVector<LoopShape, 4>>
CostModel::shapesFor(StatementSet Set, Legality::Path Band,
                     Freedom Allowed) const {
  SmallVector<SmallVector<LoopShape, 4>> Shapes(1);
  if (Band.size() < 2 || isTiny(Set, Band.back()))
    return Shapes;
  const Nest::Statement &First = N.Statements[countr_zero(Set)];
  size_t Size = 0;
  int64_t Element = 1;
  bool Jumps = false;
  for (unsigned Member : membersOf(Set)) {
    Size += N.expressionsOf(N.Statements[Member]).size();
    for (const Nest::Access *Cell : N.accessesOf(N.Statements[Member])) {
      Element = std::max(Element, Cell->Size);
      Jumps |= strideOf(*Cell, Band.back()) >= LineBytes;
    }
  }
  auto TripsOf = [&](size_t Depth) {
    return tripsOf(&First - N.Statements.data(), Band[Depth]);
  };

  constexpr size_t MaxJammedSize = 200;
  static constexpr std::pair<unsigned, unsigned> Jams[] = {
      {1, 1}, {1, 2}, {1, 4}, {2, 4}, {1, 8}};
  for (auto [Further, Next] :
       ArrayRef(Jams).take_front(Allowed.Jam ? std::size(Jams) : 1)) {
    size_t Last = Band.size() - 1;
    if ((Next > 1 && (Size * Further * Next > MaxJammedSize ||
                      TripsOf(Last - 1) < 4 * Next || (Next > 4 && !Jumps))) ||
        (Further > 1 && (Last < 2 || TripsOf(Last - 2) < 4 * Further)))
      continue;
    SmallVector<LoopShape, 4> Own(Band.size());
    Own[Last - 1].Jam = Next;
    if (Further > 1)
      Own[Last - 2].Jam = Further;
    Shapes.push_back(Own);
    if (!Allowed.Tile)
      continue;
    // Rows that stream stay long. The outermost loop runs over each tile.
    for (size_t Depth = !Jumps; Depth <= Last; ++Depth) {
      unsigned Tile = Jumps           ? FirstCache / 512
                      : Depth == Last ? FirstCache / 8 / Element
                                      : SecondCache / (FirstCache / 4);
      Tile = std::max(bit_floor(Tile), 8U);
      Own[Depth].Tile =
          TripsOf(Depth) > 1.5 * Tile || TripsOf(Depth) == UnknownTrips ? Tile
                                                                        : 0;
    }
    Shapes.push_back(Own);
  }
  return Shapes;
}

} // namespace fixopt
