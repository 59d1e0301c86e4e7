// Which allocator a library function belongs to.
#ifndef FIXOPT_LIB_ANALYSIS_POINTER_ALLOCATORS_H
#define FIXOPT_LIB_ANALYSIS_POINTER_ALLOCATORS_H

#include "fixopt/Analysis/Pointer/Library.h"

namespace fixopt {

enum class Allocator : uint8_t { None, Malloc, New, ArrayNew };

[[nodiscard]] Allocator allocatorOf(const LibraryFunction &Model);

/// Whether the language lets a program supply these functions itself.
inline bool isReplaceable(Allocator Family) {
  return Family == Allocator::New || Family == Allocator::ArrayNew;
}

} // namespace fixopt

#endif
