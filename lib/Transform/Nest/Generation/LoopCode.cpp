// Scans a schedule tree into loops, after Ancourt and Irigoin.
//
// Each row gets a new counter, which an equation ties to the counters of each
// statement, or two inequalities for a row of tiles. The counters of the loops
// around the current place are *open*. A loop's bounds are what is left of its
// statements' domains once all other counters are projected out. Projection may
// lose constraints, so each statement finally tests what is not known to hold.
#include "LoopCode.h"

#include "Separation.h"
#include "Transform/Nest/CounterChange.h"
#include "Transform/Nest/Emission/ScalarExpansion.h"
#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt {
namespace {

using Code = std::vector<LoopCode>;

/// A statement on its way into the new loops.
struct Member : CounterChange {
  Member(const Nest &N, unsigned Index)
      : CounterChange(N.Statements[Index]), Index(Index) {}

  unsigned Index;
  /// The expanded scalars, each with the number of its element.
  SmallVector<std::pair<unsigned, Polynomial>, 0> Elements;
};
using Members = std::vector<Member>;

class LoopGenerator {
public:
  LoopGenerator(Nest &N, GenerationOptions Options, Budget &Steps)
      : N(N), Options(Options), Steps(Steps) {
    copy_if(N.Assumptions, std::back_inserter(Known), [](const Polynomial &P) {
      return std::abs(P.constantTerm()) < (1 << 20);
    });
  }

  std::optional<Code> run(const ScheduleTree &Order) {
    Members All;
    for (unsigned Index = 0; Index < N.Statements.size(); ++Index)
      All.emplace_back(N, Index);
    Code Result;
    addTree(Order, All, Result);
    return HasFailed ? std::nullopt : std::optional(std::move(Result));
  }

private:
  /// A row that is unrolled and jammed. Counter runs from First, which is in a
  /// counter of groups, through Factor values.
  struct Jam {
    unsigned Counter, Factor;
    Polynomial First;
  };
  using BodyMaker = function_ref<void(const Members &, Code &)>;

  unsigned addCounterFor(const ScheduleRow &Row) {
    return N.addCounter(Row.Counter == NoNode ? Nest::Symbol()
                                              : N.Symbols[Row.Counter]);
  }

  /// What a statement's domain asks of the open counters.
  Constraints project(const Constraints &Domain) {
    SmallVector<unsigned> Closed;
    for (const Polynomial &C : Domain)
      for (const Polynomial::Term &T : C.terms())
        if (T.first.size() == 1 && N.Symbols[T.first[0]].IsCounter &&
            !is_contained(Open, T.first[0]) &&
            !is_contained(Closed, T.first[0]))
          Closed.push_back(T.first[0]);
    std::optional<Constraints> Projected = eliminate(Domain, Closed);
    // Each constraint will take a question or two, about all the others.
    size_t Count = Projected ? Projected->size() : 0;
    HasFailed |= !Projected || !Steps.spend(Count * (Count + Known.size()));
    return HasFailed ? Constraints() : std::move(*Projected);
  }

  void addBranch(const Constraints &Tests, Code &Out,
                 function_ref<void(Code &)> MakeBody) {
    if (Tests.empty())
      return MakeBody(Out);
    SaveAndRestore Outer(Known);
    Known.append(Tests);
    LoopCode Branch{LoopCode::Branch, Tests};
    MakeBody(Branch.Body);
    if (!Branch.Body.empty())
      Out.push_back(std::move(Branch));
  }

  /// Names the least (\p Side is 1) or the greatest value that \p Tests allow
  /// for \p Counter.
  Polynomial addLimit(const Constraints &Tests, unsigned Counter, int Side,
                      Code &Out) {
    unsigned Name = N.addCounter({});
    Constraints Own;
    for (const Polynomial &C : Tests)
      if (factorOf(C, Counter) * Side > 0)
        Own.push_back(C.substitute(Counter, Polynomial::symbol(Name)));
    HasFailed |= Own.empty();
    Open.push_back(Name);
    Out.push_back({Side > 0 ? LoopCode::Least : LoopCode::Greatest, Own, Name});
    return Polynomial::symbol(Name);
  }

  /// A bound for statements that have none in common: the outermost of theirs.
  Polynomial addUnionBound(ArrayRef<Constraints> Domains, unsigned Counter,
                           int Side, Code &Out) {
    Polynomial Self = Polynomial::symbol(Counter);
    Constraints Beyond;
    for (auto [Index, Domain] : enumerate(Domains))
      if (!is_contained(Domains.take_front(Index), Domain))
        Beyond.push_back((addLimit(Domain, Counter, Side, Out) - Self) * Side);
    return (Self - addLimit(Beyond, Counter, -Side, Out)) * Side;
  }

  void finishInnermost(LoopCode &Loop) {
    Loop.IsEdge = IsEdge;
    Loop.IsJammed = IsJammed;
    // In a triangle, the dependences between jammed copies may all end in the
    // corners.
    Loop.IsParallel =
        Loop.Counter == ParallelCounter ||
        (IsJammed && HasCorners && hasIndependentIterations(N, Loop, Known));
    for (LoopCode &Part : Loop.Body)
      Part.IsBranchless &= Loop.IsParallel;
    if (Options.HoldsCells)
      findHeldCells(N, Loop, Known);
  }

  void addBoundedLoop(unsigned Counter, Constraints Wanted, Code &Out,
                      function_ref<void(Code &)> MakeBody) {
    // Simple constraints go first, so that they outlast those that say the
    // same.
    stable_sort(Wanted, [](const Polynomial &A, const Polynomial &B) {
      return A.terms().size() < B.terms().size();
    });
    Wanted = withoutImplied(Wanted, Known);
    auto Sign = [&](const Polynomial &C) { return factorOf(C, Counter); };
    HasFailed |= none_of(Wanted, [&](auto &C) { return Sign(C) > 0; }) ||
                 none_of(Wanted, [&](auto &C) { return Sign(C) < 0; });
    Constraints Around(
        make_filter_range(Wanted, [&](auto &C) { return !Sign(C); }));
    addBranch(Around, Out, [&](Code &Inside) {
      LoopCode Loop{LoopCode::Loop,
                    Constraints(make_filter_range(Wanted, Sign)), Counter};
      SaveAndRestore Outer(Known);
      Known.append(Loop.Tests);
      MakeBody(Loop.Body);
      if (Loop.Body.empty())
        return;
      Loop.IsInnermost = all_of(Loop.Body, [](const LoopCode &Part) {
        return Part.unguarded().What == LoopCode::Statement;
      });
      if (Loop.IsInnermost)
        finishInnermost(Loop);
      Inside.push_back(std::move(Loop));
    });
  }

  /// The one value that two of \p Tests leave for \p Counter, if they do.
  static std::optional<Polynomial> onlyValueIn(const Constraints &Tests,
                                               unsigned Counter) {
    for (const Polynomial &C : Tests)
      if (factorOf(C, Counter) == 1 && is_contained(Tests, C * -1))
        return Polynomial::symbol(Counter) - C;
    return std::nullopt;
  }

  void addPiece(unsigned Counter, const LoopPiece &Piece, Members Own,
                ArrayRef<Constraints> Domains, Code &Out, BodyMaker MakeBody) {
    Constraints Wanted = Piece.Common;
    Wanted.append(Piece.Cuts);
    if (std::optional<Polynomial> Only = onlyValueIn(Wanted, Counter)) {
      for (Member &M : Own) {
        M.Domain.append(Piece.Cuts);
        M.replace(Counter, *Only);
      }
      return MakeBody(Own, Out);
    }
    Constraints Everything = Wanted;
    Everything.append(Known);
    if (Own.size() > 1 && !maySatisfy(Everything))
      return;
    for (int Side : {1, -1})
      if (none_of(Wanted, [&](const Polynomial &C) {
            return factorOf(C, Counter) * Side > 0;
          }))
        Wanted.push_back(addUnionBound(Domains, Counter, Side, Out));
    addBoundedLoop(Counter, Wanted, Out,
                   [&](Code &Inside) { MakeBody(Own, Inside); });
  }

  /// Only an innermost loop is worth copies of its statements.
  unsigned copyingCutsFor(const Members &All, bool IsInnermost) const {
    constexpr size_t MaxCopiedSize = 300;
    size_t Size = 0;
    for (const Member &M : All)
      Size += N.expressionsOf(N.Statements[M.Index]).size();
    return IsInnermost && !IsEdge && Size <= MaxCopiedSize ? MaxCopyingCuts : 0;
  }

  void addLoop(unsigned Counter, const Members &All, bool IsInnermost,
               Code &Out, BodyMaker MakeBody) {
    SaveAndRestore Outer(Open);
    Open.push_back(Counter);
    SmallVector<Constraints, 4> Domains;
    for (auto [Index, M] : enumerate(All))
      Domains.push_back(Index && M.Domain == All[Index - 1].Domain
                            ? Constraints(Domains.back())
                            : project(M.Domain));
    if (HasFailed)
      return;
    for (const LoopPiece &Piece :
         separate(Domains, Counter, Known, copyingCutsFor(All, IsInnermost))) {
      Members Own;
      SmallVector<Constraints, 4> OwnDomains;
      for (unsigned Position : Piece.Members) {
        Own.push_back(All[Position]);
        OwnDomains.push_back(Domains[Position]);
      }
      addPiece(Counter, Piece, std::move(Own), OwnDomains, Out, MakeBody);
    }
  }

  /// One loop for each of \p Counters, around \p MakeBody.
  void addLoops(ArrayRef<unsigned> Counters, const Members &All,
                bool EndsInnermost, Code &Out, BodyMaker MakeBody) {
    if (Counters.empty())
      return MakeBody(All, Out);
    addLoop(Counters.front(), All, EndsInnermost && Counters.size() == 1, Out,
            [&](const Members &Own, Code &Inside) {
              addLoops(Counters.drop_front(), Own, EndsInnermost, Inside,
                       MakeBody);
            });
  }

  void addStatement(const Member &M, Code &Out) {
    // Counters that could not be solved for get loops, of one iteration at
    // most.
    if (const unsigned *Closed = find_if(
            M.Left, [&](unsigned Old) { return !is_contained(Open, Old); });
        Closed != M.Left.end())
      return addLoop(*Closed, {M}, /*IsInnermost=*/false, Out,
                     [&](const Members &Own, Code &Inside) {
                       addStatement(Own.front(), Inside);
                     });
    Constraints Guards = withoutImplied(M.Domain, Known), Everything = Known;
    Everything.append(Guards);
    if (!Guards.empty() && !maySatisfy(Everything))
      return;
    LoopCode Part{LoopCode::Statement};
    Part.IsBranchless =
        Guards.empty() && (Options.Branchless & only(M.Index)) != 0;
    Part.Run = M.apply(N, N.Statements[M.Index], [&](Nest::Access &Cell) {
      for (const auto &[Scalar, Element] : M.Elements)
        if (Cell.Array == Scalar) {
          Cell.Size = elementBytesOf(N, Scalar);
          Cell.Offset = Element * Cell.Size;
          Cell.Subscripts = {Cell.Offset};
        }
    });
    addBranch(Guards, Out,
              [&](Code &Inside) { Inside.push_back(std::move(Part)); });
  }

  void addStatements(const Members &All, Code &Out) {
    for (const Member &M : All)
      addStatement(M, Out);
  }

  /// The jammed loops as ordinary ones, for the part of them where \p Extra
  /// holds.
  void addEdge(ArrayRef<Jam> Jams, unsigned Inner, Members All,
               ArrayRef<Polynomial> Extra, Code &Out) {
    SaveAndRestore Marking(IsEdge, true);
    for (Member &M : All)
      append_range(M.Domain, Extra);
    auto Counters =
        to_vector(map_range(Jams, [](const Jam &J) { return J.Counter; }));
    Counters.push_back(Inner);
    addLoops(
        Counters, All, /*EndsInnermost=*/true, Out,
        [&](const Members &Own, Code &Inside) { addStatements(Own, Inside); });
  }

  static Members copiesOf(ArrayRef<Jam> Jams, Members Copies) {
    for (const Jam &J : reverse(Jams)) {
      Members Fewer = std::exchange(Copies, {});
      for (unsigned Step = 0; Step < J.Factor; ++Step)
        for (const Member &M : Fewer)
          Copies.emplace_back(M).replace(J.Counter, J.First + Step);
    }
    return Copies;
  }

  /// Drops the copies that an equality confines to the edges, such as the
  /// division of a triangular solve: those that never run where all others do.
  void dropCopiesAtEdges(Members &Copies) const {
    auto IsPinned = [](const Member &M) {
      return any_of(M.Domain, [&](const Polynomial &C) {
        return is_contained(M.Domain, C * -1);
      });
    };
    if (all_of(Copies, IsPinned))
      return;
    Constraints Interior = Known;
    for (const Member &Copy : Copies)
      if (!IsPinned(Copy))
        for (const Polynomial &C : Copy.Domain)
          addStrongest(Interior, C);
    erase_if(Copies, [&](const Member &Copy) {
      Constraints Both = Interior;
      Both.append(Copy.Domain);
      return IsPinned(Copy) && !maySatisfy(Both);
    });
  }

  /// A group in which all copies run is a full tile. Any other is an edge.
  void addJammed(ArrayRef<Jam> Jams, unsigned Inner, const Members &All,
                 Code &Out) {
    Members Copies = copiesOf(Jams, All);
    dropCopiesAtEdges(Copies);
    Constraints Whole, Bounds;
    for (Member &Copy : Copies)
      for (const Polynomial &C : std::exchange(Copy.Domain, {}))
        addStrongest(C.degreeIn(Inner) ? Bounds : Whole, C);

    LoopCode Choice{LoopCode::Branch, withoutImplied(Whole, Known)};
    {
      SaveAndRestore Outer(Known);
      Known.append(Choice.Tests);
      if (maySatisfy(Known))
        addFullGroup(Jams, Inner, All, Copies, Bounds, Choice.Body);
    }
    if (!Choice.Tests.empty())
      addEdge(Jams, Inner, All, {}, Choice.Else);
    Out.push_back(std::move(Choice));
  }

  static void addStrongest(Constraints &List, const Polynomial &New) {
    for (Polynomial &Old : List)
      if (std::optional<int64_t> Gap = (New - Old).asConstant()) {
        Old = *Gap < 0 ? New : Old;
        return;
      }
    List.push_back(New);
  }

  /// In a triangle or a parallelogram the copies have different bounds. They
  /// are jammed where all run, and the corners before and after are edges.
  void addFullGroup(ArrayRef<Jam> Jams, unsigned Inner, const Members &All,
                    const Members &Copies, const Constraints &Bounds,
                    Code &Out) {
    auto Varies = [&](int Side) {
      return any_of(All, [&](const Member &M) {
        return any_of(M.Domain, [&](const Polynomial &C) {
          return factorOf(C, Inner) * Side > 0 &&
                 (any_of(Jams,
                         [&](const Jam &J) { return C.degreeIn(J.Counter); }) ||
                  any_of(All, [&](const Member &Other) {
                    return !is_contained(Other.Domain, C);
                  }));
        });
      });
    };
    SaveAndRestore Outer(Open);
    SaveAndRestore Shape(HasCorners, Varies(1) || Varies(-1));
    Polynomial Self = Polynomial::symbol(Inner);
    Polynomial First = HasCorners ? addLimit(Bounds, Inner, 1, Out) : 0;
    if (Varies(1))
      addEdge(Jams, Inner, All, First - 1 - Self, Out);
    Constraints Everything = Bounds;
    Everything.append(Known);
    if (maySatisfy(Everything)) {
      SaveAndRestore Marking(IsJammed, true);
      addBoundedLoop(Inner, Bounds, Out,
                     [&](Code &Inside) { addStatements(Copies, Inside); });
    }
    if (Varies(-1)) {
      Polynomial Last = addLimit(Bounds, Inner, -1, Out);
      addEdge(Jams, Inner, All, {Self - First, Self - Last - 1}, Out);
    }
  }

  /// Ties \p Value to a new counter of its groups of \p Size, from \p Start on.
  static Polynomial addGroups(Member &M, const Polynomial &Value,
                              unsigned Group, int64_t Size, int64_t Start = 0) {
    Polynomial Within =
        M.rewrite(Value) - Polynomial::symbol(Group) * Size - Start;
    M.Domain.append({Within, Polynomial(Size - 1) - Within});
    return Within;
  }

  /// Jammed groups begin with the loop's first iteration, unless they have to
  /// line up with tiles.
  static int64_t startOfGroups(const Member &M, unsigned Counter) {
    int64_t Start = 0;
    for (const Polynomial &C : M.Domain)
      if (int64_t Factor = factorOf(C, Counter); Factor > 0) {
        std::optional<int64_t> Rest =
            (C - Polynomial::symbol(Counter)).asConstant();
        if (any_of(C.terms(), [](const Polynomial::Term &T) {
              return !T.first.empty() && std::abs(T.second) > 4;
            }))
          return 0;
        Start = Rest ? -*Rest : Start;
      }
    return Start;
  }

  /// What it takes for the current tile of \p Band to lie wholly within the
  /// domains.
  Constraints testsForFullTile(ArrayRef<ScheduleRow> Band,
                               ArrayRef<unsigned> Tiles, Members All) {
    Constraints Tests;
    for (Member &M : All) {
      SmallVector<unsigned, 4> Points;
      for (const ScheduleRow &Row : Band)
        M.bind(Points.emplace_back(N.addCounter({})), Row.Of[M.Index]);
      for (Polynomial C : M.Domain) {
        for (auto [Row, Tile, Point] : zip(Band, Tiles, Points))
          C = C.substitute(Point,
                           M.rewrite(Polynomial::symbol(Tile)) * Row.Tile +
                               (factorOf(C, Point) < 0 ? Row.Tile - 1 : 0));
        if (none_of(M.Left, [&](unsigned Old) { return C.degreeIn(Old); }))
          addStrongest(Tests, C);
      }
    }
    return withoutImplied(Tests, Known);
  }

  void addChildren(const ScheduleTree &Node, const Members &All, Code &Out) {
    for (const ScheduleTree &Child : Node.Children) {
      SmallVector<unsigned> Below;
      Child.collectStatements(Below);
      Members Own;
      copy_if(All, std::back_inserter(Own),
              [&](const Member &M) { return is_contained(Below, M.Index); });
      if (!Own.empty())
        addTree(Child, std::move(Own), Out);
    }
  }

  void addTile(const ScheduleTree &Node, ArrayRef<unsigned> Tiles,
               const Members &All, Code &Out) {
    LoopCode Choice{LoopCode::Branch, testsForFullTile(Node.Band, Tiles, All)};
    Constraints WhenFull = Known;
    WhenFull.append(Choice.Tests);
    if (Choice.Tests.empty() || !maySatisfy(WhenFull))
      return addChildren(Node, All, Out);
    {
      SaveAndRestore Outer(Known, WhenFull);
      addChildren(Node, All, Choice.Body);
    }
    addChildren(Node, All, Choice.Else);
    Out.push_back(std::move(Choice));
  }

  /// Gives a row its counter. Returns that of the loop to be opened for it.
  unsigned bindRow(const ScheduleTree &Node, const ScheduleRow &Row,
                   Members &All, SmallVectorImpl<Jam> &Jams) {
    if (Row.Tile > 1) {
      unsigned Tile = N.addCounter({});
      for (Member &M : All) {
        Polynomial Within = addGroups(M, Row.Of[M.Index], Tile, Row.Tile);
        for (unsigned Scalar : Node.Expanded)
          M.Elements.emplace_back(Scalar, Within);
      }
      for (unsigned Scalar : Node.Expanded) {
        N.Arrays[Scalar].Length = Row.Tile;
        N.Arrays[Scalar].IsWritten = true;
      }
      return Tile;
    }
    assert(Node.Expanded.empty() && "scalars are expanded within strips");
    unsigned Counter = addCounterFor(Row);
    for (Member &M : All)
      M.bind(Counter, Row.Of[M.Index]);
    if (Row.Jam == 1)
      return Counter;
    unsigned Group = N.addCounter({});
    int64_t Start = startOfGroups(All.front(), Counter);
    for (Member &M : All)
      addGroups(M, Polynomial::symbol(Counter), Group, Row.Jam, Start);
    Jams.push_back(
        {Counter, Row.Jam, Polynomial::symbol(Group) * Row.Jam + Start});
    return Group;
  }

  void addTree(const ScheduleTree &Node, Members All, Code &Out) {
    if (Node.isLeaf())
      return addStatements(All, Out);
    SmallVector<unsigned, 4> Counters;
    SmallVector<Jam, 2> Jams;
    for (const ScheduleRow &Row : Node.Band)
      Counters.push_back(bindRow(Node, Row, All, Jams));
    bool IsInnermost =
        all_of(Node.Children, std::mem_fn(&ScheduleTree::isLeaf));
    // The mark is about the band's last loop. If that turns out to have one
    // iteration, the loop around it becomes the innermost.
    SaveAndRestore Marking(ParallelCounter,
                           Node.IsParallel ? Counters.back() : NoNode);
    if (Jams.empty())
      return addLoops(Counters, All, IsInnermost, Out,
                      [&](const Members &Own, Code &Inside) {
                        if (Node.SeparatesFullTiles)
                          return addTile(Node, Counters, Own, Inside);
                        addChildren(Node, Own, Inside);
                      });
    assert(IsInnermost && "only an innermost band is jammed");
    // Copies take their bounds from domains in the new counters alone.
    HasFailed |= any_of(All, [](const Member &M) { return !M.Left.empty(); });
    SmallVector<unsigned> Order;
    Node.collectStatements(Order);
    sort(All, [&](const Member &A, const Member &B) {
      return find(Order, A.Index) < find(Order, B.Index);
    });
    addLoops(ArrayRef(Counters).drop_back(), All, /*EndsInnermost=*/false, Out,
             [&](const Members &Own, Code &Inside) {
               addJammed(Jams, Counters.back(), Own, Inside);
             });
  }

  Nest &N;
  GenerationOptions Options;
  Budget &Steps;
  SmallVector<unsigned> Open;
  Constraints Known;
  /// The counter of a loop that the schedule marks as parallel.
  unsigned ParallelCounter = NoNode;
  bool IsEdge = false, IsJammed = false, HasCorners = false, HasFailed = false;
};

} // namespace

std::optional<std::vector<LoopCode>> generateLoops(Nest &N,
                                                   const ScheduleTree &Order,
                                                   GenerationOptions Options,
                                                   Budget &Steps) {
  return LoopGenerator(N, Options, Steps).run(Order);
}

} // namespace fixopt
