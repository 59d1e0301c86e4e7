// Loads the plugin into the linker, for link-time optimisation.
//
// A flag for the linker counts as an input, so it would turn "-v" or the
// compilation of a header into a link; and most linkers refuse ours. Neither is
// guessed from the command line: clang says what it would run, and that linker
// says whether it takes the flag.
#ifndef FIXOPT_TOOLS_FIXOPT_CC_LINKING_H
#define FIXOPT_TOOLS_FIXOPT_CC_LINKING_H

#include "Arguments.h"

namespace fixopt {

/// The flags to add for the link. None if the command does not link with
/// link-time optimisation, or its linker cannot load the plugin.
Expected<Words> linkerFlags(const Arguments &Given, const Installation &Own);

} // namespace fixopt

#endif
