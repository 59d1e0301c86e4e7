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

SetId PointsTo::displaced(SetId Set) const {
  bool MayLeave = Set == EmptySet || any_of(locations(Set), [&](Location At) {
                    return Escaped[At.Object];
                  });
  if (isAnything(Set) || !MayLeave)
    return wholeObjects(Set);
  return normalised(
      Sets.unite(wholeObjects(Set), Sets.single(UnknownLocation)));
}

bool PointsTo::hasOnlyEscapedSymbols(const Constant &C, unsigned Depth) const {
  if (isa<GlobalValue>(C))
    return Values.count(&C) &&
           all_of(locations(Values.lookup(&C)),
                  [&](Location At) { return Escaped[At.Object]; });
  if (isa<BlockAddress>(C))
    return true;
  return Depth > 0 && all_of(C.operands(), [&](const Value *Part) {
           return hasOnlyEscapedSymbols(*cast<Constant>(Part), Depth - 1);
         });
}

std::optional<SetId> PointsTo::of(const Value *Pointer) const {
  constexpr unsigned MaxSteps = 12;
  bool IsShifted = false, IsOffsetKnown = true;
  for (unsigned Steps = MaxSteps; Steps--; IsShifted = true) {
    if (auto It = Values.find(Pointer); It != Values.end())
      return !IsShifted      ? It->second
             : IsOffsetKnown ? wholeObjects(It->second)
                             : displaced(It->second);
    if (isa<ConstantPointerNull, UndefValue>(Pointer) && !IsShifted &&
        Pointer->getType()->getPointerAddressSpace() == 0)
      return EmptySet;
    const auto *Step = dyn_cast<GEPOperator>(Pointer);
    if (!Step)
      break;
    Pointer = Step->getPointerOperand();
    IsOffsetKnown &= Step->hasAllConstantIndices() && !isa<Function>(Pointer);
    APInt Offset(8 * PointerBytes, 0);
    if (const auto *G = dyn_cast<GlobalVariable>(Pointer);
        G && !IsShifted && G->getAddressSpace() == 0 && Values.count(G) &&
        Step->accumulateConstantOffset(G->getDataLayout(), Offset) &&
        Offset.isSignedIntN(32))
      return shifted(Values.lookup(G), {0, Offset.getSExtValue()});
  }
  // A fixed address, or arithmetic on addresses that outsiders know too.
  if (const auto *C = dyn_cast<Constant>(Pointer);
      C && hasOnlyEscapedSymbols(*C, MaxSteps))
    return Sets.single(UnknownLocation);
  return std::nullopt;
}

SetId PointsTo::targetsOf(const Value *Pointer) const {
  if (std::optional<SetId> Known = of(Pointer))
    return *Known;
  if (!Anything) {
    SmallVector<unsigned> All;
    for (unsigned Object = 0; Object < Objects.size(); ++Object)
      All.push_back(intern(Location::anywhereIn(Object)));
    Anything = Sets.of(All);
  }
  return *Anything;
}

void PointsTo::forget(const Function &F) {
  for (const Instruction &I : instructions(F))
    Values.erase(&I);
}

SetId PointsTo::loadedFrom(const Location &Where, int64_t Size) const {
  const MemoryObject &Object = Objects[Where.Object];
  if (Object.What == MemoryObject::Code ||
      (Escaped[Where.Object] && !Object.IsReadOnly))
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
  if (A == EmptySet || B == EmptySet)
    return false;
  if (A == B || isAnything(A) || isAnything(B) ||
      (holdsUnknown(A) && ReachesOutside(B)) ||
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
  SetId First = targetsOf(A.Ptr), Second = targetsOf(B.Ptr);
  // Code that accesses no object never runs, and gains nothing from an answer.
  return First == EmptySet || Second == EmptySet ||
         mayOverlap(First, Bytes(A.Size), Second, Bytes(B.Size));
}

std::optional<SmallVector<Function *, 2>>
PointsTo::calleesOf(const CallBase &Call) const {
  SmallVector<Function *, 2> Callees;
  if (auto *Direct = dyn_cast<Function>(Call.getCalledOperand()))
    return Callees.push_back(Direct), Callees;
  for (Location Where : locations(targetsOf(Call.getCalledOperand()))) {
    // Any data may be machine code.
    auto *F = dyn_cast_or_null<Function>(Objects[Where.Object].Site);
    if (!F)
      return std::nullopt;
    if (!isPureVirtualStub(*F) && !is_contained(Callees, F))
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
