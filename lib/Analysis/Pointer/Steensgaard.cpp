// Points-to by unification: each class of nodes and objects points to one
// class.
#include "fixopt/Analysis/Pointer/PointsTo.h"
#include "fixopt/Solver/UnionFind.h"

using namespace llvm;

namespace fixopt {

class Steensgaard {
public:
  explicit Steensgaard(const PointerConstraints &Constraints)
      : Constraints(Constraints), FirstObject(Constraints.NodeCount),
        Classes(FirstObject + Constraints.Objects.size()),
        Entries(Classes.size()) {}

  std::unique_ptr<PointsTo> run() {
    for (unsigned Object = 0; Object < Constraints.Objects.size(); ++Object) {
      Entries[FirstObject + Object].Objects = 1;
      if (Constraints.Objects[Object].What == MemoryObject::Code)
        Entries[FirstObject + Object].Functions.push_back(Object);
    }
    Entries[World].IsWorld = true;
    Entries[World].Functions.push_back(UnknownObject);
    unify(World, target(World));
    unify(World, target(PointerConstraints::EscapeNode));
    for (auto [Index, Site] : enumerate(Constraints.Calls))
      Entries[target(Site.Callee)].Calls.push_back(Index);
    for (const PointerConstraint &C : Constraints.Constraints)
      if (!C.isHalfOfDifference())
        apply(C);
    // A chain of such joins could take a round each. Past a few, all happen.
    for (unsigned Round = 1; followOffsetsBetweenObjects(Round > MaxRounds);)
      ++Round;
    return collect();
  }

private:
  static constexpr unsigned MaxRounds = 8;

  struct Entry {
    unsigned Target = NoNode;
    /// Every call here has been linked with every function here.
    SmallVector<unsigned, 0> Functions, Calls;
    unsigned Objects = 0;
    bool IsWorld = false;
  };

  unsigned target(unsigned Member) {
    unsigned Root = Classes.find(Member);
    if (Entries[Root].Target == NoNode) {
      Entries.emplace_back();
      Entries[Root].Target = Classes.add();
    }
    return Classes.find(Entries[Root].Target);
  }

  void apply(const PointerConstraint &C) {
    switch (C.What) {
    case PointerConstraint::AddressOf:
      return unify(target(C.To), FirstObject + C.From);
    case PointerConstraint::Load:
      return assign(C.To, target(C.From));
    case PointerConstraint::Store:
      return assign(target(C.To), C.From);
    default:
      return assign(C.To, C.From);
    }
  }

  /// Applies the rules that ask what a class holds in the end. They are those
  /// of Andersen.cpp. True if a class has joined the world.
  bool followOffsetsBetweenObjects(bool AssumeWorst) {
    bool Changed = false;
    auto GiveUpOn = [&](unsigned Class) {
      Changed |= Classes.find(Class) != Classes.find(World);
      unify(Class, World);
    };
    for (const PointerConstraint &C : Constraints.Constraints) {
      if (C.isHalfOfDifference()) {
        if (unsigned Class = target(C.From); AssumeWorst ||
                                             Class != target(C.Offset) ||
                                             Entries[Class].Objects > 1)
          GiveUpOn(Class);
      } else if (C.What == PointerConstraint::Shift ||
                 C.What == PointerConstraint::Load) {
        if (unsigned Class = target(C.From);
            AssumeWorst || !Entries[Class].Functions.empty() ||
            (C.Stride && !Entries[Class].Objects))
          GiveUpOn(Class);
      }
    }
    // Any data may be machine code.
    for (const IndirectCall &Site : Constraints.Calls)
      if (unsigned Class = target(Site.Callee);
          AssumeWorst ||
          Entries[Class].Objects > Entries[Class].Functions.size())
        GiveUpOn(Class);
    return Changed;
  }

  void assign(unsigned To, unsigned From) {
    unsigned First = target(To);
    unify(First, target(From));
  }

  void unify(unsigned A, unsigned B) {
    Pending.emplace_back(A, B);
    while (!Pending.empty()) {
      auto [First, Second] = Pending.pop_back_val();
      First = Classes.find(First);
      Second = Classes.find(Second);
      if (First != Second) {
        unsigned Root = Classes.unite(First, Second);
        merge(Root, std::move(Entries[Root == First ? Second : First]));
      }
    }
  }

  void merge(unsigned Root, Entry Other) {
    Entry Own = std::move(Entries[Root]);
    SmallVector<std::pair<unsigned, unsigned>> Copies;
    auto AddCopy = [&](unsigned To, unsigned From) {
      Copies.emplace_back(To, From);
    };
    for (auto [One, Another] :
         {std::pair(&Own, &Other), std::pair(&Other, &Own)}) {
      // In the world, everything goes through the unknown function.
      if (One->IsWorld) {
        for (unsigned Function : std::exchange(Another->Functions, {}))
          Constraints.linkEscape(Function, AddCopy);
      }
    }
    for (auto [One, Another] :
         {std::pair(&Own, &Other), std::pair(&Other, &Own)})
      for (unsigned Function : Another->Functions)
        for (unsigned Call : One->Calls)
          Constraints.linkCall(Constraints.Calls[Call], Function, AddCopy);
    for (SmallVector<unsigned, 0> Entry::*List :
         {&Entry::Functions, &Entry::Calls}) {
      if ((Own.*List).size() < (Other.*List).size())
        std::swap(Own.*List, Other.*List);
      (Own.*List).append(Other.*List);
    }
    Own.IsWorld |= Other.IsWorld;
    Own.Objects += Other.Objects;
    if (Own.Objects > targetLimit() && !Own.IsWorld) {
      HasMetLimit = true;
      Pending.emplace_back(Root, World);
    }
    if (Own.Target != NoNode && Other.Target != NoNode)
      Pending.emplace_back(Own.Target, Other.Target);
    Own.Target = std::min(Own.Target, Other.Target);
    Entries[Root] = std::move(Own);
    for (auto [To, From] : Copies) {
      unsigned First = target(To);
      Pending.emplace_back(First, target(From));
    }
  }

  std::unique_ptr<PointsTo> collect() {
    auto Result = std::make_unique<PointsTo>(Constraints);
    Result->Kind = PointsToKind::Steensgaard;
    Result->HasMetLimit = HasMetLimit;
    DenseMap<unsigned, SmallVector<unsigned, 1>> Members;
    for (unsigned Object = 0; Object < Constraints.Objects.size(); ++Object) {
      unsigned Root = Classes.find(FirstObject + Object);
      Result->Escaped[Object] = Entries[Root].IsWorld;
      if (!Entries[Root].IsWorld || Object == UnknownObject)
        Members[Root].push_back(Result->intern(Location::anywhereIn(Object)));
    }
    std::vector<SetId> SetOfClass(Classes.size(), NoNode);
    auto SetOf = [&](unsigned Member) {
      unsigned Target = Entries[Classes.find(Member)].Target;
      if (Target == NoNode)
        return EmptySet;
      SetId &Set = SetOfClass[Target = Classes.find(Target)];
      return Set == NoNode ? Set = Result->Sets.of(Members[Target]) : Set;
    };
    Result->record(Constraints, SetOf);
    for (unsigned Object = 0; Object < Constraints.Objects.size(); ++Object)
      if (SetId Targets = SetOf(FirstObject + Object); Targets != EmptySet)
        Result->Fields[Object].push_back(
            {Location::anywhereIn(Object), Targets});
    return Result;
  }

  const PointerConstraints &Constraints;
  const unsigned FirstObject, World = FirstObject + UnknownObject;
  bool HasMetLimit = false;
  UnionFind Classes;
  std::vector<Entry> Entries;
  SmallVector<std::pair<unsigned, unsigned>> Pending;
};

std::unique_ptr<PointsTo>
solveSteensgaard(const PointerConstraints &Constraints) {
  return Steensgaard(Constraints).run();
}

} // namespace fixopt
