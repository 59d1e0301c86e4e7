// The options that watch over passes: which may run, and checks after them.
#ifndef FIXOPT_LIB_PLUGIN_INSTRUMENTATION_H
#define FIXOPT_LIB_PLUGIN_INSTRUMENTATION_H

#include "llvm/IR/PassInstrumentation.h"

namespace fixopt {

/// -fixopt-standalone.
bool isStandalone();

void registerInstrumentation(llvm::PassInstrumentationCallbacks &Callbacks);

} // namespace fixopt

#endif
