// A loop's bounds are the projection of its statements' domains. Tiles and
// jammed loops are further counters, tied to the old ones by constraints.
#include "LoopCode.h"

#include "fixopt/Analysis/Nest/Polyhedra.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace fixopt {
namespace {

using Statement = Nest::Statement;
using Code = std::vector<LoopCode>;

class LoopGenerator {
public:
  LoopGenerator(Nest &N, bool HoldsCells)
      : N(N), HoldsCells(HoldsCells), Statements(N.Statements) {
    copy_if(N.Assumptions, std::back_inserter(Known), [](const Polynomial &P) {
      return std::abs(P.constantTerm()) < (1 << 20);
    });
  }

  std::optional<Code> run(const Schedule &Order) {
    Code Result;
    for (const ScheduleNode &Root : Order.Roots)
      addNode(Root, Result);
    return HasFailed ? std::nullopt : std::optional(std::move(Result));
  }

private:
  struct Jam {
    unsigned Counter, Group, Factor;
  };
  using BodyMaker = function_ref<void(Code &)>;

  /// A counter for the groups of \p Size trips of another.
  unsigned addGroups(ArrayRef<unsigned> Members, unsigned Counter,
                     unsigned Size) {
    unsigned Group = N.addCounter({});
    Polynomial Within =
        Polynomial::symbol(Counter) - Polynomial::symbol(Group) * Size;
    for (unsigned Member : Members) {
      Statements[Member].Counters.push_back(Group);
      Statements[Member].Domain.append({Within, Polynomial(Size - 1) - Within});
    }
    return Group;
  }

  /// What all the statements need of the open counters.
  Constraints commonConstraints(ArrayRef<unsigned> Members) {
    SmallVector<Constraints, 2> Projections;
    for (unsigned Member : Members) {
      const Statement &S = Statements[Member];
      auto Closed =
          to_vector(make_filter_range(S.Counters, [&](unsigned Counter) {
            return !is_contained(Open, Counter);
          }));
      std::optional<Constraints> Projected = eliminate(S.Domain, Closed);
      HasFailed |= !Projected;
      if (Projected && !is_contained(Projections, *Projected))
        Projections.push_back(*Projected);
    }
    Constraints Common;
    for (const Constraints &Own : Projections)
      for (const Polynomial &C : Own)
        if (!is_contained(Common, C) &&
            all_of(Projections, [&](Constraints Other) {
              Other.append(Known);
              return implies(Other, C);
            }))
          Common.push_back(C);
    return Common;
  }

  void addBranch(const Constraints &Tests, Code &Out, BodyMaker MakeBody) {
    if (Tests.empty())
      return MakeBody(Out);
    SaveAndRestore Outer(Known);
    Known.append(Tests);
    LoopCode Branch{LoopCode::Branch, Tests};
    MakeBody(Branch.Body);
    Out.push_back(std::move(Branch));
  }

  void addBoundedLoop(unsigned Counter, Constraints Wanted, Code &Out,
                      BodyMaker MakeBody) {
    // Simple constraints go first, so that they outlast those that say the
    // same.
    stable_sort(Wanted, [](const Polynomial &A, const Polynomial &B) {
      return A.terms().size() < B.terms().size();
    });
    Constraints Everything = Wanted;
    append_range(Everything, Known);
    if (!maySatisfy(Everything))
      return;
    Wanted = withoutImplied(Wanted, Known);
    auto Sign = [&](const Polynomial &C) {
      return C.coefficientOf(Counter).constantTerm();
    };
    HasFailed |= none_of(Wanted, [&](auto &C) { return Sign(C) > 0; }) ||
                 none_of(Wanted, [&](auto &C) { return Sign(C) < 0; });
    addBranch(Constraints(
                  make_filter_range(Wanted, [&](auto &C) { return !Sign(C); })),
              Out, [&](Code &Inside) {
                LoopCode Loop{LoopCode::Loop,
                              Constraints(make_filter_range(Wanted, Sign)),
                              Counter};
                SaveAndRestore Outer(Known);
                Known.append(Loop.Tests);
                MakeBody(Loop.Body);
                Loop.IsInnermost = all_of(Loop.Body, [](const LoopCode &C) {
                  return (C.What == LoopCode::Branch && C.Body.size() == 1 &&
                                  C.Else.empty()
                              ? C.Body[0]
                              : C)
                             .What == LoopCode::Statement;
                });
                if (Loop.IsInnermost) {
                  Loop.IsParallel = IsParallel;
                  Loop.IsEdge = IsEdge;
                  Loop.IsJammed = IsJammed;
                  if (HoldsCells)
                    findHeldCells(N, Loop, Known);
                }
                Inside.push_back(std::move(Loop));
              });
  }

  /// One loop for each of \p Counters, around \p MakeBody.
  void addLoops(ArrayRef<unsigned> Counters, ArrayRef<unsigned> Members,
                Code &Out, BodyMaker MakeBody) {
    if (Counters.empty())
      return MakeBody(Out);
    Open.push_back(Counters.front());
    addBoundedLoop(Counters.front(), commonConstraints(Members), Out,
                   [&](Code &Inside) {
                     addLoops(Counters.drop_front(), Members, Inside, MakeBody);
                   });
    Open.pop_back();
  }

  void addStatement(const Statement &S, Code &Out) {
    addBranch(withoutImplied(S.Domain, Known), Out, [&](Code &Inside) {
      Inside.push_back({LoopCode::Statement, {}, NoNode, {}, {}, S});
    });
  }

  /// The jammed loops as ordinary ones, for the part of them where \p Extra
  /// holds.
  void addEdge(ArrayRef<Jam> Jams, unsigned Inner, ArrayRef<unsigned> Members,
               ArrayRef<Polynomial> Extra, Code &Out) {
    SaveAndRestore Domains(Statements);
    SaveAndRestore Marking(IsEdge, true);
    for (unsigned Member : Members)
      append_range(Statements[Member].Domain, Extra);
    auto Counters =
        to_vector(map_range(Jams, [](const Jam &J) { return J.Counter; }));
    Counters.push_back(Inner);
    addLoops(Counters, Members, Out, [&](Code &Inside) {
      for (unsigned Member : Members)
        addStatement(Statements[Member], Inside);
    });
  }

  void addJammed(ArrayRef<Jam> Jams, unsigned Inner, ArrayRef<unsigned> Members,
                 Code &Out) {
    std::vector<Statement> Copies;
    for (unsigned Member : Members)
      Copies.push_back(Statements[Member]);
    for (const Jam &J : reverse(Jams)) {
      std::vector<Statement> Fewer = std::exchange(Copies, {});
      for (unsigned Trip = 0; Trip < J.Factor; ++Trip)
        for (const Statement &S : Fewer)
          N.substitute(Copies.emplace_back(S), J.Counter,
                       Polynomial::symbol(J.Group) * J.Factor + Trip);
    }
    Constraints Whole, Bounds;
    for (Statement &Copy : Copies)
      for (const Polynomial &C : std::exchange(Copy.Domain, {}))
        if (Constraints &List = C.degreeIn(Inner) ? Bounds : Whole;
            !is_contained(List, C))
          List.push_back(C);

    LoopCode Choice{LoopCode::Branch, withoutImplied(Whole, Known)};
    {
      SaveAndRestore Outer(Known);
      Known.append(Choice.Tests);
      addWholeGroup(Jams, Inner, Members, Copies, Bounds, Choice.Body);
    }
    if (!Choice.Tests.empty())
      addEdge(Jams, Inner, Members, {}, Choice.Else);
    Out.push_back(std::move(Choice));
  }

  /// In a triangle the copies have different bounds. They are jammed where all
  /// run, and the corners before and after are edges.
  void addWholeGroup(ArrayRef<Jam> Jams, unsigned Inner,
                     ArrayRef<unsigned> Members, ArrayRef<Statement> Copies,
                     const Constraints &Bounds, Code &Out) {
    auto Varies = [&](int Side) {
      return any_of(
          Statements[Members.front()].Domain, [&](const Polynomial &C) {
            return C.coefficientOf(Inner).constantTerm() * Side > 0 &&
                   any_of(Jams,
                          [&](const Jam &J) { return C.degreeIn(J.Counter); });
          });
    };
    Polynomial Self = Polynomial::symbol(Inner);
    auto Limit = [&](LoopCode::Kind What, int Side) {
      unsigned Name = N.addCounter({});
      Constraints Own(make_filter_range(Bounds, [&](const Polynomial &C) {
        return C.coefficientOf(Inner).constantTerm() * Side > 0;
      }));
      for (Polynomial &C : Own)
        C = C.substitute(Inner, Polynomial::symbol(Name));
      Out.push_back({What, Own, Name});
      return Polynomial::symbol(Name);
    };
    Polynomial First = Varies(1) || Varies(-1) ? Limit(LoopCode::Least, 1) : 0;
    if (Varies(1))
      addEdge(Jams, Inner, Members, First - 1 - Self, Out);
    {
      SaveAndRestore Marking(IsJammed, true);
      addBoundedLoop(Inner, Bounds, Out, [&](Code &Inside) {
        for (const Statement &Copy : Copies)
          addStatement(Copy, Inside);
      });
    }
    if (Varies(-1))
      addEdge(Jams, Inner, Members,
              {Self - First, Self - Limit(LoopCode::Greatest, -1) - 1}, Out);
  }

  void addNode(const ScheduleNode &Node, Code &Out) {
    if (Node.Counter == NoNode)
      return addStatement(Statements[Node.Statement], Out);
    SmallVector<unsigned> Members;
    assert(Node.Expanded.empty() && "scalars have been expanded by now");
    collectStatements(Node, Members);
    SmallVector<const ScheduleNode *> Band{&Node};
    while (Node.Shape.IsInBand &&
           Band.back()->Children.front().Counter != NoNode)
      Band.push_back(&Band.back()->Children.front());

    // Tile loops go around the whole band.
    SmallVector<unsigned> Counters;
    SmallVector<Jam, 2> Jams;
    for (const ScheduleNode *Loop : Band)
      if (Loop->Shape.Tile)
        Counters.push_back(addGroups(Members, Loop->Counter, Loop->Shape.Tile));
    for (const ScheduleNode *Loop : Band) {
      if (Loop->Shape.Jam > 1)
        Jams.push_back({Loop->Counter,
                        addGroups(Members, Loop->Counter, Loop->Shape.Jam),
                        Loop->Shape.Jam});
      Counters.push_back(Loop->Shape.Jam > 1 ? Jams.back().Group
                                             : Loop->Counter);
    }
    SaveAndRestore Marking(IsParallel, Band.back()->IsParallel);
    addLoops(ArrayRef(Counters).drop_back(!Jams.empty()), Members, Out,
             [&](Code &Inside) {
               if (!Jams.empty())
                 return addJammed(Jams, Counters.back(), Members, Inside);
               for (const ScheduleNode &Child : Band.back()->Children)
                 addNode(Child, Inside);
             });
  }

  Nest &N;
  bool HoldsCells;
  /// With the constraints of their tiles.
  std::vector<Statement> Statements;
  SmallVector<unsigned> Open;
  Constraints Known;
  bool IsParallel = false, IsEdge = false, IsJammed = false, HasFailed = false;
};

} // namespace

std::optional<std::vector<LoopCode>>
generateLoops(Nest &N, const Schedule &Order, bool HoldsCells) {
  return LoopGenerator(N, HoldsCells).run(Order);
}

} // namespace fixopt
