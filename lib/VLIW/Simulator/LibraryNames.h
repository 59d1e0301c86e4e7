// What instruction selection needs to know of the simulator's C library.
#ifndef FIXOPT_LIB_VLIW_SIMULATOR_LIBRARYNAMES_H
#define FIXOPT_LIB_VLIW_SIMULATOR_LIBRARYNAMES_H

#include "fixopt/Support/LLVM.h"

#include <optional>

namespace fixopt::vliw {

/// Before a name, it means the library's function even if the program defines
/// one of that name.
inline constexpr StringRef LibraryPrefix = "fixopt.library.";

bool libraryDefines(StringRef Name);

/// For the library's variadic functions, how many arguments come before the
/// "...". Each has a twin that takes a va_list, with a "v" before its name.
std::optional<unsigned> namedArgumentsInLibrary(StringRef Name);

} // namespace fixopt::vliw

#endif
