// The result of a points-to analysis, and the three analyses that give one.
#ifndef FIXOPT_ANALYSIS_POINTER_POINTSTO_H
#define FIXOPT_ANALYSIS_POINTER_POINTSTO_H

#include "fixopt/Analysis/Pointer/Constraints.h"
#include "fixopt/Solver/SharedSets.h"

#include "llvm/Analysis/MemoryLocation.h"
#include "llvm/IR/ValueMap.h"
#include "llvm/Support/CommandLine.h"

#include <map>

namespace fixopt {

/// The offsets Offset + (0 to Span) + any multiple of Stride in an object.
struct Location {
  unsigned Object;
  int64_t Offset = 0, Span = 0, Stride = 0;

  static Location anywhereIn(unsigned Object) { return {Object, 0, 0, 1}; }
  bool isExact() const { return !Span && !Stride; }
  /// Whether accesses of these sizes, or Unbounded, can share a byte.
  bool overlaps(int64_t Size, const Location &Other, int64_t OtherSize) const;
};

enum class PointsToKind { Steensgaard, Andersen, Flow };

/// A value that is erased drops out; one that is new is judged by the pointer
/// it derives from, or not at all. So the facts outlast any rewriting that
/// leaves each remaining value its meaning and its place.
class PointsTo {
public:
  /// The unknown object's location, and so the first in any set that holds it.
  static constexpr unsigned UnknownLocation = 0;

  static std::unique_ptr<PointsTo> compute(llvm::Module &M, PointsToKind Kind);
  /// Uses no branch conditions, so that the facts also outlast code motion.
  static std::unique_ptr<PointsTo> computeEverywhere(llvm::Module &M,
                                                     PointsToKind Kind);
  explicit PointsTo(const PointerConstraints &Constraints);

  /// What was really used: Andersen's analysis may have fallen back.
  PointsToKind kind() const { return Kind; }
  ArrayRef<MemoryObject> objects() const { return Objects; }
  bool hasEscaped(unsigned Object) const { return Escaped[Object]; }
  /// The object that a global, an alloca or a call makes, or NoNode.
  unsigned objectAt(const llvm::Value *Site) const;

  /// What \p Pointer may point to. The empty set is a pointer that is never
  /// valid. Where nothing is known, the answer is every part of every object.
  [[nodiscard]] SetId targetsOf(const llvm::Value *Pointer) const;
  /// Whether \p Set is that answer. Asking only saves time.
  bool isAnything(SetId Set) const { return Set == Anything; }
  /// The same as targetsOf(), but none if nothing is known.
  std::optional<SetId> of(const llvm::Value *Pointer) const;
  /// What a function's result, and its parameters together, may point to.
  SetId resultOf(const llvm::Function &F) const {
    return Interfaces[objectAt(&F)].first;
  }
  SetId parametersOf(const llvm::Function &F) const {
    return Interfaces[objectAt(&F)].second;
  }
  ArrayRef<unsigned> members(SetId Set) const { return Sets[Set]; }
  const Location &location(unsigned Index) const { return Locations[Index]; }
  auto locations(SetId Set) const {
    return llvm::map_range(Sets[Set],
                           [this](unsigned Index) { return Locations[Index]; });
  }
  bool holdsUnknown(SetId Set) const {
    return Set != EmptySet && Sets[Set].front() == UnknownLocation;
  }

  /// A part of an object, of one pointer's size, and what it may point to.
  struct Field {
    Location Where;
    SetId Targets;
  };
  ArrayRef<Field> fieldsOf(unsigned Object) const { return Fields[Object]; }
  SetId loadedFrom(const Location &Where, int64_t Size) const;

  bool mayOverlap(SetId A, int64_t SizeOfA, SetId B, int64_t SizeOfB) const;
  bool mayAlias(const llvm::MemoryLocation &A,
                const llvm::MemoryLocation &B) const;
  /// The functions that a call can reach, unless an unknown one is among them.
  std::optional<SmallVector<llvm::Function *, 2>>
  calleesOf(const llvm::CallBase &Call) const;
  /// Marks the objects that \p Roots lead to through any number of pointers.
  void markReachable(ArrayRef<SetId> Roots, BitVector &Marked) const;

  SharedSets &sets() const { return Sets; }
  unsigned intern(Location Where) const;
  /// Each location moved by \p Step, whose object does not matter.
  SetId shifted(SetId Set, Location Step) const;
  SetId wholeObjects(SetId Set) const {
    return shifted(Set, Location::anywhereIn(0));
  }

  /// Where a pointer may be after an offset that is not known: anywhere in its
  /// object, and from null or an object that has escaped, in any that has.
  SetId displaced(SetId Set) const;

  /// Where the unknown object is, those that have escaped need no mention.
  SetId normalised(SetId Set) const;
  void set(const llvm::Value *Pointer, SetId Set) { Values[Pointer] = Set; }
  void forget(const llvm::Function &F);
  void forgetAll() { Values.clear(); }

private:
  friend class Andersen;
  friend class Steensgaard;
  static std::unique_ptr<PointsTo> solve(llvm::Module &M, PointsToKind Kind,
                                         bool BoundIndices);
  bool hasOnlyEscapedSymbols(const llvm::Constant &C, unsigned Depth) const;
  void record(const PointerConstraints &Constraints,
              function_ref<SetId(unsigned Node)> SetOf);

  struct KeepOnReplacement : llvm::ValueMapConfig<const llvm::Value *> {
    enum { FollowRAUW = false };
  };

  PointsToKind Kind = PointsToKind::Andersen;
  bool HasMetLimit = false;
  int64_t PointerBytes;
  std::vector<MemoryObject> Objects;
  DenseMap<const llvm::Value *, unsigned> ObjectOfSite;
  BitVector Escaped;
  std::vector<SmallVector<Field, 1>> Fields;
  std::vector<std::pair<SetId, SetId>> Interfaces;
  llvm::ValueMap<const llvm::Value *, SetId, KeepOnReplacement> Values;
  // Queries may name locations and sets that solving did not.
  mutable SharedSets Sets;
  mutable std::vector<Location> Locations;
  mutable DenseMap<std::tuple<unsigned, int64_t, int64_t, int64_t>, unsigned>
      LocationNumbers;
  mutable DenseMap<SetId, SetId> Widened;
  mutable std::optional<SetId> Anything;
};

/// -fixopt-points-to-limit. A pointer with more targets is taken for unknown,
/// and they escape: it would say little, and make everything else quadratic.
const llvm::cl::opt<unsigned> &targetLimit();

/// Null past -fixopt-points-to-budget.
std::unique_ptr<PointsTo> solveAndersen(const PointerConstraints &Constraints);
std::unique_ptr<PointsTo>
solveSteensgaard(const PointerConstraints &Constraints);
/// Sharpens Andersen's result by the order of stores within each function.
void refineByFlow(llvm::Module &M, PointsTo &Facts);

} // namespace fixopt

#endif
