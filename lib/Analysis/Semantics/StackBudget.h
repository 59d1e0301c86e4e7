// How much stack may we add? One budget for every pass.
//
// A program that fits its stack must go on fitting, and threads often have far
// less than the main one. What we add is of two kinds:
//
// - A *lasting* slot is part of a frame, and stays while callees run. A
//   recursive function gets none, one that unknown code may call again gets
//   next to none, and the slots along any chain of calls are limited together.
// - A *transient* buffer exists only while code runs that calls nothing of the
//   program's. So at most one lies on the stack, on its top, whoever calls or
//   inlines the function.
#ifndef FIXOPT_LIB_ANALYSIS_SEMANTICS_STACKBUDGET_H
#define FIXOPT_LIB_ANALYSIS_SEMANTICS_STACKBUDGET_H

#include "fixopt/Analysis/Interprocedural/CallGraph.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

/// Whether \p F may end in a jump to another function, or to itself. Then it
/// repeats in constant space, but only while no slot's address has been let
/// out.
[[nodiscard]] bool mayLeaveByTailCall(const llvm::Function &F);

/// What inlining \p F adds to a frame: its slots, and room for the structures
/// that it passes. A slot of variable size may turn out to have any.
[[nodiscard]] uint64_t bytesWhenInlined(const llvm::Function &F);

class StackBudget {
public:
  /// The most that the transient buffers of one region may take together. They
  /// must be allocated at its start and released at its end, never in the
  /// entry block.
  static uint64_t transientBytes();
  /// The most that any one frame may gain.
  static uint64_t frameBytes();
  /// The metadata on a lasting slot, so that a later run counts it too.
  static constexpr StringRef SlotMark = "fixopt.added";

  /// With \p IsLinkedLater, other modules may still inline from this one.
  StackBudget(const CallGraph &Graph, bool IsLinkedLater);

  /// Why \p F may get no lasting slot at all, or empty.
  [[nodiscard]] StringRef obstacleIn(const llvm::Function &F) const;
  /// Takes \p Bytes for a lasting slot of \p F, if they are left.
  [[nodiscard]] bool reserve(const llvm::Function &F, uint64_t Bytes);
  /// Whether inlining could carry a slot of \p F into a frame that may
  /// repeat. Whoever adds the slot must then mark \p F as noinline.
  [[nodiscard]] bool mustStayOutOfLine(const llvm::Function &F) const {
    return MayJoinRepeated[Graph.index(&F)];
  }

  /// Whether \p Callee's own slots may join \p Caller's frame, by our inliner
  /// or by LLVM's once we have made the call direct.
  [[nodiscard]] bool mayAbsorb(const llvm::Function &Caller,
                               const llvm::Function &Callee) const;
  /// The same for slots of so many bytes, and an inliner that goes bottom-up,
  /// and so asks again before \p Caller is inlined itself.
  [[nodiscard]] static bool mayAbsorb(const CallGraph &Graph,
                                      const llvm::Function &Caller,
                                      uint64_t Bytes);

  /// The functions of the call's type whose address is taken. LLVM may yet find
  /// that an indirect call goes to one of them.
  [[nodiscard]] ArrayRef<unsigned>
  possibleTargetsOf(const llvm::CallBase &Call) const;

private:
  SmallVector<unsigned> mayInline(unsigned Index) const;
  uint64_t withInlinedCallees(unsigned Start) const;
  void add(unsigned Index, uint64_t Bytes);
  void spread(unsigned Start, const Digraph &Edges,
              std::vector<uint64_t> &Totals) const;

  const CallGraph &Graph;
  /// Hosts has an edge for each call that may be inlined.
  Digraph Callers, Hosts;
  /// By function: whether its frame may be on the stack many times, and whether
  /// inlining may make it part of one that may, in this module or another.
  BitVector Repeats, MayJoinRepeated, MayLeaveModule;
  /// The same for a frame that repeats by tail calls.
  BitVector MayJoinJumping;
  /// By function: its own lasting bytes, and the most along a chain of its
  /// callers, and of its callees.
  std::vector<uint64_t> Own, Above, Below;
  /// By function: its slots, with those of the callees that it may inline.
  mutable DenseMap<unsigned, uint64_t> Inlined;
  DenseMap<const llvm::FunctionType *, SmallVector<unsigned, 2>> TakenByType;
};

} // namespace fixopt

#endif
