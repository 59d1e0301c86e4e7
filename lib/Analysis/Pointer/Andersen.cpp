// Points-to by inclusion, with fields.
//
// An object has a node for each pointer-sized cell. Indexing by a variable
// gives it a period, modulo which its offsets, and so its cells, are then
// taken. Only what a set has gained travels on, and cycles of copies become one
// node.
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Analysis/Solving.h"
#include "fixopt/Solver/GraphOrders.h"
#include "fixopt/Solver/UnionFind.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace fixopt {

static cl::opt<unsigned>
    WorkBudget("fixopt-points-to-budget", cl::init(200),
               cl::desc("Steps for each constraint after which Andersen's "
                        "analysis falls back"));

static cl::opt<unsigned>
    TargetLimit("fixopt-points-to-limit", cl::init(256),
                cl::desc("Targets past which a pointer is taken for unknown"));

const cl::opt<unsigned> &targetLimit() { return TargetLimit; }

class Andersen {
  using Constraint = PointerConstraint;
  static constexpr unsigned UnknownNode = PointerConstraints::UnknownNode,
                            EscapeNode = PointerConstraints::EscapeNode;
  static constexpr unsigned MaxOffsets = 128, MaxCellsAtOnce = 160;

public:
  explicit Andersen(const PointerConstraints &Input)
      : Input(Input), Result(std::make_unique<PointsTo>(Input)),
        Merged(Input.NodeCount), Shapes(Input.Objects.size()) {
    // Cells are added as they are found, and nodes are costly to move.
    Nodes.reserve(2UL * Input.NodeCount);
    Nodes.resize(Input.NodeCount);
  }

  std::unique_ptr<PointsTo> run() {
    Shapes[UnknownObject].Period = 1;
    UnknownSet = Sets.single(placeAt(UnknownObject, 0, 0));
    Nodes[EscapeNode].IsSaturated = true;
    for (auto [Index, C] : enumerate(Input.Constraints))
      if (C.What == Constraint::AddressOf)
        grow(C.To, Sets.single(placeAt(C.From, 0, 0)));
      else if (C.isHalfOfDifference())
        OpenDifferences.emplace_back(C.From, C.Offset);
      else if (C.What == Constraint::Copy)
        addEdge(C.To, C.From);
      else
        Nodes[C.What == Constraint::Store ? C.To : C.From].Uses.push_back(
            Index);
    for (auto [Index, Site] : enumerate(Input.Calls))
      Nodes[Site.Callee].Uses.push_back(Input.Constraints.size() + Index);

    // Small modules get the steps of a large one: they cost little anyway.
    uint64_t Allowed =
        uint64_t(WorkBudget) * (Input.Constraints.size() + 10'000);
    for (settle(); !Work.empty() || followOffsetsBetweenObjects();) {
      if (Edges.size() > EdgesAtLastCollapse + EdgesAtLastCollapse / 4)
        collapseCycles();
      for (unsigned Next : std::exchange(Work, {})) {
        propagate(Next);
        settle();
        if (Steps + Sets.work() > Allowed)
          return nullptr;
      }
    }
    collect();
    return std::move(Result);
  }

private:
  struct Node {
    /// Sent is the part of Set that has been passed on.
    SetId Set = EmptySet, Sent = EmptySet;
    bool IsQueued = false;
    /// Its set is the unknown object, and whatever else arrives escapes.
    bool IsSaturated = false;
    SmallVector<unsigned, 2> Successors;
    /// Constraints, then calls, that follow this pointer.
    SmallVector<unsigned, 2> Uses;
  };
  struct Shape {
    int64_t Period = 0;
    unsigned OffsetCount = 0;
    SmallMapVector<int64_t, unsigned, 1> Cells;
    /// Whether every cell may be written, and read, as a number. Saying so for
    /// all at once keeps the fields apart.
    bool HoldsNumbers = false, IsReadAsNumbers = false;
    /// The pointers into it with an unknown offset, which become unknown
    /// themselves if it escapes.
    SmallVector<unsigned, 0> Displaced;
  };
  struct Position {
    unsigned Object;
    int64_t Offset, Span;
    /// The constraint that first led here.
    unsigned Maker = NoNode;
  };

  void enqueue(unsigned Root) {
    if (!std::exchange(Nodes[Root].IsQueued, true))
      Work.push_back(Root);
  }

  void grow(unsigned Index, SetId More) {
    ++Steps;
    Index = Merged.find(Index);
    if (Nodes[Index].IsSaturated)
      return letEscape(More);
    if (!SharedSetLattice(Sets).join(Nodes[Index].Set, More))
      return;
    if (Sets[Nodes[Index].Set].size() > TargetLimit) {
      Result->HasMetLimit = true;
      saturate(Nodes[Index]);
    }
    enqueue(Index);
  }

  void letEscape(SetId Set) {
    if (EscapedSets.insert(Set).second)
      DeferredEscapes.push_back(Set);
  }

  void saturate(Node &Full) {
    Full.IsSaturated = true;
    letEscape(std::exchange(Full.Set, UnknownSet));
  }

  void addEdge(unsigned To, unsigned From) {
    ++Steps;
    To = Merged.find(To);
    From = Merged.find(From);
    if (To == From || !Edges.insert({To, From}).second)
      return;
    Nodes[From].Successors.push_back(To);
    grow(To, Nodes[From].Sent);
  }

  void mergeNodes(unsigned A, unsigned B) {
    if ((A = Merged.find(A)) == (B = Merged.find(B)))
      return;
    unsigned Root = Merged.unite(A, B);
    Node Other = std::exchange(Nodes[Root == A ? B : A], {}),
         &Own = Nodes[Root];
    Own.Set = Sets.unite(Own.Set, Other.Set);
    if (Own.IsSaturated || Other.IsSaturated ||
        Sets[Own.Set].size() > TargetLimit)
      saturate(Own);
    Own.Sent = Own.Sent == Other.Sent ? Own.Sent : EmptySet;
    Own.Successors.append(Other.Successors);
    Own.Uses.append(Other.Uses);
    enqueue(Root);
  }

  /// Also puts the waiting nodes in the order of the flow.
  void collapseCycles() {
    std::vector<Digraph::Edge> Copies;
    for (auto [From, N] : enumerate(Nodes))
      for (unsigned To : N.Successors)
        Copies.emplace_back(From, Merged.find(To));
    StrongComponents Components(Digraph(Nodes.size(), Copies));
    for (unsigned Index = 0; Index < Nodes.size(); ++Index)
      mergeNodes(Components.members(Components.componentOf(Index)).front(),
                 Index);
    sort(Work, [&](unsigned A, unsigned B) {
      return std::pair(Components.componentOf(A), A) <
             std::pair(Components.componentOf(B), B);
    });
    EdgesAtLastCollapse = Edges.size();
  }

  unsigned placeAt(unsigned Object, int64_t Offset, int64_t Span,
                   unsigned Maker = NoNode) {
    if (int64_t Period = Shapes[Object].Period) {
      Span = std::min(Span, Period - 1);
      Offset = Span == Period - 1 ? 0 : mod(Offset, Period);
    }
    auto [It, IsNew] =
        PositionNumbers.try_emplace({Object, Offset, Span}, Positions.size());
    if (IsNew) {
      Positions.push_back({Object, Offset, Span, Maker});
      if (++Shapes[Object].OffsetCount > MaxOffsets)
        addPeriod(Object, 1);
    }
    return It->second;
  }

  int64_t cellNumber(const Shape &S, int64_t Cell) const {
    return !S.Period ? Cell
           : S.Period % Input.PointerBytes
               ? 0
               : mod(Cell, S.Period / Input.PointerBytes);
  }

  void addPeriod(unsigned Object, int64_t Stride) {
    Shape &S = Shapes[Object];
    if (S.Period && Stride % S.Period == 0)
      return;
    S.Period = std::gcd(S.Period, Stride);
    for (auto [Cell, Contents] : S.Cells.takeVector())
      DeferredMerges.emplace_back(
          S.Cells.try_emplace(cellNumber(S, Cell), Contents).first->second,
          Contents);
  }

  unsigned cellNode(unsigned Object, int64_t Cell) {
    auto [It, IsNew] = Shapes[Object].Cells.try_emplace(
        cellNumber(Shapes[Object], Cell), Nodes.size());
    unsigned Contents = It->second;
    if (IsNew) {
      Nodes.emplace_back();
      Merged.add();
      exposeCell(Object, Contents);
    }
    return Contents;
  }

  void exposeCell(unsigned Object, unsigned Contents) {
    if (Shapes[Object].IsReadAsNumbers)
      addEdge(EscapeNode, Contents);
    if (Shapes[Object].HoldsNumbers)
      addEdge(Contents, UnknownNode);
  }

  void exposeAllCells(unsigned Object, bool Shape::*How) {
    if (!std::exchange(Shapes[Object].*How, true))
      for (auto [Cell, Contents] : Shapes[Object].Cells)
        exposeCell(Object, Contents);
  }

  void escape(unsigned Object) {
    if (Result->Escaped[Object])
      return;
    Result->Escaped.set(Object);
    exposeAllCells(Object, &Shape::IsReadAsNumbers);
    if (!Input.Objects[Object].IsReadOnly)
      exposeAllCells(Object, &Shape::HoldsNumbers);
    for (unsigned Pointer : std::exchange(Shapes[Object].Displaced, {}))
      grow(Pointer, UnknownSet);
    Input.linkEscape(Object,
                     [&](unsigned To, unsigned From) { addEdge(To, From); });
  }

  /// The one object that a node points into, or NoNode.
  unsigned onlyObjectOf(unsigned Index) {
    ArrayRef<unsigned> Members = Sets[Nodes[Merged.find(Index)].Set];
    Steps += 1 + Members.size();
    auto ObjectOf = [&](unsigned Member) { return Positions[Member].Object; };
    return !Members.empty() && all_equal(map_range(Members, ObjectOf))
               ? ObjectOf(Members.front())
               : NoNode;
  }

  /// Applies the two rules that ask what a set lacks, and so must wait until
  /// the sets stand still. True if there is work again.
  bool followOffsetsBetweenObjects() {
    erase_if(OpenDifferences, [&](std::pair<unsigned, unsigned> Sides) {
      unsigned Object = onlyObjectOf(Sides.first);
      if (Object != NoNode && Object == onlyObjectOf(Sides.second))
        return false;
      addEdge(EscapeNode, Sides.first);
      return true;
    });
    // An offset from a pointer that is only ever null is the address itself.
    if (!std::exchange(HasSeenNullBases, true))
      for (const Constraint &C : Input.Constraints)
        if (C.What == Constraint::Shift && C.Stride &&
            Nodes[Merged.find(C.From)].Set == EmptySet)
          grow(C.To, UnknownSet);
    settle();
    return !Work.empty();
  }

  unsigned shift(Position From, unsigned Index) {
    const Constraint &C = Input.Constraints[Index];
    const MemoryObject &Object = Input.Objects[From.Object];
    // Past a function's start there is other code. And the distance from an
    // object that has escaped to any other such may be known as a number.
    if (Object.What == MemoryObject::Code)
      letEscape(Sets.single(placeAt(From.Object, 0, 0)));
    if (Object.What == MemoryObject::Code ||
        (C.Stride && Result->Escaped[From.Object]))
      return placeAt(UnknownObject, 0, 0);
    if (C.Stride)
      Shapes[From.Object].Displaced.push_back(C.To);
    // A step that meets its own result would never stop: it is a stride.
    if (C.Stride || From.Maker == Index)
      addPeriod(From.Object, C.Stride ? C.Stride
                             : C.Size ? 1
                                      : std::abs(C.Offset));
    return placeAt(From.Object, From.Offset + C.Offset, From.Span + C.Size,
                   Index);
  }

  void access(Position At, const Constraint &C) {
    bool IsLoad = C.What == Constraint::Load;
    const MemoryObject &Object = Input.Objects[At.Object];
    if (Object.What == MemoryObject::Code ||
        (Result->Escaped[At.Object] && !Object.IsReadOnly))
      return IsLoad ? addEdge(C.To, UnknownNode) : addEdge(EscapeNode, C.From);
    int64_t Bytes = Input.PointerBytes, Start = At.Offset + C.Offset;
    int64_t First = divideFloorSigned(Start, Bytes),
            Last = divideFloorSigned(Start + At.Span + C.Size - 1, Bytes);
    if (C.Size == Unbounded || Last - First > MaxCellsAtOnce) {
      if (IsLoad ? C.To == EscapeNode : C.From == UnknownNode)
        return exposeAllCells(At.Object, IsLoad ? &Shape::IsReadAsNumbers
                                                : &Shape::HoldsNumbers);
      addPeriod(At.Object, 1);
      Last = First;
    }
    for (int64_t Cell = First; Cell <= Last; ++Cell)
      if (unsigned Contents = cellNode(At.Object, Cell); IsLoad)
        addEdge(C.To, Contents);
      else
        addEdge(Contents, C.From);
  }

  void follow(unsigned Use, ArrayRef<unsigned> Gained) {
    SmallVector<unsigned> Shifted;
    for (unsigned Index : Gained) {
      Position At = Positions[Index];
      ++Steps;
      if (Use >= Input.Constraints.size())
        Input.linkCall(Input.Calls[Use - Input.Constraints.size()], At.Object,
                       [&](unsigned To, unsigned From) { addEdge(To, From); });
      else if (Input.Constraints[Use].What == Constraint::Shift)
        Shifted.push_back(shift(At, Use));
      else
        access(At, Input.Constraints[Use]);
    }
    if (!Shifted.empty())
      grow(Input.Constraints[Use].To, Sets.of(Shifted));
  }

  void propagate(unsigned Index) {
    if (!std::exchange(Nodes[Index].IsQueued, false))
      return;
    SetId Gained = Sets.subtract(Nodes[Index].Set, Nodes[Index].Sent);
    Nodes[Index].Sent = Nodes[Index].Set;
    // Following a pointer adds nodes and edges, so nothing here holds on to
    // one.
    for (size_t Next = 0; Next < Nodes[Index].Successors.size(); ++Next)
      grow(Nodes[Index].Successors[Next], Gained);
    for (size_t Next = 0; Next < Nodes[Index].Uses.size(); ++Next)
      follow(Nodes[Index].Uses[Next], Sets[Gained]);
  }

  /// Does what could not be done in the middle of other work.
  void settle() {
    while (!DeferredMerges.empty() || !DeferredEscapes.empty())
      if (!DeferredMerges.empty())
        std::apply([&](unsigned A, unsigned B) { mergeNodes(A, B); },
                   DeferredMerges.pop_back_val());
      else
        for (unsigned Member : Sets[DeferredEscapes.pop_back_val()])
          escape(Positions[Member].Object);
  }

  void collect() {
    Result->Kind = PointsToKind::Andersen;
    DenseMap<SetId, SetId> Translated;
    auto SetOf = [&](unsigned Index) {
      auto [It, IsNew] = Translated.try_emplace(Nodes[Merged.find(Index)].Set);
      SmallVector<unsigned> Members;
      for (unsigned Member : IsNew ? Sets[It->first] : ArrayRef<unsigned>()) {
        Position At = Positions[Member];
        Members.push_back(Result->intern(
            {At.Object, At.Offset, At.Span, Shapes[At.Object].Period}));
      }
      return IsNew ? It->second = Result->normalised(Result->Sets.of(Members))
                   : It->second;
    };
    Result->record(Input, SetOf);
    for (auto [Object, S] : enumerate(Shapes)) {
      if (S.HoldsNumbers &&
          (!Result->Escaped[Object] || Input.Objects[Object].IsReadOnly))
        Result->Fields[Object].push_back(
            {Location::anywhereIn(Object), SetOf(UnknownNode)});
      for (auto [Cell, Contents] : S.Cells)
        if (SetId Targets = SetOf(Contents); Targets != EmptySet)
          Result->Fields[Object].push_back(
              {{unsigned(Object), Cell * Input.PointerBytes, 0,
                S.Period % Input.PointerBytes ? 1 : S.Period},
               Targets});
    }
  }

  const PointerConstraints &Input;
  std::unique_ptr<PointsTo> Result;
  SharedSets Sets;
  UnionFind Merged;
  std::vector<Node> Nodes;
  std::vector<Shape> Shapes;
  std::vector<std::pair<unsigned, unsigned>> OpenDifferences;
  bool HasSeenNullBases = false;
  std::vector<Position> Positions;
  DenseMap<std::tuple<unsigned, int64_t, int64_t>, unsigned> PositionNumbers;
  DenseSet<std::pair<unsigned, unsigned>> Edges;
  SmallVector<std::pair<unsigned, unsigned>> DeferredMerges;
  SmallVector<SetId> DeferredEscapes;
  DenseSet<SetId> EscapedSets;
  SetId UnknownSet = EmptySet;
  std::vector<unsigned> Work;
  size_t EdgesAtLastCollapse = 0;
  uint64_t Steps = 0;
};

std::unique_ptr<PointsTo> solveAndersen(const PointerConstraints &Constraints) {
  return Andersen(Constraints).run();
}

std::unique_ptr<PointsTo> PointsTo::compute(Module &M, PointsToKind Kind) {
  return solve(M, Kind, /*BoundIndices=*/Kind != PointsToKind::Steensgaard);
}

std::unique_ptr<PointsTo> PointsTo::computeEverywhere(Module &M,
                                                      PointsToKind Kind) {
  return solve(M, Kind, /*BoundIndices=*/false);
}

std::unique_ptr<PointsTo> PointsTo::solve(Module &M, PointsToKind Kind,
                                          bool BoundIndices) {
  PointerConstraints Constraints = extractConstraints(M, BoundIndices);
  std::unique_ptr<PointsTo> Result =
      Kind == PointsToKind::Steensgaard ? nullptr : solveAndersen(Constraints);
  if (Result && Kind == PointsToKind::Flow) {
    refineByFlow(M, *Result);
    Result->Kind = Kind;
  }
  auto Remark = [&](const cl::Option &Limit) {
    auto First =
        find_if(M, [](const Function &F) { return !F.isDeclaration(); });
    if (First != M.end())
      remarkBudget(*First, Limit);
  };
  if (!Result && Kind != PointsToKind::Steensgaard)
    Remark(WorkBudget);
  if (!Result)
    Result = solveSteensgaard(Constraints);
  if (Result->HasMetLimit)
    Remark(TargetLimit);
  return Result;
}

} // namespace fixopt
