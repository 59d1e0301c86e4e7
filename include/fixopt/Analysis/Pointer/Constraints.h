// The pointer constraints of a module, which all points-to analyses share.
//
// The module is open. Object 0, "unknown", stands for all memory outside and
// for every object that has escaped there. Integers are not followed: an
// address escapes when it becomes one, and a pointer made from one is unknown.
#ifndef FIXOPT_ANALYSIS_POINTER_CONSTRAINTS_H
#define FIXOPT_ANALYSIS_POINTER_CONSTRAINTS_H

#include "fixopt/Solver/Digraph.h"

#include "llvm/IR/InstrTypes.h"
#include "llvm/IR/ValueHandle.h"

namespace fixopt {

inline constexpr unsigned UnknownObject = 0;
/// As a size: any part of the object.
inline constexpr int64_t Unbounded = -1;

/// All the memory that one place in the program makes.
struct MemoryObject {
  enum Kind : uint8_t { Unknown, Global, Code, Stack, Heap } What;
  /// A global, a function, an alloca, a byval parameter or a call.
  llvm::WeakVH Site;
  int64_t Size = Unbounded;
  bool IsReadOnly = false;
  /// Of a function with a body that the module can rely on; otherwise NoNode.
  unsigned Signature = NoNode;
};

struct PointerConstraint {
  enum Kind : uint8_t {
    /// To = &object From.
    AddressOf,
    /// To = From.
    Copy,
    /// To = From + Offset + (0 to Size) + any multiple of Stride. From null or
    /// an object that has escaped, a multiple may lead to any that has.
    Shift,
    /// To = the Size bytes at From + Offset.
    Load,
    /// The Size bytes at To + Offset = From.
    Store
  } What;
  unsigned To, From;
  int64_t Offset = 0, Size = 0, Stride = 0;

  /// Subtracting two pointers lets both escape, by a copy each whose Offset is
  /// the other's node. A solver may skip such a copy while the two point into
  /// one and the same object.
  bool isHalfOfDifference() const { return What == Copy && Offset != 0; }
};

/// Nodes of a function or a call; NoNode for what holds no pointer.
struct PointerSignature {
  unsigned Result = NoNode;
  SmallVector<unsigned, 4> Parameters;
};

struct IndirectCall : PointerSignature {
  const llvm::CallBase *Call;
  unsigned Callee;
};

struct PointerConstraints {
  /// The first points to the unknown object, and what reaches the second
  /// escapes. The third is null, which no constraint copies.
  static constexpr unsigned UnknownNode = 0, EscapeNode = 1, NullNode = 2;

  unsigned NodeCount = 3;
  unsigned PointerBytes = 8;
  std::vector<MemoryObject> Objects;
  std::vector<PointerConstraint> Constraints;
  std::vector<PointerSignature> Signatures;
  std::vector<IndirectCall> Calls;
  /// In a fixed order. Several values may share a node.
  std::vector<std::pair<const llvm::Value *, unsigned>> Values;

  using CopyHandler = function_ref<void(unsigned To, unsigned From)>;
  /// The copies that a call of \p Target makes.
  void linkCall(const IndirectCall &Site, unsigned Target,
                CopyHandler AddCopy) const;
  /// The copies that follow when outsiders can call the function \p Target.
  void linkEscape(unsigned Target, CopyHandler AddCopy) const;
};

/// With \p BoundIndices, intervals keep an index within its array, and so apart
/// from the fields around that. Such a fact rests on the branches that lead to
/// its instruction, and ends when that is moved.
PointerConstraints extractConstraints(llvm::Module &M,
                                      bool BoundIndices = true);

} // namespace fixopt

#endif
