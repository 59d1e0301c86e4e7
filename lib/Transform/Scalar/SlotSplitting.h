// Splits a struct or array on the stack into one slot for each scalar in it.
#ifndef FIXOPT_LIB_TRANSFORM_SCALAR_SLOTSPLITTING_H
#define FIXOPT_LIB_TRANSFORM_SCALAR_SLOTSPLITTING_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/Instructions.h"

namespace fixopt {

struct SplitPlan {
  struct Access {
    llvm::Instruction *User;
    uint64_t Offset;
    /// For a memcpy: whether the slot is its source.
    bool Reads;
  };
  /// Bytes that get a slot of their own. An array type is only ever copied.
  struct Part {
    uint64_t Begin, End;
    llvm::Type *Type;
  };

  SmallVector<Access, 8> Accesses;
  /// Address computations and lifetime markers, definitions before uses.
  SmallVector<llvm::Instruction *, 8> Others;
  /// In order. Bytes that are never read may have none.
  SmallVector<Part, 8> Parts;
  /// Whether any load or store shows what the slot holds.
  bool HasScalarAccess = false;
};

/// There is a plan if every access has a constant offset and size.
std::optional<SplitPlan> planSplit(llvm::AllocaInst &Slot);

/// Erases \p Slot. \p Revisit gets the slots that may be splittable now.
void splitSlot(llvm::AllocaInst &Slot, const SplitPlan &Plan,
               function_ref<void(llvm::AllocaInst &)> Revisit);

/// Visits each member of an aggregate type with its offset.
void forEachMember(llvm::Type *Aggregate, const llvm::DataLayout &Layout,
                   function_ref<void(unsigned, llvm::Type *, uint64_t)> Visit);

} // namespace fixopt

#endif
