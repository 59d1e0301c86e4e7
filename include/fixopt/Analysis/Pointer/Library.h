// What common C and C++ library functions do with their pointers.
#ifndef FIXOPT_ANALYSIS_POINTER_LIBRARY_H
#define FIXOPT_ANALYSIS_POINTER_LIBRARY_H

#include "fixopt/Support/LLVM.h"

#include "llvm/IR/InstrTypes.h"

namespace fixopt {

/// What a function does with one argument.
enum class Role : char {
  /// Nothing, or it is no pointer.
  None = '-',
  /// Reads the bytes as text, or compares them.
  Reads = 'r',
  /// Writes text, a number or a repeated byte.
  Fills = 't',
  /// Both.
  Updates = 'u',
  /// Sends the bytes outside, pointers among them.
  Outputs = 'o',
  /// Fills the object from outside.
  Inputs = 'i',
  /// The two ends of a copy of so many bytes as Size says.
  Destination = 'd',
  Source = 's',
  /// Gets a pointer into the first argument.
  EndPointer = 'p',
  /// A printf format, which says what happens to the arguments after it.
  Format = '%',
  Frees = 'f',
  /// Copied to the result, and freed.
  Resized = 'z',
  /// Anything.
  Escapes = 'e',
  /// The factors of an allocation's or a copy's size, and its alignment.
  Size = 'n',
  Alignment = 'a'
};

struct LibraryFunction {
  enum ResultKind { Unknown, FirstArgument, IntoFirstArgument, Fresh, Zeroed };

  StringRef Name;
  /// One Role for each fixed parameter.
  StringRef Roles;
  ResultKind Result = Unknown;
  /// It uses a stream, which may run code of the program's.
  bool DoesInputOutput = false;

  bool allocates() const { return Result == Fresh || Result == Zeroed; }
  /// Also of the arguments after a format.
  Role roleOf(const llvm::CallBase &Call, unsigned Argument) const;
  /// The first argument with a role, or null.
  llvm::Value *argument(const llvm::CallBase &Call, Role Wanted) const;
  /// The product of the size arguments, if there are some and all are constant.
  std::optional<uint64_t> constantSize(const llvm::CallBase &Call) const;
};

/// The model of what \p Call calls, if that is the library's own function or an
/// intrinsic that does the same. The declaration must have the library's type,
/// and a module that defines one allocator gets no model of any.
const LibraryFunction *findLibraryFunction(const llvm::CallBase &Call);

/// The entry of a vtable that no valid call reaches.
bool isPureVirtualStub(const llvm::Function &F);

/// The pointer that \p Call does nothing but free, if the language lets it go.
llvm::Value *freedPointer(const llvm::CallBase &Call);
/// Whether \p Call does nothing but allocate, and the language lets it go.
bool isRemovableAllocation(const llvm::CallBase &Call);

} // namespace fixopt

#endif
