// From the user's command line to clang's.
#ifndef FIXOPT_TOOLS_FIXOPT_CC_ARGUMENTS_H
#define FIXOPT_TOOLS_FIXOPT_CC_ARGUMENTS_H

#include "fixopt/Support/LLVM.h"

#include <string>
#include <vector>

namespace fixopt {

using Words = std::vector<std::string>;

/// The files that together make the compiler.
struct Installation {
  std::string Driver, Plugin, Clang;
};

/// A command line, with its response files read.
class Arguments {
public:
  explicit Arguments(ArrayRef<const char *> Given);

  /// The words that clang's driver reads as options or inputs. The value of an
  /// option is not among them, like the -E in "-Xlinker -E".
  ArrayRef<std::string> options() const { return Options; }
  bool has(StringRef Flag) const { return llvm::is_contained(Options, Flag); }
  /// The word after the last \p Flag, or nothing.
  StringRef valueOf(StringRef Flag) const;
  /// The options for the plugin that were given with -mllvm.
  ArrayRef<std::string> pluginOptions() const { return PluginOptions; }
  /// Those, and the ones that were given for the linker alone.
  ArrayRef<std::string> linkTimeOptions() const { return LinkTimeOptions; }
  /// A FixOpt.so that the command line loads by itself, or nothing.
  StringRef namedPlugin() const;
  /// Whether it starts with -cc1 or the like, and so is not for the driver.
  bool bypassesDriver() const;

  /// What to run clang with, after its name. \p Added goes before the user's
  /// flags, and need not apply to this command.
  Expected<Words> forClang(StringRef Plugin, ArrayRef<std::string> Added) const;

  /// Whether this is a distributed ThinLTO back end, of one module.
  bool isThinBackend() const { return thinInput().has_value(); }
  /// The back end in two halves, which meet in the file \p Imported.
  std::pair<Arguments, Arguments> splitThinBackend(StringRef Imported) const;

private:
  bool takePluginOption(ArrayRef<const char *> &Rest);
  std::optional<size_t> thinInput() const;

  /// As typed; empty if clang must be given Flags instead.
  Words Given;
  /// Expanded and without fixopt's options; Files is "--" and what follows.
  Words Flags, Files;
  Words Options, PluginOptions, LinkTimeOptions;
};

} // namespace fixopt

#endif
