// The one place where commands write files.
#ifndef FIXOPT_SUPPORT_OUTPUTFILE_H
#define FIXOPT_SUPPORT_OUTPUTFILE_H

#include "fixopt/Support/LLVM.h"

namespace fixopt {

/// Replaces \p Path only once all of its contents are there. "-" is standard
/// output, and a device or a pipe is written in place.
Error writeFile(StringRef Path, function_ref<void(raw_ostream &)> Fill);

/// Fails if writing \p Output would replace \p Input.
Error checkDistinct(StringRef Output, StringRef Input);

} // namespace fixopt

#endif
