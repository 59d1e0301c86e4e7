#include "fixopt/Analysis/Pointer/PointsTo.h"

#include "fixopt/Analysis/Pointer/Library.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"

#include <numeric>

using namespace llvm;

namespace fixopt {

bool Location::overlaps(int64_t Size, const Location &Other,
                        int64_t OtherSize) const {
  if (Object != Other.Object || Size == Unbounded || OtherSize == Unbounded)
    return Object == Other.Object;
  int64_t Period = std::gcd(Stride, Other.Stride),
          Distance = Other.Offset - Offset;
  if (Period == 0)
    return Distance < Span + Size && -Distance < Other.Span + OtherSize;
  Distance = mod(Distance, Period);
  return Distance < Span + Size || Period - Distance < Other.Span + OtherSize;
}

PointsTo::PointsTo(const PointerConstraints &Constraints)
    : PointerBytes(Constraints.PointerBytes), Objects(Constraints.Objects),
      Escaped(Objects.size()), Fields(Objects.size()),
      Interfaces(Objects.size()) {
  intern(Location::anywhereIn(UnknownObject));
  Escaped.set(UnknownObject);
  for (auto [Index, Object] : enumerate(Objects))
    ObjectOfSite[Object.Site] = Index;
}

void PointsTo::record(const PointerConstraints &Constraints,
                      function_ref<SetId(unsigned)> SetOf) {
  for (auto [Pointer, Node] : Constraints.Values)
    Values[Pointer] = SetOf(Node);
  auto SetIfAny = [&](unsigned Node) {
    return Node == NoNode ? EmptySet : SetOf(Node);
  };
  for (auto [Interface, Object] : zip(Interfaces, Objects)) {
    if (Object.Signature == NoNode)
      continue;
    const PointerSignature &Signature =
        Constraints.Signatures[Object.Signature];
    Interface.first = SetIfAny(Signature.Result);
    for (unsigned Parameter : Signature.Parameters)
      Interface.second = Sets.unite(Interface.second, SetIfAny(Parameter));
  }
}

unsigned PointsTo::objectAt(const Value *Site) const {
  unsigned Object = ObjectOfSite.lookup_or(Site, NoNode);
  return Object != NoNode && Objects[Object].Site == Site ? Object : NoNode;
}

unsigned PointsTo::intern(Location Where) const {
  if (Where.Object == UnknownObject || Where.Stride == 1 ||
      (Where.Stride && Where.Span >= Where.Stride))
    Where = Location::anywhereIn(Where.Object);
  if (Where.Stride)
    Where.Offset = mod(Where.Offset, Where.Stride);
  auto [It, IsNew] = LocationNumbers.try_emplace(
      {Where.Object, Where.Offset, Where.Span, Where.Stride}, Locations.size());
  if (IsNew)
    Locations.push_back(Where);
  return It->second;
}

SetId PointsTo::shifted(SetId Set, Location Step) const {
  if (auto It = Widened.find(Set); Step.Stride == 1 && It != Widened.end())
    return It->second;
  SmallVector<unsigned> Moved;
  for (Location Where : locations(Set))
    Moved.push_back(
        intern({Where.Object, Where.Offset + Step.Offset,
                Where.Span + Step.Span, std::gcd(Where.Stride, Step.Stride)}));
  SetId Result = Sets.of(Moved);
  if (Step.Stride == 1)
    Widened[Set] = Result;
  return Result;
}

SetId PointsTo::normalised(SetId Set) const {
  if (!holdsUnknown(Set))
    return Set;
  SmallVector<unsigned> Kept{UnknownLocation};
  copy_if(Sets[Set], std::back_inserter(Kept),
          [&](unsigned Index) { return !Escaped[Locations[Index].Object]; });
  return Sets.of(Kept);
}

std::optional<SetId> PointsTo::of(const Value *Pointer) const {
  bool IsShifted = false;
  for (unsigned Steps = 12; Steps--; IsShifted = true) {
    if (auto It = Values.find(Pointer); It != Values.end())
      return IsShifted ? wholeObjects(It->second) : It->second;
    if (isa<ConstantPointerNull, UndefValue>(Pointer))
      return EmptySet;
    const auto *Step = dyn_cast<GEPOperator>(Pointer);
    if (!Step || isa<ConstantData>(Step->getPointerOperand()))
      break;
    Pointer = Step->getPointerOperand();
    APInt Offset(8 * PointerBytes, 0);
    if (const auto *G = dyn_cast<GlobalVariable>(Pointer);
        G && !IsShifted && G->getAddressSpace() == 0 && Values.count(G) &&
        Step->accumulateConstantOffset(G->getDataLayout(), Offset) &&
        Offset.isSignedIntN(32))
      return shifted(Values.lookup(G), {0, Offset.getSExtValue()});
  }
  return std::nullopt;
}

void PointsTo::forget(const Function &F) {
  for (const Instruction &I : instructions(F))
    Values.erase(&I);
}

SetId PointsTo::loadedFrom(const Location &Where, int64_t Size) const {
  if (Escaped[Where.Object] && !Objects[Where.Object].IsReadOnly)
    return Sets.single(UnknownLocation);
  SetId Targets = EmptySet;
  for (const Field &Part : Fields[Where.Object])
    if (Part.Where.overlaps(PointerBytes, Where, Size))
      Targets = Sets.unite(Targets, Part.Targets);
  return Targets;
}

bool PointsTo::mayOverlap(SetId A, int64_t SizeOfA, SetId B,
                          int64_t SizeOfB) const {
  auto ReachesOutside = [&](SetId Set) {
    return any_of(locations(Set),
                  [&](Location Where) { return Escaped[Where.Object]; });
  };
  if ((A == B && A != EmptySet) || (holdsUnknown(A) && ReachesOutside(B)) ||
      (holdsUnknown(B) && ReachesOutside(A)))
    return true;
  // Large sets are compared by object alone, which takes one pass.
  constexpr size_t MaxPairs = 256;
  if (Sets[A].size() * Sets[B].size() > MaxPairs)
    return Sets.subtract(wholeObjects(A), wholeObjects(B)) != wholeObjects(A);
  return any_of(locations(A), [&](Location First) {
    return any_of(locations(B), [&](Location Second) {
      return First.overlaps(SizeOfA, Second, SizeOfB);
    });
  });
}

bool PointsTo::mayAlias(const MemoryLocation &A,
                        const MemoryLocation &B) const {
  auto Bytes = [](LocationSize Size) {
    return Size.hasValue() && !Size.isScalable() && isUInt<32>(Size.getValue())
               ? int64_t(Size.getValue())
               : Unbounded;
  };
  SetId First = of(A.Ptr).value_or(EmptySet),
        Second = of(B.Ptr).value_or(EmptySet);
  return First == EmptySet || Second == EmptySet ||
         mayOverlap(First, Bytes(A.Size), Second, Bytes(B.Size));
}

std::optional<SmallVector<Function *, 2>>
PointsTo::calleesOf(const CallBase &Call) const {
  SmallVector<Function *, 2> Callees;
  if (auto *Direct = dyn_cast<Function>(Call.getCalledOperand()))
    return Callees.push_back(Direct), Callees;
  std::optional<SetId> Targets = of(Call.getCalledOperand());
  if (!Targets)
    return std::nullopt;
  for (Location Where : locations(*Targets)) {
    const MemoryObject &Object = Objects[Where.Object];
    if (!Object.IsReadOnly || !Object.Site)
      return std::nullopt;
    if (auto *F = dyn_cast<Function>(Object.Site);
        F && !isPureVirtualStub(*F) && !is_contained(Callees, F))
      Callees.push_back(F);
  }
  return Callees;
}

void PointsTo::markReachable(ArrayRef<SetId> Roots, BitVector &Marked) const {
  SmallVector<SetId> Work(Roots);
  DenseSet<SetId> Seen;
  while (!Work.empty())
    if (SetId Next = Work.pop_back_val(); Seen.insert(Next).second)
      for (Location Where : locations(Next))
        if (!Marked[Where.Object]) {
          Marked.set(Where.Object);
          for (const Field &Part : Fields[Where.Object])
            Work.push_back(Part.Targets);
        }
}

} // namespace fixopt
