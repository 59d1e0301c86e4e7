// Finding and running the one clang that fits the plugin.
#ifndef FIXOPT_DRIVER_CLANG_H
#define FIXOPT_DRIVER_CLANG_H

#include "fixopt/Support/LLVM.h"

#include <string>

namespace fixopt {

/// $FIXOPT_CLANG if that is set; else the clang of the LLVM that fixopt was
/// built with, or one of its major version on the PATH. It is never another
/// major version, which could crash on loading the plugin.
Expected<std::string> findClang();

/// A file that is removed at the end of its scope.
class TemporaryFile {
public:
  static Expected<TemporaryFile> create(StringRef Suffix,
                                        StringRef Contents = "");
  TemporaryFile(TemporaryFile &&Other) noexcept
      : Path(std::exchange(Other.Path, {})) {}
  ~TemporaryFile();

  StringRef path() const { return Path; }

private:
  explicit TemporaryFile(StringRef Path) : Path(Path) {}
  std::string Path;
};

/// Runs \p Command, whose first word is a path, and returns what it prints.
/// It reads \p Input, and its messages go to ours.
Expected<std::string> outputOf(ArrayRef<StringRef> Command,
                               StringRef Input = "");

} // namespace fixopt

#endif
