#include "fixopt/Support/TextFile.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace fixopt {

static Error fileError(StringRef Name, const Twine &Message) {
  return createStringError(Name + ": error: " + Message);
}

/// Reads in pieces, so that an endless stream is refused too.
static Expected<std::string> readWithinLimit(sys::fs::file_t File) {
  std::string Bytes;
  std::vector<char> Piece(1 << 16);
  while (Bytes.size() <= TextFile::MaxBytes) {
    Expected<size_t> Count = sys::fs::readNativeFile(File, Piece);
    if (!Count)
      return Count.takeError();
    if (*Count == 0)
      return Bytes;
    Bytes.append(Piece.data(), *Count);
  }
  return createStringError("it is larger than the limit of " +
                           Twine(TextFile::MaxBytes >> 20) + " MiB");
}

static Expected<std::string> readWithinLimit(StringRef Path) {
  if (Path == "-")
    return readWithinLimit(sys::fs::getStdinHandle());
  Expected<sys::fs::file_t> File = sys::fs::openNativeFileForRead(Path);
  if (!File)
    return File.takeError();
  Expected<std::string> Bytes = readWithinLimit(*File);
  if (std::error_code Failure = sys::fs::closeFile(*File); Failure && Bytes)
    return errorCodeToError(Failure);
  return Bytes;
}

static StringRef shownName(StringRef Path) {
  return Path == "-" ? "<stdin>" : Path;
}

Expected<std::string> readBytes(StringRef Path) {
  Expected<std::string> Bytes = readWithinLimit(Path);
  if (!Bytes)
    return fileError(shownName(Path),
                     "cannot read: " + toString(Bytes.takeError()));
  return Bytes;
}

Expected<TextFile> TextFile::read(StringRef Path) {
  Expected<std::string> Bytes = readBytes(Path);
  if (!Bytes)
    return Bytes.takeError();
  return decode(shownName(Path), *Bytes);
}

Expected<TextFile> TextFile::decode(StringRef Name, StringRef Bytes) {
  std::string Converted;
  ArrayRef<char> Raw(Bytes.data(), Bytes.size());
  if (Bytes.starts_with(StringRef("\xFF\xFE\0\0", 4)) ||
      Bytes.starts_with(StringRef("\0\0\xFE\xFF", 4))) {
    if (Bytes.size() % 4 || !convertUTF32ToUTF8String(Raw, Converted))
      return fileError(Name, "the UTF-32 text is damaged or cut short");
    Bytes = Converted;
  } else if (hasUTF16ByteOrderMark(Raw)) {
    if (Bytes.size() % 2 || !convertUTF16ToUTF8String(Raw, Converted))
      return fileError(Name, "the UTF-16 text is damaged or cut short");
    Bytes = Converted;
  }
  while (Bytes.consume_front("\xEF\xBB\xBF"))
    continue;
  TextFile File(Name, Bytes);
  if (size_t Nul = File.text().find('\0'); Nul != StringRef::npos)
    return File.error(Nul, "NUL byte: this is a binary file, or UTF-16 without "
                           "a byte-order mark; save it as UTF-8");
  return File;
}

TextFile::TextFile(StringRef Name, StringRef Utf8) : Name(Name) {
  Text.reserve(Utf8.size() + 1);
  LineStarts.push_back(0);
  for (size_t I = 0; I < Utf8.size(); ++I) {
    if (Utf8.substr(I).starts_with("\r\n"))
      continue;
    Text += Utf8[I] == '\r' ? '\n' : Utf8[I];
    if (Text.back() == '\n')
      LineStarts.push_back(Text.size());
  }
  if (Text.empty() || Text.back() != '\n')
    Text += '\n';
}

TextFile::Position TextFile::position(size_t Offset) const {
  Offset = std::min(Offset, Text.size() - 1);
  unsigned Line = upper_bound(LineStarts, Offset) - LineStarts.begin();
  unsigned Before = count_if(text().slice(LineStarts[Line - 1], Offset),
                             [](char C) { return (C & 0xC0) != 0x80; });
  return {Line, Before + 1};
}

std::string TextFile::place(size_t Offset) const {
  Position At = position(Offset);
  return (Name + ":" + Twine(At.Line) + ":" + Twine(At.Column)).str();
}

Error TextFile::error(size_t Offset, const Twine &Message) const {
  return createStringError(place(Offset) + ": error: " + Message);
}

std::string TextFile::describeCharacter(size_t Offset) const {
  if (Offset >= Text.size())
    return "the end of the file";
  if (Text[Offset] == '\n')
    return "the end of the line";
  if (isPrint(Text[Offset]))
    return "'" + Text.substr(Offset, 1) + "'";
  const UTF8 *Start = text().bytes_begin() + Offset, *Next = Start;
  UTF32 Code;
  if (convertUTF8Sequence(&Next, text().bytes_end(), &Code, strictConversion))
    return "byte 0x" + utohexstr(*Start) +
           ", which is not UTF-8; save the file as UTF-8";
  return "character U+" +
         utohexstr(Code, /*LowerCase=*/false, Code >> 16 ? 6 : 4);
}

} // namespace fixopt
