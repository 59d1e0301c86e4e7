// The one place where users' text files are read and decoded.
#ifndef FIXOPT_SUPPORT_TEXTFILE_H
#define FIXOPT_SUPPORT_TEXTFILE_H

#include "fixopt/Support/LLVM.h"

#include <string>
#include <vector>

namespace fixopt {

/// For a file that may be binary. "-" is standard input.
Expected<std::string> readBytes(StringRef Path);

/// Text as UTF-8 with '\n' line ends and a last newline, whatever byte-order
/// mark, line ends and Unicode encoding it was saved with. Bytes of a legacy
/// code page are kept, so that they do no harm in comments.
class TextFile {
public:
  static constexpr size_t MaxBytes = size_t(256) << 20;

  /// Reads \p Path, or standard input for "-".
  static Expected<TextFile> read(StringRef Path);
  static Expected<TextFile> decode(StringRef Name, StringRef Bytes);

  StringRef name() const { return Name; }
  StringRef text() const { return Text; }

  struct Position {
    unsigned Line, Column;
  };
  /// Both count from 1; columns count characters.
  Position position(size_t Offset) const;
  /// "name:line:column".
  std::string place(size_t Offset) const;
  /// "name:line:column: error: message".
  Error error(size_t Offset, const Twine &Message) const;
  /// The character at \p Offset as a message should name it.
  std::string describeCharacter(size_t Offset) const;

private:
  TextFile(StringRef Name, StringRef Utf8);

  std::string Name, Text;
  std::vector<size_t> LineStarts;
};

} // namespace fixopt

#endif
