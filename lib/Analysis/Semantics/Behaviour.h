// What does this instruction or constant do to memory and to addresses?
//
// The classifier lists what it understands, and everything else is Unknown:
// volatile accesses, casts between address spaces, fences, inline assembly and
// whatever a later LLVM adds. Clients switch over the answer without a default,
// so that none of them can overlook a case.
#ifndef FIXOPT_LIB_ANALYSIS_SEMANTICS_BEHAVIOUR_H
#define FIXOPT_LIB_ANALYSIS_SEMANTICS_BEHAVIOUR_H

#include "fixopt/Analysis/Pointer/Effects.h"
#include "fixopt/Analysis/Pointer/Library.h"

namespace fixopt {

enum class [[nodiscard]] Operation : uint8_t {
  /// Accesses no memory and passes no address on: arithmetic, a comparison, a
  /// branch or a hint.
  Inert,
  /// An alloca.
  NewSlot,
  /// The pointers in its result are among those in its operands.
  Forward,
  /// A getelementptr.
  Offset,
  /// Moves its first operand by an unknown distance within its object.
  Realign,
  ToInteger,
  FromInteger,
  /// These three may be atomic, but are not volatile.
  Load,
  Store,
  Exchange,
  /// Starts or ends the life of a stack slot.
  Lifetime,
  Return,
  /// A call that findLibraryFunction() has a model of.
  LibraryCall,
  /// Does what its callee does, which may be unknown code.
  Call,
  /// Lets out every address that it gets, gives any address that has been let
  /// out, and may access all the memory that outside code can.
  Unknown
};

Operation classify(const llvm::Instruction &I);

enum class [[nodiscard]] ConstantKind : uint8_t {
  /// Leads to no object: zero, undef, or a whole pointer's worth of a number so
  /// small that nothing is mapped there.
  Null,
  /// Other plain bits. They may be a fixed address, or a piece of one.
  Number,
  /// A function or a variable.
  Symbol,
  /// An aggregate, or an alias that is certain: it stands for its operands.
  Forward,
  /// A getelementptr.
  Offset,
  /// Lets out the addresses in it, and may be any that has been let out.
  Unknown
};

/// Small addresses are valid on bare metal, and where null is.
class ConstantClassifier {
public:
  explicit ConstantClassifier(const llvm::Module &M);
  ConstantKind classify(const llvm::Constant &C) const;

private:
  bool isUnmapped(const llvm::Constant &Number) const;

  unsigned PointerBits;
  bool IsNullValid, AreSmallAddressesValid;
};

/// What one instruction does to memory. Points-to analysis lets an object
/// escape unless all that happens to it is listed by some instruction.
struct [[nodiscard]] MemoryBehaviour {
  SmallVector<DirectAccess, 2> Listed;
  enum Remainder : uint8_t {
    Nothing,
    /// It may also read and write the C library's own state, such as errno.
    LibraryState,
    /// Its callees run. The listed accesses copy byval arguments.
    Callees,
    /// Unknown code or another thread may run, and so do anything.
    Anything
  } Besides = Nothing;
};

MemoryBehaviour memoryBehaviourOf(const llvm::Instruction &I);

/// Whether \p I is a load or a store that is neither volatile nor atomic.
[[nodiscard]] bool isPlainAccess(const llvm::Instruction &I);

} // namespace fixopt

#endif
