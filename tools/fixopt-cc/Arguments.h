// From the user's command line to clang's.
#ifndef FIXOPT_TOOLS_FIXOPT_CC_ARGUMENTS_H
#define FIXOPT_TOOLS_FIXOPT_CC_ARGUMENTS_H

#include "fixopt/Support/LLVM.h"

#include <string>
#include <vector>

namespace fixopt {

struct Installation {
  std::string Driver, Plugin;
};

/// A command line, with its response files read.
class Arguments {
public:
  explicit Arguments(ArrayRef<const char *> Given);

  bool has(StringRef Flag) const { return llvm::is_contained(Flags, Flag); }
  /// The argument of the last -o, or "-".
  StringRef output() const;
  /// Those of -mllvm that are fixopt's.
  ArrayRef<std::string> pluginOptions() const { return PluginOptions; }

  /// What to run clang with, after its name.
  Expected<std::vector<std::string>> forClang(const Installation &Own) const;

  /// Whether this is a distributed ThinLTO back end, of one module.
  bool isThinBackend() const { return thinInput().has_value(); }
  /// The back end in two halves, which meet in the file \p Imported.
  std::pair<Arguments, Arguments> splitThinBackend(StringRef Imported) const;

private:
  std::vector<std::string> linkerFlags(const Installation &Own) const;
  std::optional<size_t> thinInput() const;

  /// As typed; empty once Flags have been changed.
  std::vector<std::string> Given;
  /// Expanded and without fixopt's options; Files is "--" and what follows.
  std::vector<std::string> Flags, Files, PluginOptions;
};

} // namespace fixopt

#endif
