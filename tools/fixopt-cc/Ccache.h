// Keeps ccache from returning code that another plugin or clang has made.
//
// ccache knows a compiler by its file, which here is only this small program.
// So the plugin and clang are named in what ccache hashes besides: the
// preprocessor's output and the dependency file. An input for which it looks at
// neither is kept out of the cache.
#ifndef FIXOPT_TOOLS_FIXOPT_CC_CCACHE_H
#define FIXOPT_TOOLS_FIXOPT_CC_CCACHE_H

#include "Arguments.h"

namespace fixopt {

/// Whether ccache waits for this call's result. A command that it cannot cache
/// runs in its place instead, and the result goes straight to the user.
bool worksForCcache();

/// The flags that list the plugin and clang in a dependency file.
Words dependencyFlags(const Installation &Own);

/// Appends the plugin's and clang's names and hashes to preprocessed text.
Error addToCacheKey(StringRef Output, const Installation &Own);

/// Whether ccache is about to store the result under a key without the plugin.
bool wouldGoStale(const Arguments &Given);

} // namespace fixopt

#endif
