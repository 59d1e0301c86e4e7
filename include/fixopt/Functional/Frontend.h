// From a subset of OCaml to the core language.
#ifndef FIXOPT_FUNCTIONAL_FRONTEND_H
#define FIXOPT_FUNCTIONAL_FRONTEND_H

#include "fixopt/Functional/Core.h"
#include "fixopt/Support/TextFile.h"

#include <memory>

namespace fixopt::ml {

/// Everything in this layer recurses over programs. These limits bound the
/// depth, and a stack of StackBytes holds it.
inline constexpr size_t MaxTokens = 250'000, MaxNesting = 1'000;
inline constexpr size_t StackBytes = size_t(1) << 30;

/// Parses \p File, infers its types, and translates it with the prelude.
Expected<std::unique_ptr<Program>> translate(const TextFile &File, bool ByNeed);

/// The source of a module of the prelude, such as "Tree".
StringRef preludeSource(StringRef Module);

} // namespace fixopt::ml

#endif
