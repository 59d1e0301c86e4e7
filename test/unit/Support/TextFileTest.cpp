#include "fixopt/Support/TextFile.h"

#include <gtest/gtest.h>

using namespace fixopt;
using namespace std::string_literals;

static std::string decoded(const std::string &Bytes) {
  Expected<TextFile> File = TextFile::decode("f", Bytes);
  return File ? File->text().str() : llvm::toString(File.takeError());
}

TEST(TextFile, NormalisesEncodingsAndLineEnds) {
  for (const std::string &Bytes :
       {"x\ny\n"s, "x\r\ny"s, "x\ry\r"s, "\xEF\xBB\xBFx\ny"s,
        "\xFF\xFEx\0\n\0y\0"s, "\xFE\xFF\0x\0\n\0y"s,
        "\xFF\xFE\0\0x\0\0\0\n\0\0\0y\0\0\0"s})
    EXPECT_EQ(decoded(Bytes), "x\ny\n");
}

TEST(TextFile, NamesWhatItCannotDecode) {
  EXPECT_EQ(decoded("\xFF\xFEx"),
            "f: error: the UTF-16 text is damaged or cut short");
  EXPECT_EQ(decoded("x\0y\0"s).find("f:1:2: error: NUL byte"), 0U);
}

TEST(TextFile, CountsColumnsInCharacters) {
  TextFile File = llvm::cantFail(TextFile::decode("f", "a\n\u00E9\u00E9x"));
  EXPECT_EQ(File.place(6), "f:2:3");
  EXPECT_EQ(File.describeCharacter(2), "character U+00E9");
}
